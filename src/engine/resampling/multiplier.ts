import { countAtMost, countBelow, cumulativeSum } from "../../math/arrays.js";
import type { Cholesky } from "../../math/cholesky.js";
import { multiplyVector } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import { orderStatistic } from "../../math/summary.js";

// The multiplier bootstrap (Lin, Wei and Ying 1993). If an estimated curve errs by Σφᵢ(t), then W(t) = Σξᵢφᵢ(t) with
// standard normal ξ has the same law in large samples, and nothing is refitted. A method supplies W; these make the band.

/** Fills the array with standard normal multipliers. */
export function drawMultipliers(random: Random, into: Float64Array): Float64Array {
  for (let i = 0; i < into.length; i++) into[i] = random.normal();
  return into;
}

/** A normal vector of mean 0 whose covariance has this factor. */
export function drawCorrelated(random: Random, { lower, pivots }: Cholesky): Float64Array {
  const independent = pivots.map((variance) => Math.sqrt(variance) * random.normal());
  return multiplyVector(lower, independent);
}

/** A band holds over the times [from, to], which are the points of the curve from `start` up to `end`. */
export interface BandRange {
  from: number;
  to: number;
  start: number;
  end: number;
}

/**
 * By default a band runs from the first to the ninth decile of the events, `events[k]` of which are at `times[k]`:
 * further out the normal approximation fails, and the band covers badly.
 */
export function bandRange(
  times: Float64Array,
  events: ArrayLike<number>,
  asked: { from?: number; to?: number } = {},
): BandRange {
  const soFar = cumulativeSum(times.length, (k) => events[k]);
  const decile = (tenths: number) => times[countBelow(soFar, (tenths * soFar[times.length - 1]) / 10)];
  const { from = decile(1), to = decile(9) } = asked;
  return { from, to, start: countBelow(times, from), end: countAtMost(times, to) };
}

/** The largest |W|/se over the range, or |W| for a band of constant width. NaN if no point has an error above 0. */
export function largestDeviation(process: Float64Array, { start, end }: BandRange, se?: Float64Array): number {
  let largest = -1;
  for (let k = start; k < end; k++) {
    const scale = se ? se[k] : 1;
    if (scale > 0) largest = Math.max(largest, Math.abs(process[k]) / scale);
  }
  return largest < 0 ? Number.NaN : largest;
}

/** What stands for z in a simultaneous band: the ⌈level × draws⌉-th smallest of the draws' largest deviations. */
export function bandCritical(deviations: ArrayLike<number>, level: number): number {
  return orderStatistic(Float64Array.from(deviations).sort(), level);
}
