import { cumulativeSum } from "../../../math/arrays.js";
import type { Random } from "../../../math/random.js";
import { defineTask } from "../../task.js";
import type { FollowUp, Window } from "../follow-up.js";
import { cutsOf, trimmedEvents } from "../likelihood/cuts.js";
import { largestStatistic, limitingExceedance, maximalTest, STATISTICS } from "../likelihood/tests.js";
import type { Run } from "./path.js";

// Rosenbaum, Beyersmann and Vogt turn the estimation of a hazard into a regression on the increments of its integral.

/** The rise of the cumulative hazard in each of `count` equal cells of the window, per unit of time. O(events + cells). */
export function cellRates(
  times: Float64Array,
  increments: Float64Array,
  { from, to }: Window,
  count: number,
): Float64Array {
  const rates = new Float64Array(count);
  for (let k = 0; k < times.length; k++) {
    const cell = times[k] === 0 && from === 0 ? 1 : Math.ceil((count * (times[k] - from)) / (to - from) - 1e-9);
    if (cell >= 1 && cell <= count) rates[cell - 1] += (increments[k] * count) / (to - from);
  }
  return rates;
}

/** From here on, the limiting p-value near 0.05 is within a twentieth of the exact one. */
const MANY_EVENTS = 2000;

/**
 * The p-value of the largest likelihood ratio for one change in the baseline hazard. Each stretch of exposure is weighted
 * by the mean relative risk at its end, as Breslow's jumps imply it, which is 1 without covariates. NaN if it is unknown.
 */
export function constancyP(followUp: FollowUp, jumps: Float64Array): number {
  const { events, atRisk, exposureSoFar: plain } = followUp;
  const last = events.length - 1;
  const meanRisk = (k: number) => events[k] / (jumps[k] * atRisk[k]);
  const exposureSoFar = cumulativeSum(events.length, (k) => meanRisk(k) * (plain[k] - (plain[k - 1] ?? 0)));
  const totalExposure = exposureSoFar[last] + meanRisk(last) * (followUp.totalExposure - plain[last]);
  const weighted = { ...followUp, exposureSoFar, totalExposure };
  const [cuts, statisticOf] = [cutsOf(weighted, trimmedEvents(followUp)), STATISTICS["likelihood-ratio"]];
  if (followUp.totalEvents < MANY_EVENTS) return maximalTest(weighted, cuts, statisticOf).p;
  const statistic = largestStatistic(weighted, cuts, statisticOf);
  return statistic >= 0 ? limitingExceedance(statistic, cuts.minEvents / followUp.totalEvents) : Number.NaN;
}

export function residualsOf(values: Float64Array, runs: readonly Run[]): Float64Array {
  const residuals = values.slice();
  for (const { start, end, estimate } of runs) for (let j = start; j < end; j++) residuals[j] -= estimate;
  return residuals;
}

/** A multiplier draw of the lasso's effective noise, (2/N) max |Σ (uε − its mean)|: the least penalty that hides it. O(N). */
export const effectiveNoise = defineTask(import.meta.url, "effectiveNoise", (residuals: Float64Array) => {
  const sums = new Float64Array(residuals.length);
  return (random) => (2 * largestBridge(multipliedSums(residuals, random, sums))) / sums.length;
});

function multipliedSums(residuals: Float64Array, random: Random, into: Float64Array): Float64Array {
  for (let j = 0, total = 0; j < residuals.length; j++) {
    total += residuals[j] * random.normal();
    into[j] = total;
  }
  return into;
}

function largestBridge(sums: Float64Array): number {
  const slope = sums[sums.length - 1] / sums.length;
  let largest = 0;
  for (let j = 0; j < sums.length; j++) largest = Math.max(largest, Math.abs(sums[j] - slope * (j + 1)));
  return largest;
}
