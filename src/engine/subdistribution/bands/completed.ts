import { countAtMost, dot, gather, indexesWhere, tabulate } from "../../../math/arrays.js";
import {
  crossProduct,
  gatherRows,
  type Matrix,
  multiplyVector,
  subtract,
  weightedRowSum,
  zeros,
} from "../../../math/matrix.js";
import { type Likelihood, newton } from "../../../math/newton.js";
import { Random } from "../../../math/random.js";
import type { FineGrayFit } from "../../fine-gray/fit.js";
import { addRow } from "../../fine-gray/risk-sums.js";
import { standardizeRow } from "../../regression/standardize.js";
import { COMPETING, EVENT } from "../../survival/outcome.js";
import { defineTask } from "../../task.js";
import type { CensoringLaw } from "./censoring-models.js";

// Imputation never moves an event time. So a completed data set is one number for each subject, its `exit`: how many
// event times it is at risk for. Its risk sums are a pass over buckets, with no sort.

/** What all the completed data sets share. Subjects are in order of time, and covariates are standardised. */
export interface Incomplete {
  x: Matrix;
  /** The exits before any imputation. */
  exit: Int32Array;
  /** The count of events at each event time; and of each event, its covariates and the index of its time. */
  events: Float64Array;
  eventX: Matrix;
  eventTime: Int32Array;
  profiles: Float64Array[];
  start: Float64Array;
  aliased: boolean[];
  /** The subjects whose censoring is drawn: each one's relative risk of it, and the censoring hazard at its event. */
  imputed: { subjects: Int32Array; risk: Float64Array; passed: Float64Array };
  /** The cumulative censoring hazard just before each event time. */
  censoring: Float64Array;
}

/** Without a law, the fit must be of censoring-complete data. */
export function incompleteData(fit: FineGrayFit, profiles: Float64Array[], law?: CensoringLaw): Incomplete {
  const { x, sets, scaling } = fit.design;
  const withStatus = (code: number) => indexesWhere(x.rows, (i) => sets.status[i] === code);
  const [failing, subjects] = [withStatus(EVENT), withStatus(COMPETING)];
  return {
    x,
    exit: sets.exit,
    events: sets.events,
    eventX: gatherRows(x, failing),
    eventTime: gather(sets.exit, failing).map((exit) => exit - 1),
    profiles: profiles.map((profile) => standardizeRow(profile, scaling)),
    start: fit.moments.beta,
    aliased: fit.aliased,
    imputed: {
      subjects,
      risk: tabulate(subjects.length, (j) => law?.risk?.[sets.rows[subjects[j]]] ?? 1),
      passed: tabulate(subjects.length, (j) => law?.hazard(sets.time[subjects[j]]) ?? 0),
    },
    censoring: sets.times.map((time) => law?.hazardBefore(time) ?? 0),
  };
}

/**
 * One imputation (Ruan and Gray 2008): each competing subject is censored where the hazard since its event reaches an
 * exponential draw. The same seed gives the same exits, so they need not be kept. O(n log K).
 */
export function imputeExits({ exit, imputed: { subjects, risk, passed }, censoring }: Incomplete, seed: number) {
  const random = new Random([seed]);
  const exits = exit.slice();
  for (let j = 0; j < subjects.length; j++) {
    exits[subjects[j]] = countAtMost(censoring, passed[j] + random.exponential() / risk[j]);
  }
  return exits;
}

/** At each event time of a completed data set: the sum S of the relative risks, and the mean E of the covariates. */
export function riskMoments({ x, events }: Incomplete, exits: Int32Array, beta: Float64Array) {
  const p = x.columns;
  const risk = multiplyVector(x, beta);
  const sums = new Float64Array((events.length + 1) * (1 + p));
  for (let i = 0; i < risk.length; i++) {
    risk[i] = Math.exp(risk[i]);
    addRow(sums, exits[i] * (1 + p), risk[i], x.values, i, p);
  }
  for (let at = events.length * (1 + p) - 1; at >= 0; at--) sums[at] += sums[at + 1 + p];
  const totals = new Float64Array(events.length);
  const means = zeros(events.length, p);
  for (let k = 0; k < events.length; k++) {
    const at = (k + 1) * (1 + p);
    totals[k] = sums[at];
    for (let j = 0; j < p; j++) means.values[k * p + j] = sums[at + 1 + j] / sums[at];
  }
  return { risk, totals, means };
}

/** The partial likelihood with Breslow ties, and Breslow's baseline: element k is that after k event times. O(np²). */
function partialLikelihood(data: Incomplete, exits: Int32Array) {
  const { x, events, eventX } = data;
  const observed = weightedRowSum(eventX, new Float64Array(eventX.rows).fill(1));
  return (beta: Float64Array): Likelihood & { baseline: Float64Array } => {
    const { risk, totals, means } = riskMoments(data, exits, beta);
    const baseline = new Float64Array(events.length + 1);
    let logLik = dot(observed, beta);
    for (let k = 0; k < events.length; k++) {
      baseline[k + 1] = baseline[k] + events[k] / totals[k];
      logLik -= events[k] * Math.log(totals[k]);
    }
    for (let i = 0; i < risk.length; i++) risk[i] *= baseline[exits[i]];
    const expected = weightedRowSum(means, events);
    const information = subtract(crossProduct(x, risk), crossProduct(means, events));
    return { logLik, score: observed.map((value, j) => value - expected[j]), information, baseline };
  };
}

/** The fit of one completed data set. */
export interface Imputation {
  seed: number;
  beta: Float64Array;
  covariance: Matrix;
}

/** The fits of some imputations, less those that failed, and the sum of their curves: a row for each profile. */
export interface Imputations {
  fits: Imputation[];
  curves: Matrix;
}

export function fitImputations(data: Incomplete, seeds: number[]): Imputations {
  const count = data.events.length;
  const curves = zeros(data.profiles.length, count);
  const fits = seeds.flatMap((seed) => {
    const fit = newton(partialLikelihood(data, imputeExits(data, seed)), data.start);
    if (!isLike(fit, data.aliased)) return [];
    for (const [m, profile] of data.profiles.entries()) {
      const risk = Math.exp(dot(profile, fit.estimate));
      for (let k = 0; k < count; k++) curves.values[m * count + k] -= Math.expm1(-risk * fit.final.baseline[k + 1]);
    }
    return [{ seed, beta: fit.estimate, covariance: fit.covariance }];
  });
  return { fits, curves };
}

/** Whether a refit has a finite estimate of just the coefficients that the data have. */
export function isLike(fit: Pick<FineGrayFit, "converged" | "infinite" | "aliased">, aliased: boolean[]): boolean {
  return fit.converged && !fit.infinite.includes(true) && fit.aliased.every((is, j) => is === aliased[j]);
}

/** Imputations go in batches, so that only the sum of a batch's curves is kept. */
export const BATCH = 20;

export const imputeBatch = defineTask(
  import.meta.url,
  "imputeBatch",
  ({ data, count }: { data: Incomplete; count: number }) =>
    (random, index) =>
      fitImputations(
        data,
        Array.from({ length: Math.min(BATCH, count - index * BATCH) }, () => random.uniform()),
      ),
);
