import gammaln from "@stdlib/math-base-special-gammaln";
import { maximum, sum, tabulate } from "../../../math/arrays.js";
import { poissonCrossing } from "../../../math/poisson-crossing.js";

/** The most multiplications that one probability may take. */
const BUDGET = 4e9;
const RELATIVE_ERROR = 1e-8;
const UNDERFLOW = 1e-305;

/** count × the Kullback-Leibler divergence of the share `part`/count from `expected`. */
export function divergence(part: number, count: number, expected: number): number {
  const rest = count - part;
  const below = part > 0 ? part * Math.log(part / (count * expected)) : 0;
  return rest > 0 ? below + rest * Math.log(rest / (count * (1 - expected))) : below;
}

/**
 * The chance that some uniform order statistic i leaves (lower[i], upper[i]). They are the points of a Poisson process,
 * given its count. Where the exact sum would take too long, the result is Chernoff's upper bound.
 */
export function uniformCrossing(lower: Float64Array, upper: Float64Array): { p: number; isBound: boolean } {
  const count = lower.length;
  const [low, high] = [lower.slice(), upper.slice()];
  for (let i = 1; i < count; i++) low[i] = Math.max(low[i], low[i - 1]);
  for (let i = count - 2; i >= 0; i--) high[i] = Math.min(high[i], high[i + 1]);
  const tails = new Float64Array(2 * count);
  for (let i = 0; i < count; i++) {
    tails[2 * i] = low[i] * count < i + 1 ? Math.exp(-divergence(i + 1, count, low[i])) : 1;
    tails[2 * i + 1] = high[i] * count > i ? Math.exp(-divergence(i, count, high[i])) : 1;
  }
  if (sum(tails) < UNDERFLOW) return { p: 0, isBound: false };
  // The answer is at least the largest tail over count + 1, which sets how much of each convolution can matter.
  const negligible = Math.max((RELATIVE_ERROR * maximum(tails)) / (count + 1) ** 2, UNDERFLOW);
  const width = sum(high.map((bound, i) => (low[i] > 0 && bound < 1 ? bound - low[i] : 0)));
  const length = -Math.log(negligible) / 3;
  if (2 * count * width * length > BUDGET) return { p: Math.min(sum(tails), 1), isBound: true };
  return { p: conditionalCrossing(low, high, negligible), isBound: false };
}

function conditionalCrossing(low: Float64Array, high: Float64Array, negligible: number): number {
  const count = low.length;
  const logFactorial = tabulate(count + 1, (k) => gammaln(k + 1));
  const logPoisson = (k: number, mean: number) => k * Math.log(mean) - mean - logFactorial[k];
  const logWhole = logPoisson(count, count);
  return poissonCrossing(
    low.map((bound) => count * bound),
    high.map((bound) => (bound < 1 ? count * bound : Infinity)),
    negligible,
    (points, time) =>
      points > count || time >= count ? 0 : Math.exp(logPoisson(count - points, count - time) - logWhole),
  );
}
