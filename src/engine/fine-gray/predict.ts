import { cumulativeSum, dot, tabulate } from "../../math/arrays.js";
import { column, type Matrix, multiplyVector, quadraticForm, row, zeros } from "../../math/matrix.js";
import { type Limits, logLimits } from "../survival/intervals.js";
import type { FineGrayFit } from "./fit.js";
import { influenceSquares } from "./influence-squares.js";
import { type Covariates, traceProfile } from "./paths.js";
import { jumpPerturber } from "./perturb.js";

/** A profile's cumulative subdistribution hazard L at each event time. Its incidence is 1 − exp(−L). */
export interface Prediction {
  hazard: Float64Array;
  /** The standard error of L. */
  se: Float64Array;
  /** What multiplies the baseline's jump at each event time. */
  relativeRisk: Float64Array;
  /** The derivative of L in the standardised coefficients, a row an event time. */
  gradient: Matrix;
}

/** A profile that leans on an infinite coefficient has a model variance of log L far beyond this. */
export const UNBOUNDED = 1e4;

/** L(t) = Σ_{t_k ≤ t} exp(β′z(t_k)) λ_k for covariates in the units of the data. All zeros give the baseline. O(K). */
export function cumulativeHazard(fit: FineGrayFit, profile: Covariates): Float64Array {
  const { relativeRisk } = profilePath(fit, profile);
  return cumulativeSum(relativeRisk.length, (k) => relativeRisk[k] * fit.moments.jumps[k]);
}

function profilePath({ design, moments, converged }: FineGrayFit, profile: Covariates) {
  const { z, ...path } = traceProfile(design, moments.beta, profile);
  const risk = converged ? Math.exp(dot(z, moments.beta) - moments.shift) : Number.NaN;
  return { z, terms: path.terms, relativeRisk: path.factor.map((factor) => risk * factor) };
}

/**
 * The profiles' curves with their errors (Fine and Gray 1999, section 5). The paper simulates the variance; this is
 * the limit of that, the sum of the subjects' squared influences. O(np + Kp²) a profile without time terms.
 */
export function predict(fit: FineGrayFit, profiles: readonly Covariates[]): Prediction[] {
  if (profiles.length === 0) return [];
  const { jumps, totals, means } = fit.moments;
  const { bread, covariance, scores } = fit.standardized;
  const withCoefficients = scores && jumpCovariances(fit, scores);
  const anyInfinite = fit.infinite.includes(true);
  return profiles.map((profile) => {
    const { z, terms, relativeRisk } = profilePath(fit, profile);
    const hazard = cumulativeSum(jumps.length, (k) => relativeRisk[k] * jumps[k]);
    const gradient = runningRows(means, (k, j) => {
      const own = j < z.length ? z[j] : terms.values[k * terms.columns + j - z.length];
      return (own - means.values[k * means.columns + j]) * relativeRisk[k] * jumps[k];
    });
    const ofBaseline = scores
      ? influenceSquares(fit, relativeRisk)
      : cumulativeSum(jumps.length, (k) => (relativeRisk[k] ** 2 * jumps[k]) / totals[k]);
    const cross =
      withCoefficients &&
      runningRows(means, (k, j) => relativeRisk[k] * withCoefficients.values[k * means.columns + j]);
    const se = tabulate(jumps.length, (k) => {
      const slope = row(gradient, k);
      if (anyInfinite && quadraticForm(bread, slope) > UNBOUNDED * hazard[k] ** 2) return Number.NaN;
      const variance = ofBaseline[k] + quadraticForm(covariance, slope) + (cross ? 2 * dot(slope, row(cross, k)) : 0);
      return Math.sqrt(Math.max(variance, 0));
    });
    return { hazard, se, relativeRisk, gradient };
  });
}

/** A matrix of the same shape whose row k is the sum of the terms up to k. */
function runningRows({ rows, columns }: Matrix, term: (k: number, j: number) => number): Matrix {
  const totals = zeros(rows, columns);
  for (let k = 0; k < rows; k++) {
    for (let j = 0; j < columns; j++) {
      totals.values[k * columns + j] = term(k, j) + (k > 0 ? totals.values[(k - 1) * columns + j] : 0);
    }
  }
  return totals;
}

/** The covariance of each jump, as it would be with the coefficients held, with each coefficient. */
function jumpCovariances(fit: FineGrayFit, scores: Matrix): Matrix {
  const perturb = jumpPerturber(fit);
  const { rows, columns } = fit.moments.means;
  const covariances = zeros(rows, columns);
  for (let j = 0; j < columns; j++) {
    const moves = perturb(multiplyVector(scores, column(fit.standardized.bread, j)));
    for (let k = 0; k < rows; k++) covariances.values[k * columns + j] = moves[k];
  }
  return covariances;
}

/** The incidence 1 − exp(−L) with its error, and limits that are symmetric in log L. */
export function incidence(hazard: number, se: number, z: number): Limits & { estimate: number; se: number } {
  const { lower, upper } = logLimits(hazard, se, z);
  return {
    estimate: -Math.expm1(-hazard),
    se: Math.exp(-hazard) * se,
    lower: -Math.expm1(-lower),
    upper: -Math.expm1(-upper),
  };
}
