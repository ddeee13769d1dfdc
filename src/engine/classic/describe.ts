import { gather, indexesWhere } from "../../math/arrays.js";
import { order } from "../../math/sort.js";
import { mean, quantile, standardDeviation } from "../../math/summary.js";
import type { Grouping } from "../survival/outcome.js";

/** The values that are not NaN, ascending: those of each group, and last those of all rows. One sort, O(n). */
export function sortedByGroup(values: Float64Array, groups: Grouping): Float64Array[] {
  const present = values.includes(Number.NaN)
    ? indexesWhere(values.length, (i) => !Number.isNaN(values[i]))
    : undefined;
  const known = present ? gather(values, present) : values;
  const groupOf = present ? gather(groups.index, present) : groups.index;
  const ascending = order(known);
  const filled = new Int32Array(groups.count);
  for (let i = 0; i < groupOf.length; i++) filled[groupOf[i]]++;
  const each = Array.from(filled, (size) => new Float64Array(size));
  const all = new Float64Array(known.length);
  filled.fill(0);
  for (let k = 0; k < all.length; k++) {
    const g = groupOf[ascending[k]];
    all[k] = known[ascending[k]];
    each[g][filled[g]++] = all[k];
  }
  return [...each, all];
}

/** The usual summaries of ascending values; NaN where there are too few. */
export function describeSorted(sorted: Float64Array) {
  return {
    n: sorted.length,
    mean: mean(sorted),
    sd: standardDeviation(sorted),
    min: sorted.at(0) ?? Number.NaN,
    q1: quantile(sorted, 0.25),
    median: quantile(sorted, 0.5),
    q3: quantile(sorted, 0.75),
    max: sorted.at(-1) ?? Number.NaN,
  };
}

/** The count of each level: in each group, and last in all rows. A level of -1 is missing. O(n). */
export function countLevels(levels: Grouping, groups: Grouping): Float64Array[] {
  const counts = Array.from({ length: groups.count + 1 }, () => new Float64Array(levels.count));
  for (let i = 0; i < levels.index.length; i++) {
    if (levels.index[i] < 0) continue;
    counts[groups.index[i]][levels.index[i]]++;
    counts[groups.count][levels.index[i]]++;
  }
  return counts;
}
