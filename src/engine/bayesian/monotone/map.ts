import betainc from "@stdlib/math-base-special-betainc";
import gammaln from "@stdlib/math-base-special-gammaln";
import { tabulate } from "../../../math/arrays.js";

/**
 * The increasing map M(u) = J/(1 − J) of (0, ∞) onto itself, where J is a mixture of r beta distribution functions at
 * u/(1 + u) (Gelfand and Mallick 1994). With one component and a spacing of 1 it is the identity.
 */
export class MonotoneMap {
  readonly weights: Float64Array;
  /** M and M′ at the last point. */
  value = Number.NaN;
  slope = Number.NaN;
  readonly #spacing: number;
  readonly #logBetas: Float64Array;
  /** With a spacing of 1, M is a ratio of polynomials in u. These are their coefficients. */
  readonly #numerator: Float64Array;
  readonly #denominator: Float64Array;
  readonly #binomials: Float64Array;

  constructor(components: number, spacing: number) {
    this.weights = new Float64Array(components);
    this.#spacing = spacing;
    this.#logBetas = tabulate(
      components,
      (l) => gammaln(spacing * (l + 1)) + gammaln(spacing * (components - l)) - gammaln(spacing * (components + 1)),
    );
    this.#numerator = new Float64Array(components + 1);
    this.#denominator = new Float64Array(components + 1);
    this.#binomials = new Float64Array(components + 1).fill(1);
    for (let k = 1; k <= components; k++) this.#binomials[k] = (this.#binomials[k - 1] * (components + 1 - k)) / k;
  }

  /** Sets the weights from the log(w/w_r) that stand at `first` in `point`, and returns Σ log w. */
  setWeights(point: Float64Array, first: number): number {
    const { weights } = this;
    const r = weights.length;
    let total = 1;
    let logs = 0;
    weights[r - 1] = 1;
    for (let l = 0; l < r - 1; l++) {
      weights[l] = Math.exp(point[first + l]);
      total += weights[l];
      logs += point[first + l];
    }
    let below = 0;
    let above = 0;
    for (let l = 0; l < r; l++) weights[l] /= total;
    for (let l = 0; l < r; l++) {
      below += weights[l];
      above += weights[r - 1 - l];
      this.#numerator[l + 1] = below * this.#binomials[l + 1];
      this.#denominator[r - 1 - l] = above * this.#binomials[r - 1 - l];
    }
    return logs - r * Math.log(total);
  }

  /** For each point and component: the beta distribution function, its complement, and its derivative in u. */
  basis(points: ArrayLike<number>): Float64Array {
    const r = this.weights.length;
    const values = new Float64Array(3 * r * points.length);
    for (let i = 0, k = 0; i < points.length; i++) {
      const complement = 1 / (1 + points[i]);
      const p = points[i] < 1 ? points[i] * complement : 1 - complement;
      for (let l = 0; l < r; l++) {
        const [a, b] = [this.#spacing * (l + 1), this.#spacing * (r - l)];
        values[k++] = betainc(p, a, b, true, false);
        values[k++] = betainc(complement, b, a, true, false);
        values[k++] = p ** (a - 1) * complement ** (b + 1) * Math.exp(-this.#logBetas[l]);
      }
    }
    return values;
  }

  /** M at point i of a basis. O(r). */
  atBasis(basis: Float64Array, i: number): number {
    const { weights } = this;
    let lower = 0;
    let upper = 0;
    let density = 0;
    for (let l = 0, k = 3 * weights.length * i; l < weights.length; l++, k += 3) {
      lower += weights[l] * basis[k];
      upper += weights[l] * basis[k + 1];
      density += weights[l] * basis[k + 2];
    }
    const reciprocal = 1 / upper;
    this.slope = density * reciprocal * reciprocal;
    this.value = lower * reciprocal;
    return this.value;
  }

  /** M(u), by Horner's rule where the spacing is 1. O(r). */
  at(u: number): number {
    if (this.#spacing !== 1) return this.atBasis(this.basis([u]), 0);
    let top = 0;
    let topSlope = 0;
    let bottom = 0;
    let bottomSlope = 0;
    for (let k = this.weights.length; k >= 0; k--) {
      topSlope = topSlope * u + top;
      top = top * u + this.#numerator[k];
      bottomSlope = bottomSlope * u + bottom;
      bottom = bottom * u + this.#denominator[k];
    }
    const reciprocal = 1 / bottom;
    this.value = top * reciprocal;
    this.slope = (topSlope - this.value * bottomSlope) * reciprocal;
    return this.value;
  }
}
