import { z } from "zod";
import type { OptionsOf } from "../../define.js";
import { individuals } from "../../shared/individuals.js";
import { mcmcOptions, mcmcTables } from "../../shared/mcmc.js";
import { by, cause, covariates, oneOrMore, strata } from "../../shared/options.js";
import { known, number, text } from "../../tables.js";
import { byTerm, positive } from "../priors.js";
import { residualCurveShape } from "../residuals.js";

const prior = z.strictObject({
  shape: z.number().min(1e-3).max(1e9).optional().describe("Of the gamma prior of each rate; 0.1 by default."),
  rate: positive
    .optional()
    .describe(
      "Its rate, a time at risk in the data's unit; 0.001 by default whatever the unit, with a warning. It is not taken from the data, which would spoil the test.",
    ),
  sd: byTerm(positive)
    .optional()
    .describe(
      "Of the normal priors of the slopes, about 0: a number or a mapping by term; by default 1/SD of the column.",
    ),
});

const model = z.strictObject({
  strata: strata.describe("The column, or columns, whose values each have their own rate."),
  breaks: oneOrMore(z.number().positive())
    .refine((list) => list.length <= 100, "Give at most 100 breaks.")
    .optional()
    .describe("The times after which the rates start afresh."),
  covariates: covariates.optional(),
  previousGap: positive
    .optional()
    .describe("With `timescale: gaps`, divides the intensity by the gap before. The value stands in before the first."),
  forecast: z
    .enum(["bayes", "plug-in", "normal"])
    .optional()
    .describe("The posterior mean (default), the latest maximum likelihood estimate, or the mean over its normal law."),
  engine: z
    .enum(["exact", "importance", "tempering"])
    .optional()
    .describe(
      "For `bayes`: by default `exact` without covariates and `importance` with them. `tempering` is a slow check.",
    ),
  prior: prior.optional().describe("Merged over the analysis's `prior`."),
  mixture: z
    .record(z.string(), positive)
    .optional()
    .describe("In place of all other keys: other Bayes models of the list, each with its prior probability."),
});

export type ModelOptions = z.output<typeof model>;

export const options = z.strictObject({
  models: z
    .record(z.string(), model)
    .refine((all) => Object.keys(all).length >= 1 && Object.keys(all).length <= 12, "Give between 1 and 12 models.")
    .default({ constant: {} })
    .describe("The models to assess, by name. `{}` is one constant rate."),
  by: by.describe("The column, or columns, whose groups are monitored besides `all`. They enter no model."),
  cause: cause.optional(),
  prior: prior.optional().describe("The prior of every model."),
  timescale: z
    .enum(["study", "gaps"])
    .default("study")
    .describe(
      "Whether rows are at risk together, or are the successive gaps of one process, in the order of the file.",
    ),
  skip: z
    .int()
    .min(0)
    .max(1e9)
    .default(0)
    .describe("Monitoring starts after this many events; earlier ones only teach."),
  particles: z
    .int()
    .min(100)
    .max(200_000)
    .default(4000)
    .describe("For `importance`: the weighted values of the slopes."),
  individuals: individuals("each row's `estimate` in `residuals`", "its `event`"),
  ...mcmcOptions,
  iterations: mcmcOptions.iterations
    .unwrap()
    .optional()
    .describe(
      "For `tempering`: the iterations kept in each chain; by default 200 for each distinct time, from 10,000 to 200,000.",
    ),
});

export type Options = OptionsOf<typeof options>;

export const tables = {
  tests: {
    about:
      "Exact tests of the forecasts. A small `pHigh` means that events came later than forecast, and `pLow` sooner.",
    keys: { model: text, group: text },
    values: {
      events: known,
      total: number,
      maxG: number,
      minG: number,
      pHigh: number,
      pLow: number,
      p: number,
      outside: number,
    },
  },
  path: {
    about:
      "At a group's each event, the events that had been forecast, and the gamma distribution function `g` of that.",
    keys: { model: text, group: text, count: known },
    values: { time: known, increment: number, total: number, g: number },
  },
  models: {
    about: "The log predictive likelihood of the monitored data.",
    keys: { model: text },
    values: { logScore: number },
  },
  weights: {
    about: "The prior and final probabilities of a mixture's components.",
    keys: { model: text, component: text },
    values: { prior: known, estimate: number },
  },
  weightPath: {
    about: "Those probabilities in the course of time, after each `step`.",
    keys: { model: text, component: text, step: known },
    values: { time: known, estimate: number },
  },
  parameters: {
    about:
      "The median and limits of the `prior` and final `posterior` of each rate and hazard ratio, but for `tempering`. A rate holds at the mean covariates.",
    keys: { model: text, parameter: text, distribution: text },
    values: { median: number, lower: number, upper: number },
  },
  residuals: {
    about: "Each monitored row's integrated predictive intensity. See `individuals`.",
    keys: { model: text, row: known },
    values: { estimate: number, event: number },
  },
  residualCurve: { ...residualCurveShape, keys: { model: text, group: text, residual: known } },
  ...mcmcTables,
  fit: {
    about: "The events, and those at the time of an earlier one.",
    keys: {},
    values: { events: known, ties: known },
  },
} as const;
