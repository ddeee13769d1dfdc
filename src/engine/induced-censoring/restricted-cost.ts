import { sum } from "../../math/arrays.js";
import type { Survival } from "../survival/outcome.js";
import { timeCells } from "../survival/ties.js";

/**
 * The simple weighted mean of Bang and Tsiatis (2000), with its standard error. Time is already cut to the horizon, and status
 * is 1 where the cost is complete; such rows leave before a censoring at their time. NaN if the last time is censored. O(n).
 */
export function weightedMeanCost({ time, status }: Survival, cost: Float64Array): { estimate: number; se: number } {
  const n = time.length;
  const { rows, times, starts } = timeCells(time);
  const weights = new Float64Array(n);
  // For each time, its censorings over the square of the chance of being uncensored after it.
  const censorings = new Float64Array(times.length);
  let followed = 1;
  for (let k = 0; k < times.length; k++) {
    let censored = 0;
    for (let at = starts[k]; at < starts[k + 1]; at++) {
      if (status[rows[at]]) weights[rows[at]] = 1 / followed;
      else censored++;
    }
    if (censored > 0) followed *= 1 - censored / (n - starts[k + 1] + censored);
    censorings[k] = censored / followed ** 2;
  }
  if (followed === 0) return { estimate: Number.NaN, se: Number.NaN };
  const estimate = sum(weights.map((weight, i) => (weight > 0 ? weight * cost[i] : 0))) / n;

  let [mass, first, second, lost] = [0, 0, 0, 0];
  for (let k = times.length - 1; k >= 0; k--) {
    if (censorings[k] > 0) lost += censorings[k] * Math.max(second / mass - (first / mass) ** 2, 0);
    for (let at = starts[k]; at < starts[k + 1]; at++) {
      const i = rows[at];
      if (!status[i]) continue;
      mass += weights[i];
      first += weights[i] * (cost[i] - estimate);
      second += weights[i] * (cost[i] - estimate) ** 2;
    }
  }
  return { estimate, se: sum(status) > 1 ? Math.sqrt(second + lost) / n : Number.NaN };
}
