import { dot, largestSize } from "./arrays.js";
import { cholesky, inverse, solve } from "./cholesky.js";
import { diagonal, type Matrix, tabulateMatrix } from "./matrix.js";
import type { Likelihood } from "./newton.js";

export interface LocalMaximum {
  estimate: Float64Array;
  /** The inverse information. */
  covariance: Matrix;
  logLik: number;
  iterations: number;
  /** The gradient vanishes and the information is positive definite. */
  converged: boolean;
}

const MAX_ITERATIONS = 80;
const MAX_HALVINGS = 30;
/** On U′I⁻¹U, the squared distance to the maximum in standard errors. One more step follows. */
const CONVERGED = 1e-10;
const LONGEST_STEP = 3;
const NOISE = 1e-12;

/**
 * Newton's method for a log-likelihood that need not be concave: where the information is not positive definite, a
 * multiple of the identity is added until it is (Levenberg 1944), and steps are halved until `logLik` does not fall.
 * The parameters should be on like scales.
 */
export function dampedNewton(
  evaluate: (point: Float64Array) => Likelihood,
  logLik: (point: Float64Array) => number,
  start: Float64Array,
): LocalMaximum {
  let estimate = start;
  let at = evaluate(start);
  let [iterations, isNear] = [0, false];
  while (!isNear && iterations < MAX_ITERATIONS && Number.isFinite(at.logLik + dot(at.score, at.score))) {
    const { factor, isDamped } = definiteFactor(at.information);
    const step = solve(factor, at.score);
    isNear = !isDamped && dot(step, at.score) < CONVERGED;
    const next = shortened(logLik, estimate, step, at.logLik - NOISE * Math.abs(at.logLik));
    if (!next) break;
    [estimate, at] = [next, evaluate(next)];
    iterations++;
  }
  const factor = cholesky(at.information);
  return {
    estimate,
    covariance: inverse(factor),
    logLik: at.logLik,
    iterations,
    converged: isNear && factor.rank === start.length,
  };
}

function definiteFactor(information: Matrix) {
  const { rows: p, values } = information;
  const size = largestSize(diagonal(information));
  let factor = cholesky(information);
  const isDamped = factor.rank < p;
  for (let ridge = 1e-6; factor.rank < p && ridge < 1e6; ridge *= 4) {
    factor = cholesky(tabulateMatrix(p, p, (j, k) => values[j * p + k] + (j === k ? ridge * size : 0)));
  }
  return { factor, isDamped };
}

function shortened(logLik: (point: Float64Array) => number, from: Float64Array, step: Float64Array, lowest: number) {
  const longest = Math.min(1, LONGEST_STEP / largestSize(step));
  for (let halvings = 0; halvings < MAX_HALVINGS; halvings++) {
    const point = from.map((value, j) => value + (longest * step[j]) / 2 ** halvings);
    const value = logLik(point);
    if (Number.isFinite(value) && value >= lowest) return point;
  }
  return undefined;
}
