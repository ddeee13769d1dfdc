import { indexesWhere } from "../../math/arrays.js";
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
