import { Fenwick } from "../../math/fenwick.js";
import type { Ranks } from "../../math/ranks.js";
import { inverseUncensored, type SortedFollowUp } from "../survival/censoring-weights.js";
import { EVENT } from "../survival/outcome.js";
import type { Tally } from "./tally.js";

/**
 * The comparable pairs of sorted follow-up. Tied events form a block and any other row is a block of its own, so a pair
 * is comparable just when a row that heads pairs meets a row of a later block.
 */
export interface Pairs {
  /** Block b holds the positions from `starts[b]` up to `starts[b + 1]`. */
  starts: Int32Array;
  /** 1 for an event by the horizon. */
  heads: Uint8Array;
  status: Uint8Array;
}

/** O(n). */
export function comparablePairs({ time, status }: SortedFollowUp, horizon = Infinity): Pairs {
  const starts = new Int32Array(time.length + 1);
  const heads = new Uint8Array(time.length);
  let blocks = 0;
  for (let i = 0; i < time.length; i++) {
    if (status[i] === EVENT && time[i] <= horizon) heads[i] = 1;
    if (i === 0 || status[i] !== EVENT || time[i] !== time[i - 1]) starts[blocks++] = i;
  }
  starts[blocks] = time.length;
  return { starts: starts.subarray(0, blocks + 1), heads, status };
}

export type Estimator = "harrell" | "uno";

/** What the pairs that each row heads weigh: 1 (Harrell et al. 1982) or 1/G(T−)² (Uno et al. 2011), times its case weight. */
export function headWeights({ heads, status }: Pairs, estimator: Estimator, caseWeights?: Float64Array): Float64Array {
  const inverse = estimator === "uno" ? inverseUncensored(status, caseWeights) : undefined;
  const weights = new Float64Array(heads.length);
  for (let i = 0; i < heads.length; i++) {
    if (heads[i]) weights[i] = (inverse ? inverse[i] ** 2 : 1) * (caseWeights ? caseWeights[i] : 1);
  }
  return weights;
}

/** Sums over unordered pairs. A pair's sign is 1 if the earlier row has the higher marker, −1 if the lower, else 0. */
export interface PairSums {
  comparable: number;
  signed: number;
  tied: number;
}

/** The same over the pairs of which each row is a member. */
export interface RowSums {
  comparable: Float64Array;
  signed: Float64Array;
}

/** Sweeps down the times with a tally of those who outlast each event, and writes each head's sums to `rows`. O(n log n). */
export function pairSums({ starts }: Pairs, later: Tally, weights: Float64Array, rows?: RowSums): PairSums {
  const sums = { comparable: 0, signed: 0, tied: 0 };
  later.clear();
  for (let block = starts.length - 2; block >= 0; block--) {
    for (let i = starts[block]; i < starts[block + 1]; i++) {
      if (weights[i] === 0) continue;
      const tied = later.tied(i);
      const signed = weights[i] * (2 * later.below(i) + tied - later.total);
      sums.comparable += weights[i] * later.total;
      sums.signed += signed;
      sums.tied += weights[i] * tied;
      if (!rows) continue;
      rows.comparable[i] = weights[i] * later.total;
      rows.signed[i] = signed;
    }
    for (let i = starts[block]; i < starts[block + 1]; i++) later.add(i);
  }
  return sums;
}

/** Adds to `rows` the unweighted pairs in which each row is the later member, by a sweep up the times. O(n log n). */
export function addLaterMembers({ starts, heads }: Pairs, earlier: Tally, rows: RowSums): void {
  earlier.clear();
  for (let block = 0; block + 1 < starts.length; block++) {
    for (let i = starts[block]; i < starts[block + 1]; i++) {
      rows.comparable[i] += earlier.total;
      rows.signed[i] -= 2 * earlier.below(i) + earlier.tied(i) - earlier.total;
    }
    for (let i = starts[block]; i < starts[block + 1]; i++) if (heads[i]) earlier.add(i);
  }
}

/** The same where the heads have `weights`, by a Fenwick tree of those. */
export function addWeightedLaterMembers(
  { starts }: Pairs,
  { rank, distinct }: Ranks,
  weights: Float64Array,
  rows: RowSums,
): void {
  const earlier = new Fenwick(distinct.length);
  for (let block = 0; block + 1 < starts.length; block++) {
    for (let i = starts[block]; i < starts[block + 1]; i++) {
      rows.comparable[i] += earlier.total;
      rows.signed[i] -= earlier.balance(rank[i]);
    }
    for (let i = starts[block]; i < starts[block + 1]; i++) if (weights[i] > 0) earlier.add(rank[i], weights[i]);
  }
}
