import type { Outcome } from "../../../data/inputs/outcome.js";
import type { Figure, Table } from "../../../document/blocks.js";
import type { Axis, Layer, Panel } from "../../../document/chart.js";
import { type Estimate, formatGiven, formatInterval, formatLevel, formatNumber } from "../../../document/numbers.js";
import { significant } from "../../../math/rounding.js";
import { plainTable } from "../../shared/blocks.js";
import { lineLayer } from "../../shared/curves.js";
import { timeLabel } from "../../shared/times.js";
import type { ObservedRow } from "./rows.js";

// The tables, axes and layers that several hazard methods draw.

type Scale = Pick<Outcome, "timeLabel" | "unit">;
type Point = { time: number; estimate: number | null; lower?: number | null; upper?: number | null };
export type SegmentRow = Omit<Point, "time"> & { start: number; end: number | null };

/** `Hazard per year`. */
export function hazardLabel({ unit }: Scale, word = "Hazard"): string {
  return unit ? `${word} per ${unit.replace(/^(hour|day|week|month|year)s$/i, "$1")}` : word;
}

/** From 0 to above the estimates. A band or a backdrop may take the top further, but not so far as to flatten them. */
export function hazardAxis(
  scale: Scale,
  rows: readonly Omit<Point, "time">[],
  behind: readonly Omit<Point, "time">[] = [],
): Axis {
  const highest = (values: (number | null | undefined)[]) =>
    values.reduce<number>((top, value) => Math.max(top, value ?? 0), 0);
  const main = highest(rows.map(({ estimate }) => estimate));
  const wide = highest([...rows, ...behind].map(({ estimate, upper }) => upper ?? estimate));
  return { label: hazardLabel(scale), domain: [0, 1.05 * Math.min(Math.max(main, wide), 1.8 * main) || 1] };
}

export function figure(name: string, caption: string, alt: string, panels: Panel[], legend?: string[]): Figure {
  return { kind: "figure", name, caption, alt, chart: { type: "panels", panels, legend } };
}

/** `1.54 (1.06 to 2.10)`, to three digits, as rates of very different sizes stand in one column. */
export function formatRate(row: Estimate): string {
  return formatInterval(row, formatNumber);
}

export function formatSegment({ start, end }: Pick<SegmentRow, "start" | "end">): string {
  const format = (time: number) => formatGiven(significant(time, 4));
  return end === null ? `After ${format(start)}` : `${format(start)} to ${format(end)}`;
}

export function segmentsTable(
  caption: string,
  rows: readonly (SegmentRow & Estimate & { events: number; exposure: number })[],
  scale: Scale,
  level: number,
  footnotes?: string[],
): Table {
  return plainTable(
    caption,
    [timeLabel(scale), "Events", "Time at risk", `${hazardLabel(scale)} (${formatLevel(level)} CI)`],
    rows.map((row) => [formatSegment(row), formatNumber(row.events), formatNumber(row.exposure, 4), formatRate(row)]),
    { footnotes },
  );
}

export function hazardTable(
  caption: string,
  rows: readonly (Point & Estimate)[],
  scale: Scale,
  level: number,
  interval = "CI",
): Table {
  const headings = [timeLabel(scale), `${hazardLabel(scale)} (${formatLevel(level)} ${interval})`];
  return plainTable(
    caption,
    headings,
    rows.map((row) => [formatGiven(row.time), formatRate(row)]),
  );
}

/** Both ends of each segment, the last of which stops at `until`. */
export function segmentCorners(segments: readonly SegmentRow[], until: number): Point[] {
  return segments
    .filter(({ start }) => start < until)
    .flatMap((segment) => [segment.start, Math.min(segment.end ?? until, until)].map((time) => ({ ...segment, time })));
}

export function observedLayer(
  rows: readonly ObservedRow[],
  measure: "survival" | "cumulativeHazard",
  series?: number,
): Layer {
  const points = rows.map((row) => ({ time: row.time, estimate: row[measure] }));
  return lineLayer([{ time: 0, estimate: measure === "survival" ? 1 : 0 }, ...points], {
    step: true,
    dash: "solid",
    series,
  });
}

export function lastTime(rows: readonly { time: number }[]): number {
  return rows.at(-1)?.time ?? 1;
}

/** The profile likelihood of a change-point, with the bound that makes its confidence set. */
export function profilePanel(
  title: string,
  label: string,
  points: readonly { at: number; deviance: number | null }[],
  critical: number,
  step = false,
): Panel {
  const line: Layer = {
    mark: "line",
    series: 0,
    step,
    x: points.map(({ at }) => at),
    y: points.map(({ deviance }) => deviance),
  };
  return {
    title,
    x: { label },
    y: { label: "Twice the loss of log-likelihood" },
    layers: [line, { mark: "rule", axis: "y", at: critical }],
  };
}
