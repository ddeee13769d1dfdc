import { countAtMost } from "../../../math/arrays.js";
import { derivative, polynomialIntegral, polynomialProduct } from "../../../math/polynomial.js";
import { drawCaseWeights } from "../../resampling/bootstrap.js";
import type { Grouping, Survival } from "../../survival/outcome.js";
import { defineTask } from "../../task.js";
import { type FollowUp, numberAtRisk, type Window } from "../follow-up.js";
import { changeLocator, contrastAt, eventsAround, ONE_SIDED, type Search, type Split } from "./contrast.js";
import { type Increments, incrementsOf, smoothHazard, weightedJumps } from "./smooth.js";

interface Resampling {
  outcome: Survival;
  subjects?: Grouping;
  /** The distinct event times. */
  times: Float64Array;
  search: Search;
}

/** The change-point of a resample of the subjects. O(n + grid), as nothing is sorted again. */
export const resampledChange = defineTask(import.meta.url, "resampledChange", (input: Resampling) => {
  const { outcome, subjects, times, search } = input;
  const { time, status, entry } = outcome;
  const locate = changeLocator(times, search);
  const ends = Int32Array.from(time, (own) => countAtMost(times, own));
  const starts = Int32Array.from(time, (_, i) => (entry ? countAtMost(times, entry[i]) : 0));
  const weights = new Float64Array(subjects?.count ?? time.length);
  const [events, atRisk] = [new Float64Array(times.length), new Float64Array(times.length + 1)];
  return (random) => {
    drawCaseWeights(random, weights);
    events.fill(0);
    atRisk.fill(0);
    for (let i = 0; i < time.length; i++) {
      const weight = weights[subjects ? subjects.index[i] : i];
      atRisk[starts[i]] += weight;
      atRisk[ends[i]] -= weight;
      if (status[i]) events[ends[i] - 1] += weight;
    }
    for (let k = 1; k < times.length; k++) atRisk[k] += atRisk[k - 1];
    return locate(incrementsOf({ times, events, atRisk }).jumps).time;
  };
});

/**
 * The half-width of the asymptotic interval, without the bias: Proposition 4 of Müller and Wang (1994) for the kernel
 * `smooth` at a jump, and their Proposition 1, z·se(λ̂″)/|λ̂‴|, for `smooth-derivative`.
 */
export function asymptoticMargin(
  followUp: FollowUp,
  increments: Increments,
  search: Search,
  split: Split,
  z: number,
): number {
  const { bandwidth } = search;
  const slope = derivative(ONE_SIDED[search.kernel]);
  if (search.kernel === "smooth") {
    const { left, right, contrast } = contrastAt(increments, search, split);
    const roughness = polynomialIntegral(polynomialProduct(slope, slope), 0, 1);
    const variance =
      (bandwidth ** 5 * (Math.max(0, left) + Math.max(0, right)) * roughness) / numberAtRisk(followUp, split.time);
    return Math.cbrt((z * Math.sqrt(variance)) / (ONE_SIDED.smooth[3] * Math.abs(contrast)));
  }
  const run = eventsAround(increments.times, split, bandwidth);
  const { variance } = weightedJumps(increments, { kernel: slope, sign: -1 }, split.time, bandwidth, run);
  const { total } = weightedJumps(increments, { kernel: derivative(slope), sign: -1 }, split.time, bandwidth, run);
  return (z * bandwidth * Math.sqrt(variance)) / Math.abs(total);
}

/** The hazard on each side of the change, smoothed from that side's events alone (Müller and Wang 1994, section 3.4). */
export function twoStepHazard(
  { times, jumps, variances }: Increments,
  { from, to }: Window,
  split: Split,
  bandwidth: number,
) {
  const { middle } = eventsAround(times, split, bandwidth);
  const piece = (window: Window, start: number, end?: number) => {
    const own = {
      times: times.subarray(start, end),
      jumps: jumps.subarray(start, end),
      variances: variances.subarray(start, end),
    };
    const capped = Math.min(bandwidth, (window.to - window.from) / 2);
    return (time: number) => smoothHazard(own, { kernel: "epanechnikov", boundary: "both", window }, time, capped);
  };
  return { left: piece({ from, to: split.time }, 0, middle), right: piece({ from: split.time, to }, middle) };
}
