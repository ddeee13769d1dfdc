import { z } from "zod";
import { DISTRIBUTIONS, type Distribution } from "../../../engine/change-points/parametric/laws.js";
import { mcmcFitColumns, mcmcOptions, mcmcTables } from "../../shared/mcmc.js";
import { covariates, oneOrMore, profiles } from "../../shared/options.js";
import { intervalColumns, known, number, text } from "../../tables.js";
import { extrapolationOptions } from "../shared/extrapolation.js";
import { hazardOptions } from "../shared/hazard-method.js";
import { observedShape, smoothedShape } from "../shared/rows.js";

export const LABELS: Record<Distribution, string> = {
  exponential: "Exponential",
  weibull: "Weibull",
  lognormal: "Lognormal",
  loglogistic: "Log-logistic",
  gamma: "Gamma",
  gengamma: "Generalised gamma",
  gompertz: "Gompertz",
};

export const parametricOptions = z.strictObject({
  distributions: oneOrMore(z.enum(DISTRIBUTIONS))
    .refine(
      (list) => list.length > 0 && new Set(list).size === list.length,
      "Name at least one distribution, and each once.",
    )
    .default([...DISTRIBUTIONS])
    .describe("The distributions to fit."),
  covariates: covariates.default([]),
  profiles,
  estimator: z
    .enum(["ml", "bayes"])
    .default("ml")
    .describe(
      "Maximum likelihood, or the posterior under flat priors. `bayes` takes at most 1e9 for rows × distributions × iterations of all chains.",
    ),
  ...extrapolationOptions,
  ...hazardOptions,
  ...mcmcOptions,
});

export const parametricTables = {
  models: {
    about:
      "Each distribution's fit: `logLik`, `aic` and `bic` by `ml`, `waic` and `pml` by `bayes`. With a `horizon`, the first profile's restricted mean, and the area between its curve and the Kaplan-Meier curve of all rows.",
    keys: { model: text },
    values: {
      parameters: known,
      logLik: number,
      aic: number,
      bic: number,
      waic: number,
      pml: number,
      rmst: number,
      distance: number,
    },
  },
  coefficients: {
    about:
      "A covariate's `ratio`, which its limits bound, is a time ratio, but in `gompertz` a hazard ratio. The other terms have no ratio and no test.",
    keys: { model: text, term: text },
    values: { ...intervalColumns, statistic: number, p: number, ratio: number },
  },
  survival: {
    about:
      "Survival and the hazard at `times`. Without `profiles`, the profile `baseline` has covariates 0 and reference levels.",
    keys: { model: text, profile: text, time: known },
    values: { ...intervalColumns, hazard: number },
  },
  restrictedMean: {
    about: "With a `horizon`, the area under each profile's survival curve.",
    keys: { model: text, profile: text },
    values: intervalColumns,
  },
  curve: {
    about: "Survival and the hazard on a grid.",
    keys: { model: text, profile: text, time: known },
    values: { estimate: number, hazard: number },
  },
  observed: observedShape,
  smoothed: smoothedShape,
  ...mcmcTables,
  fit: {
    about: "The events in the fit, and the area under the Kaplan-Meier curve of all the follow-up.",
    keys: {},
    values: { events: known, observedRmst: number, ...mcmcFitColumns },
  },
} as const;
