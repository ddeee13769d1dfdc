import { normalDensity, twoSidedP } from "../../../math/distributions.js";
import { increasingRoot } from "../../../math/roots.js";
import { expit } from "../../regression/logistic.js";
import type { FollowUp } from "../follow-up.js";
import { divergence, uniformCrossing } from "./crossing.js";
import type { Cuts } from "./cuts.js";

// Tests of a constant hazard. Under it, the shares of the exposure at which the events fall are uniform order statistics.

/** For a cut with `before` of the `total` events and this share of the exposure before it. */
type Statistic = (before: number, total: number, share: number) => number;

export const STATISTICS = {
  "likelihood-ratio": (before, total, share) => 2 * divergence(before, total, share),
  score: (before, total, share) => (before - total * share) ** 2 / (total * share * (1 - share)),
} satisfies Record<string, Statistic>;

/** An event that ends all follow-up is at a share of 1, and so is not free. */
function freeEvents({ totalEvents, totalExposure, exposureSoFar }: FollowUp): number {
  return totalEvents - (totalExposure > exposureSoFar[exposureSoFar.length - 1] ? 0 : 1);
}

/** −∞ if no cut is allowed. */
export function largestStatistic(
  followUp: FollowUp,
  { events, exposure, minEvents }: Cuts,
  statisticOf: Statistic,
): number {
  const { totalEvents, totalExposure } = followUp;
  let statistic = -Infinity;
  for (let c = 0; c < events.length; c++) {
    const before = events[c];
    const share = exposure[c] / totalExposure;
    const isAllowed = before >= minEvents && before <= totalEvents - minEvents && share > 0 && share < 1;
    if (isAllowed) statistic = Math.max(statistic, statisticOf(before, totalEvents, share));
  }
  return statistic;
}

/** The largest statistic over the cuts, with the exact chance of a larger (Worsley 1988). NaN if no cut is allowed. */
export function maximalTest(followUp: FollowUp, cuts: Cuts, statisticOf: Statistic) {
  const statistic = largestStatistic(followUp, cuts, statisticOf);
  if (statistic === -Infinity) return { statistic: Number.NaN, p: Number.NaN, isBound: false };
  return {
    statistic,
    ...exceedance(statisticOf, statistic, followUp.totalEvents, freeEvents(followUp), cuts.minEvents),
  };
}

/** The tail of either statistic with very many events, of which a segment holds at least this share (Miller and Siegmund 1982). */
export function limitingExceedance(statistic: number, share: number): number {
  const z = Math.sqrt(Math.max(statistic, 1));
  return Math.min(normalDensity(z) * (2 * (z - 1 / z) * Math.log((1 - share) / share) + 4 / z), 1);
}

/** Beyond these a share is 0 or 1 but for rounding. */
const [LOWEST_LOGIT, HIGHEST_LOGIT] = [690, 36];

/** The chance under a constant hazard that the largest statistic is above `observed`. */
export function exceedance(statisticOf: Statistic, observed: number, total: number, free: number, minEvents: number) {
  const [lower, upper] = [new Float64Array(free), new Float64Array(free).fill(1)];
  const target = Math.log1p(Math.sqrt(observed));
  // The logits of the shares at which the statistic is `observed`, below and above the expected one. Each starts the next.
  const roots = [0, 0];
  for (let before = minEvents; before <= total - minEvents; before++) {
    const signed = (logit: number) => {
      const share = expit(logit);
      const size = Math.log1p(Math.sqrt(Math.max(statisticOf(before, total, share), 0)));
      return share * total < before ? -size : size;
    };
    roots[0] = increasingRoot((logit) => signed(logit) + target, Math.max(roots[0], -LOWEST_LOGIT), LOWEST_LOGIT);
    roots[1] = increasingRoot((logit) => signed(logit) - target, Math.min(roots[1], HIGHEST_LOGIT), HIGHEST_LOGIT);
    const [low, high] = [expit(roots[0]), expit(roots[1])];
    for (let i = before - 1; i <= before && i < free; i++) {
      lower[i] = Math.max(lower[i], low);
      upper[i] = Math.min(upper[i], high);
    }
  }
  return uniformCrossing(lower, upper);
}

/** Yao's (1987) test, on the sum of those shares. A positive statistic means a falling hazard. */
export function trendTest(followUp: FollowUp): { statistic: number; p: number } {
  const { events, exposureSoFar, totalEvents, totalExposure } = followUp;
  const free = freeEvents(followUp);
  const shares = events.reduce(
    (total, count, k) => total + (count * exposureSoFar[k]) / totalExposure,
    free - totalEvents,
  );
  const statistic = (free / 2 - shares) / Math.sqrt(free / 12);
  return { statistic, p: twoSidedP(statistic) };
}
