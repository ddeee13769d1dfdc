import { z } from "zod";
import { binary } from "../../data/inputs/columns.js";
import { all } from "../../data/inputs/input.js";
import type { OptionsOf, View } from "../define.js";
import { markerInput, modelMarker } from "../shared/markers.js";
import { caseCode, column, oneOrMore, resamples, response } from "../shared/options.js";
import { intervalColumns, known, number, testColumns, text } from "../tables.js";

const MOST_CUTOFFS = 9;

const risks = z.union([
  column,
  z.strictObject({
    column: column.describe("A column of probabilities."),
    label: z.string().optional().describe("Its name in the report."),
  }),
  modelMarker,
]);

export const options = z.strictObject({
  response,
  case: caseCode,
  old: risks.describe("The old risks: a column of probabilities, or `{ model: id }` for a `logistic` analysis."),
  new: risks.describe("The new risks, likewise."),
  cutoffs: oneOrMore(z.number().gt(0).lt(1))
    .refine((list) => list.length <= MOST_CUTOFFS, `Give at most ${MOST_CUTOFFS} cutoffs.`)
    .refine((list) => list.every((cutoff, k) => k === 0 || cutoff > list[k - 1]), "The cutoffs must increase.")
    .prefault([])
    .describe(
      "The risks that divide the categories; a risk on a cutoff goes up. Without them the two categorical indices are left out.",
    ),
  variance: z
    .enum(["auto", "formula", "bootstrap"])
    .default("auto")
    .describe("Which standard error makes the intervals. `auto` takes the formula only where it is known to hold."),
  resamples: resamples(1000, 0).describe(
    "How many resamples the bootstrap draws. Models fitted on these very rows are refitted in each.",
  ),
  stratified: z
    .boolean()
    .default(false)
    .describe("Resample cases and controls apart, for a design that fixed their numbers."),
  unnest: z
    .number()
    .positive()
    .max(10)
    .optional()
    .describe(
      "A demonstration for nested models: adds to each its own normal noise, this much higher in cases, and reports the table `unnested`.",
    ),
});

export type Options = OptionsOf<typeof options>;

export const inputs = (given: Options) => ({
  response: binary(given),
  markers: all(
    (["old", "new"] as const).map((key) => {
      const option = given[key];
      return markerInput(
        typeof option === "object" && "column" in option ? { ...option, direction: "higher" } : option,
        key,
      );
    }),
  ),
});

const improvement = {
  keys: { measure: text, component: text },
  values: {
    ...intervalColumns,
    statistic: number,
    p: number,
    variance: text,
    seFormula: number,
    seBootstrap: number,
    relativeBias: number,
  },
} as const;

export const tables = {
  improvement: {
    about:
      "New less old in `auc`, `nri-continuous`, `nri-event-rate`, `nri-weighted`, `nri-categorical` and `idi`: `overall`, and for `events` and `nonevents`. `variance` names the error used; `relativeBias` is seFormula/seBootstrap − 1.",
    ...improvement,
  },
  added: {
    about: "For nested models, the `likelihood-ratio` and `wald` tests of the added terms.",
    keys: { test: text },
    values: testColumns,
  },
  movement: {
    about: "How many `events` and `nonevents` are in each old and new category, counted from 1.",
    keys: { outcome: text, old: known, new: known },
    values: { n: known },
  },
  models: {
    about:
      "The `old` and the `new` model's AUC, discrimination `slope` (mean risk of events less that of nonevents) and Brier score.",
    keys: { model: text },
    values: { auc: number, slope: number, brier: number },
  },
  binormal: {
    about: "For nested models, what normal predictors with a common covariance would give.",
    keys: { measure: text },
    values: { estimate: number },
  },
  unnested: { about: "With `unnest`: as `improvement`, after the noise is added.", ...improvement },
  curve: {
    about: "Each model's ROC curve. At the `threshold` `null` everyone is positive.",
    keys: { model: text, threshold: number },
    values: { sensitivity: number, specificity: number },
  },
  risks: {
    about: "How many have each old and new risk, to the middle of its whole per cent.",
    keys: { outcome: text, old: known, new: known },
    values: { n: known },
  },
  replicates: {
    about:
      "A histogram of each measure's bootstrap replicates, and the `normal` density that the formula implies at the middle of each bar.",
    keys: { measure: text, from: known, to: known },
    values: { density: number, normal: number },
  },
  fit: {
    about:
      "The cases, their share (`rate`), and whether the models are `nested` and fitted on these rows (1) or not (0).",
    keys: {},
    values: { cases: known, rate: known, nested: known },
  },
} as const;

export type ReclassificationView = View<typeof options, ReturnType<typeof inputs>, typeof tables>;
