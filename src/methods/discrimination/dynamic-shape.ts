import { z } from "zod";
import { competingRisks } from "../../data/inputs/outcome.js";
import type { OptionsOf, View } from "../define.js";
import { censoringDesign, censoringOption } from "../shared/accuracy/censoring.js";
import { markers, markersInput } from "../shared/markers.js";
import { column, oneOrMore } from "../shared/options.js";
import { known, number, text } from "../tables.js";
import { inferenceKeys, timeGrid } from "./horizons.js";
import { bandedColumns, contrastColumns, countColumns, seriesTestColumns } from "./series.js";
import { followedSubjects } from "./visits.js";

export const options = z.strictObject({
  markers: markers.describe(
    "The predictions: each a column, `{ column, direction, label }` or `{ model, label }`. A `joint-latent-class`, `cox`, `fine-gray` (at landmark 0 only) or `logistic` model gives its predicted risk.",
  ),
  visit: column
    .optional()
    .describe(
      "The column that says when a row's values became known; it needs `outcome.id`. Without it, a subject has one row, known from the start.",
    ),
  landmarks: timeGrid.prefault([0]).describe("The times at which predictions are made: a list, or `{ from, to, by }`."),
  horizon: z.number().positive().describe("The length of the window after each landmark."),
  measures: oneOrMore(z.enum(["auc", "brier", "r2"]))
    .refine((list) => list.length > 0, "Name a measure.")
    .transform((list) => [...new Set(list)])
    .prefault(["auc", "brier", "r2"])
    .describe(
      "The AUC, the Brier score, and the share of the Brier score of no information that is removed. The last two need risks.",
    ),
  censoring: censoringOption(["km", "cox"]),
  ...inferenceKeys,
});

export type Options = OptionsOf<typeof options>;

export const inputs = (given: Options) => ({
  data: followedSubjects(competingRisks(given, { repeats: true }), given),
  markers: markersInput(given.markers, { risks: true }),
  covariates: censoringDesign(given),
});

/** The marker that gives everyone the incidence. */
export const NULL_MARKER = "(null)";

const series = { marker: text, measure: text } as const;
const pair = { marker: text, reference: text, measure: text } as const;

export const tables = {
  counts: {
    about:
      "Those at risk at each landmark who have a row by then, where they stand at the end of the window, and the `incidence` in it.",
    keys: { landmark: known },
    values: { atRisk: known, ...countColumns },
  },
  accuracy: {
    about:
      "Each measure with its pointwise interval, and its band over all `landmarks`. The marker `(null)` gives everyone the incidence.",
    keys: { ...series, landmark: known },
    values: bandedColumns,
  },
  bands: { about: "The multiple of `se` that makes each band.", keys: series, values: { critical: number } },
  contrasts: {
    about: "Each `marker` less each earlier `reference`. `pAdjusted` allows for all `landmarks`.",
    keys: { ...pair, landmark: known },
    values: contrastColumns,
  },
  tests: {
    about:
      "That two markers are equal at all `landmarks`: `max`, by the largest |z|, with its `critical` value; and `wald`, with its `df`.",
    keys: { ...pair, test: text },
    values: seriesTestColumns,
  },
  fit: {
    about: "The subjects (`n`), their `rows`, and the largest weight of any subject.",
    keys: {},
    values: { rows: known, largestWeight: number },
  },
} as const;

export type DynamicView = View<typeof options, ReturnType<typeof inputs>, typeof tables>;
