import gammaln from "@stdlib/math-base-special-gammaln";
import { gammaQuantile, gammaTail } from "../../../math/gamma-quantile.js";

/** Mass below this share of the least that the answer can be is left out. */
const NEGLIGIBLE = 1e-14;
const UNDERFLOW = 1e-300;

/**
 * For the first `count` points S of a unit Poisson process, the probability that some S_n lies in the `upper`, or else the
 * lower, `tail` of its Gamma(n, 1) law. The distribution of the process over the paths that have not crossed is carried
 * from each quantile to the next, and what crosses is added up, so a tiny answer keeps its digits. About O(count^1.5).
 */
export function crossingProbability(count: number, tail: number, upper: boolean): number {
  if (!(tail > UNDERFLOW && tail < 1)) return Math.round(tail);
  const floor = NEGLIGIBLE * tail;
  // `mass[m]` is the probability of `least + m` points so far.
  let mass: Float64Array = Float64Array.of(1);
  let [least, reached, crossed] = [0, 0, 0];
  for (let n = 1; n <= count && mass.length > 0; n++) {
    const quantile = gammaQuantile(tail, n, upper);
    const next = convolve(mass, poissonTerms(quantile - reached, floor));
    reached = quantile;
    const boundary = Math.min(Math.max(n - least, 0), next.length);
    for (const lost of upper ? next.subarray(0, boundary) : next.subarray(boundary)) crossed += lost;
    // A path with `count` points can no longer be late.
    let [from, to] = upper ? [boundary, Math.min(next.length, count - least)] : [0, boundary];
    while (from < to && next[from] < floor) from++;
    while (from < to && next[to - 1] < floor) to--;
    mass = next.subarray(from, to);
    least += from;
  }
  return Math.min(crossed, 1);
}

function poissonTerms(mean: number, floor: number): number[] {
  const terms = [Math.exp(-mean)];
  for (let k = 1; mean > 0 && (k <= mean + 1 || terms[k - 1] > floor); k++) {
    terms.push(Math.exp(k * Math.log(mean) - mean - gammaln(k + 1)));
  }
  return terms;
}

function convolve(mass: Float64Array, terms: number[]): Float64Array {
  const result = new Float64Array(mass.length + terms.length - 1);
  for (let k = 0; k < terms.length; k++) {
    const term = terms[k];
    for (let m = 0; m < mass.length; m++) result[k + m] += term * mass[m];
  }
  return result;
}

/** Arjas and Gasbarra's (1997) tests that the ascending `totals` are the points of a unit Poisson process. */
export function poissonTests(totals: number[]) {
  let [late, early, maxG, outside] = [1, 1, 0, 0];
  for (const [k, total] of totals.entries()) {
    const n = k + 1;
    const g = gammaTail(total, n);
    [late, early, maxG] = [Math.min(late, gammaTail(total, n, true)), Math.min(early, g), Math.max(maxG, g)];
    if (n >= 3 && Math.abs(total - n) > iteratedLogarithm(n)) outside++;
  }
  const pHigh = crossingProbability(totals.length, late, true);
  const pLow = crossingProbability(totals.length, early, false);
  const p = Math.min(1, 2 * Math.min(pHigh, pLow));
  return { maxG, minG: early, pHigh, pLow, p, outside: totals.length > 2 ? outside / (totals.length - 2) : Number.NaN };
}

/** √(2n log log n), which bounds |S_n − n| in the long run. */
export function iteratedLogarithm(n: number): number {
  return Math.sqrt(2 * n * Math.log(Math.log(n)));
}
