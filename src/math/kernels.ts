import { type Polynomial, polynomialProduct } from "./polynomial.js";

export const KERNELS = ["epanechnikov", "biweight", "triweight"] as const;
export type KernelName = (typeof KERNELS)[number];

/**
 * The boundary kernel on (−1, reach] of Müller and Wang (1994), for a point `reach` bandwidths from an edge. Each
 * integrates to 1 and has mean 0. With a reach of 1 it is the ordinary kernel, such as ¾(1 − y²).
 */
export function boundaryKernel(name: KernelName, reach = 1): Polynomial {
  const rising = [1, 1];
  const falling = [reach, -1];
  const square = reach * reach;
  switch (name) {
    case "epanechnikov":
      return polynomialProduct([12 / (1 + reach) ** 4], rising, [(3 * square - 2 * reach + 1) / 2, 1 - 2 * reach]);
    case "biweight": {
      const line = [2 * square - 2 * reach + 1, 2 - 3 * reach];
      return polynomialProduct([60 / (1 + reach) ** 6], rising, rising, falling, line);
    }
    case "triweight": {
      const line = [(5 * square - 6 * reach + 3) / 2, 3 - 4 * reach];
      return polynomialProduct([280 / (1 + reach) ** 8], rising, rising, rising, falling, falling, line);
    }
  }
}

/**
 * Weighted sums of a polynomial kernel over any run of ascending points near its centre, in O(degree²) each, from
 * prefix sums of powers. The sums start afresh in every block of one bandwidth, about that block's middle: powers about
 * one origin would cancel far from it.
 */
export class KernelSums {
  readonly #points: Float64Array;
  readonly #bandwidth: number;
  readonly #terms: number;
  /** For each point, the index after its block and the middle of that block. */
  readonly #blockEnd: Int32Array;
  readonly #middle: Float64Array;
  readonly #prefix: Float64Array;
  readonly #moments: Float64Array;

  constructor(points: Float64Array, bandwidth: number, degree: number) {
    this.#points = points;
    this.#bandwidth = bandwidth;
    this.#terms = degree + 1;
    this.#blockEnd = new Int32Array(points.length);
    this.#middle = new Float64Array(points.length);
    this.#prefix = new Float64Array(points.length * this.#terms);
    this.#moments = new Float64Array(this.#terms);
    for (let start = 0, end = 0; start < points.length; start = end) {
      while (end < points.length && points[end] - points[start] <= bandwidth) end++;
      this.#blockEnd.fill(end, start, end);
      this.#middle.fill((points[start] + points[end - 1]) / 2, start, end);
    }
  }

  /** Gives the points their weights. O(points × degree). */
  weigh(weights: Float64Array): this {
    const terms = this.#terms;
    const prefix = this.#prefix;
    for (let i = 0; i < weights.length; i++) {
      const continues = i > 0 && this.#blockEnd[i - 1] > i;
      const offset = (this.#points[i] - this.#middle[i]) / this.#bandwidth;
      let term = weights[i];
      for (let k = 0; k < terms; k++) {
        prefix[i * terms + k] = continues ? prefix[(i - 1) * terms + k] + term : term;
        term *= offset;
      }
    }
    return this;
  }

  /** Σ weight · kernel(sign · (point − centre)/bandwidth) over the points from `start` up to `end`. */
  sum(kernel: Polynomial, centre: number, sign: number, start: number, end: number): number {
    const terms = this.#terms;
    const prefix = this.#prefix;
    const moments = this.#moments;
    let total = 0;
    for (let first = start; first < end; first = this.#blockEnd[first]) {
      const last = Math.min(end, this.#blockEnd[first]) - 1;
      const continues = first > 0 && this.#blockEnd[first - 1] > first;
      for (let k = 0; k < terms; k++) {
        moments[k] = prefix[last * terms + k] - (continues ? prefix[(first - 1) * terms + k] : 0);
      }
      // Pascal's triangle moves the moments from the block's middle to the centre.
      const shift = (this.#middle[first] - centre) / this.#bandwidth;
      for (let j = 1; j < terms; j++) for (let k = terms - 1; k >= j; k--) moments[k] += shift * moments[k - 1];
      for (let k = 0, power = 1; k < terms; k++, power *= sign) total += kernel[k] * power * moments[k];
    }
    return total;
  }
}
