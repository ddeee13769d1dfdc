export const markers = {
  agreement: () => import("./agreement/method.js"),
  "curve-features": () => import("./curves/features.js"),
  "broad-sense-agreement": () => import("./ranking/grades.js"),
  "feature-auc": () => import("./ranking/auc.js"),
  "auc-regression": () => import("./regression/method.js"),
  "curve-components": () => import("./curves/components.js"),
  "latent-roc": () => import("./latent/method.js"),
};
