import { sum } from "./arrays.js";

/** `mass[m]` is the chance of `least + m` points so far, on a path that has kept within its bounds. */
interface Counts {
  least: number;
  mass: Float64Array;
}

/** At each of the ascending `times`, the count must lie from its floor to its ceiling. */
interface Corridor {
  times: Float64Array;
  floors: Float64Array;
  ceilings: Float64Array;
}

/** A block of so few times is walked one at a time. */
const SHORT = 8;

/**
 * The chance that some point i of a unit Poisson process leaves (lower[i], upper[i]); both bounds ascend, and 0 and ∞ are
 * none. With `worth`, a path that first leaves with so many points at some time counts that much.
 *
 * The law of the count is carried through the bounds, and what leaves is summed, so that a tiny chance keeps its digits
 * (Noé 1972; Khmaladze and Shinjikashvili 2001). Counts too far from both bounds to leave within a block of times pass it
 * in one convolution, and the rest go through its two halves. Mass below `negligible` is dropped. O(n log n).
 */
export function poissonCrossing(
  lower: Float64Array,
  upper: Float64Array,
  negligible: number,
  worth: (count: number, time: number) => number = () => 1,
): number {
  const corridor = corridorOf(lower, upper);
  const { times, floors, ceilings } = corridor;
  let crossed = 0;

  function step(before: Counts, k: number): Counts {
    const { least, mass } = addPoisson(before, times[k] - (k > 0 ? times[k - 1] : 0), negligible);
    let from = 0;
    let to = mass.length;
    for (; from < to && least + from < floors[k]; from++) crossed += mass[from] * worth(least + from, times[k]);
    for (; from < to && least + to - 1 > ceilings[k]; to--) crossed += mass[to - 1] * worth(least + to - 1, times[k]);
    while (from < to && mass[from] < negligible) from++;
    while (from < to && mass[to - 1] < negligible) to--;
    return { least: least + from, mass: mass.subarray(from, to) };
  }

  function byHalves(counts: Counts, first: number, end: number): Counts {
    if (counts.mass.length === 0) return counts;
    if (end - first > SHORT) return advance(advance(counts, first, (first + end) >> 1), (first + end) >> 1, end);
    let carried = counts;
    for (let k = first; k < end && carried.mass.length > 0; k++) carried = step(carried, k);
    return carried;
  }

  function advance(counts: Counts, first: number, end: number): Counts {
    const { low, high } = safeCounts(corridor, first, end, -Math.log(negligible));
    const safe = between(counts, low, high);
    if (safe.mass.length === 0) return byHalves(counts, first, end);
    return together([
      byHalves(between(counts, 0, low - 1), first, end),
      addPoisson(safe, times[end - 1] - (first > 0 ? times[first - 1] : 0), negligible),
      byHalves(between(counts, high + 1, Infinity), first, end),
    ]);
  }

  byHalves({ least: 0, mass: Float64Array.of(1) }, 0, times.length);
  return Math.min(crossed, 1);
}

function corridorOf(lower: Float64Array, upper: Float64Array): Corridor {
  const [times, floors, ceilings] = [0, 1, 2].map(() => new Float64Array(2 * lower.length));
  let [count, floor, ceiling] = [0, 0, 0];
  while (lower[ceiling] === 0) ceiling++;
  for (;;) {
    const time = Math.min(lower[ceiling] ?? Infinity, upper[floor] ?? Infinity);
    if (!(time < Infinity)) return { times: times.subarray(0, count), floors, ceilings };
    while (upper[floor] <= time) floor++;
    times[count] = time;
    floors[count] = floor;
    ceilings[count++] = ceiling < lower.length ? ceiling : Infinity;
    while (lower[ceiling] <= time) ceiling++;
  }
}

/** The counts from which to leave at any one of these times has a chance below e^−depth, by Bernstein's inequality. */
function safeCounts({ times, floors, ceilings }: Corridor, first: number, end: number, depth: number) {
  const start = first > 0 ? times[first - 1] : 0;
  let low = 0;
  let high = Infinity;
  for (let k = first; k < end; k++) {
    const mean = times[k] - start;
    const spread = Math.sqrt(2 * depth * mean);
    low = Math.max(low, floors[k] - Math.max(mean - spread, 0));
    high = Math.min(high, ceilings[k] - mean - spread - depth / 3);
  }
  return { low: Math.ceil(low), high: Math.floor(high) };
}

function between({ least, mass }: Counts, low: number, high: number): Counts {
  const from = Math.max(low, least);
  return { least: from, mass: mass.subarray(from - least, Math.max(high + 1 - least, 0)) };
}

function together(all: Counts[]): Counts {
  const parts = all.filter(({ mass }) => mass.length > 0);
  const least = Math.min(...parts.map((part) => part.least));
  const total = new Float64Array(Math.max(...parts.map((part) => part.least + part.mass.length)) - least);
  for (const { least: own, mass } of parts) for (let m = 0; m < mass.length; m++) total[own - least + m] += mass[m];
  return { least, mass: total };
}

/** The convolution with a Poisson law, whose terms are found from its mode outwards and scaled to sum to 1. */
function addPoisson({ least, mass }: Counts, mean: number, negligible: number): Counts {
  const terms = [1];
  let fewest = Math.floor(mean);
  for (let term = 1; fewest > 0 && term > negligible; fewest--) {
    term *= fewest / mean;
    terms.push(term);
  }
  terms.reverse();
  for (let term = 1; term > negligible; ) {
    term *= mean / (fewest + terms.length);
    terms.push(term);
  }
  return { least: least + fewest, mass: convolve(mass, terms, 1 / sum(terms)) };
}

/** Four terms at a time, which reads and writes the result a quarter as often. */
function convolve(mass: Float64Array, terms: number[], scale: number): Float64Array {
  while (terms.length % 4 > 0) terms.push(0);
  const result = new Float64Array(mass.length + terms.length - 1);
  for (let k = 0; k < terms.length; k += 4) {
    const first = scale * terms[k];
    const second = scale * terms[k + 1];
    const third = scale * terms[k + 2];
    const fourth = scale * terms[k + 3];
    // What the earlier counts owe to the next three.
    let next = 0;
    let afterNext = 0;
    let last = 0;
    for (let m = 0; m < mass.length; m++) {
      const own = mass[m];
      result[k + m] += next + first * own;
      next = afterNext + second * own;
      afterNext = last + third * own;
      last = fourth * own;
    }
    result[k + mass.length] += next;
    result[k + mass.length + 1] += afterNext;
    result[k + mass.length + 2] += last;
  }
  return result;
}
