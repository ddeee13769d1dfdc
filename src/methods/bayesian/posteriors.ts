import type { Table } from "../../document/blocks.js";
import type { Layer } from "../../document/chart.js";
import { formatLevel } from "../../document/numbers.js";
import { failureTimes, lastTime, type Slots } from "../../engine/bayesian/process/slots.js";
import { AnalysisError } from "../../faults/errors.js";
import { evenIndexes } from "../../math/arrays.js";
import { bandLayer, type CurveRow, lineLayer } from "../shared/curves.js";
import { posteriorRow } from "../shared/mcmc.js";

// What the Bayesian methods report alike.

export const UNKNOWN = { estimate: Number.NaN, se: Number.NaN, lower: Number.NaN, upper: Number.NaN };

/** The posterior mean, standard deviation and equal-tailed limits. */
export function credibleRow(draws: Float64Array | readonly Float64Array[], level: number) {
  const { estimate, se, lower, upper } = posteriorRow(draws, level);
  return { estimate, se, lower, upper };
}

const MOST_KEPT = 6e7;

/** Refuses a run whose draws would not fit in memory. `key` is what sets their number. */
export function checkKept(draws: number, width: number, key: string): void {
  if (draws * width <= MOST_KEPT) return;
  throw new AnalysisError(
    `This would keep ${draws} draws of ${width} numbers, which is too many. Lower \`${key}\`, or ask for fewer \`times\` or curves.`,
  );
}

export function ascending(...lists: (readonly number[])[]): number[] {
  return [...new Set(lists.flat())].sort((a, b) => a - b);
}

/** 0 and `steps` equal steps up to `last`. */
export function evenTimes(last: number, steps: number): number[] {
  return Array.from({ length: steps + 1 }, (_, k) => last * (k / steps));
}

/** Where to draw a stratum's curve: at up to 60 failure times, and between them unless it is a step function. */
export function curveTimes(slots: Slots, stratum: number, knownUntil: number, isStep: boolean): number[] {
  const failures = failureTimes(slots, stratum);
  const chosen = evenIndexes(failures.length, 60).map((k) => failures[k]);
  return ascending(chosen, evenTimes(lastTime(slots, stratum), isStep ? 1 : 20)).filter((time) => time <= knownUntil);
}

/** A posterior mean over its band. */
export function bandLayers(rows: readonly CurveRow[], series: number, step = false): Layer[] {
  return [bandLayer(rows, { series, step }), lineLayer(rows, { series, step })];
}

export function credibleHeading(what: string, level: number): string {
  return `${what} (${formatLevel(level)} CrI)`;
}

export const CREDIBLE = "CrI: equal-tailed credible interval.";

/** A table of `estimatesTable` whose intervals are credible ones. */
export function asCredible(table: Table): Table {
  const columns = table.columns.map((column) => ({ ...column, label: column.label.replace(" CI)", " CrI)") }));
  return { ...table, columns, footnotes: [CREDIBLE, ...(table.footnotes ?? [])] };
}

/** The rows that have these values. */
export function where<Row>(rows: readonly Row[], values: Partial<Row>): Row[] {
  const keys = Object.keys(values) as (keyof Row)[];
  return rows.filter((row) => keys.every((key) => row[key] === values[key]));
}
