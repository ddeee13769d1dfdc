import gammaln from "@stdlib/math-base-special-gammaln";
import { normalQuantile } from "./distributions.js";
import { logGammaTails } from "./incomplete-gamma.js";

const MOST_STEPS = 200;

/** P(X ≤ x), or with `upper` P(X > x), for X gamma of rate 1. */
export function gammaTail(x: number, shape: number, upper = false): number {
  return Math.exp(logGammaTails(shape)(x, upper));
}

/**
 * The x at which `gammaTail` is `probability`, however small that is. Newton's method on the logarithms of both, in
 * which either tail is concave; a step that leaves the bracket is replaced by bisection.
 */
export function gammaQuantile(probability: number, shape: number, upper = false): number {
  if (probability <= 0 || probability >= 1) return probability <= 0 === upper ? Infinity : 0;
  const logTailAt = logGammaTails(shape);
  const sign = upper ? -1 : 1;
  let [low, high] = [-745, Math.log(3 * shape + 3000)];
  // The start is Wilson and Hilferty's (1931) cube of a normal, where that is positive.
  const root = 1 - 1 / (9 * shape) + (sign * normalQuantile(probability)) / (3 * Math.sqrt(shape));
  let logX = Math.min(Math.log(shape) + (root > 0.5 ? 3 * Math.log(root) : 0), high);
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const x = Math.exp(logX);
    const logTail = logTailAt(x, upper);
    const excess = sign * (logTail - Math.log(probability));
    const step = excess / Math.exp(shape * logX - x - gammaln(shape) - logTail);
    if (Math.abs(step) < 1e-9) return Math.exp(logX - step);
    if (excess > 0) high = logX;
    else low = logX;
    logX = logX - step > low && logX - step < high ? logX - step : (low + high) / 2;
  }
  return Math.exp(logX);
}
