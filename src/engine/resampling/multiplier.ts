import { countAtMost, countBelow, cumulativeSum } from "../../math/arrays.js";
import type { Cholesky } from "../../math/cholesky.js";
import { multiplyVector } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import { orderStatistic } from "../../math/summary.js";

// The multiplier bootstrap (Lin, Wei and Ying 1993). If an estimated curve errs by Σφᵢ(t), then W(t) = Σξᵢφᵢ(t) with
// standard normal ξ has the same law in large samples, and nothing is refitted. A method supplies W; these make the band.

/** Laws of mean 0 and variance 1: `poisson` is Poisson(1) − 1, and `rademacher` is ±1. */
export type MultiplierLaw = "normal" | "poisson" | "rademacher";

/** Fills the array with independent multipliers. */
export function drawMultipliers(random: Random, into: Float64Array, law: MultiplierLaw = "normal"): Float64Array {
  if (law === "poisson") drawPoisson(random, into);
  else if (law === "rademacher") drawSigns(random, into);
  else for (let i = 0; i < into.length; i++) into[i] = random.normal();
  return into;
}

const factorial = (k: number): number => (k < 2 ? 1 : k * factorial(k - 1));
/** The distribution function of Poisson(1), in 256ths. Beyond 12 lies less than 1e-10. */
const POISSON = cumulativeSum(13, (k) => 256 / Math.E / factorial(k));
/** The count that a random byte stands for, or -1 where a step of the distribution function falls inside it. */
const POISSON_OF_BYTE = Int8Array.from({ length: 256 }, (_, byte) =>
  countAtMost(POISSON, byte) === countAtMost(POISSON, byte + 1) ? countAtMost(POISSON, byte) : -1,
);

/** By inversion. One byte settles all but 5 draws in 256. */
function drawPoisson(random: Random, into: Float64Array): void {
  for (let i = 0, bits = 0; i < into.length; i++, bits >>= 8) {
    if (i % 4 === 0) bits = random.bits() | 0;
    const count = POISSON_OF_BYTE[bits & 255];
    into[i] = (count >= 0 ? count : countAtMost(POISSON, (bits & 255) + random.uniform())) - 1;
  }
}

function drawSigns(random: Random, into: Float64Array): void {
  for (let i = 0, bits = 0; i < into.length; i++, bits >>= 1) {
    if (i % 32 === 0) bits = random.bits() | 0;
    into[i] = 2 * (bits & 1) - 1;
  }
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
