import { sum } from "../../../math/arrays.js";
import { integrate } from "../../../math/quadrature.js";
import { chiSquaredMixture, noncentralChiSquared, type Tails } from "./chi-squared.js";

/** The law of a subject's disagreement D. */
export interface DistanceLaw {
  tails: Tails;
  quantile(proportion: number): number;
  /** The mean of the distribution function from 0 to this distance. */
  relativeArea(limit: number): number;
}

/** D² is the sum over independent axes of (√variance · Z + shift)². */
export interface Axis {
  variance: number;
  shift: number;
}

/** The cumulant of D² of this order, over 2^(order − 1) (order − 1)!. */
function cumulant(axes: readonly Axis[], order: number): number {
  return sum(axes.map(({ variance, shift }) => variance ** order + order * variance ** (order - 1) * shift ** 2));
}

/** The noncentral χ² law that matches three moments of D² and comes nearest in the fourth (Liu, Tang and Zhang 2009). */
export function liuLaw(axes: readonly Axis[]): DistanceLaw {
  const [mean, second, third, fourth] = [1, 2, 3, 4].map((order) => cumulant(axes, order));
  const skewness = third / second ** 1.5;
  const excess = Math.max(skewness ** 2 - fourth / second ** 2, 0);
  const scale = 1 / (skewness - Math.sqrt(excess));
  const noncentrality = Math.sqrt(excess) * scale ** 3;
  // The degrees of freedom are at least 1 but for rounding.
  const df = Math.max(scale ** 2 - 2 * noncentrality, 1);
  const law = noncentralChiSquared(df, noncentrality);
  const unit = Math.sqrt(second) / scale;
  const floor = mean - (df + noncentrality) * unit;
  return lawOfSquare(axes, floor, (square) => law((square - floor) / unit));
}

const MOST_TERMS = 100_000;
const RESCALE = 1e200;

/** The exact law, by Ruben's (1962) series of central χ² laws; `undefined` if that needs too many terms. O(terms × axes). */
export function exactLaw(axes: readonly Axis[]): DistanceLaw | undefined {
  const largest = Math.max(...axes.map(({ variance }) => variance));
  const live = axes.filter(({ variance }) => variance >= 1e-10 * largest);
  const floor = sum(axes.filter((axis) => !live.includes(axis)).map(({ shift }) => shift ** 2));
  const least = Math.min(...live.map(({ variance }) => variance));
  const meanTerm = (cumulant(live, 1) / least - live.length) / 2;
  if (meanTerm > MOST_TERMS) return undefined;

  const decay = live.map(({ variance }) => 1 - least / variance);
  const pull = live.map(({ variance, shift }) => least * (shift / variance) ** 2);
  const [plain, weighted] = [new Float64Array(live.length), new Float64Array(live.length)];
  let logScale = sum(live.map(({ variance, shift }) => (Math.log(least / variance) - shift ** 2 / variance) / 2));
  let weights = [1];
  let total = 1;
  for (let m = 1; m <= MOST_TERMS; m++) {
    const previous = weights[m - 1];
    if (Math.log(total) + logScale > -1e-13 || (m > meanTerm && previous < 1e-18 * total)) {
      const law = chiSquaredMixture(weights, live.length);
      return lawOfSquare(axes, floor, (square) => law((square - floor) / least));
    }
    let next = 0;
    for (let j = 0; j < live.length; j++) {
      weighted[j] = previous + decay[j] * weighted[j] + plain[j];
      plain[j] = decay[j] * (previous + plain[j]);
      next += (plain[j] + pull[j] * weighted[j]) / (2 * m);
    }
    weights.push(next);
    total += next;
    if (total < RESCALE) continue;
    weights = weights.map((weight) => weight / RESCALE);
    for (const sums of [plain, weighted]) sums.set(sums.map((value) => value / RESCALE));
    total /= RESCALE;
    logScale += Math.log(RESCALE);
  }
  return undefined;
}

/** From the tails of D², which is never below `floor`. */
function lawOfSquare(axes: readonly Axis[], floor: number, tails: Tails): DistanceLaw {
  const mean = cumulant(axes, 1);
  const sd = Math.sqrt(2 * cumulant(axes, 2));
  const distanceAt = (deviations: number) => Math.sqrt(Math.max(mean + deviations * sd, floor, 0));
  const share = (distance: number) => tails(distance ** 2).below;
  return {
    tails: (distance) => tails(distance ** 2),
    quantile(proportion) {
      // Cantelli's inequality brackets it.
      const odds = Math.sqrt(proportion / (1 - proportion));
      return rootBetween((distance) => share(distance) - proportion, distanceAt(-1 / odds), distanceAt(odds));
    },
    relativeArea(limit) {
      const [from, to] = [Math.min(distanceAt(-10), limit), Math.min(distanceAt(40), limit)];
      // Squaring the variable smooths the kink at the floor.
      const rising = integrate((u) => 2 * u * share(from + (to - from) * u ** 2), 0, 1, 1e-9);
      return (rising * (to - from) + limit - to) / limit;
    },
  };
}

/** Where a rising function meets 0, by false position with the Illinois rule; `from` if it starts above. */
function rootBetween(rising: (x: number) => number, from: number, to: number): number {
  let [low, high, atLow, atHigh] = [from, to, rising(from), rising(to)];
  if (atLow >= 0) return from;
  let root = to;
  for (let step = 0, side = 0; step < 200 && high - low > 1e-13 * high; step++) {
    root = (low * atHigh - high * atLow) / (atHigh - atLow);
    const value = rising(root);
    if (Math.abs(value) < 1e-14) break;
    if (value < 0) [low, atLow, atHigh] = [root, value, side < 0 ? atHigh / 2 : atHigh];
    else [high, atHigh, atLow] = [root, value, side > 0 ? atLow / 2 : atLow];
    side = Math.sign(value);
  }
  return root;
}
