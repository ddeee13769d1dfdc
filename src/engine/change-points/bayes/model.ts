import gammaln from "@stdlib/math-base-special-gammaln";
import { countBelow, logSumExp, maximum, tabulate } from "../../../math/arrays.js";
import type { Random } from "../../../math/random.js";
import type { FollowUp } from "../follow-up.js";
import type { StepHazard } from "../step-hazard.js";

export interface Prior {
  /** Of each rate's gamma law. With `hyper`, its rate is exponential with this mean. */
  shape: number;
  rate: number;
  hyper: boolean;
  /** The mean of the Poisson law of the number of changes. */
  changes: number;
}

/**
 * The model of Cooney and White (2021). A change is an index into the distinct event times, counted from 1. Index 0 is
 * time 0, and the last index, `end`, stands for all the follow-up.
 */
export interface ChangeModel {
  prior: Prior;
  end: number;
  times: Float64Array;
  /** Up to each index. */
  events: Float64Array;
  exposure: Float64Array;
  /** For each possible number of changes, its log prior less the log of the sum of its placings' weights. */
  logPrior: Float64Array;
  /** By a segment's events, log Γ(shape + events)/Γ(shape); by its indexes, the log of the event times inside it. */
  logGamma: Float64Array;
  logInside: Float64Array;
}

/** A term this far below the largest adds nothing to a sum of exponentials. */
export const NEGLIGIBLE = -45;

/** Changes are the even order statistics of 2k + 1 draws from the event times (Green 1995), so none are neighbours. */
export function changeModel(followUp: FollowUp, prior: Prior, maxChanges: number): ChangeModel {
  const end = followUp.times.length;
  const fromZero = (values: Float64Array) => tabulate(end + 1, (k) => values[k - 1] ?? 0);
  const poisson = tabulate(
    Math.min(maxChanges, (end - 2) >> 1) + 1,
    (k) => k * Math.log(prior.changes) - gammaln(k + 1),
  );
  const logPlacings = (k: number) => gammaln(end) - gammaln(2 * k + 2) - gammaln(end - 2 * k - 1);
  return {
    prior,
    end,
    times: fromZero(followUp.times),
    events: fromZero(followUp.eventsSoFar),
    exposure: fromZero(followUp.exposureSoFar).with(end, followUp.totalExposure),
    logPrior: poisson.map((term, k) => term - logSumExp(poisson) - logPlacings(k)),
    logGamma: tabulate(followUp.totalEvents + 1, (count) => gammaln(prior.shape + count) - gammaln(prior.shape)),
    logInside: tabulate(end + 1, (length) => Math.log(Math.max(length - 1, 0))),
  };
}

/** The log of a segment's marginal likelihood times its weight in the prior, with `extra` time at risk in it. */
export type SegmentWeight = (from: number, to: number, extra?: number) => number;

export function segmentWeight(
  { prior: { shape }, events, exposure, logGamma, logInside }: ChangeModel,
  rate: number,
): SegmentWeight {
  const constant = shape * Math.log(rate);
  return (from, to, extra = 0) => {
    const count = events[to] - events[from];
    return (
      logInside[to - from] +
      constant +
      logGamma[count] -
      (shape + count) * Math.log(rate + exposure[to] - exposure[from] + extra)
    );
  };
}

/** The segments' rates given the changes: independent gammas. */
export function drawRates(
  { prior, events, exposure, end }: ChangeModel,
  changes: readonly number[],
  rate: number,
  random: Random,
): number[] {
  return [0, ...changes].map((from, j) => {
    const to = changes[j] ?? end;
    return random.gamma(prior.shape + events[to] - events[from]) / (rate + exposure[to] - exposure[from]);
  });
}

export function hazardOf({ times }: ChangeModel, changes: readonly number[], rates: number[]): StepHazard {
  return { cuts: changes.map((index) => times[index]), rates };
}

/** Prepares draws of an index with chances proportional to the exponentials of the terms, which it overwrites. */
export function logWeightSampler(terms: Float64Array): (random: Random) => number {
  const top = maximum(terms);
  let total = 0;
  for (let k = 0; k < terms.length; k++) {
    if (terms[k] - top > NEGLIGIBLE) total += Math.exp(terms[k] - top);
    terms[k] = total;
  }
  return (random) => countBelow(terms, total * random.uniform());
}
