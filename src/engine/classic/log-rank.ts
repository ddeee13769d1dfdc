import { maximum } from "../../math/arrays.js";
import { quadraticTest } from "../../math/cholesky.js";
import { diagonal, type Matrix, zeros } from "../../math/matrix.js";
import { GroupSweep } from "../survival/group-sweep.js";
import type { Grouping, Survival } from "../survival/outcome.js";
import { tieCorrection } from "../survival/product-limit.js";

export interface LogRankOptions {
  strata?: Grouping;
  /** The weight of a time is S(u−)^rho (1 − S(u−))^gamma, S being the stratum's pooled Kaplan-Meier curve. */
  rho?: number;
  gamma?: number;
}

export interface LogRank {
  /** The weighted counts of each group. Their differences are the scores. */
  observed: Float64Array;
  expected: Float64Array;
  /** The scores' hypergeometric variance. */
  variance: Matrix;
  /** NaN, on 0 degrees of freedom, if no two groups are ever at risk together at an event. */
  statistic: number;
  df: number;
}

/** A pivot below this share of the largest variance is rounding error. */
const NEGLIGIBLE = 1e-13;

/**
 * The log-rank test (Mantel 1966) with the weights of Fleming and Harrington (1991). Any status but EVENT is censored.
 * O(n + groups² × event times).
 */
export function logRank(outcome: Survival, groups: Grouping, options: LogRankOptions = {}): LogRank {
  const { strata, rho = 0, gamma = 0 } = options;
  const { count } = groups;
  const observed = new Float64Array(count);
  const expected = new Float64Array(count);
  const variance = zeros(count, count);
  const v = variance.values;
  const sweep = new GroupSweep(outcome, groups, strata);
  for (let stratum = 0; stratum < (strata?.count ?? 1); stratum++) {
    sweep.start(stratum);
    addStratum(sweep, rho, gamma, observed, expected, v);
  }
  // The scores add to 0, so each row of their variance does. Taking the diagonal from that keeps the rank exact.
  for (let g = 0; g < count; g++) {
    for (let h = 0; h < g; h++) {
      v[h * count + g] = v[g * count + h];
      v[g * count + g] -= v[g * count + h];
      v[h * count + h] -= v[g * count + h];
    }
  }
  const score = observed.map((value, g) => value - expected[g]);
  return { observed, expected, variance, ...quadraticTest(score, variance, NEGLIGIBLE * maximum(diagonal(variance))) };
}

/** Adds to the groups' sums, and to the covariances below the diagonal. */
function addStratum(
  sweep: GroupSweep,
  rho: number,
  gamma: number,
  observed: Float64Array,
  expected: Float64Array,
  covariance: Float64Array,
): void {
  const count = observed.length;
  let survival = 1;
  while (sweep.next()) {
    const { atRisk, events, allAtRisk, allEvents } = sweep;
    const weight = rho === 0 && gamma === 0 ? 1 : survival ** rho * (1 - survival) ** gamma;
    const spread = (weight / allAtRisk) ** 2 * allEvents * tieCorrection(allEvents, allAtRisk);
    for (let g = 0; g < count; g++) {
      if (atRisk[g] === 0) continue;
      observed[g] += weight * events[g];
      expected[g] += (weight * allEvents * atRisk[g]) / allAtRisk;
      for (let h = 0; h < g; h++) covariance[g * count + h] -= spread * atRisk[g] * atRisk[h];
    }
    survival *= 1 - allEvents / allAtRisk;
  }
}
