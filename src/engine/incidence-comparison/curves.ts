import { countAtMost, stepAt, tabulate } from "../../math/arrays.js";
import { aalenJohansen, cumulativeIncidence } from "../survival/aalen-johansen.js";
import { COMPETING, EVENT } from "../survival/outcome.js";
import { productLimit } from "../survival/product-limit.js";
import type { RiskTable } from "../survival/risk-table.js";

export interface Window {
  from: number;
  to: number;
}

/** One group's Aalen-Johansen curves, just after each time of its table. */
export interface GroupCurves {
  table: RiskTable;
  incidence: Float64Array;
  /** That of `incidence`, by the delta method. */
  variance: Float64Array;
  competing: Float64Array;
  eventFree: Float64Array;
}

/** The table must count EVENT and COMPETING apart. */
export function groupCurves(table: RiskTable): GroupCurves {
  const { estimate: incidence, variance } = aalenJohansen(table, EVENT, "delta");
  const competing = cumulativeIncidence(table, COMPETING);
  return { table, incidence, variance, competing, eventFree: productLimit(table) };
}

/** A step function with the table's times that starts from 0, read at other times. */
export function readSteps({ times }: RiskTable, values: Float64Array, at: Float64Array): Float64Array {
  return at.map((time) => stepAt(times, values, time));
}

/** Two incidences over a window: at its start, then at each event time of either group within it. */
export interface Difference {
  times: Float64Array;
  /** To the next time, or to the end of the window. */
  widths: Float64Array;
  first: Float64Array;
  second: Float64Array;
  /** Second minus first. */
  estimate: Float64Array;
  se: Float64Array;
}

export function differenceOver(groups: readonly GroupCurves[], { from, to }: Window): Difference {
  const distinct = new Set([from]);
  for (const { table } of groups) {
    for (const [k, time] of table.times.entries()) {
      if (table.events[k] > 0 && time > from && time <= to) distinct.add(time);
    }
  }
  const times = Float64Array.from(distinct).sort();
  const [first, second] = groups.map(({ table, incidence }) => readSteps(table, incidence, times));
  const variances = groups.map(({ table, variance }) => readSteps(table, variance, times));
  return {
    times,
    widths: times.map((time, k) => (times[k + 1] ?? to) - time),
    first,
    second,
    estimate: second.map((value, k) => value - first[k]),
    se: tabulate(times.length, (k) => Math.sqrt(variances[0][k] + variances[1][k])),
  };
}

/** Three distances of a step function from 0: ∫|D|, max |D| and ∫D². */
export interface Distances {
  abc: number;
  ks: number;
  cvm: number;
}

export function distances(values: Float64Array, widths: Float64Array): Distances {
  let abc = 0;
  let ks = 0;
  let cvm = 0;
  for (let k = 0; k < values.length; k++) {
    const size = Math.abs(values[k]);
    abc += size * widths[k];
    cvm += size * size * widths[k];
    if (size > ks) ks = size;
  }
  return { abc, ks, cvm };
}

/**
 * The area under a group's incidence over the window, which is the time lost to the cause, with the variance of
 * Munko, Dobler and Ditzhaus (2025). One pass from the end of the window backwards.
 */
export function timeLost({ table, incidence, competing, eventFree }: GroupCurves, { from, to }: Window) {
  let area = 0;
  let variance = 0;
  let until = to;
  for (let k = countAtMost(table.times, to) - 1; k >= 0; k--) {
    const start = Math.max(table.times[k], from);
    area += incidence[k] * (until - start);
    until = start;
    const left = to - start;
    const atRisk = table.atRisk[k];
    const [ofCause, ofOthers] = [table.byCause[0][k], table.byCause[1][k]];
    const survivors = atRisk - ofCause - ofOthers;
    const squares = ofCause * ((1 - competing[k]) * left - area) ** 2 + ofOthers * (incidence[k] * left - area) ** 2;
    if (survivors > 0) variance += squares / (atRisk * survivors);
    variance += (((eventFree[k - 1] ?? 1) * left) ** 2 * ofCause * ofOthers) / atRisk ** 3;
  }
  return { estimate: area, variance };
}
