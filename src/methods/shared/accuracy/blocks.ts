import type { Binary } from "../../../data/inputs/columns.js";
import type { Figure, Table } from "../../../document/blocks.js";
import type { Axis, ForestRow, Layer, Panel } from "../../../document/chart.js";
import {
  type Estimate,
  formatFixed,
  formatInterval,
  formatLevel,
  formatNumber,
  formatP,
  formatPercent,
  formatPStatement,
} from "../../../document/numbers.js";
import type { RowOf } from "../../tables.js";
import { inSentence, plainTable } from "../blocks.js";
import type { Marker } from "../markers.js";
import type { contrastsShape, equalityShape } from "./comparisons.js";

// What the reports on the accuracy of markers share.

/** Three decimals, or more where the interval is too narrow for them. */
export function formatAccuracy(row: Estimate): string {
  const width = (row.upper ?? 1) - (row.lower ?? 0);
  return width > 0 && width < 0.01 ? formatInterval(row) : formatInterval(row, (value) => formatFixed(value, 3));
}

export function labelOf(markers: readonly Marker[], name: string): string {
  return markers.find((marker) => marker.name === name)?.label ?? name;
}

export function contrastLabel(markers: readonly Marker[], row: { marker: string; reference: string }): string {
  return `${labelOf(markers, row.marker)} − ${labelOf(markers, row.reference)}`;
}

export const withLevel = (heading: string, level: number) => `${heading} (${formatLevel(level)} CI)`;

export const outcomeWords = ({ label, caseLabel }: Binary) => `${inSentence(label)}: ${caseLabel}`;

export function forestFigure(
  { name, caption }: Pick<Figure, "name" | "caption">,
  chart: { axis: Axis; reference?: number; columns: string[]; rows: ForestRow[]; legend?: string[] },
): Figure {
  const alt = `Forest plot of estimates with their intervals. The axis is “${chart.axis.label}”.`;
  return { kind: "figure", name, caption, alt, chart: { type: "forest", ...chart } };
}

/** A forest plot with one estimate a row; none if there is no estimate. */
export function accuracyForest(
  words: Pick<Figure, "name" | "caption">,
  estimates: readonly (Estimate & { label: string })[],
  { axis, reference, level }: { axis: string; reference: number; level: number },
): Figure[] {
  if (estimates.every(({ estimate }) => estimate === null)) return [];
  const rows = estimates.map(({ label, estimate, lower, upper }) => ({
    label,
    estimates: [{ estimate, lower, upper, cells: [formatAccuracy({ estimate, lower, upper })] }],
  }));
  return [forestFigure(words, { axis: { label: axis }, reference, columns: [withLevel(axis, level)], rows })];
}

/** The differences, with the test that all markers are equal beneath; nothing for one marker. */
export function contrastTables(
  { contrasts, tests }: { contrasts: RowOf<typeof contrastsShape>[]; tests: RowOf<typeof equalityShape>[] },
  markers: readonly Marker[],
  measure: string,
  level: number,
): Table[] {
  if (contrasts.length === 0) return [];
  const [{ statistic, df, p }] = tests;
  const overall = `Test that all are equal: χ² = ${formatFixed(statistic, 2)} on ${df} df, ${formatPStatement(p)}. The p-values of the pairs are not adjusted for their number.`;
  return [
    plainTable(
      `Differences in ${measure}`,
      ["Comparison", withLevel("Difference", level), "Standard error", "p"],
      contrasts.map((row) => [
        contrastLabel(markers, row),
        formatAccuracy(row),
        formatNumber(row.se, 2),
        formatP(row.p),
      ]),
      { footnotes: markers.length > 2 && statistic !== null ? [overall] : undefined },
    ),
  ];
}

export const POINT_HEADINGS = ["Sensitivity", "Specificity", "PPV", "NPV"];

/** Rows that come four to a threshold, in the order of POINT_HEADINGS, as those fours. */
export function byThreshold<Row>(points: readonly Row[]): Row[][] {
  return Array.from({ length: points.length / 4 }, (_, k) => points.slice(4 * k, 4 * k + 4));
}

export const formatShare = (row: Estimate) => formatInterval(row, (value) => formatPercent(value, 0));

export const pointsFootnote = (level: number) =>
  `Per cent, with ${formatLevel(level)} confidence intervals. PPV and NPV, the positive and negative predictive values, hold only where cases are as common as here.`;

interface RocSeries {
  curve: readonly { sensitivity: number | null; specificity: number | null }[];
  /** The sensitivity and specificity at each chosen threshold. */
  points?: readonly (readonly Estimate[])[];
}

const complement = (value: number | null) => (value === null ? null : 1 - value);

/** ROC curves in a square with the diagonal; each threshold is a point in the rectangle of its two intervals. */
export function rocPanel(curves: readonly RocSeries[], words: Pick<Panel, "title" | "legend">): Panel {
  const marks = curves.flatMap(({ points = [] }, series): Layer[] => {
    if (points.length === 0) return [];
    const x = (part: keyof Estimate) => points.map(([, specificity]) => complement(specificity[part]));
    const y = (part: keyof Estimate) => points.map(([sensitivity]) => sensitivity[part]);
    return [
      { mark: "rectangles", series, faint: true, x1: x("upper"), x2: x("lower"), y1: y("lower"), y2: y("upper") },
      { mark: "points", series, x: x("estimate"), y: y("estimate") },
    ];
  });
  const lines = curves.map(({ curve }, series): Layer => {
    const x = curve.map(({ specificity }) => complement(specificity));
    return { mark: "line", series, x: x.reverse(), y: curve.map(({ sensitivity }) => sensitivity).reverse() };
  });
  return {
    ...words,
    shape: "square",
    x: { label: "1 − specificity", domain: [0, 1] },
    y: { label: "Sensitivity", domain: [0, 1] },
    layers: [{ mark: "line", x: [0, 1], y: [0, 1], faint: true, dash: "dotted" }, ...marks, ...lines],
  };
}

export function rocFigure(caption: string, panel: Panel): Figure {
  const alt = "Sensitivity against one minus specificity for each curve, with the diagonal of chance.";
  return { kind: "figure", name: "roc", caption, alt, chart: { type: "panels", panels: [panel] } };
}
