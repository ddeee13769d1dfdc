import { Fenwick } from "../../math/fenwick.js";
import { denseRanks } from "../../math/ranks.js";
import { inverseUncensored, sortFollowUp } from "../survival/censoring-weights.js";
import { CENSORED, type Survival } from "../survival/outcome.js";

/**
 * For any marker, Kendall's τ with the time to any event: over the pairs in which one is seen to outlast the other, weighted by
 * 1/G², the mean sign of the survivor's marker less the other's. It is 2C − 1 for Uno's C. O(n log n) a marker.
 */
export function censoredKendall(outcome: Survival): (marker: Float64Array) => number {
  const { rows, time, status } = sortFollowUp(outcome);
  const inverse = inverseUncensored(status);
  const tree = new Fenwick(rows.length);
  return (marker) => {
    const { rank, distinct } = denseRanks(marker);
    tree.clear(distinct.length);
    let signs = 0;
    let pairs = 0;
    // Events at one time do not outlast each other, so they join the tree together.
    for (let at = rows.length - 1, joined = rows.length; at >= 0; at--) {
      if (status[at] === CENSORED) continue;
      while (joined > at + 1 && (time[joined - 1] > time[at] || status[joined - 1] === CENSORED))
        tree.add(rank[rows[--joined]], 1);
      signs -= inverse[at] ** 2 * tree.balance(rank[rows[at]]);
      pairs += inverse[at] ** 2 * tree.total;
    }
    return signs / pairs;
  };
}
