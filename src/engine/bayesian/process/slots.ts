import { gather, indexes, tabulate } from "../../../math/arrays.js";
import { order, orderByGroup } from "../../../math/sort.js";
import { EVENT, type Grouping, type Survival } from "../../survival/outcome.js";

/**
 * Follow-up as one sequence of slots. A slot is a gap between successive times of entry or exit, or a jump, at which
 * rows fail. A row is in the gaps in which it is at risk and in the jumps that it survives. Each stratum opens with an
 * empty slot.
 */
export interface Slots {
  from: number[];
  to: number[];
  /** The rows that fail: none in a gap. */
  failing: number[][];
  /** How many rows are in the slot. */
  count: number[];
  /** Row i is in the slots from `first[i]` to `last[i]`. */
  first: Int32Array;
  last: Int32Array;
  /** Stratum g holds the slots from `starts[g]` up to `starts[g + 1]`. */
  starts: number[];
}

const NOBODY: number[] = [];

/** Tied failures share a jump, unless `rank` gives the order in which they have one each. O(n log n). */
export function slotsOf(outcome: Survival, strata: Grouping, rank?: ArrayLike<number>): Slots {
  const n = outcome.time.length;
  const ends = { first: new Int32Array(n), last: new Int32Array(n) };
  const slots: Slots = { from: [], to: [], failing: [], count: [], starts: [0], ...ends };
  const { rows, starts } = orderByGroup(indexes(n), strata.index, strata.count);
  for (let g = 0; g < strata.count; g++) {
    addStratum(slots, outcome, rows.subarray(starts[g], starts[g + 1]), rank);
    slots.starts.push(slots.to.length);
  }
  return slots;
}

function addStratum(slots: Slots, { time, status, entry }: Survival, rows: Int32Array, rank?: ArrayLike<number>): void {
  const entryOf = (i: number) => entry?.[i] ?? 0;
  const sortedBy = (key: ArrayLike<number>, own: Int32Array) =>
    gather(own, order(tabulate(own.length, (k) => key[own[k]])));
  const leaving = sortedBy(time, rank ? sortedBy(rank, rows) : rows);
  const entering = entry ? sortedBy(entry, rows) : rows;
  let [entered, left, present, now] = [0, 0, 0, 0];
  const add = (to: number, failing: number[]) => {
    slots.from.push(now);
    slots.to.push(to);
    slots.failing.push(failing);
    slots.count.push(present);
    now = to;
  };
  add(0, NOBODY);
  while (left < rows.length) {
    for (; entered < rows.length && entryOf(entering[entered]) <= now; present++) {
      slots.first[entering[entered++]] = slots.to.length;
    }
    add(Math.min(time[leaving[left]], entered < rows.length ? entryOf(entering[entered]) : Infinity), NOBODY);
    const ending: number[] = [];
    while (left < rows.length && time[leaving[left]] === now) ending.push(leaving[left++]);
    const failures = ending.filter((i) => status[i] === EVENT);
    for (const failing of rank || failures.length === 0 ? failures.map((i) => [i]) : [failures]) {
      for (const i of failing) slots.last[i] = slots.to.length - 1;
      present -= failing.length;
      add(now, failing);
    }
    for (const i of ending) if (status[i] !== EVENT) slots.last[i] = slots.to.length - 1;
    present -= ending.length - failures.length;
  }
}

/** The total weight of the rows in each slot, summed backwards so that small late totals keep their digits. O(n). */
export function sumOverRows({ first, last, count }: Slots, weights: Float64Array, into: Float64Array): void {
  into.fill(0);
  for (let i = 0; i < weights.length; i++) {
    into[last[i]] += weights[i];
    if (count[first[i] - 1] > 0) into[first[i] - 1] -= weights[i];
  }
  let total = 0;
  for (let k = into.length - 1; k >= 0; k--) {
    total += into[k];
    if (count[k] === 0 || total < 0) total = 0;
    into[k] = total;
  }
}

/** Adds to each row the total of `values` over its slots, and overwrites `values`. O(n). */
export function addOverSlots({ first, last, count }: Slots, values: Float64Array, into: Float64Array): void {
  for (let k = 0; k < values.length; k++) values[k] = count[k] === 0 ? 0 : values[k - 1] + values[k];
  for (let i = 0; i < into.length; i++) into[i] += values[last[i]] - values[first[i] - 1];
}

/** The times of a stratum's failures, each once. */
export function failureTimes({ starts, to, failing }: Slots, stratum: number): number[] {
  const first = starts[stratum];
  return [...new Set(to.slice(first, starts[stratum + 1]).filter((_, k) => failing[first + k].length > 0))];
}

export function lastTime({ starts, to }: Slots, stratum: number): number {
  return to[starts[stratum + 1] - 1];
}
