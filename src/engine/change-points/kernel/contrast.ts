import { countAtMost, countBelow, evenPoints, maximum } from "../../../math/arrays.js";
import { KernelSums } from "../../../math/kernels.js";
import { type Polynomial, polynomialProduct } from "../../../math/polynomial.js";
import type { Window } from "../follow-up.js";
import { type Increments, weightedJumps } from "./smooth.js";

const cube = (factor: Polynomial) => polynomialProduct(factor, factor, factor);

/** The one-sided kernels on [0, 1) of Müller and Wang (1994). The last two are halves of kernels for a derivative. */
export const ONE_SIDED = {
  uniform: [1],
  triangular: [2, -2],
  linear: polynomialProduct([6, -6], [1, -2]),
  smooth: polynomialProduct(cube([0, 1, -1]), [280 * 5, -280 * 9]),
  derivative: polynomialProduct([0, 15 / 4], [1, 0, -1]),
  "smooth-derivative": polynomialProduct([0, 315 / 32], cube([1, 0, -1])),
} satisfies Record<string, Polynomial>;

export type OneSided = keyof typeof ONE_SIDED;

export interface Search {
  kernel: OneSided;
  bandwidth: number;
  range: Window;
  grid: number;
  direction: "either" | "up" | "down";
}

/** A time, and whether the events at it count on its right (`before`) or on its left (`at`). */
export interface Split {
  time: number;
  side: "before" | "at";
}

const OPEN_END = 1 - 1e-12;
const NEAR_BEST = 1e-9;

export function isDerivative(kernel: OneSided): boolean {
  return kernel.endsWith("derivative");
}

/** The events on the left are those from `start` up to `middle`, and those on the right from there up to `end`. */
export function eventsAround(times: Float64Array, { time, side }: Split, bandwidth: number) {
  return {
    start: countAtMost(times, time - bandwidth * OPEN_END),
    middle: side === "at" ? countAtMost(times, time) : countBelow(times, time),
    end: countBelow(times, time + bandwidth * OPEN_END),
  };
}

/** The one-sided estimates and their difference; for a derivative kernel, the hazard's slope. By direct sums. */
export function contrastAt(increments: Increments, search: Pick<Search, "kernel" | "bandwidth">, split: Split) {
  const { bandwidth } = search;
  const kernel = ONE_SIDED[search.kernel];
  const { start, middle, end } = eventsAround(increments.times, split, bandwidth);
  const left = weightedJumps(increments, { kernel, sign: -1 }, split.time, bandwidth, { start, end: middle });
  const right = weightedJumps(increments, { kernel, sign: 1 }, split.time, bandwidth, { start: middle, end });
  const scale = isDerivative(search.kernel) ? bandwidth ** 2 : bandwidth;
  return {
    left: left.total / bandwidth,
    right: right.total / bandwidth,
    contrast: (right.total - left.total) / scale,
    se: Math.sqrt(left.variance + right.variance) / scale,
  };
}

/**
 * Prepares the search for the largest contrast, for any jumps at these event times. The candidates are the grid and both
 * sides of each event, since a kernel that is not 0 at 0 makes the contrast jump there. A search is O(m + grid).
 */
export function changeLocator(times: Float64Array, search: Search): (jumps: Float64Array) => Split {
  const { bandwidth, range, direction } = search;
  const kernel = ONE_SIDED[search.kernel];
  const inside = times.subarray(countBelow(times, range.from), countAtMost(times, range.to));
  const grid = new Set(evenPoints(range.from, range.to, search.grid));
  const points = Float64Array.from(new Set([...grid, ...inside])).sort();
  const isOnGrid = Uint8Array.from(points, (time) => Number(grid.has(time)));
  const runs = Array.from(points, (time) => eventsAround(times, { time, side: "at" }, bandwidth));
  const sums = new KernelSums(times, bandwidth, kernel.length - 1);
  const score = { either: Math.abs, up: (value: number) => value, down: (value: number) => -value }[direction];
  const scores = new Float64Array(2 * points.length);

  return (jumps) => {
    sums.weigh(jumps);
    scores.fill(-Infinity);
    for (let k = 0; k < points.length; k++) {
      const time = points[k];
      const { start, middle, end } = runs[k];
      const own = middle > 0 && times[middle - 1] === time ? jumps[middle - 1] : 0;
      if (own === 0 && !isOnGrid[k]) continue;
      const contrast = sums.sum(kernel, time, 1, middle, end) - sums.sum(kernel, time, -1, start, middle);
      if (own > 0) scores[2 * k] = score(contrast + 2 * kernel[0] * own);
      scores[2 * k + 1] = score(contrast);
    }
    const best = maximum(scores);
    const first = scores.findIndex((value) => value >= best - NEAR_BEST * Math.abs(best));
    return { time: points[first >> 1], side: first % 2 === 0 ? "before" : "at" };
  };
}
