import { dot, sum } from "../../../math/arrays.js";
import { cholesky, inverse } from "../../../math/cholesky.js";
import { type Matrix, multiplyVector, weightedRowSum, zeros } from "../../../math/matrix.js";
import { type Mixture, type Normal, type Observed, triangle } from "./mixture.js";
import { Prevalence } from "./prevalence.js";

/**
 * The two steps of EM (Jang 2019, appendix D.1). A subject's log odds are linear in its covariates, its scores and their
 * products, and the M step needs only the weighted sums of those. So each step is one product with a fixed matrix, O(n(K² + p)).
 */
export class Em {
  readonly data: Observed;
  readonly #cells: [number, number][];
  /** A row a subject: the design, then 1, the scores and their products. */
  readonly #statistics: Matrix;
  /** The sums over all subjects of those after the design. */
  readonly #totals: Float64Array;
  readonly #prevalence: Prevalence;

  constructor(data: Observed) {
    const { scores, design } = data;
    this.data = data;
    this.#cells = triangle(scores.columns);
    this.#statistics = statisticsOf(data, this.#cells);
    this.#totals = weightedRowSum(this.#statistics, new Float64Array(scores.rows).fill(1)).subarray(design.columns);
    this.#prevalence = new Prevalence(design);
  }

  /** Writes each subject's probability of the second class, and returns the log-likelihood; NaN if a class is singular. */
  expect({ coefficients, classes }: Mixture, posterior: Float64Array): number {
    const [first, second] = classes.map((one) => this.#logDensityWeights(one));
    if (!first || !second) return Number.NaN;
    const weights = new Float64Array([...coefficients, ...second.map((weight, m) => weight - first[m])]);
    const gained = toProbabilities(multiplyVector(this.#statistics, weights, posterior));
    return dot(first, this.#totals) + this.#prevalence.logOfNone(coefficients) + gained;
  }

  /** The weighted moments of each class, and the coefficients by Newton's method from `start`. */
  maximise(posterior: Float64Array, start: Float64Array): Mixture {
    const sums = weightedRowSum(this.#statistics, posterior);
    const second = sums.subarray(start.length);
    const first = this.#totals.map((total, m) => total - second[m]);
    return {
      coefficients: this.#prevalence.fit(sums.subarray(0, start.length), start),
      classes: [this.#moments(first), this.#moments(second)],
    };
  }

  /** The maximum of the log-likelihood with one class. */
  logLikOfOne(): number {
    return dot(this.#logDensityWeights(this.#moments(this.#totals)) ?? [Number.NaN], this.#totals);
  }

  #moments(sums: Float64Array): Normal {
    const size = this.data.scores.columns;
    const mean = sums.subarray(1, 1 + size).map((total) => total / sums[0]);
    const covariance = zeros(size, size);
    for (const [m, [j, k]] of this.#cells.entries()) {
      const value = sums[1 + size + m] / sums[0] - mean[j] * mean[k];
      covariance.values[j * size + k] = covariance.values[k * size + j] = value;
    }
    return { mean, covariance };
  }

  /** The multiples of 1, the scores and their products that add to the class's log density. */
  #logDensityWeights({ mean, covariance }: Normal): number[] | undefined {
    const factor = cholesky(covariance, 1e-12);
    if (factor.rank < mean.length) return undefined;
    const precision = inverse(factor);
    const linear = multiplyVector(precision, mean);
    const constant = -(dot(linear, mean) + sum(factor.pivots.map((pivot) => Math.log(2 * Math.PI * pivot)))) / 2;
    const quadratic = this.#cells.map(([j, k]) => -precision.values[j * mean.length + k] / (j === k ? 2 : 1));
    return [constant, ...linear, ...quadratic];
  }
}

function statisticsOf({ scores, design }: Observed, cells: readonly [number, number][]): Matrix {
  const size = scores.columns;
  const statistics = zeros(scores.rows, design.columns + 1 + size + cells.length);
  const { values } = statistics;
  for (let i = 0, at = 0; i < scores.rows; i++) {
    for (let j = 0; j < design.columns; j++) values[at++] = design.values[i * design.columns + j];
    values[at++] = 1;
    for (let j = 0; j < size; j++) values[at++] = scores.values[i * size + j];
    for (const cell of cells) values[at++] = scores.values[i * size + cell[0]] * scores.values[i * size + cell[1]];
  }
  return statistics;
}

/** Turns log odds into probabilities, in place, and returns Σ log(1 + odds). A running product spares a logarithm a row. */
function toProbabilities(values: Float64Array): number {
  let total = 0;
  let product = 1;
  for (let i = 0; i < values.length; i++) {
    const size = Math.abs(values[i]);
    const tail = Math.exp(-size);
    const isAbove = Number(values[i] > 0);
    total += isAbove * size;
    product *= 1 + tail;
    values[i] = (isAbove + (1 - isAbove) * tail) / (1 + tail);
    if (product < 1e300) continue;
    total += Math.log(product);
    product = 1;
  }
  return total + Math.log(product);
}
