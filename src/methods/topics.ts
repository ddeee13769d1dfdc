import type { MethodName } from "./registry.js";

/** The methods by what a user wants to know, in the order in which they are listed. */
export const TOPICS: Record<string, MethodName[]> = {
  "Describing and comparing survival": ["baseline", "kaplan-meier", "log-rank", "cox", "logistic"],
  "Competing risks": [
    "cumulative-incidence",
    "incidence-comparison",
    "fine-gray",
    "fine-gray-bands",
    "subdistribution-transformation",
    "parametric-incidence",
  ],
  "The shape of the hazard, and change-points": [
    "kernel-hazard",
    "piecewise-exponential",
    "parametric-survival",
    "likelihood-change-points",
    "bayes-change-points",
    "fused-lasso-hazard",
    "kernel-change-point",
    "step-regression",
  ],
  "Bayesian survival analysis": [
    "bayes-survival",
    "bayes-cox",
    "bayes-monotone",
    "bayes-competing-risks",
    "prequential",
    "mcmc-diagnostics",
  ],
  "Missing causes, outcomes and strata": ["additive-hazards", "transformation-model", "missing-strata-log-rank"],
  "Judging markers and predictions": [
    "roc",
    "reclassification",
    "concordance",
    "time-roc",
    "dynamic-accuracy",
    "joint-latent-class",
    "vus",
    "vus-screening",
    "competing-concordance",
  ],
};
