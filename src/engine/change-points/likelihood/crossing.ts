import gammaln from "@stdlib/math-base-special-gammaln";
import { maximum, sum, tabulate } from "../../../math/arrays.js";

/** The most multiplications that one probability may take. */
const BUDGET = 4e9;
const RELATIVE_ERROR = 1e-8;
const UNDERFLOW = 1e-305;

/** count × the Kullback-Leibler divergence of the share `part`/count from `expected`. */
export function divergence(part: number, count: number, expected: number): number {
  const term = (own: number, share: number) => (own > 0 ? own * Math.log(own / (count * share)) : 0);
  return term(part, expected) + term(count - part, 1 - expected);
}

/**
 * The chance that some uniform order statistic i leaves (lower[i], upper[i]). It carries the law of a Poisson count
 * through the bounds and sums what leaves, so that a tiny chance keeps its digits (Noé 1972; Khmaladze and Shinjikashvili
 * 2001). O(count × the width of the band). Where that is too long, the result is Chernoff's upper bound.
 */
export function crossingProbability(lower: Float64Array, upper: Float64Array): { p: number; isBound: boolean } {
  const count = lower.length;
  const [low, high] = [lower.slice(), upper.slice()];
  for (let i = 1; i < count; i++) low[i] = Math.max(low[i], low[i - 1]);
  for (let i = count - 2; i >= 0; i--) high[i] = Math.min(high[i], high[i + 1]);
  const tails = Float64Array.from([
    ...low.map((bound, i) => (bound * count < i + 1 ? Math.exp(-divergence(i + 1, count, bound)) : 1)),
    ...high.map((bound, i) => (bound * count > i ? Math.exp(-divergence(i, count, bound)) : 1)),
  ]);
  if (sum(tails) < UNDERFLOW) return { p: 0, isBound: false };
  // The answer is at least the largest tail over count + 1, which sets how much of each convolution can matter.
  const negligible = Math.max((RELATIVE_ERROR * maximum(tails)) / (count + 1) ** 2, UNDERFLOW);
  const width = sum(high.map((bound, i) => (low[i] > 0 && bound < 1 ? bound - low[i] : 0)));
  const length = -Math.log(negligible) / 3;
  if (2 * count * width * length > BUDGET) return { p: Math.min(sum(tails), 1), isBound: true };
  return { p: Math.min(walk(low, high, negligible), 1), isBound: false };
}

function walk(low: Float64Array, high: Float64Array, negligible: number): number {
  const count = low.length;
  const logFactorial = tabulate(count + 1, (k) => gammaln(k + 1));
  const logPoisson = (k: number, mean: number) => k * Math.log(mean) - mean - logFactorial[k];
  const stops = Float64Array.from(new Set([...low, ...high].filter((bound) => bound > 0 && bound < 1))).sort();
  let [mass, next] = [new Float64Array(count + 1), new Float64Array(count + 1)];
  mass[0] = 1;
  // The counts from `least` to `most` have mass; those from `floor` to `ceiling` are allowed.
  let [least, most, floor, ceiling, previous, left] = [0, 0, 0, 0, 0, 0];
  for (const stop of stops) {
    const mean = count * (stop - previous);
    let reach = least;
    for (let added = 0; least + added <= count; added++) {
      const chance = Math.exp(logPoisson(added, mean));
      if (chance < negligible && added > mean) break;
      if (chance < negligible) continue;
      reach = Math.min(most + added, count);
      addShifted(next, mass, chance, least, reach - added, added);
    }
    mass.fill(0, least, most + 1);
    [mass, next, most, previous] = [next, mass, reach, stop];
    while (ceiling < count && low[ceiling] < stop) ceiling++;
    while (floor < count && high[floor] <= stop) floor++;
    const remove = (c: number) => {
      left += mass[c] * Math.exp(logPoisson(count - c, count * (1 - stop)) - logPoisson(count, count));
      mass[c] = 0;
    };
    while (most >= least && most > ceiling) remove(most--);
    while (least <= most && least < floor) remove(least++);
    if (least > most) break;
  }
  return left;
}

function addShifted(
  into: Float64Array,
  from: Float64Array,
  factor: number,
  first: number,
  last: number,
  shift: number,
): void {
  for (let c = first; c <= last; c++) into[c + shift] += factor * from[c];
}
