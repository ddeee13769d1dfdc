import { dot, indexesWhere, maximum, tabulate } from "../../../math/arrays.js";
import { cholesky, solve } from "../../../math/cholesky.js";
import { lexicalOrder } from "../../../math/lexical-order.js";
import { crossProduct, gatherRows, type Matrix, multiplyVector, weightedRowSum } from "../../../math/matrix.js";
import { expit } from "../../regression/logistic.js";

const NEWTON_STEPS = 10;

const softplus = (x: number) => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

/** The logistic model of the prevalence. Subjects with equal covariates count together, so its cost is in their patterns. */
export class Prevalence {
  readonly #patterns: Matrix;
  readonly #counts: Float64Array;

  constructor(design: Matrix) {
    const { rows, columns, values } = design;
    const sorted = lexicalOrder([new Float64Array(rows)], design);
    const firsts = indexesWhere(rows, (at) => {
      for (let j = 0; at > 0 && j < columns; j++)
        if (values[sorted[at] * columns + j] !== values[sorted[at - 1] * columns + j]) return true;
      return at === 0;
    });
    this.#patterns = gatherRows(
      design,
      firsts.map((at) => sorted[at]),
    );
    this.#counts = tabulate(firsts.length, (k) => (firsts[k + 1] ?? rows) - firsts[k]);
  }

  /** The log of the prior probability that everyone is in the first class. */
  logOfNone(coefficients: Float64Array): number {
    return -dot(this.#counts, multiplyVector(this.#patterns, coefficients).map(softplus));
  }

  /**
   * The regression of the posteriors, given their products with the design's columns, by Newton's method from `start`. A
   * long step is halved until it gains.
   */
  fit(products: Float64Array, start: Float64Array): Float64Array {
    const merit = (at: Float64Array) => dot(products, at) + this.logOfNone(at);
    let point = start;
    for (let k = 0; k < NEWTON_STEPS && point.length > 0; k++) {
      const step = this.#step(products, point);
      const from = point;
      point = from.map((value, j) => value + step[j]);
      // What is left after a step is of the order of its square.
      if (maximum(step.map(Math.abs)) < 1e-2) break;
      for (let share = 0.5, before = merit(from); share > 1e-9 && !(merit(point) >= before); share /= 2)
        point = from.map((value, j) => value + share * step[j]);
    }
    return point;
  }

  #step(products: Float64Array, point: Float64Array): Float64Array {
    const expected = multiplyVector(this.#patterns, point);
    const weights = new Float64Array(expected.length);
    for (let k = 0; k < expected.length; k++) {
      const prior = expit(expected[k]);
      expected[k] = this.#counts[k] * prior;
      weights[k] = expected[k] * (1 - prior);
    }
    const score = weightedRowSum(this.#patterns, expected).map((total, j) => products[j] - total);
    return solve(cholesky(crossProduct(this.#patterns, weights), 1e-12), score);
  }
}
