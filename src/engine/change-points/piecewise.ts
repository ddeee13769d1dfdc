import { countAtMost, countBelow, cumulativeSum, dot, tabulate } from "../../math/arrays.js";
import {
  crossProduct,
  type Matrix,
  multiplyVector,
  quadraticForm,
  row,
  subtract,
  weightedRowSum,
  zeros,
} from "../../math/matrix.js";
import { newton } from "../../math/newton.js";
import { type Coefficients, standardize, standardizeRow, unscale } from "../regression/standardize.js";
import type { Survival } from "../survival/outcome.js";
import { eventsUpTo, exposureUpTo, type FollowUp } from "./follow-up.js";

export interface PiecewiseFit extends Coefficients {
  logLik: number;
  /** Of each segment; the exposure is unweighted. */
  events: Float64Array;
  exposure: Float64Array;
  /** A segment's rate for these covariates, with the time at risk that it rests on, weighted against them. */
  rate(segment: number, covariates: Float64Array): { estimate: number; se: number; weightedExposure: number };
  /** The cumulative hazard; NaN past a segment without exposure. */
  cumulative(time: number, covariates: Float64Array): { estimate: number; se: number };
}

/**
 * The piecewise exponential model (Friedman 1982) by Newton's method on the likelihood with the rates profiled out.
 * Rows are never split: a row has two partial segments at most, and a difference array holds the whole ones between.
 * O(np² + segments × p²) an iteration. Errors are by the delta method from the full information.
 */
export function fitPiecewise(
  outcome: Survival,
  followUp: FollowUp,
  covariates: Matrix,
  cuts: readonly number[],
): PiecewiseFit {
  const ends = [...cuts, Infinity];
  const increments = (upTo: (followUp: FollowUp, time: number) => number) =>
    tabulate(ends.length, (j) => upTo(followUp, ends[j]) - (j > 0 ? upTo(followUp, ends[j - 1]) : 0));
  const [events, exposure] = [increments(eventsUpTo), increments(exposureUpTo)];
  const { x, ...scaling } = standardize(covariates);
  const maximum = newton(profileLikelihood(outcome, x, cuts, events), new Float64Array(x.columns));
  const { logLik, totals, means } = maximum.final;
  const isSound = maximum.converged && !maximum.infinite.includes(true);

  /** Σ length × rate over the segments up to `last`. */
  function combine(lengthOf: (j: number) => number, [first, last]: number[], profile: Float64Array) {
    const own = standardizeRow(profile, scaling);
    const risk = maximum.converged ? Math.exp(dot(own, maximum.estimate)) : Number.NaN;
    const gradient = new Float64Array(own.length);
    let [estimate, variance] = [0, 0];
    for (let j = first; j <= last; j++) {
      if (lengthOf(j) > 0 && exposure[j] === 0) estimate = Number.NaN;
      if (events[j] === 0) continue;
      const term = (lengthOf(j) * risk * events[j]) / totals[j];
      estimate += term;
      variance += term ** 2 / events[j];
      for (const [k, mean] of row(means, j).entries()) gradient[k] += term * (own[k] - mean);
    }
    const se = Math.sqrt(variance + quadraticForm(maximum.covariance, gradient));
    return { estimate, se: isSound && estimate >= 0 ? se : Number.NaN, risk };
  }

  return {
    ...unscale(maximum, scaling),
    logLik,
    events,
    exposure,
    rate(segment, profile) {
      const { estimate, se, risk } = combine(() => 1, [segment, segment], profile);
      return { estimate, se, weightedExposure: totals[segment] / risk };
    },
    cumulative(time, profile) {
      const lengthOf = (j: number) => Math.min(ends[j], time) - (cuts[j - 1] ?? 0);
      const { estimate, se } = combine(lengthOf, [0, countBelow(cuts, time)], profile);
      return { estimate, se };
    },
  };
}

function profileLikelihood(
  { time, status, entry }: Survival,
  x: Matrix,
  cuts: readonly number[],
  events: Float64Array,
) {
  const starts = [0, ...cuts];
  const from = entry ?? new Float64Array(time.length);
  const first = Int32Array.from(from, (start) => countAtMost(cuts, start));
  const last = Int32Array.from(time, (end) => countBelow(cuts, end));
  const eventSum = weightedRowSum(x, Float64Array.from(status));
  const p = x.columns;

  /** Σ weight × time in the segment, for each segment. */
  function segmentSums(weight: (i: number) => number): Float64Array {
    const [sums, spanning] = [new Float64Array(starts.length), new Float64Array(starts.length)];
    for (let i = 0; i < time.length; i++) {
      const value = weight(i);
      sums[last[i]] += value * (time[i] - Math.max(from[i], starts[last[i]]));
      if (first[i] === last[i]) continue;
      sums[first[i]] += value * (cuts[first[i]] - from[i]);
      spanning[last[i] - 1] += value;
      spanning[first[i]] -= value;
    }
    for (let j = cuts.length - 1, whole = 0; j > 0; j--) {
      whole += spanning[j];
      sums[j] += whole * (cuts[j] - starts[j]);
    }
    return sums;
  }

  return (beta: Float64Array) => {
    const risk = multiplyVector(x, beta).map(Math.exp);
    const totals = segmentSums((i) => risk[i]);
    const rates = events.map((count, j) => (count > 0 ? count / totals[j] : 0));
    const means = zeros(starts.length, p);
    for (let k = 0; k < p; k++) {
      const sums = segmentSums((i) => risk[i] * x.values[i * p + k]);
      for (let j = 0; j < starts.length; j++) if (events[j] > 0) means.values[j * p + k] = sums[j] / totals[j];
    }
    const before = cumulativeSum(starts.length, (j) => (j > 0 ? rates[j - 1] * (starts[j] - starts[j - 1]) : 0));
    const cumulative = (j: number, at: number) => before[j] + rates[j] * (at - starts[j]);
    const expected = risk.map((own, i) => own * (cumulative(last[i], time[i]) - cumulative(first[i], from[i])));
    const expectedSum = weightedRowSum(means, events);
    return {
      logLik: events.reduce(
        (total, count, j) => total + (count > 0 ? count * (Math.log(rates[j]) - 1) : 0),
        dot(eventSum, beta),
      ),
      score: eventSum.map((observed, k) => observed - expectedSum[k]),
      information: subtract(crossProduct(x, expected), crossProduct(means, events)),
      totals,
      means,
    };
  };
}
