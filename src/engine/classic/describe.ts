import { sortAt } from "../../math/select.js";
import { mean, quantile, standardDeviation } from "../../math/summary.js";
import type { Grouping } from "../survival/outcome.js";

/** The usual summaries of the values that are not NaN: those of each group, and last those of all rows. O(n). */
export function describeByGroup(values: Float64Array, groups: Grouping) {
  const { known, starts } = knownByGroup(values, groups);
  const each = Array.from({ length: groups.count }, (_, g) => describe(known.subarray(starts[g], starts[g + 1])));
  return [...each, groups.count === 1 ? each[0] : describe(known)];
}

function knownByGroup(values: Float64Array, { index, count }: Grouping) {
  const starts = new Int32Array(count + 1);
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) starts[index[i] + 1]++;
  for (let g = 0; g < count; g++) starts[g + 1] += starts[g];
  const known = new Float64Array(starts[count]);
  const next = starts.slice();
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) known[next[index[i]]++] = values[i];
  return { known, starts };
}

/** NaN where there are too few values. It reorders them. */
function describe(values: Float64Array) {
  const n = values.length;
  const aroundQuartiles = [1, 2, 3].flatMap((k) => [Math.ceil((k * n) / 4) - 1, Math.floor((k * n) / 4)]);
  sortAt(values, [0, ...aroundQuartiles, n - 1]);
  return {
    n,
    mean: mean(values),
    sd: standardDeviation(values),
    min: values.at(0) ?? Number.NaN,
    q1: quantile(values, 0.25),
    median: quantile(values, 0.5),
    q3: quantile(values, 0.75),
    max: values.at(-1) ?? Number.NaN,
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
