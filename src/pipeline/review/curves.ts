import type { Figure } from "../../document/blocks.js";
import type { Layer, Panel } from "../../document/chart.js";
import { formatCount, formatGiven, formatNumber } from "../../document/numbers.js";
import { countAtMost } from "../../math/arrays.js";
import type { Row } from "../results.js";
import { seriesOf, type TableChange } from "./compare.js";

interface Points {
  x: number[];
  y: (number | null)[];
}

/** A curve table's series, old and new, in its main column. */
function curvesOf({ keys, old, now }: TableChange) {
  const along = keys[keys.length - 1];
  const sample = now[0] ?? old[0];
  const values = Object.keys(sample).filter((name) => !keys.includes(name) && typeof sample[name] !== "string");
  const column = values.includes("estimate") ? "estimate" : values[0];
  const pointsOf = (rows: Row[] = []): Points => {
    const known = rows
      .filter((row) => typeof row[along] === "number")
      .sort((a, b) => Number(a[along]) - Number(b[along]));
    return { x: known.map((row) => row[along] as number), y: known.map((row) => row[column] as number | null) };
  };
  const [before, after] = [old, now].map((rows) => seriesOf(rows, keys));
  const series = [...new Set([...after.keys(), ...before.keys()])].map((name) => ({
    name,
    old: pointsOf(before.get(name)),
    now: pointsOf(after.get(name)),
  }));
  return { along, column, series };
}

/** The largest gap between the two, each taken as a step function, over the range that they share. */
function largestGap(old: Points, now: Points): { gap: number; at: number } {
  const end = Math.min(old.x.at(-1) ?? -Infinity, now.x.at(-1) ?? -Infinity);
  let largest = { gap: 0, at: 0 };
  for (const at of [...old.x, ...now.x].filter((x) => x <= end)) {
    const [a, b] = [old, now].map(({ x, y }) => y[countAtMost(x, at) - 1]);
    if (a != null && b != null && Math.abs(b - a) > Math.abs(largest.gap)) largest = { gap: b - a, at };
  }
  return largest;
}

export function summariseCurves(table: TableChange): string {
  const { along, column, series } = curvesOf(table);
  const [worst] = series
    .map(({ name, old, now }) => ({ name, ...largestGap(old, now) }))
    .sort((a, b) => Math.abs(b.gap) - Math.abs(a.gap));
  const size =
    table.old.length === table.now.length
      ? formatCount(table.now.length, "row")
      : `${table.old.length} → ${table.now.length} rows`;
  if (worst.gap === 0)
    return `${table.name} (${size}) has changed, though not its ${column} where old and new overlap.`;
  const place = `${worst.name && `${worst.name}, `}at ${along} ${formatGiven(worst.at)}`;
  return `${table.name} (${size}): ${column} moved most by ${formatNumber(worst.gap, 2)} (${place}).`;
}

const MOST_PANELS = 6;

/** The old curves, dashed, under the new. */
export function curveFigure(id: string, table: TableChange): Figure {
  const { along, column, series } = curvesOf(table);
  const step = /curve|baseline/i.test(table.name) && along === "time";
  const panels = series.slice(0, MOST_PANELS).map(({ name, old, now }): Panel => {
    const layers: Layer[] = [
      { mark: "line", series: 1, step, ...old },
      { mark: "line", series: 0, step, ...now },
    ];
    return { title: name, x: { label: along }, y: { label: column }, layers };
  });
  const shown = series.length > MOST_PANELS ? ` (the first ${MOST_PANELS} of ${series.length})` : "";
  const caption = `${id}.${table.name}: the old curves under the new${shown}`;
  return {
    kind: "figure",
    name: table.name,
    caption,
    alt: caption,
    chart: { type: "panels", panels, legend: ["New", "Old"] },
  };
}
