export const changePoints = {
  "piecewise-exponential": () => import("./piecewise-exponential.js"),
  "parametric-survival": () => import("./parametric-survival.js"),
  "kernel-hazard": () => import("./kernel-hazard.js"),
  "bayes-change-points": () => import("./bayes-change-points.js"),
  "fused-lasso-hazard": () => import("./fused-lasso-hazard.js"),
  "likelihood-change-points": () => import("./likelihood-change-points.js"),
  "kernel-change-point": () => import("./kernel-change-point.js"),
  "step-regression": () => import("./step-regression.js"),
};
