import { gather } from "../../math/arrays.js";
import { denseRanks } from "../../math/ranks.js";
import { comparablePairs, headWeights, pairSums } from "../accuracy/pairs.js";
import { Tally } from "../accuracy/tally.js";
import { sortFollowUp } from "../survival/censoring-weights.js";
import { CENSORED, EVENT, type Survival } from "../survival/outcome.js";

/**
 * For any marker, Kendall's τ with the time to any event: over the pairs in which one is seen to outlast the other, weighted by
 * 1/G², the mean sign of the survivor's marker less the other's. It is 1 − 2C for Uno's C. O(n log n) a marker.
 */
export function censoredKendall({ time, status }: Survival): (marker: Float64Array) => number {
  const sorted = sortFollowUp({ time, status: status.map((code) => (code === CENSORED ? CENSORED : EVENT)) });
  const pairs = comparablePairs(sorted);
  const weights = headWeights(pairs, "uno");
  return (marker) => {
    const { signed, comparable } = pairSums(pairs, new Tally(denseRanks(gather(marker, sorted.rows))), weights);
    return -signed / comparable;
  };
}
