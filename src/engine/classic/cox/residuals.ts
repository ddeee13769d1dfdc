import { gather, tabulate } from "../../../math/arrays.js";
import { crossProduct, type Matrix, sandwich, zeros } from "../../../math/matrix.js";
import { unscale } from "../../regression/standardize.js";
import type { Grouping } from "../../survival/outcome.js";
import type { CoxFit } from "./fit.js";
import type { PartialLikelihood } from "./likelihood.js";
import { sumWhileAtRisk } from "./risk-sums.js";

/**
 * Σ w (x − x̄)′ over the events, on standardised columns: the residuals of Schoenfeld (1982), summed with each of the
 * four columns of `weights`, which has a row for each risk set. O(np).
 */
export function schoenfeldSums({ sets: { fails, to }, x, mean }: PartialLikelihood, weights: Matrix): Matrix {
  const { rows, columns: p, values } = x;
  const w = weights.values;
  const means = mean.values;
  const result = zeros(4, p);
  const sums = result.values;
  for (let i = 0; i < rows; i++) {
    if (!fails[i]) continue;
    const set = to[i] - 1;
    const w0 = w[4 * set];
    const w1 = w[4 * set + 1];
    const w2 = w[4 * set + 2];
    const w3 = w[4 * set + 3];
    for (let j = 0; j < p; j++) {
      const residual = values[i * p + j] - means[set * p + j];
      sums[j] += w0 * residual;
      sums[p + j] += w1 * residual;
      sums[2 * p + j] += w2 * residual;
      sums[3 * p + j] += w3 * residual;
    }
  }
  return result;
}

/** For each risk set, Σ x̄/D of column j over the denominators D of its events. */
function meanTimesHazard({ mean, hazard, tied }: PartialLikelihood, j: number): Float64Array {
  const increments = tabulate(hazard.length, (set) => hazard[set] * mean.values[set * mean.columns + j]);
  for (const tie of tied) increments[tie.set] += tie.shiftedHazard * tie.direction[j];
  return increments;
}

/**
 * Each row's share of the score, ∫ (x − x̄) dM, on standardised columns and in the sorted order of the risk sets
 * (Lin and Wei 1989). O(np).
 */
function scoreResiduals(likelihood: PartialLikelihood): Matrix {
  const { sets, x, risk, mean, tied } = likelihood;
  const p = x.columns;
  const residuals = zeros(x.rows, p);
  const exposure = sumWhileAtRisk(sets, likelihood.hazard);
  const meanExposure = new Float64Array(x.rows);
  for (let j = 0; j < p; j++) {
    sumWhileAtRisk(sets, meanTimesHazard(likelihood, j), meanExposure);
    for (let i = 0; i < x.rows; i++) {
      const value = x.values[i * p + j];
      const observed = sets.fails[i] ? value - mean.values[(sets.to[i] - 1) * p + j] : 0;
      residuals.values[i * p + j] = observed - risk[i] * (value * exposure[i] - meanExposure[i]);
    }
  }
  for (const { set, firstRow, endRow, direction, spared, shiftedSpared } of tied) {
    for (let i = firstRow; i < endRow; i++) {
      for (let j = 0; sets.fails[i] && j < p; j++) {
        const deviation = x.values[i * p + j] - mean.values[set * p + j];
        residuals.values[i * p + j] += risk[i] * (deviation * spared - direction[j] * shiftedSpared);
      }
    }
  }
  return residuals;
}

/** The sandwich of Lin and Wei (1989) in the units of the data, with residuals summed within clusters. O(np²). */
export function robustCovariance({ likelihood, standardized, scaling }: CoxFit, clusters?: Grouping): Matrix {
  const residuals = scoreResiduals(likelihood);
  const totals = clusters
    ? sumRows(residuals, gather(clusters.index, likelihood.sets.rows), clusters.count)
    : residuals;
  const covariance = sandwich(standardized.covariance, crossProduct(totals));
  return unscale({ ...standardized, covariance }, scaling).covariance;
}

function sumRows({ rows, columns: p, values }: Matrix, cluster: Int32Array, count: number): Matrix {
  const totals = zeros(count, p);
  const sums = totals.values;
  for (let i = 0; i < rows; i++) for (let j = 0; j < p; j++) sums[cluster[i] * p + j] += values[i * p + j];
  return totals;
}
