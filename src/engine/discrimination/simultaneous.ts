import { countBelow, gather, tabulate } from "../../math/arrays.js";
import { type Cholesky, cholesky, quadraticTest } from "../../math/cholesky.js";
import { criticalValue, twoSidedP } from "../../math/distributions.js";
import { tabulateMatrix } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import { orderStatistic } from "../../math/summary.js";
import { covarianceOf, type Estimated, standardError } from "../accuracy/estimated.js";

interface Simultaneous {
  se: Float64Array;
  /** What stands for z in a band over all the estimates. */
  critical: number;
  /** For each estimate, the chance that the largest |Z| of all is as large as its own. */
  adjusted: Float64Array;
  /** Wald's test that all are 0. */
  wald: { statistic: number; df: number };
}

/**
 * Inference on a series of estimates at once, leaving out those without a positive error. Multiplying the influence
 * terms by normal variates (Blanche et al. 2013) gives exactly a normal vector with the estimated covariance, so that
 * vector is drawn directly: O(draws × L²) for L estimates, whatever n.
 */
export function simultaneous(series: readonly Estimated[], level: number, draws: number, random: Random): Simultaneous {
  const se = Float64Array.from(series, standardError);
  const used = [...series.keys()].filter((k) => se[k] > 0);
  const statistics = tabulate(series.length, (k) => (se[k] > 0 ? series[k].estimate / se[k] : Number.NaN));
  const { values } = covarianceOf(used.map((k) => series[k]));
  const size = used.length;
  const correlation = tabulateMatrix(
    size,
    size,
    (j, k) => values[j * size + k] / Math.sqrt(values[j * size + j] * values[k * size + k]),
  );
  const wald = quadraticTest(gather(statistics, used), correlation);
  const pointwise = statistics.map(twoSidedP);
  const z = criticalValue(level);
  if (wald.df === 0) return { se, wald, critical: Number.NaN, adjusted: pointwise.fill(Number.NaN) };
  if (size === 1) return { se, wald, critical: z, adjusted: pointwise };
  const largest = drawLargest(cholesky(correlation), draws, random).sort();
  const adjusted = pointwise.map((p, k) => {
    const beyond = draws - countBelow(largest, Math.abs(statistics[k]));
    return Math.max((1 + beyond) / (1 + draws), p);
  });
  return { se, wald, critical: Math.max(orderStatistic(largest, level), z), adjusted };
}

/** The largest absolute element of each of many normal vectors, whose covariance may be singular. */
function drawLargest({ lower: { values: lower }, pivots }: Cholesky, draws: number, random: Random): Float64Array {
  const size = pivots.length;
  const spread = pivots.map(Math.sqrt);
  const independent = new Float64Array(size);
  return tabulate(draws, () => {
    let largest = 0;
    for (let j = 0; j < size; j++) {
      independent[j] = spread[j] * random.normal();
      let value = 0;
      for (let k = 0; k <= j; k++) value += lower[j * size + k] * independent[k];
      largest = Math.max(largest, Math.abs(value));
    }
    return largest;
  });
}
