import type { Outcome } from "../../data/inputs/outcome.js";
import type { Table, TableColumn, TableRow } from "../../document/blocks.js";
import type { Axis, Layer } from "../../document/chart.js";
import {
  type Estimate,
  formatFixed,
  formatGiven,
  formatInterval,
  formatLevel,
  formatPercent,
} from "../../document/numbers.js";
import { type Curve, curveAt } from "../../engine/survival/curve.js";
import type { Limits } from "../../engine/survival/intervals.js";
import { listOf } from "../../faults/suggest.js";
import { maximum } from "../../math/arrays.js";
import type { Context } from "../define.js";
import { plainTable } from "./blocks.js";
import { formatTime, timeLabel } from "./times.js";

// Estimates as functions of time: their rows, their table and their layers in a figure.

export type CurveRow = Estimate & { time: number; atRisk?: number };

/** One curve as a report names it. */
export interface Series<Row extends CurveRow = CurveRow> {
  label: string;
  rows: readonly Row[];
}

/** The usual four columns of a curve at any time. */
export function intervalAt(curve: Curve, time: number, limits: (estimate: number, se: number) => Limits) {
  const { estimate, se } = curveAt(curve, time);
  const { lower, upper } = limits(estimate, se);
  return { estimate, se, lower, upper };
}

/** Says why a curve has no value at some of `times`. `whose` is, say, `group A`. */
export function warnBeyondFollowUp(
  context: Pick<Context, "warn">,
  { knownUntil }: Pick<Curve, "knownUntil">,
  times: readonly number[],
  whose: string,
  scale: Pick<Outcome, "unit">,
): void {
  const late = times.filter((time) => time > knownUntil).map(formatGiven);
  if (late.length === 0) return;
  context.warn(
    `Follow-up of ${whose} ends at ${formatTime(knownUntil, scale)}, so there is no estimate at ${listOf(late, "or")}.`,
  );
}

/** As many series as fit side by side on a page. */
const MOST_ABREAST = 3;

/**
 * Probabilities in per cent, with their intervals, at times that all series share. A few series stand side by side, and
 * more one below another. `extra` is a second probability to compare each with.
 */
export function estimatesTable<Row extends CurveRow>(
  caption: string,
  level: number,
  series: readonly Series<Row>[],
  scale: Pick<Outcome, "timeLabel" | "unit">,
  extra?: { heading: string; value(row: Row): number | null },
): Table {
  const all = series.flatMap(({ rows }) => rows);
  const counted = all.some(({ atRisk }) => atRisk !== undefined);
  const decimals = percentDecimals(all);
  const percent = (value?: number | null) => formatPercent(value, decimals);
  const headings = [...(counted ? ["At risk"] : []), `% (${formatLevel(level)} CI)`, ...(extra ? [extra.heading] : [])];
  const cells = (row: Row) => [
    ...(counted ? [formatFixed(row.atRisk, 0)] : []),
    // Before the first event the limits meet, which is no statement of precision.
    row.lower !== null && row.lower === row.upper ? percent(row.estimate) : formatInterval(row, percent),
    ...(extra ? [percent(extra.value(row))] : []),
  ];
  const footnotes = all.some(({ lower }) => lower === null) ? ["NE: not estimable."] : [];
  if (extra ? series.length > 1 : series.length > MOST_ABREAST) {
    const lines = series.flatMap(({ label, rows }): TableRow[] => [
      { cells: [label], role: "heading" },
      ...rows.map((row): TableRow => ({ cells: [formatGiven(row.time), ...cells(row)], role: "item" })),
    ]);
    return plainTable(caption, [timeLabel(scale), ...headings], lines, { footnotes });
  }
  const columns = series.flatMap(({ label: span }) =>
    headings.map((label): TableColumn => ({ label, align: "right", span: series.length > 1 ? span : undefined })),
  );
  return {
    kind: "table",
    caption,
    columns: [{ label: timeLabel(scale), align: "left" }, ...columns],
    rows: series[0].rows.map(({ time }, k) => ({
      cells: [formatGiven(time), ...series.flatMap(({ rows }) => cells(rows[k]))],
    })),
    footnotes,
  };
}

/** One decimal of a per cent, or three if all the probabilities are small. */
function percentDecimals(rows: readonly Estimate[]): number {
  return rows.some(({ estimate }) => estimate !== null && estimate > 0) && largest(rows) < 0.02 ? 3 : 1;
}

/** Bands beyond this many in a panel hide each other and the curves. */
export const MOST_BANDS = 4;

/** Step curves that start from `initial` at time 0, with their bands behind them if they are few. */
export function stepLayers(curves: readonly (readonly CurveRow[])[], initial: number): Layer[] {
  const drawn = curves.map((rows, series) => {
    const points = [{ time: 0, estimate: initial, lower: initial, upper: initial }, ...rows];
    // Where the limits end, as when the curve reaches 0, the step before keeps its band up to that time.
    const banded = points.flatMap((point, k) =>
      point.lower === null && points[k - 1].lower !== null ? [{ ...points[k - 1], time: point.time }, point] : [point],
    );
    const [x, lower, upper] = (["time", "lower", "upper"] as const).map((name) => banded.map((point) => point[name]));
    const band: Layer = { mark: "band", series, x, lower, upper, step: true };
    const line: Layer = {
      mark: "line",
      series,
      x: points.map(({ time }) => time),
      y: points.map(({ estimate }) => estimate),
      step: true,
    };
    return { band, line };
  });
  return [...(curves.length <= MOST_BANDS ? drawn.map(({ band }) => band) : []), ...drawn.map(({ line }) => line)];
}

const CEILINGS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1];

/** An axis in per cent from 0 to 100, or with `rows` to a round value above them and their limits. */
export function percentAxis(label: string, rows?: readonly Estimate[]): Axis {
  const top = rows ? largest(rows) : 1;
  return {
    label: `${label} (%)`,
    percent: true,
    domain: [0, CEILINGS.find((ceiling) => top > 0 && ceiling >= top) ?? 1],
  };
}

function largest(rows: readonly Estimate[]): number {
  return maximum(rows.map(({ estimate, upper }) => upper ?? estimate ?? 0));
}

type Line = Extract<Layer, { mark: "line" }>;

/** The estimates against time. */
export function lineLayer(rows: readonly { time: number; estimate: number | null }[], style: Partial<Line> = {}): Line {
  return { mark: "line", x: rows.map(({ time }) => time), y: rows.map(({ estimate }) => estimate), ...style };
}

/** The limits against time, in the colour of the first series unless `style` says otherwise. */
export function bandLayer(
  rows: readonly { time: number; lower?: number | null; upper?: number | null }[],
  style: { series?: number; step?: boolean } = {},
): Layer {
  const [lower, upper] = (["lower", "upper"] as const).map((limit) => rows.map((row) => row[limit] ?? null));
  return { mark: "band", series: 0, ...style, x: rows.map(({ time }) => time), lower, upper };
}
