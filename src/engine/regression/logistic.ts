import { dot, sum } from "../../math/arrays.js";
import {
  crossProduct,
  type Matrix,
  multiply,
  multiplyVector,
  tabulateMatrix,
  weightedRowSum,
  zeros,
} from "../../math/matrix.js";
import { type Likelihood, newton } from "../../math/newton.js";
import { type Coefficients, type Scaling, standardize } from "./standardize.js";

/** The intercept is coefficient 0. */
export interface LogisticFit extends Coefficients {
  logLik: number;
}

export function logit(share: number): number {
  return Math.log(share / (1 - share));
}

export function expit(x: number): number {
  return 1 / (1 + Math.exp(-x));
}

/** Logistic regression by maximum likelihood. x has no column for the intercept. O(np²) an iteration. */
export function fitLogistic(x: Matrix, isCase: Uint8Array): LogisticFit {
  const standardized = standardize(x);
  const start = new Float64Array(x.columns + 1);
  const cases = sum(isCase);
  start[0] = Math.log((cases + 0.5) / (x.rows - cases + 0.5));
  const fit = newton(logisticLikelihood(withIntercept(standardized.x), isCase), start);
  const { aliased, converged, iterations } = fit;
  const [back, backTransposed] = unscalingMatrices(standardized);
  return {
    estimate: multiplyVector(back, fit.estimate),
    covariance: multiply(multiply(back, fit.covariance), backTransposed),
    aliased,
    infinite: fit.drift.length > 0 ? driftsInData(fit.drift, fit.infinite, back) : fit.infinite,
    converged,
    iterations,
    logLik: fit.final.logLik,
  };
}

/** The log-likelihood as a function of the coefficients of x. A bootstrap gives each row a whole `weight`. */
export function logisticLikelihood(
  x: Matrix,
  isCase: Uint8Array,
  weights?: Float64Array,
): (beta: Float64Array) => Likelihood {
  const predictor = new Float64Array(x.rows);
  const residual = new Float64Array(x.rows);
  const variance = new Float64Array(x.rows);
  return (beta) => {
    multiplyVector(x, beta, predictor);
    let logLik = 0;
    for (let i = 0; i < x.rows; i++) {
      // In terms of the log odds of what was observed, nothing overflows and no small probability is lost.
      const sign = isCase[i] ? 1 : -1;
      const logOdds = sign * predictor[i];
      const tail = Math.exp(-Math.abs(logOdds));
      const weight = weights ? weights[i] : 1;
      logLik += weight * (Math.min(logOdds, 0) - Math.log1p(tail));
      residual[i] = (weight * sign * (logOdds > 0 ? tail : 1)) / (1 + tail);
      variance[i] = (weight * tail) / (1 + tail) ** 2;
    }
    return { logLik, score: weightedRowSum(x, residual), information: crossProduct(x, variance) };
  };
}

export function withIntercept({ rows, columns, values }: Matrix): Matrix {
  const x = zeros(rows, columns + 1);
  for (let i = 0; i < rows; i++) {
    x.values[i * (columns + 1)] = 1;
    for (let j = 0; j < columns; j++) x.values[i * (columns + 1) + j + 1] = values[i * columns + j];
  }
  return x;
}

/** The matrix that takes coefficients on standardised columns to those of the data, and its transpose. */
function unscalingMatrices({ centre, scale }: Scaling): [Matrix, Matrix] {
  const size = scale.length + 1;
  const element = (i: number, j: number) => {
    if (j === 0) return i === 0 ? 1 : 0;
    return (i === 0 ? -centre[j - 1] : Number(i === j)) / scale[j - 1];
  };
  return [tabulateMatrix(size, size, element), tabulateMatrix(size, size, (i, j) => element(j, i))];
}

/** The intercept at the means runs off with any slope, but that at zero may stay put. */
function driftsInData(drift: Float64Array, infinite: boolean[], back: Matrix): boolean[] {
  const intercept = dot(back.values.subarray(0, drift.length), drift);
  return [Math.abs(intercept) > 1e-3, ...infinite.slice(1)];
}
