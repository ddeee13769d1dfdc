import { z } from "zod";
import type { OptionsOf } from "../define.js";
import { column, covariates, oneOrMore, profiles } from "../shared/options.js";
import { refitOptions } from "../shared/resampled.js";
import { intervalColumns, known, number, text } from "../tables.js";

const transform = z.enum(["log", "sqrt", "identity"]).default("log");

export const options = z.strictObject({
  cost: column.describe("The cost until the event. It is not read for a censored row, where it may be empty."),
  covariates: covariates.default([]),
  weight: z
    .enum(["logrank", "gehan"])
    .default("logrank")
    .describe("The weight of the rank equations for time, and of the calibration regression."),
  transform: z
    .strictObject({ time: transform.describe("The scale of time."), cost: transform.describe("The scale of cost.") })
    .default({ time: "log", cost: "log" })
    .describe("The scales on which covariates act additively. Only `log` gives ratios."),
  profiles,
  amounts: oneOrMore(z.number())
    .refine((list) => list.length > 0 && list.length <= 1000, "Give between 1 and 1000 amounts.")
    .transform((list) => [...new Set(list)].sort((a, b) => a - b))
    .optional()
    .describe("The costs at which the distribution is tabulated; by default, round ones."),
  ...refitOptions,
});

export type Options = OptionsOf<typeof options>;

export const tables = {
  coefficients: {
    about:
      "Effects on `time`, and on cost by the `compound` and `copula` estimators. On a log scale `lower` and `upper` bound the `ratio`; on another there is no ratio, and they bound the estimate.",
    keys: { model: text, term: text },
    values: { ...intervalColumns, statistic: number, p: number, ratio: number },
  },
  association: {
    about: "The copula's correlation ρ between the residuals of time and cost; `theta` is ρ/√(1 − ρ²).",
    keys: { model: text },
    values: { ...intervalColumns, theta: number },
  },
  costs: {
    about: "The `mean` and `median` lifetime cost of each profile; without covariates, of `all`.",
    keys: { model: text, profile: text, measure: text },
    values: intervalColumns,
  },
  distribution: {
    about: "The chance that lifetime cost exceeds each amount.",
    keys: { model: text, profile: text, amount: known },
    values: intervalColumns,
  },
  curve: {
    about: "The same by the `copula` estimator, at the amounts that the figure draws.",
    keys: { profile: text, amount: known },
    values: intervalColumns,
  },
  residuals: {
    about:
      "For the events, in order of time residual: its normal score, and what the copula leaves unexplained of the cost's, which should be standard normal.",
    keys: { rank: known },
    values: { score: known, residual: number },
  },
  fit: {
    about:
      "`beyond` is the estimated share who outlive the follow-up, on the scale of the time residuals. `failed` counts the resamples left out.",
    keys: {},
    values: { events: known, beyond: number, resamples: known, failed: known },
  },
} as const;
