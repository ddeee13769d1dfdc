export const bayesian = {
  "bayes-survival": () => import("./bayes-survival.js"),
  "bayes-cox": () => import("./cox/bayes-cox.js"),
  "bayes-monotone": () => import("./monotone/bayes-monotone.js"),
  "bayes-competing-risks": () => import("./competing-risks/bayes-competing-risks.js"),
  prequential: () => import("./prequential/prequential.js"),
  "mcmc-diagnostics": () => import("./mcmc-diagnostics.js"),
};
