import { gather } from "../../math/arrays.js";
import { order, orderByGroup } from "../../math/sort.js";
import { mean } from "../../math/summary.js";
import type { Grouping } from "./outcome.js";

/** Rows in order of group and time, cut into cells: a cell is one distinct time of one group. */
export interface TimeCells {
  /** The original row at each sorted position. */
  rows: Int32Array;
  /** The time of each cell. */
  times: Float64Array;
  /** Cell k holds the sorted positions from `starts[k]` up to `starts[k + 1]`. */
  starts: Int32Array;
  /** Group g holds the cells from `groupStarts[g]` up to `groupStarts[g + 1]`. */
  groupStarts: Int32Array;
}

/** Below this many rows, sorting again is cheaper than remembering. */
const WORTH_REMEMBERING = 4096;
const rememberedOrders = new WeakMap<Float64Array, Int32Array>();

/**
 * `order(time)`, with the times in that order. An analysis sorts one array for its curves, its tests and its checks, so
 * the order is remembered; it is checked before use, in case the array has been written to since. O(n).
 */
export function sortTimes(time: Float64Array): { rows: Int32Array; sorted: Float64Array } {
  const remembered = rememberedOrders.get(time);
  const again = remembered && gather(time, remembered);
  if (again && isStablyAscending(again, remembered)) return { rows: remembered.slice(), sorted: again };
  const rows = order(time);
  if (time.length >= WORTH_REMEMBERING) rememberedOrders.set(time, rows.slice());
  return { rows, sorted: gather(time, rows) };
}

function isStablyAscending(sorted: Float64Array, rows: Int32Array): boolean {
  for (let i = 1; i < sorted.length; i++) {
    if (!(sorted[i - 1] < sorted[i] || (sorted[i - 1] === sorted[i] && rows[i - 1] < rows[i]))) return false;
  }
  return true;
}

/** O(n). Tied rows keep their order. */
export function timeCells(time: Float64Array, groups?: Grouping): TimeCells {
  const n = time.length;
  const byTime = sortTimes(time);
  const { rows, starts: firstRows } =
    groups && groups.count > 1
      ? orderByGroup(byTime.rows, groups.index, groups.count)
      : { rows: byTime.rows, starts: [0, n] };
  const starts = new Int32Array(n + 1);
  const groupStarts = new Int32Array(firstRows.length);
  const sorted = rows === byTime.rows ? byTime.sorted : gather(time, rows);
  for (let g = 0; g + 1 < firstRows.length; g++) {
    groupStarts[g + 1] = cutCells(sorted, firstRows[g], firstRows[g + 1], starts, groupStarts[g]);
  }
  const cells = groupStarts[groupStarts.length - 1];
  starts[cells] = n;
  return { rows, times: sorted.subarray(0, cells), starts: starts.subarray(0, cells + 1), groupStarts };
}

/** Adds the cells of one group to the `cells` so far, moving each one's time to its place. Returns their new count. */
function cutCells(sorted: Float64Array, first: number, end: number, starts: Int32Array, cells: number): number {
  let count = cells;
  let previous = Number.NaN;
  for (let i = first; i < end; i++) {
    if (sorted[i] === previous) continue;
    previous = sorted[i];
    sorted[count] = previous;
    starts[count++] = i;
  }
  return count;
}

/** Times closer than this share of the mean time differ by rounding alone. */
export const ROUNDING = 1e-10;

/**
 * Makes one time of those that differ by rounding alone, as `stop - start` in years produces. Where a short decimal
 * is as close, that is the time, so that an event at 0.9000000000000057 counts by a requested time of 0.9. O(n).
 */
export function mergeNearTies(time: Float64Array): Float64Array {
  if (time.every(Number.isInteger)) return time;
  const typical = Math.abs(mean(time));
  const grid = 10 ** Math.max(0, 5 - Math.floor(Math.log10(typical)));
  const rows = order(time);
  const merged = mergeSorted(gather(time, rows), rows, typical, grid);
  if (time.length >= WORTH_REMEMBERING) rememberedOrders.set(merged, rows);
  return merged;
}

function mergeSorted(sorted: Float64Array, rows: Int32Array, typical: number, grid: number): Float64Array {
  const merged = new Float64Array(sorted.length);
  let first = -Infinity;
  let chosen = 0;
  for (let i = 0; i < sorted.length; i++) {
    if (sorted[i] - first > ROUNDING * typical) {
      first = sorted[i];
      const decimal = Math.round(first * grid) / grid;
      chosen = Math.abs(decimal - first) <= ROUNDING * Math.min(first, typical) ? decimal : first;
    }
    merged[rows[i]] = chosen;
  }
  return merged;
}
