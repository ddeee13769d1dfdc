import { twoSidedP } from "../../../math/distributions.js";
import { expit } from "../../regression/logistic.js";
import type { FollowUp } from "../follow-up.js";
import { crossingProbability, divergence } from "./crossing.js";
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

/** The largest statistic over the cuts, with the exact chance of a larger (Worsley 1988). NaN if no cut is allowed. */
export function maximalTest(followUp: FollowUp, { events, exposure, minEvents }: Cuts, statisticOf: Statistic) {
  const { totalEvents, totalExposure } = followUp;
  let statistic = -Infinity;
  for (const [c, before] of events.entries()) {
    const share = exposure[c] / totalExposure;
    const isAllowed = before >= minEvents && before <= totalEvents - minEvents && share > 0 && share < 1;
    if (isAllowed) statistic = Math.max(statistic, statisticOf(before, totalEvents, share));
  }
  if (statistic === -Infinity) return { statistic: Number.NaN, p: Number.NaN, isBound: false };
  return { statistic, ...exceedance(statisticOf, statistic, totalEvents, freeEvents(followUp), minEvents) };
}

/** The chance under a constant hazard that the largest statistic is above `observed`. */
export function exceedance(statisticOf: Statistic, observed: number, total: number, free: number, minEvents: number) {
  const [lower, upper] = [new Float64Array(free), new Float64Array(free).fill(1)];
  for (let before = minEvents; before <= total - minEvents; before++) {
    const centre = Math.log(before / (total - before));
    const isInside = (logOdds: number) => statisticOf(before, total, expit(logOdds)) <= observed;
    const [low, high] = [-700, 40].map((far) => expit(bisect(isInside, centre, far)));
    for (let i = before - 1; i <= before && i < free; i++) {
      lower[i] = Math.max(lower[i], low);
      upper[i] = Math.min(upper[i], high);
    }
  }
  return crossingProbability(lower, upper);
}

function bisect(isInside: (value: number) => boolean, near: number, far: number): number {
  let [inside, outside] = [near, far];
  for (let step = 0; step < 50; step++) {
    const middle = (inside + outside) / 2;
    if (isInside(middle)) inside = middle;
    else outside = middle;
  }
  return outside;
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
