import { countAtMost, dot, tabulate } from "../../../math/arrays.js";
import { cholesky, solve } from "../../../math/cholesky.js";
import { crossProduct, gatherRows, type Matrix, row, subtract, weightedRowSum, zeros } from "../../../math/matrix.js";
import { fitFineGray } from "../../fine-gray/fit.js";
import { cumulativeHazard } from "../../fine-gray/predict.js";
import { drawCaseWeights, drawnRows } from "../../resampling/bootstrap.js";
import { type BandRange, drawMultipliers, largestDeviation } from "../../resampling/multiplier.js";
import { EVENT, type Survival, subsetOf } from "../../survival/outcome.js";
import { defineTask } from "../../task.js";
import { type Imputation, type Incomplete, imputeExits, isLike, riskMoments } from "./completed.js";

// Each task returns, for each profile, the largest distance of one resampled curve from the estimate over the range;
// or NaN if the resample has no fit.

interface Target {
  /** The estimated incidence at each event time, a row for each profile. */
  estimate: Matrix;
  range: BandRange;
}

function deviations({ estimate, range }: Target, curves?: Matrix): Float64Array {
  if (!curves) return new Float64Array(estimate.rows).fill(Number.NaN);
  const errors = subtract(curves, estimate);
  return tabulate(estimate.rows, (m) => largestDeviation(row(errors, m), range));
}

/** A fitted, completed data set, with each event's residual Z − E. */
interface Completed {
  beta: Float64Array;
  exits: Int32Array;
  residuals: Matrix;
}

export function completedOf(data: Incomplete, { seed, beta }: Imputation): Completed {
  const exits = imputeExits(data, seed);
  const { means } = riskMoments(data, exits, beta);
  return { beta, exits, residuals: subtract(data.eventX, gatherRows(means, data.eventTime)) };
}

/**
 * The wild bootstrap of censoring-complete data (Dietrich et al. 2023), with a multiplier ξ for each event:
 * β* = β + (Σξ²ss′)⁻¹ Σξs, and Λ* = Σ (1 + ξ)/S(β*). The function adds `share` times each profile's F* over the range
 * to its row of `into`, or says that the matrix is singular. O(np + events × p²).
 */
export function wildCurves(data: Incomplete, multipliers: Float64Array, { start, end }: BandRange) {
  const { x, events, eventTime, profiles, aliased } = data;
  const floors = Float64Array.from(aliased, (isAliased) => (isAliased ? Infinity : 0));
  const squares = multipliers.map((multiplier) => multiplier ** 2);
  const jumps = events.slice();
  for (let e = 0; e < multipliers.length; e++) jumps[eventTime[e]] += multipliers[e];
  const totals = new Float64Array(events.length + 1);
  return ({ beta, exits, residuals }: Completed, share: number, into: Matrix): boolean => {
    const factor = cholesky(crossProduct(residuals, squares), floors);
    if (factor.pivots.some((pivot, j) => pivot === 0 && !aliased[j])) return false;
    const drawn = solve(factor, weightedRowSum(residuals, multipliers));
    for (let j = 0; j < drawn.length; j++) drawn[j] += beta[j];
    fillBuckets(totals, x, drawn, exits);
    for (let k = events.length - 1; k > 0; k--) totals[k] += totals[k + 1];
    for (const [m, profile] of profiles.entries()) {
      const risk = Math.exp(dot(profile, drawn));
      for (let k = 0, hazard = 0; k < end; k++) {
        hazard += (risk * jumps[k]) / totals[k + 1];
        if (k >= start) into.values[m * events.length + k] += share * (1 - Math.exp(-hazard));
      }
    }
    return true;
  };
}

function fillBuckets(
  totals: Float64Array,
  { rows, columns: p, values }: Matrix,
  beta: Float64Array,
  exits: Int32Array,
) {
  totals.fill(0);
  for (let i = 0; i < rows; i++) {
    let predictor = 0;
    for (let j = 0; j < p; j++) predictor += values[i * p + j] * beta[j];
    totals[exits[i]] += Math.exp(predictor);
  }
}

/** Completed data sets are kept up to this many bytes. The others are drawn again when picked. */
const KEPT_BYTES = 2 ** 26;

/** F* is the mean of the wild curves of `subset` imputations, picked afresh, under one draw of the multipliers. */
export const wildDraws = defineTask(
  import.meta.url,
  "wildDraws",
  ({ data, fits, subset, ...target }: Target & { data: Incomplete; fits: Imputation[]; subset: number }) => {
    const room = KEPT_BYTES / (data.exit.byteLength + data.eventX.values.byteLength);
    const kept: Completed[] = [];
    const multipliers = new Float64Array(data.eventTime.length);
    const curves = zeros(target.estimate.rows, target.estimate.columns);
    return (random) => {
      const addCurves = wildCurves(data, drawMultipliers(random, multipliers), target.range);
      curves.values.fill(0);
      for (let pick = 0; pick < subset; pick++) {
        const m = random.integer(fits.length);
        const completed = kept[m] ?? completedOf(data, fits[m]);
        if (m < room) kept[m] = completed;
        if (!addCurves(completed, 1 / subset, curves)) return deviations(target);
      }
      return deviations(target, curves);
    };
  },
);

interface Original {
  outcome: Survival;
  x: Matrix;
  profiles: Float64Array[];
  times: Float64Array;
  aliased: boolean[];
}

/** Resamples the subjects, and estimates the censoring curve, the coefficients and the baseline afresh. */
export const bootstrapDraws = defineTask(
  import.meta.url,
  "bootstrapDraws",
  ({ outcome, x, profiles, times, aliased, ...target }: Target & Original) => {
    const counts = new Float64Array(x.rows);
    return (random) => {
      const rows = drawnRows(drawCaseWeights(random, counts));
      const drawn = subsetOf(outcome, rows);
      if (!drawn.status.includes(EVENT)) return deviations(target);
      const fit = fitFineGray(drawn, gatherRows(x, rows), { variance: "model" });
      return deviations(target, isLike(fit, aliased) ? incidencesAt(fit, profiles, times) : undefined);
    };
  },
);

/** A fit's incidence for each profile, read as a step function. */
export function incidencesAt(fit: ReturnType<typeof fitFineGray>, profiles: Float64Array[], times: Float64Array) {
  const curves = zeros(profiles.length, times.length);
  const passed = times.map((time) => countAtMost(fit.design.sets.times, time));
  for (const [m, profile] of profiles.entries()) {
    const hazard = cumulativeHazard(fit, { x: profile });
    row(curves, m).set(passed.map((count) => (count > 0 ? -Math.expm1(-hazard[count - 1]) : 0)));
  }
  return curves;
}
