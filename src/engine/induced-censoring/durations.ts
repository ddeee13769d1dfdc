import { gather, indexesWhere, maximum, minimum } from "../../math/arrays.js";
import { normalCopula } from "../../math/bivariate-normal.js";
import { normalCdf } from "../../math/distributions.js";
import { increasingRoot } from "../../math/roots.js";
import { order } from "../../math/sort.js";
import { drawCaseWeights, drawnRows } from "../resampling/bootstrap.js";
import { type Survival, subsetOf } from "../survival/outcome.js";
import { productLimit } from "../survival/product-limit.js";
import { riskTable } from "../survival/risk-table.js";
import { ROUNDING } from "../survival/ties.js";
import { defineTask } from "../task.js";
import { probitSweep } from "./probit-sweep.js";
import { correlationOf, type Distribution, kaplanMeierDistribution, normalScores, probabilityAt } from "./scores.js";

/** A row a subject. The second duration is read only where the first has ended. */
interface Durations {
  first: Survival;
  second: Survival;
}

interface DurationsFit {
  /** Not finite where the equations have no root. */
  theta: number;
  first: Distribution;
  second?: Distribution;
}

const LARGEST_THETA = 50;

/** The normal copula model of two durations in a row, with both margins free (Qian 2009, chapter 3). */
export function fitDurations(sample: Durations, start = 0, tolerance = 1e-10): DurationsFit {
  const first = kaplanMeierDistribution(sample.first);
  const ended = indexesWhere(sample.first.time.length, (i) => sample.first.status[i] > 0);
  const rows = gather(ended, order(gather(sample.second.time, ended)));
  const scored = { ...subsetOf(sample.second, rows), scores: normalScores(first, gather(sample.first.time, rows)) };
  const { time, status, scores } = scored;
  // The first event must leave someone to be compared with.
  const earliest = time[status.indexOf(1)];
  const isComparable = time.some((own, i) => own > earliest || (own === earliest && !status[i]));
  if (!isComparable || !(maximum(scores) > minimum(scores))) return { theta: Number.NaN, first };
  // Where the orders agree perfectly the function only tends to 0, and rounding could then pass for a root.
  const scoreAt = (theta: number) => probitSweep(scored, theta).score;
  const theta = increasingRoot(scoreAt, start, LARGEST_THETA, tolerance);
  if (!Number.isFinite(theta) || (Math.abs(theta) > 3 && Math.abs(scoreAt(theta * 1.1)) < 1e-6))
    return { theta: Number.NaN, first };
  const below = probitSweep(scored, theta).levels.map((level) => normalCdf(level / Math.hypot(1, theta)));
  return { theta, first, second: { times: time, below } };
}

/** The times of the second duration that are tabulated and drawn, and those of the first for the joint probabilities. */
interface DurationsPlan {
  times: number[];
  firstTimes: number[];
  drawn: number[];
}

/** Where each reading stands in a fit's array. The correlation comes first, and the drawn points last. */
export function durationPlaces({ times, firstTimes, drawn }: DurationsPlan) {
  const short = 1 + times.length * (1 + firstTimes.length);
  return {
    second: (k: number) => 1 + k,
    joint: (j: number, k: number) => 1 + times.length * (1 + j) + k,
    drawn: (k: number) => short + k,
    short,
    long: short + drawn.length,
  };
}

/** The curves are carried on past their last times; the caller knows where the data end. Empty without a fit. */
export function readDurations(
  { theta, first, second }: DurationsFit,
  plan: DurationsPlan,
  isDrawn = true,
): Float64Array {
  if (!second) return new Float64Array(0);
  const correlation = correlationOf(theta);
  const seconds = plan.times.map((time) => probabilityAt(second, time));
  return Float64Array.from([
    correlation,
    ...seconds,
    ...plan.firstTimes.flatMap((time) =>
      seconds.map((chance) => normalCopula(probabilityAt(first, time), chance, correlation)),
    ),
    ...(isDrawn ? plan.drawn.map((time) => probabilityAt(second, time)) : []),
  ]);
}

interface Resampling {
  sample: Durations;
  theta: number;
  plan: DurationsPlan;
  /** How many of the resamples carry the drawn points. */
  drawn: number;
}

export const durationRefits = defineTask(
  import.meta.url,
  "durationRefits",
  ({ sample, theta, plan, drawn }: Resampling) => {
    const counts = new Float64Array(sample.first.time.length);
    return (random, index) => {
      const rows = drawnRows(drawCaseWeights(random, counts));
      const resample = { first: subsetOf(sample.first, rows), second: subsetOf(sample.second, rows) };
      return readDurations(fitDurations(resample, theta, 1e-5), plan, index < drawn);
    };
  },
);

/**
 * P(first ≤ s, second ≤ t) without a copula, by weighting for the censoring of the `total` time (Lin, Sun and Ying 1999).
 * NaN where s + t passes the last follow-up. O(n log n) a pair of times.
 */
export function weightedJoint({ first, second }: Durations, total: Survival): (s: number, t: number) => number {
  const { times, atRisk, censored } = riskTable(total);
  const censoring = { times, below: productLimit({ atRisk, events: censored }).map((followed) => 1 - followed) };
  const margin = kaplanMeierDistribution(first);
  return (s, t) => {
    if (s + t > times[times.length - 1] * (1 + ROUNDING)) return Number.NaN;
    let longer = 0;
    for (let i = 0; i < first.time.length; i++) {
      if (!first.status[i] || first.time[i] > s || second.time[i] <= t) continue;
      longer += 1 / (1 - probabilityAt(censoring, (first.time[i] + t) * (1 + 1e-14)));
    }
    return probabilityAt(margin, s) - longer / first.time.length;
  };
}
