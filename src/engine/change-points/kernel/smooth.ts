import { countAtMost, countBelow } from "../../../math/arrays.js";
import { boundaryKernel, type KernelName } from "../../../math/kernels.js";
import { type Polynomial, polynomialAt } from "../../../math/polynomial.js";
import type { FollowUp, Window } from "../follow-up.js";

/** The jumps of the cumulative hazard at the event times, and their variances. */
export interface Increments {
  times: Float64Array;
  jumps: Float64Array;
  variances: Float64Array;
}

export interface Smoother {
  kernel: KernelName;
  boundary: "both" | "left" | "none";
  window: Window;
}

/** Tied events count one after another, before those censored with them: Σ 1/(Y − r) for r below their number. */
export function incrementsOf({ times, events, atRisk }: Pick<FollowUp, "times" | "events" | "atRisk">): Increments {
  const [jumps, variances] = [new Float64Array(times.length), new Float64Array(times.length)];
  for (let k = 0; k < times.length; k++) {
    for (let left = atRisk[k]; left > atRisk[k] - events[k]; left--) {
      jumps[k] += 1 / left;
      variances[k] += 1 / (left * left);
    }
  }
  return { times, jumps, variances };
}

/** The kernel at one time. Its argument for an event at x is sign · (x − time)/bandwidth, and lies in (−1, reach]. */
export interface Placed {
  kernel: Polynomial;
  sign: number;
  reach: number;
}

/** Near a corrected edge, the boundary kernel that stops at that edge. */
export function placeKernel({ kernel, boundary, window }: Smoother, time: number, bandwidth: number): Placed {
  const isLeft = boundary !== "none" && time < window.from + bandwidth;
  const isRight = !isLeft && boundary === "both" && time > window.to - bandwidth;
  const reach = isLeft ? (time - window.from) / bandwidth : isRight ? (window.to - time) / bandwidth : 1;
  return { kernel: boundaryKernel(kernel, reach), sign: isRight ? 1 : -1, reach };
}

/** The run of event times that the kernel covers. An event on a corrected edge is inside. */
export function covered(times: Float64Array, { sign, reach }: Placed, window: Window, time: number, bandwidth: number) {
  return {
    start: reach < 1 && sign < 0 ? countBelow(times, window.from) : countAtMost(times, time - bandwidth),
    end: reach < 1 && sign > 0 ? countAtMost(times, window.to) : countBelow(times, time + bandwidth),
  };
}

/** Σ K · jump and Σ K² · variance over a run of event times, where K = kernel(sign · (x − time)/bandwidth). */
export function weightedJumps(
  { times, jumps, variances }: Increments,
  { kernel, sign }: Omit<Placed, "reach">,
  time: number,
  bandwidth: number,
  { start, end }: { start: number; end: number },
): { total: number; variance: number } {
  let [total, variance] = [0, 0];
  for (let k = start; k < end; k++) {
    const weight = polynomialAt(kernel, (sign * (times[k] - time)) / bandwidth);
    total += weight * jumps[k];
    variance += weight * weight * variances[k];
  }
  return { total, variance };
}

/**
 * The kernel estimate of the hazard (Ramlau-Hansen 1983) with the boundary kernels of Müller and Wang (1994), cut off
 * at 0. NaN outside the window. O(log m + the events in reach).
 */
export function smoothHazard(increments: Increments, smoother: Smoother, time: number, bandwidth: number) {
  const { window } = smoother;
  if (!(time >= window.from && time <= window.to && bandwidth > 0)) return { estimate: Number.NaN, se: Number.NaN };
  const placed = placeKernel(smoother, time, bandwidth);
  const run = covered(increments.times, placed, window, time, bandwidth);
  const { total, variance } = weightedJumps(increments, placed, time, bandwidth, run);
  return { estimate: Math.max(total / bandwidth, 0), se: Math.sqrt(variance) / bandwidth };
}
