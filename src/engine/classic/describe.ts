import { gather, indexesWhere } from "../../math/arrays.js";
import { order, orderByGroup } from "../../math/sort.js";
import { mean, quantile, standardDeviation } from "../../math/summary.js";
import type { Grouping } from "../survival/outcome.js";

/** The values that are not NaN, ascending: those of each group, and last those of all rows. One sort, O(n). */
export function sortedByGroup(values: Float64Array, groups: Grouping): Float64Array[] {
  const present = indexesWhere(values.length, (i) => !Number.isNaN(values[i]));
  const ascending = gather(present, order(gather(values, present)));
  const { rows, starts } = orderByGroup(ascending, groups.index, groups.count);
  const each = Array.from({ length: groups.count }, (_, g) => gather(values, rows.subarray(starts[g], starts[g + 1])));
  return [...each, gather(values, ascending)];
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
