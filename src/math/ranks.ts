import { order } from "./sort.js";

/** Values as whole numbers that compare as they do: value i is `distinct[rank[i]]`. */
export interface Ranks {
  rank: Int32Array;
  /** Ascending. */
  distinct: Float64Array;
  /** The indexes in ascending order of value. */
  sorted: Int32Array;
}

/** Dense ranks from 0, ties sharing one. No value may be NaN. O(n). */
export function denseRanks(values: Float64Array): Ranks {
  const sorted = order(values);
  const rank = new Int32Array(values.length);
  const distinct = new Float64Array(values.length);
  for (let at = 0; at < sorted.length; at++) distinct[at] = values[sorted[at]];
  let count = 0;
  for (let at = 0; at < sorted.length; at++) {
    if (count === 0 || distinct[at] !== distinct[count - 1]) distinct[count++] = distinct[at];
    rank[sorted[at]] = count - 1;
  }
  return { rank, distinct: distinct.subarray(0, count), sorted };
}

/** The total weight at each distinct value; without weights, the count. O(n). */
export function massByRank({ rank, distinct }: Ranks, weights?: ArrayLike<number>): Float64Array {
  const mass = new Float64Array(distinct.length);
  for (let i = 0; i < rank.length; i++) mass[rank[i]] += weights ? weights[i] : 1;
  return mass;
}

/** The midrank, from 1, of each distinct value, where row i counts `weights[i]` times. O(n). */
export function midranks(ranks: Ranks, weights?: ArrayLike<number>): Float64Array {
  let below = 0;
  return massByRank(ranks, weights).map((mass) => {
    below += mass;
    return below - (mass - 1) / 2;
  });
}
