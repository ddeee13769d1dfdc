import { gather } from "../../math/arrays.js";
import { order } from "../../math/sort.js";
import type { Classes } from "./classes.js";

const EVENT_FREE = 2;

/**
 * ExC* of two causes: the chance that, of one subject from each class, each has the highest score for its own class, ties
 * shared. Triples are split by which of the two cases has the higher survival. O(n²) time and O(n) memory.
 */
export function overallExcStar(classes: Classes, scores: Float64Array[]): number {
  return whereSurvivalLeads(classes, scores, 0, 1, true) + whereSurvivalLeads(classes, scores, 1, 0, false);
}

/**
 * The triples (i, j, k) of the classes `first`, `second` and the event-free in which Sⱼ < Sᵢ, or with `orEqual` Sⱼ ≤ Sᵢ. For
 * each i, one condition is left between j and k, on the second score: a merge of two lists sorted by it.
 */
function whereSurvivalLeads(
  { classOf, share }: Classes,
  scores: Float64Array[],
  first: number,
  second: number,
  orEqual: boolean,
): number {
  const sorted = order(scores[second]);
  const [is, js, ks] = [first, second, EVENT_FREE].map((own) => {
    const members = sorted.filter((m) => classOf[m] === own);
    const [one, two, survival, weight] = [scores[first], scores[second], scores[EVENT_FREE], share].map((values) =>
      gather(values, members),
    );
    return { one, two, survival, weight };
  });
  // The weight of the k passed, by k's two ties with i: below j's second score in places 0 to 3, and at it in 4 to 7.
  const passed = new Float64Array(8);
  let total = 0;
  for (let i = 0; i < is.weight.length; i++) {
    const [one, two, survival] = [is.one[i], is.two[i], is.survival[i]];
    passed.fill(0);
    let hasTies = false;
    let reached = -Infinity;
    let credit = 0;
    for (let j = 0, k = 0; j < js.weight.length; j++) {
      if (js.two[j] < two || js.one[j] > one || js.survival[j] > survival || (!orEqual && js.survival[j] === survival))
        continue;
      if (js.two[j] > reached) {
        reached = js.two[j];
        for (let ties = 0; hasTies && ties < 4; ties++) {
          passed[ties] += passed[ties + 4];
          passed[ties + 4] = 0;
        }
        for (; k < ks.weight.length && ks.two[k] <= reached; k++) {
          if (ks.one[k] > one || ks.survival[k] < survival) continue;
          const ties =
            (ks.one[k] === one ? 1 : 0) + (ks.survival[k] === survival ? 2 : 0) + (ks.two[k] === reached ? 4 : 0);
          passed[ties] += ks.weight[k];
          hasTies ||= ties > 0;
        }
      }
      const onFirst = js.one[j] === one ? 2 : 1;
      const onSecond = js.two[j] === two ? 2 : 1;
      const onSurvival = js.survival[j] === survival ? 3 : 2;
      for (let ties = 0; ties < (hasTies ? 8 : 1); ties++) {
        credit +=
          (js.weight[j] * passed[ties]) /
          ((onFirst + (ties & 1)) * (onSecond + (ties >> 2)) * (ties & 2 ? onSurvival : 1));
      }
    }
    total += is.weight[i] * credit;
  }
  return total;
}
