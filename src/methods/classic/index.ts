export const classic = {
  baseline: () => import("./baseline.js"),
  "kaplan-meier": () => import("./kaplan-meier.js"),
  "log-rank": () => import("./log-rank.js"),
  cox: () => import("./cox.js"),
  logistic: () => import("./logistic.js"),
  "cumulative-incidence": () => import("./cumulative-incidence.js"),
};
