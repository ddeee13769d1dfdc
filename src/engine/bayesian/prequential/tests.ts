import { tabulate } from "../../../math/arrays.js";
import { gammaQuantile, gammaTail } from "../../../math/gamma-quantile.js";
import { poissonCrossing } from "../../../math/poisson-crossing.js";

/** Mass below this share of the least that the answer can be is left out. */
const NEGLIGIBLE = 1e-14;
const UNDERFLOW = 1e-290;

/**
 * For the first `count` points S of a unit Poisson process, the probability that some S_n lies in the `upper`, or else the
 * lower, `tail` of its Gamma(n, 1) law.
 */
export function anyInTail(count: number, tail: number, upper: boolean): number {
  if (!(tail > UNDERFLOW && tail < 1)) return Math.round(tail);
  const quantiles = tabulate(count, (k) => gammaQuantile(tail, k + 1, upper));
  const none = new Float64Array(count).fill(upper ? 0 : Infinity);
  return poissonCrossing(upper ? none : quantiles, upper ? quantiles : none, NEGLIGIBLE * tail);
}

/** Arjas and Gasbarra's (1997) tests that the ascending `totals` are the points of a unit Poisson process. */
export function poissonTests(totals: number[]) {
  let [late, early, maxG, outside] = [1, 1, 0, 0];
  for (const [k, total] of totals.entries()) {
    const n = k + 1;
    const g = gammaTail(total, n);
    // The upper tail keeps its own digits, and is wanted only near a new maximum.
    if (g >= maxG) late = Math.min(late, gammaTail(total, n, true));
    early = Math.min(early, g);
    maxG = Math.max(maxG, g);
    if (n >= 3 && Math.abs(total - n) > iteratedLogarithm(n)) outside++;
  }
  const pHigh = anyInTail(totals.length, late, true);
  const pLow = anyInTail(totals.length, early, false);
  const p = Math.min(1, 2 * Math.min(pHigh, pLow));
  return { maxG, minG: early, pHigh, pLow, p, outside: totals.length > 2 ? outside / (totals.length - 2) : Number.NaN };
}

/** √(2n log log n), which bounds |S_n − n| in the long run. */
export function iteratedLogarithm(n: number): number {
  return Math.sqrt(2 * n * Math.log(Math.log(n)));
}
