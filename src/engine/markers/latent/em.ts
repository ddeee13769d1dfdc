import { maximum, sum } from "../../../math/arrays.js";
import { type Cholesky, cholesky, solve } from "../../../math/cholesky.js";
import { crossProduct, type Matrix, multiplyVector, weightedRowSum } from "../../../math/matrix.js";
import { expit } from "../../regression/logistic.js";

// Two normal classes of scores whose prevalence is logistic in covariates (Jang 2019, chapter 5), fitted by EM.

/** A row a subject. */
export interface Observed {
  scores: Matrix;
  design: Matrix;
}

export interface Normal {
  mean: Float64Array;
  covariance: Matrix;
}

export interface Mixture {
  coefficients: Float64Array;
  /** The class whose probability the coefficients model is the second. */
  classes: [Normal, Normal];
}

export interface Climb {
  mixture: Mixture;
  posterior: Float64Array;
  logLik: number;
  iterations: number;
  converged: boolean;
}

/** Weighted moments, with the sum of the weights as divisor. O(nK²). */
export function moments({ rows, columns, values }: Matrix, weights: Float64Array): Normal {
  const total = sum(weights);
  const mean = weightedRowSum({ rows, columns, values }, weights).map((value) => value / total);
  const products = new Float64Array(columns * columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const weighted = weights[i] * (values[i * columns + j] - mean[j]);
      for (let k = 0; k <= j; k++) products[j * columns + k] += weighted * (values[i * columns + k] - mean[k]);
    }
  }
  for (let j = 0; j < columns; j++) for (let k = 0; k < j; k++) products[k * columns + j] = products[j * columns + k];
  return { mean, covariance: { rows: columns, columns, values: products.map((value) => value / total) } };
}

/** Each row's log density. O(nK²). */
export function logDensities(
  { rows, columns, values }: Matrix,
  mean: Float64Array,
  { lower, pivots }: Cholesky,
): Float64Array {
  const constant = sum(pivots.map((pivot) => Math.log(2 * Math.PI * pivot)));
  const densities = new Float64Array(rows);
  const white = new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    let total = constant;
    for (let j = 0; j < columns; j++) {
      let value = values[i * columns + j] - mean[j];
      for (let k = 0; k < j; k++) value -= lower.values[j * columns + k] * white[k];
      white[j] = value;
      total += (value * value) / pivots[j];
    }
    densities[i] = -total / 2;
  }
  return densities;
}

const softplus = (x: number) => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

/** The log odds of the second class, with the log density under the first; `undefined` if a class is singular. */
function logOdds({ scores, design }: Observed, { coefficients, classes }: Mixture) {
  const factors = classes.map(({ covariance }) => cholesky(covariance, 1e-12));
  if (factors.some(({ rank }) => rank < scores.columns)) return undefined;
  const [first, odds] = classes.map(({ mean }, d) => logDensities(scores, mean, factors[d]));
  const prior = multiplyVector(design, coefficients);
  for (let i = 0; i < odds.length; i++) odds[i] += prior[i] - first[i];
  return { prior, first, odds };
}

/** The E step: each subject's probability of the second class. */
export function posteriorOf(data: Observed, mixture: Mixture): Float64Array | undefined {
  const odds = logOdds(data, mixture)?.odds;
  for (let i = 0; odds && i < odds.length; i++) odds[i] = expit(odds[i]);
  return odds;
}

export function logLikelihood(data: Observed, mixture: Mixture): number {
  const parts = logOdds(data, mixture);
  return parts
    ? sum(parts.first.map((density, i) => density - softplus(parts.prior[i]) + softplus(parts.odds[i])))
    : Number.NaN;
}

const NEWTON_STEPS = 10;

/** The logistic regression of the posteriors, by Newton's method from `start`. A long step is halved until it gains. */
function prevalenceStep(design: Matrix, posterior: Float64Array, start: Float64Array): Float64Array {
  const merit = (at: Float64Array) =>
    sum(multiplyVector(design, at).map((predictor, i) => posterior[i] * predictor - softplus(predictor)));
  let point = start;
  for (let k = 0; k < NEWTON_STEPS && point.length > 0; k++) {
    const residuals = multiplyVector(design, point);
    const weights = new Float64Array(design.rows);
    for (let i = 0; i < design.rows; i++) {
      const prior = expit(residuals[i]);
      residuals[i] = posterior[i] - prior;
      weights[i] = prior * (1 - prior);
    }
    const step = solve(cholesky(crossProduct(design, weights), 1e-12), weightedRowSum(design, residuals));
    const length = maximum(step.map(Math.abs));
    const from = point;
    point = from.map((value, j) => value + step[j]);
    // What is left after a step is of the order of its square.
    if (length < 1e-2) break;
    for (let share = 0.5, before = merit(from); share > 1e-9 && !(merit(point) >= before); share /= 2)
      point = from.map((value, j) => value + share * step[j]);
  }
  return point;
}

/** EM from these posteriors until none moves by `tolerance`; `undefined` if a class turns singular. O(n(K² + p²)) a round. */
export function climb(
  data: Observed,
  start: Float64Array,
  tolerance: number,
  mostRounds: number,
  firstCoefficients: Float64Array = new Float64Array(data.design.columns),
): Climb | undefined {
  let [posterior, coefficients] = [start, firstCoefficients];
  const complement = new Float64Array(start.length);
  for (let iterations = 1; ; iterations++) {
    coefficients = prevalenceStep(data.design, posterior, coefficients);
    for (let i = 0; i < start.length; i++) complement[i] = 1 - posterior[i];
    const mixture: Mixture = {
      coefficients,
      classes: [moments(data.scores, complement), moments(data.scores, posterior)],
    };
    const next = posteriorOf(data, mixture);
    if (!next) return undefined;
    let moved = 0;
    for (let i = 0; i < next.length; i++) moved = Math.max(moved, Math.abs(next[i] - posterior[i]));
    posterior = next;
    if (moved < tolerance || iterations >= mostRounds)
      return { mixture, posterior, logLik: logLikelihood(data, mixture), iterations, converged: moved < tolerance };
  }
}

/** The same fit with the classes' labels exchanged. */
export function swapped(fit: Climb): Climb {
  const { coefficients, classes } = fit.mixture;
  const mixture: Mixture = { coefficients: coefficients.map((value) => -value), classes: [classes[1], classes[0]] };
  return { ...fit, mixture, posterior: fit.posterior.map((value) => 1 - value) };
}
