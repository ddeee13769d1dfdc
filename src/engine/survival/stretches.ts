import { indexes, indexesWhere } from "../../math/arrays.js";
import { orderByGroup } from "../../math/sort.js";
import { CENSORED, type Grouping, type Survival } from "./outcome.js";
import { orderWithin } from "./risk-table.js";

/**
 * Undoes the splitting of follow-up into rows: a row that ends without an event, where the subject's next row in the
 * same group begins, was not censored. Returns the rows that end a stretch, and the time at which each stretch began.
 * No risk set changes. O(n).
 */
export function joinStretches(
  { time, status, entry }: Required<Survival>,
  subjects: Grouping,
  groups: Grouping,
): { rows: Int32Array; entry: Float64Array } {
  const sorted = orderWithin(time, subjects);
  const began = entry.slice();
  const continued = new Uint8Array(time.length);
  for (let i = 1; i < sorted.length; i++) {
    const [earlier, later] = [sorted[i - 1], sorted[i]];
    const same = subjects.index[earlier] === subjects.index[later] && groups.index[earlier] === groups.index[later];
    if (!same || status[earlier] !== CENSORED || time[earlier] !== entry[later]) continue;
    continued[earlier] = 1;
    began[later] = began[earlier];
  }
  return { rows: indexesWhere(time.length, (i) => !continued[i]), entry: began };
}

/** Whether some subject is at risk twice at once, or again after an event, so that rows are not independent. O(n). */
export function hasDependentRows({ time, status, entry }: Survival, subjects: Grouping): boolean {
  if (subjects.count === time.length) return false;
  if (!entry) return true;
  const sorted = orderWithin(time, subjects);
  return sorted.some((later, i) => {
    const earlier = sorted[i - 1];
    if (i === 0 || subjects.index[earlier] !== subjects.index[later]) return false;
    return status[earlier] !== CENSORED || entry[later] < time[earlier];
  });
}

/** The number of subjects in each group, or without `subjects` the number of rows. O(n). */
export function groupSizes({ index, count }: Grouping, subjects?: Grouping): Float64Array {
  const sizes = new Float64Array(count);
  const lastCounted = new Int32Array(count).fill(-1);
  const rows = subjects && orderByGroup(indexes(index.length), subjects.index, subjects.count).rows;
  for (let k = 0; k < index.length; k++) {
    const row = rows ? rows[k] : k;
    const subject = subjects ? subjects.index[row] : row;
    if (lastCounted[index[row]] !== subject) sizes[index[row]]++;
    lastCounted[index[row]] = subject;
  }
  return sizes;
}
