import { maximum, minimum } from "../../../math/arrays.js";
import { chebyshevNodes, interpolationWeights } from "../../../math/chebyshev.js";
import { type Matrix, multiplyVector } from "../../../math/matrix.js";
import { gain, type Link, smallerTail } from "./fit.js";

/** The cases or the controls of one cell, in order of marker. A pair's design row is the sum of its members' `parts`. */
export interface Arm {
  isCase: boolean;
  subjects: Int32Array;
  markers: Float64Array;
  parts: Matrix;
  /** Where a part may differ from 0. */
  columns: Int32Array;
}

/** Both links' functions are analytic this far from the real line, which sets how fast interpolation converges. */
const ANALYTIC = 2.5;
const DIGITS = 14;
/** More would be needed only where the pairs count as separated. */
const MOST_NODES = 400;

function nodesFor(values: Float64Array): Float64Array {
  const [low, high] = [minimum(values), maximum(values)];
  const rate = Math.asinh((2 * ANALYTIC) / (high - low));
  return chebyshevNodes(Math.min(Math.floor((DIGITS * Math.LN10) / rate) + 2, MOST_NODES), low, high);
}

/**
 * Sums over all of one subject's pairs, without visiting them. Whatever a pair adds is a smooth function of the partner's
 * share of the linear predictor, so the partners are spread over m Chebyshev nodes of that share, typically 10 to 30. A
 * sweep up the markers keeps the mass of those below and tied. O(m × moments) a subject, exact to about 10⁻¹³.
 *
 * Each sum is weighted by the moments of the partner's part: 1, its `columns`, and with `products` all products of two.
 */
export class PartnerSums {
  /** Of the factor by which a pair's design row enters the score, of its square, and of its weight in the information. */
  readonly residuals: Float64Array;
  readonly squares: Float64Array;
  readonly weights: Float64Array;
  logLik = 0;
  readonly nodes: Float64Array;
  readonly #arm: Arm;
  readonly #link: Link;
  readonly #counts?: Float64Array;
  readonly #shares: Float64Array;
  readonly #moments: Float64Array;
  readonly #spread: Float64Array;
  /** For each node, the moments of all partners, and of those below and tied with the current marker. */
  readonly #all: Float64Array;
  readonly #below: Float64Array;
  readonly #tied: Float64Array;
  #passed = 0;
  #reached = 0;

  /** Subject i counts `counts[i]` times. */
  constructor(partners: Arm, link: Link, coefficients: Float64Array, products: boolean, counts?: Float64Array) {
    const { length } = partners.columns;
    const size = 1 + length + (products ? length * length : 0);
    this.#arm = partners;
    this.#link = link;
    this.#counts = counts;
    this.#shares = multiplyVector(partners.parts, coefficients);
    this.nodes = nodesFor(this.#shares);
    this.#spread = new Float64Array(this.nodes.length);
    [this.residuals, this.squares, this.weights, this.#moments] = [0, 1, 2, 3].map(() => new Float64Array(size));
    [this.#all, this.#below, this.#tied] = [0, 1, 2].map(() => new Float64Array(this.nodes.length * size));
    for (let k = 0; k < partners.subjects.length; k++) this.#add(k, this.#all);
  }

  /** Takes the sums for a subject with this share of the predictor. The markers of successive calls must not fall. */
  take(share: number, marker: number): void {
    const { residuals, squares, weights, nodes } = this;
    const size = residuals.length;
    this.#advance(marker);
    for (let f = 0; f < size; f++) residuals[f] = squares[f] = weights[f] = 0;
    this.logLik = 0;
    for (let node = 0; node < nodes.length; node++) {
      const predictor = share + nodes[node];
      const tail = smallerTail(this.#link, predictor);
      const factor = gain(this.#link, predictor, tail);
      const auc = predictor > 0 ? 1 - tail : tail;
      const rest = predictor > 0 ? tail : 1 - tail;
      for (let f = 0, at = node * size; f < size; f++, at++) {
        const tied = this.#tied[at];
        const above = this.#all[at] - this.#below[at] - tied;
        const won = this.#arm.isCase ? above : this.#below[at];
        const lost = this.#arm.isCase ? this.#below[at] : above;
        residuals[f] += factor * ((won + tied / 2) * rest - (lost + tied / 2) * auc);
        squares[f] += factor * factor * (won * rest * rest + (tied * (rest - auc) ** 2) / 4 + lost * auc * auc);
        weights[f] += factor * factor * auc * rest * this.#all[at];
        if (f === 0) this.logLik += (won + tied / 2) * Math.log(auc) + (lost + tied / 2) * Math.log(rest);
      }
    }
  }

  #advance(marker: number): void {
    const { markers } = this.#arm;
    if (this.#passed < this.#reached && markers[this.#passed] < marker) this.#tied.fill(0);
    for (; this.#passed < markers.length && markers[this.#passed] < marker; this.#passed++)
      this.#add(this.#passed, this.#below);
    this.#reached = Math.max(this.#reached, this.#passed);
    for (; this.#reached < markers.length && markers[this.#reached] === marker; this.#reached++)
      this.#add(this.#reached, this.#tied);
  }

  #add(k: number, into: Float64Array): void {
    const { subjects, parts, columns } = this.#arm;
    const [moments, spread] = [this.#moments, this.#spread];
    const size = moments.length;
    moments[0] = 1;
    for (let j = 0; j < columns.length; j++) moments[1 + j] = parts.values[k * parts.columns + columns[j]];
    for (let j = 1, f = 1 + columns.length; f < size; j++)
      for (let l = 1; l <= columns.length; l++) moments[f++] = moments[j] * moments[l];
    interpolationWeights(this.nodes, this.#shares[k], this.#counts ? this.#counts[subjects[k]] : 1, spread, 0);
    for (let node = 0, at = 0; node < spread.length; node++)
      for (let f = 0; f < size; f++) into[at++] += spread[node] * moments[f];
  }
}
