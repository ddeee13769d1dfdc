import { z } from "zod";
import type { Rows } from "../../../data/rows.js";
import { formatGiven } from "../../../document/numbers.js";
import type { RocCurve } from "../../../engine/accuracy/auc.js";
import { quote, suggest } from "../../../faults/suggest.js";
import type { Context } from "../../define.js";
import { number, text } from "../../tables.js";
import type { Marker } from "../markers.js";
import { oneOrMore } from "../options.js";

const MOST_THRESHOLDS = 50;

export const thresholds = z
  .record(
    z.string(),
    oneOrMore(z.number())
      .refine((list) => list.length <= MOST_THRESHOLDS, `Give at most ${MOST_THRESHOLDS} thresholds for a marker.`)
      .transform((list) => [...new Set(list)]),
  )
  .default({})
  .describe(
    "For a marker's name, the values at which to report sensitivity, specificity and predictive values. A test is positive above the threshold, or below it for `direction: lower`. A model's are on its linear predictor.",
  );

type Thresholds = z.output<typeof thresholds>;

export function checkThresholds(given: Thresholds, markers: readonly Marker[], rows: Rows): void {
  const names = markers.map(({ name }) => name);
  for (const name of Object.keys(given).filter((key) => !names.includes(key))) {
    rows.fault(["thresholds", name], `${quote(name)} is not among the markers. ${suggest(name, names, "markers")}`);
  }
}

export function thresholdsOf(given: Thresholds, { name }: Marker): number[] {
  return Object.hasOwn(given, name) ? given[name] : [];
}

/** `S100B > 0.13`. */
export function positiveWhen({ label, sign }: Marker, threshold: number | null): string {
  return `${label} ${sign > 0 ? ">" : "<"} ${formatGiven(threshold)}`;
}

export function warnOfOneSide(context: Context, marker: Marker, threshold: number): void {
  const test = positiveWhen({ ...marker, label: marker.name }, threshold);
  context.warn(`The test ${test} gives everyone the same result, so one predictive value is not defined.`);
}

/** Point k of the curve, with its threshold on the marker's own scale; none where everyone is positive. */
export function curvePoint({ sign }: Marker, { distinct, truePositives, trueNegatives }: RocCurve, k: number) {
  return {
    threshold: k > 0 ? sign * distinct[k - 1] : null,
    sensitivity: truePositives[k] / truePositives[0],
    specificity: trueNegatives[k] / trueNegatives[distinct.length],
  };
}

/** The curve's points that are to be published, each with these keys. */
export function curveRows<Keys extends object>(marker: Marker, curve: RocCurve, keys: Keys, context: Context) {
  return context.thin(curve.distinct.length + 1).map((k) => Object.assign(curvePoint(marker, curve, k), keys));
}

export const curveShape = {
  about: "The ROC curve at each distinct value. At the `threshold` `null` everyone is positive.",
  keys: { marker: text, threshold: number },
  values: { sensitivity: number, specificity: number },
} as const;
