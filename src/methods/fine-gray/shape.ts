import { z } from "zod";
import type { OptionsOf } from "../define.js";
import { coefficientsShape } from "../shared/coefficients.js";
import { columns, resamples } from "../shared/options.js";
import { sampleKeys } from "../shared/subdistribution/keys.js";
import { levelsShape } from "../shared/subdistribution/levels.js";
import { subgroups, subgroupTables } from "../shared/subgroups.js";
import { intervalColumns, known, number, testColumns, text } from "../tables.js";

const time = z.number().nonnegative();

const range = z
  .strictObject({ from: time.optional(), to: time.optional() })
  .refine(({ from = 0, to = Infinity }) => from <= to, "A band's `from` must not be after its `to`.");

const other = columns.describe("Those of the covariates that the model for the other causes keeps; by default, all.");

export const options = z.strictObject({
  ...sampleKeys,
  band: z
    .union([z.boolean(), range])
    .default(false)
    .describe(
      "`true` or `{ from, to }`: a simultaneous band for each profile, by default between the deciles of the events.",
    ),
  resamples: resamples(2000).describe("The draws for the band."),
  causeSpecific: z
    .union([z.boolean(), z.strictObject({ other })])
    .default(false)
    .describe("`true` or `{ other }`: adds the cause-specific Cox models and the incidence they imply."),
  subgroups,
});

export type Options = OptionsOf<typeof options>;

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
  levels: levelsShape,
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
