import { z } from "zod";
import { coefficientsShape } from "../shared/coefficients.js";
import { cause, column, columns, covariates, oneOrMore, profiles, resamples, times } from "../shared/options.js";
import { subgroups, subgroupTables } from "../shared/subgroups.js";
import { intervalColumns, known, number, testColumns, text } from "../tables.js";

const time = z.number().nonnegative();

const range = z
  .strictObject({ from: time.optional(), to: time.optional() })
  .refine(({ from = 0, to = Infinity }) => from <= to, "A band's `from` must not be after its `to`.");

export const options = z.strictObject({
  cause,
  covariates: covariates.default([]),
  censoringBy: columns.optional().describe("The column, or columns, within whose groups censoring is estimated."),
  censoringTime: column
    .optional()
    .describe("The column with the time at which follow-up would have ended. No weights are then needed."),
  variance: z
    .enum(["sandwich", "full", "model"])
    .optional()
    .describe(
      "`sandwich` is cmprsk's, and the default. `full` also counts what a censoring group's curve does to the events of other groups. `model` is the inverse information, and the default with `censoringTime`.",
    ),
  timeEffects: z
    .record(z.string(), oneOrMore(z.string()))
    .optional()
    .describe("A covariate, then expressions in `t`. Each multiplies every column of that covariate."),
  profiles,
  times,
  band: z
    .union([z.boolean(), range])
    .default(false)
    .describe(
      "`true` or `{ from, to }`: a simultaneous band for each profile, by default between the deciles of the events.",
    ),
  resamples: resamples(2000).describe("The draws for the band."),
  causeSpecific: z
    .boolean()
    .default(false)
    .describe("Adds the cause-specific Cox models and the incidence they imply."),
  subgroups,
});

export const tables = {
  coefficients: coefficientsShape,
  tests: {
    about:
      "Tests (`wald`, `score`, `likelihood-ratio`) of all terms (`(global)`), a covariate, or the time terms (`(time)`).",
    keys: { test: text, term: text },
    values: testColumns,
  },
  baseline: {
    about: "The cumulative subdistribution hazard where all terms are 0, at each event time.",
    keys: { time: known },
    values: { estimate: number },
  },
  predictions: {
    about: "A profile's cumulative incidence at `times`, and that which the cause-specific models imply.",
    keys: { profile: text, time: known },
    values: { ...intervalColumns, causeSpecific: number },
  },
  curve: {
    about: "A profile's cumulative incidence at each event time, with its band inside the band's range.",
    keys: { profile: text, time: known },
    values: { ...intervalColumns, bandLower: number, bandUpper: number },
  },
  bands: {
    about: "The range of a profile's band, and the value that stands for z in it.",
    keys: { profile: text },
    values: { from: known, to: known, critical: number },
  },
  residuals: {
    about: "Schoenfeld residuals, summed over the events at each event time.",
    keys: { term: text, time: known },
    values: { residual: number },
  },
  smoothedResiduals: {
    about: "The local linear smooth of a term's residuals.",
    keys: { term: text, time: known },
    values: { estimate: number },
  },
  levels: {
    about:
      "For each level of a categorical covariate with at most eight: the Aalen-Johansen incidence and the mean predicted one.",
    keys: { variable: text, level: text, time: known },
    values: { observed: number, predicted: number },
  },
  effects: {
    about:
      "For a term with time effects, its whole effect at `times` and on an even grid, between the first and last event.",
    keys: { term: text, time: known },
    values: coefficientsShape.values,
  },
  causeSpecific: {
    about: "The Cox models for the hazard of the cause, and of all `other` causes together.",
    keys: { cause: text, term: text },
    values: coefficientsShape.values,
  },
  ...subgroupTables,
  fit: {
    about: "The counts by outcome, and the weighted log partial likelihood at the estimate and at 0.",
    keys: {},
    values: { events: known, competing: known, censored: known, logLik: number, nullLogLik: number, iterations: known },
  },
} as const;
