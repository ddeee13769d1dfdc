export const discrimination = {
  roc: () => import("./roc.js"),
  reclassification: () => import("./reclassification.js"),
  concordance: () => import("./concordance.js"),
  "time-roc": () => import("./time-roc.js"),
  "dynamic-accuracy": () => import("./dynamic-accuracy.js"),
  "joint-latent-class": () => import("./joint/method.js"),
};
