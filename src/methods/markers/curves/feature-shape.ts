import { z } from "zod";
import { all } from "../../../data/inputs/input.js";
import type { Rows } from "../../../data/rows.js";
import { FEATURE_TYPES } from "../../../engine/markers/curves/features.js";
import { quote, suggest } from "../../../faults/suggest.js";
import { columnMarker, type Marker, markerInput } from "../../shared/markers.js";
import { column, oneOrMore } from "../../shared/options.js";
import { known, number, text } from "../../tables.js";
import { curvesOption } from "./readings.js";
import { subject } from "./subjects.js";

const MOST_MARKERS = 50;

const feature = z.strictObject({
  type: z
    .enum(FEATURE_TYPES)
    .describe("The area, the value at one time, an extreme or its first time, or the first time that a level is met."),
  curve: z.string().optional().describe("Its curve, if there are several."),
  derivative: z
    .int()
    .min(0)
    .max(2)
    .default(0)
    .describe("Taken of the curve itself, of its slope (1) or of its curvature (2)."),
  from: z.number().optional().describe("The start of the window; by default the subject's first time."),
  to: z.number().optional().describe("The end of the window; by default the subject's last time."),
  at: z.number().optional().describe("For `value`: the time."),
  threshold: z.number().optional().describe("For `time-to`: the level, met from either side."),
  fraction: z.number().gt(0).max(1).optional().describe("For `time-to`: the level as a share of the window's maximum."),
  afterMax: z.boolean().optional().describe("For `time-to`: look only from the peak on. The time still counts from 0."),
  unreached: z
    .enum(["end", "zero", "missing"])
    .optional()
    .describe("For `time-to`: what a level that is never met gives; by default the window's `end`."),
  direction: z.enum(["higher", "lower"]).default("higher").describe("Which values mean more risk, or a higher grade."),
  label: z.string().optional().describe("Its name in the report."),
});

export const featureKeys = {
  subject,
  curves: curvesOption("kernel", 10_000),
  features: z
    .record(z.string(), feature)
    .refine((given) => Object.keys(given).length <= MOST_MARKERS, `Give at most ${MOST_MARKERS} features.`)
    .default({})
    .describe("A name for each number taken from a curve. A subject whose times do not cover one is dropped."),
};

export const markerKeys = {
  markers: oneOrMore(z.union([column, columnMarker]))
    .refine((list) => list.length <= MOST_MARKERS, `Give at most ${MOST_MARKERS} markers.`)
    .default([])
    .describe("Number columns, instead of the features or before them: each a name or `{ column, direction, label }`."),
  ...featureKeys,
};

export const cluster = column
  .optional()
  .describe("The column that groups dependent subjects, such as a patient's two kidneys.");

export type FeatureOptions = z.output<z.ZodObject<typeof featureKeys>>;
type MarkerOptions = FeatureOptions & Partial<z.output<z.ZodObject<typeof markerKeys>>>;

export const columnsInput = ({ markers = [] }: MarkerOptions) =>
  all(markers.map((one, k) => markerInput(one, ["markers", k])));

export const featureTables = {
  features: { about: "Each subject's features.", keys: { subject: text, marker: text }, values: { value: known } },
  bandwidths: {
    about: "The kernel's half-width, as used.",
    keys: { subject: text, curve: text, derivative: known },
    values: { bandwidth: known },
  },
} as const;

export const summaryShape = {
  about: "Each marker in each group. Quartiles average at a jump, as in `baseline`.",
  keys: { group: text, marker: text },
  values: { n: known, mean: known, sd: number, median: known, q1: known, q3: known },
} as const;

/** The plain markers, then the features. */
export function markerList(columns: readonly Marker[], { features }: FeatureOptions): Marker[] {
  const taken = Object.entries(features).map(([name, { label = name, direction }]): Marker => {
    return { name, label, key: ["features", name], sign: direction === "lower" ? -1 : 1 };
  });
  return [...columns, ...taken];
}

export function checkFeatures(columns: readonly Marker[], options: FeatureOptions, rows: Rows): void {
  const list = markerList(columns, options);
  if (list.length === 0)
    rows.fault([], "Give `curves` and their `features`, or, where the method takes them, `markers`.");
  for (const [k, { name, key }] of list.entries()) {
    if (list.findIndex((other) => other.name === name) < k)
      rows.fault(key, `${quote(name)} is among the markers and features twice. Remove or rename one.`);
  }
  const curves = Object.keys(options.curves);
  for (const [name, given] of Object.entries(options.features)) {
    const fault = (message: string, ...key: string[]) => rows.fault(["features", name, ...key], message);
    const curve = given.curve ?? (curves.length === 1 ? curves[0] : undefined);
    if (curve === undefined)
      fault(curves.length === 0 ? "A feature needs `curves`." : "There are several curves. Name one as `curve`.");
    else if (!curves.includes(curve))
      fault(`There is no curve ${quote(curve)}. ${suggest(curve, curves, "curves")}`, "curve");
    else if (given.derivative > 0 && options.curves[curve].smoother === "none")
      fault("A derivative needs `smoother: kernel` on its curve.", "derivative");
    const misplaced = [
      ...(given.type === "value" ? (["from", "to"] as const) : (["at"] as const)),
      ...(given.type === "time-to" ? [] : (["threshold", "fraction", "afterMax", "unreached"] as const)),
    ].filter((key) => given[key] !== undefined);
    for (const key of misplaced) fault(`A feature of type ${given.type} takes no \`${key}\`. Remove it.`, key);
    if (given.type === "value" && given.at === undefined) fault("Give the time of the value as `at`.");
    if (given.type === "time-to" && (given.threshold === undefined) === (given.fraction === undefined))
      fault("Give the level as either `threshold` or `fraction`.");
    if ((given.from ?? -Infinity) >= (given.to ?? Infinity)) fault("`to` must be later than `from`.", "to");
  }
}
