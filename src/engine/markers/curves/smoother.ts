import { countAtMost, tabulate } from "../../../math/arrays.js";
import { type Polynomial, polynomialAt } from "../../../math/polynomial.js";

// The kernel estimator of a curve and its derivatives of Gasser and Müller (1984), with polynomial boundary kernels.

/** One subject's curve, at ascending and distinct times. */
export interface Readings {
  time: Float64Array;
  value: Float64Array;
}

/** Reading j holds from `edges[j]` to `edges[j + 1]`: midpoints, and half a step beyond each end. */
export interface Cells extends Readings {
  edges: Float64Array;
  range: number;
}

export function cellsOf({ time, value }: Readings): Cells {
  const last = time.length - 1;
  const edges = tabulate(last + 2, (j) => (time[j - 1] + time[j]) / 2);
  edges[0] = time[0] - (time[1] - time[0]) / 2;
  edges[last + 1] = time[last] + (time[last] - time[last - 1]) / 2;
  return { time, value, edges, range: edges[last + 1] - edges[0] };
}

/** Wide enough to hold the readings that the derivative needs, and no wider than the curve. */
export function clampBandwidth({ time, range }: Cells, derivative: number, bandwidth: number): number {
  const least = ((derivative === 0 ? 0.06 : 0.6) * (derivative + 1) * range) / time.length;
  return Math.min(Math.max(bandwidth, least), range / 2);
}

/** The primitives, 0 at −1, of the inner kernel and of what a step outwards adds to it at each end of the curve. */
interface Kernels {
  inner: Polynomial;
  left: Polynomial;
  right: Polynomial;
  /** inner(u − z) = Σ shifted[p × size + q] uᵖ z^q. */
  shifted: Float64Array;
}

const LEGENDRE: number[][] = [[1], [0, 1]];
for (let j = 1; j < 6; j++) {
  const [before, last] = [LEGENDRE[j - 1], LEGENDRE[j]];
  LEGENDRE.push([0, ...last].map((term, p) => ((2 * j + 1) * term - j * (before[p] ?? 0)) / (j + 1)));
}

/**
 * The kernel for derivative ν at x₀ is Σ (j + ½) Pⱼ⁽ᵛ⁾(x₀) Pⱼ over j < ν + 2, plus the multiple of the next Legendre
 * polynomial that makes it vanish at the far end. Only two of those terms are not 0, so it is linear in x₀.
 */
function kernelsOf(derivative: number): Kernels {
  const primitive = (j: number, end: number) => {
    let factor = j + 0.5;
    for (let odd = 2 * j - 1; odd > 1; odd -= 2) factor *= odd;
    const terms = LEGENDRE[derivative + 2].map((top, p) => (factor * ((LEGENDRE[j][p] ?? 0) - end * top)) / (p + 1));
    return [polynomialAt(terms, -1), ...terms];
  };
  const inner = primitive(derivative, 1);
  const size = inner.length;
  const shifted = new Float64Array(size * size);
  for (let p = 0; p < size; p++) {
    for (let q = 0, binomial = 1; p + q < size; q++) {
      shifted[p * size + q] = inner[p + q] * binomial;
      binomial *= -(p + q + 1) / (q + 1);
    }
  }
  return { inner, left: primitive(derivative + 1, 1), right: primitive(derivative + 1, -1), shifted };
}

const KERNELS = [0, 1, 2, 3, 4].map(kernelsOf);

/**
 * The derivative, of order 0 to 4, at the ascending times `at`. Summing by parts leaves one polynomial term for each edge
 * in the window. Near an end the window stands still and the estimate is a straight line; between, it is a polynomial in
 * time that changes only as an edge enters or leaves. O(readings + times), whatever the bandwidth.
 */
export function smooth(
  cells: Cells,
  derivative: number,
  asked: number,
  at: Float64Array,
  into: Float64Array = new Float64Array(at.length),
): Float64Array {
  const bandwidth = clampBandwidth(cells, derivative, asked);
  const { edges } = cells;
  const [first, last] = [edges[0] + bandwidth, edges[edges.length - 1] - bandwidth];
  const from = countAtMost(at, first);
  const to = Math.max(countAtMost(at, last), from);
  const { inner, left, right } = KERNELS[derivative];
  const scale = bandwidth ** -derivative;
  const fillEnd = (centre: number, tilt: Polynomial, start: number, end: number) => {
    const level = windowSum(cells, inner, centre, bandwidth, derivative === 0);
    const slope = windowSum(cells, tilt, centre, bandwidth, false) / bandwidth;
    for (let g = start; g < end; g++) into[g] = scale * (level + slope * (at[g] - centre));
  };
  if (from > 0) fillEnd(first, left, 0, from);
  if (to < at.length) fillEnd(last, right, to, at.length);
  slide(cells, derivative, bandwidth, at, from, to, into);
  return into;
}

/** The integral of the readings against a kernel, from its primitive. A kernel's whole mass is 1 or 0. */
function windowSum(
  { edges, value }: Cells,
  primitive: Polynomial,
  centre: number,
  bandwidth: number,
  hasMass: boolean,
) {
  let total = 0;
  let j = Math.max(countAtMost(edges, centre - bandwidth), 1);
  for (; j < value.length && edges[j] < centre + bandwidth; j++)
    total += (value[j - 1] - value[j]) * polynomialAt(primitive, (edges[j] - centre) / bandwidth);
  return hasMass ? total + value[j - 1] : total;
}

const POWERS = new Float64Array(8);
const LOCAL = new Float64Array(8);

/** The inner estimates, from running power sums of the window's edges, begun afresh at each bandwidth to keep their digits. */
function slide(
  { edges, value }: Cells,
  derivative: number,
  bandwidth: number,
  at: Float64Array,
  from: number,
  to: number,
  into: Float64Array,
): void {
  const { shifted } = KERNELS[derivative];
  const size = derivative + 4;
  const scale = bandwidth ** -derivative;
  const perWidth = 1 / bandwidth;
  let origin = -Infinity;
  let oldest = 1;
  let next = 1;
  for (let g = from; g < to; g++) {
    const time = at[g];
    let changed = time - origin > bandwidth / 2;
    if (changed) {
      origin = time + bandwidth / 2;
      while (oldest < value.length && edges[oldest] <= time - bandwidth) oldest++;
      next = oldest;
      for (let p = 0; p < size; p++) POWERS[p] = 0;
    }
    for (; next < value.length && edges[next] < time + bandwidth; next++, changed = true)
      addPowers(size, (edges[next] - origin) * perWidth, value[next - 1] - value[next]);
    for (; oldest < next && edges[oldest] <= time - bandwidth; oldest++, changed = true)
      addPowers(size, (edges[oldest] - origin) * perWidth, value[oldest] - value[oldest - 1]);
    if (changed) localPolynomial(size, shifted);
    const z = (time - origin) * perWidth;
    let total = 0;
    for (let q = size - 1; q >= 0; q--) total = total * z + LOCAL[q];
    into[g] = derivative === 0 ? total + value[next - 1] : total * scale;
  }
}

function addPowers(size: number, x: number, jump: number): void {
  for (let p = 0, term = jump; p < size; p++, term *= x) POWERS[p] += term;
}

function localPolynomial(size: number, shifted: Float64Array): void {
  for (let q = 0; q < size; q++) {
    let total = 0;
    for (let p = 0; p + q < size; p++) total += shifted[p * size + q] * POWERS[p];
    LOCAL[q] = total;
  }
}
