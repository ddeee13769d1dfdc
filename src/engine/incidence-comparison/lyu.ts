import { cumulativeSum } from "../../math/arrays.js";
import { type GroupCurves, readSteps, type Window } from "./curves.js";

/**
 * The area standardised as if it were normal (Lyu et al. 2020), which it is not. As in their package ComparisonCR, it
 * runs over the whole intervals between observed times inside the window, and any two times have the correlation ½.
 * O(n log n).
 */
export function lyuTest(groups: readonly GroupCurves[], { from, to }: Window) {
  const observed = new Set(groups.flatMap(({ table }) => Array.from(table.times)));
  const times = Float64Array.from(observed)
    .filter((time) => time > from && time <= to)
    .sort();
  const [first, second] = groups.map(({ table, incidence }) => readSteps(table, incidence, times));
  const variances = groups.map((group) => readSteps(group.table, lyuVariance(group), times));
  let estimate = 0;
  let spread = 0;
  let squares = 0;
  for (let k = 0; k + 1 < times.length; k++) {
    const width = times[k + 1] - times[k];
    const deviation = width * Math.sqrt(variances[0][k] + variances[1][k]);
    estimate += Math.abs(second[k] - first[k]) * width;
    spread += deviation;
    squares += deviation ** 2;
  }
  const variance = ((1 - 2 / Math.PI) * (squares + spread ** 2)) / 2;
  return { estimate, statistic: (estimate - Math.sqrt(2 / Math.PI) * spread) / Math.sqrt(variance) };
}

function lyuVariance({ table: { atRisk, events, byCause }, incidence, eventFree }: GroupCurves): Float64Array {
  return cumulativeSum(atRisk.length, (k) => {
    const weight = ((eventFree[k - 1] ?? 1) ** 2 * (atRisk[k] - 1)) / atRisk[k] ** 3;
    return weight * (incidence[k] ** 2 * events[k] + (1 - 2 * incidence[k]) * byCause[0][k]);
  });
}
