import { z } from "zod";
import { competingRisks } from "../../data/inputs/outcome.js";
import type { OptionsOf, View } from "../define.js";
import { censoringDesign, censoringOption } from "../shared/accuracy/censoring.js";
import { thresholds } from "../shared/accuracy/thresholds.js";
import { coefficientsShape } from "../shared/coefficients.js";
import { markers, markersInput } from "../shared/markers.js";
import { oneOrMore } from "../shared/options.js";
import { intervalColumns, known, number, text } from "../tables.js";
import { inferenceKeys, timeGrid } from "./horizons.js";
import { bandedColumns, contrastColumns, countColumns, seriesTestColumns } from "./series.js";

export const options = z.strictObject({
  markers,
  times: timeGrid.describe("The horizons: a list, or `{ from, to, by }`. A case has the event at or before the time."),
  controls: oneOrMore(z.enum(["all", "event-free"]))
    .refine((list) => list.length > 0, "Name a kind of control.")
    .transform((list) => [...new Set(list)])
    .optional()
    .describe("`all` who are not cases, or only the `event-free`. By default both if some event competes, else `all`."),
  thresholds,
  estimator: z
    .enum(["ipcw", "nne"])
    .default("ipcw")
    .describe(
      "Inverse probability of censoring weights, or the nearest-neighbour estimator, whose time grows as span × n².",
    ),
  censoring: censoringOption(["km", "cox", "aalen", "beran"]),
  span: z
    .number()
    .positive()
    .max(1)
    .optional()
    .describe(
      "For `nne` and `beran`: the share of subjects on each side who are neighbours; by default 0.33 n^(−1/3).",
    ),
  ...inferenceKeys,
});

export type Options = OptionsOf<typeof options>;

export const inputs = (given: Options) => ({
  outcome: competingRisks(given),
  markers: markersInput(given.markers),
  covariates: censoringDesign(given),
});

const series = { marker: text, controls: text } as const;
const pair = { marker: text, reference: text, controls: text } as const;

export const tables = {
  counts: {
    about: "Where the subjects stand at each time, and the cumulative `incidence` of the event.",
    keys: { time: known },
    values: countColumns,
  },
  auc: {
    about: "The AUC with its pointwise interval, and its band over all `times`.",
    keys: { ...series, time: known },
    values: bandedColumns,
  },
  bands: { about: "The multiple of `se` that makes each band.", keys: series, values: { critical: number } },
  contrasts: {
    about: "Each `marker` less each earlier `reference`. `pAdjusted` allows for all `times`.",
    keys: { ...pair, time: known },
    values: contrastColumns,
  },
  tests: {
    about:
      "That two markers are equal at all `times`: `max`, by the largest |z|, with its `critical` value; and `wald`, with its `df`.",
    keys: { ...pair, test: text },
    values: seriesTestColumns,
  },
  points: {
    about: "The `sensitivity`, `specificity`, `ppv` and `npv` at each of `thresholds`.",
    keys: { ...series, time: known, threshold: known, measure: text },
    values: intervalColumns,
  },
  curve: {
    about:
      "The ROC curves; with over five times, at the first, middle and last. At the `threshold` `null` everyone is positive.",
    keys: { ...series, time: known, threshold: number },
    values: { sensitivity: number, specificity: number },
  },
  censoring: { ...coefficientsShape, about: `The Cox model of censoring. ${coefficientsShape.about}` },
  fit: {
    about: "The events of interest, and the largest weight of any subject.",
    keys: {},
    values: { events: known, largestWeight: number },
  },
} as const;

export type TimeRocView = View<typeof options, ReturnType<typeof inputs>, typeof tables>;

export const spanOf = ({ span }: Options, n: number) => span ?? 0.33 / Math.cbrt(n);

export function curveTimes(times: readonly number[]): readonly number[] {
  return times.length > 5 ? [times[0], times[(times.length - 1) >> 1], times[times.length - 1]] : times;
}
