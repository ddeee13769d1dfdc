import { z } from "zod";
import { coefficientsShape } from "../../shared/coefficients.js";
import { by, cause, covariates, oneOrMore, profiles, times } from "../../shared/options.js";
import { intervalColumns, known, number, text } from "../../tables.js";

export const options = z.strictObject({
  cause: cause
    .optional()
    .describe("The status code of one cause; the others are then pooled as `other`. Without it, each code is a cause."),
  distribution: oneOrMore(z.enum(["gompertz", "gompertz3", "gompertz4"]))
    .refine((list) => list.length > 0 && new Set(list).size === list.length, "Name at least one form, and each once.")
    .default(["gompertz"])
    .describe(
      "The form with two, three or four parameters. Of a list, that with the least AIC over all groups is reported.",
    ),
  joint: z
    .enum(["direct", "cause-specific", "clayton"])
    .default("direct")
    .describe(
      "What has that form: each incidence, each cause-specific hazard, or two latent times joined by a copula.",
    ),
  phi: z
    .union([z.number().min(-100).max(100), z.literal("estimate")])
    .default(0)
    .describe("The odds-rate link: 0 is proportional hazards and 1 proportional odds. `estimate` needs covariates."),
  lambda: z
    .union([z.number().min(0).max(100), z.literal("estimate")])
    .default("estimate")
    .describe("With `joint: clayton`, the dependence: 1 is none, and 0 is the direct model."),
  by: by.describe("The column, or columns, whose groups are fitted apart."),
  covariates: covariates.default([]),
  profiles,
  times: times.describe("The times to report, which may lie beyond follow-up; by default, round times inside it."),
});

const ofCause = { group: text, cause: text } as const;
const ofCurve = { group: text, profile: text, cause: text } as const;

export const tables = {
  parameters: {
    about:
      "The terms of each cause's form, in the data's unit of time and where all covariates are 0; and an estimated `phi`.",
    keys: { ...ofCause, term: text },
    values: intervalColumns,
  },
  coefficients: { ...coefficientsShape, keys: { ...ofCause, term: text } },
  predictions: {
    about: "A cause's cumulative incidence at `times`.",
    keys: { ...ofCurve, time: known },
    values: intervalColumns,
  },
  curve: {
    about: "The same at 200 even steps, to the end of follow-up or the last of `times`, with the cause's own hazard.",
    keys: { ...ofCurve, time: known },
    values: { ...intervalColumns, hazard: number },
  },
  alternatives: {
    about: "The curves of the listed distributions that are not reported.",
    keys: { distribution: text, ...ofCurve, time: known },
    values: { estimate: number },
  },
  observed: {
    about: "Without covariates, the Aalen-Johansen estimate.",
    keys: { ...ofCause, time: known },
    values: { estimate: number },
  },
  cure: {
    about:
      "With `joint: direct`, the share who never fail from the cause. It is 0, with no interval, for a proper distribution.",
    keys: ofCurve,
    values: intervalColumns,
  },
  peaks: {
    about:
      "With `phi: 0`, the time at which a cause's hazard is highest, if it rises and then falls. The limits are symmetric in its logarithm.",
    keys: ofCause,
    values: intervalColumns,
  },
  dependence: {
    about: "With `joint: clayton`, `lambda` and Kendall's `tau`. They have no error if `lambda` is given.",
    keys: { group: text, measure: text },
    values: intervalColumns,
  },
  likelihood: {
    about: "With `joint: clayton`, the profile log-likelihood of λ from 0 to 10.",
    keys: { group: text, lambda: known },
    values: { logLik: number },
  },
  tests: {
    about:
      "Wald tests of `gompertz` (η = 0), `proportional-hazards` (φ = 0), `proportional-odds` (φ = 1), `direct` (λ = 0) and `cause-specific` (λ = 1). With `joint: direct`, `proper-rho` (ρ ≥ 0), `proper-eta` (η ≤ 0) and `proper-alpha` (α ≥ 0) are one-sided: rejecting any shows a cure fraction. `adjusted` is Bonferroni's p within each pair.",
    keys: { ...ofCause, test: text },
    values: { statistic: number, p: number, adjusted: number },
  },
  models: {
    about: "Each distribution's log-likelihood, number of parameters and AIC.",
    keys: { group: text, distribution: text },
    values: { logLik: number, parameters: known, aic: number },
  },
  fit: {
    about: "The distribution that is reported, with its sums over the groups.",
    keys: {},
    values: { distribution: text, logLik: number, aic: number },
  },
} as const;
