import { countAtMost, countBelow, tabulate } from "../../math/arrays.js";
import { cholesky, solve } from "../../math/cholesky.js";
import { crossProduct, gatherRows, type Matrix, row, zeros } from "../../math/matrix.js";
import type { Ranks } from "../../math/ranks.js";
import { type CoxFit, fitCox } from "../classic/cox/fit.js";
import { coxModel } from "../classic/cox/predict.js";
import { withIntercept } from "../regression/logistic.js";
import { linearPredictor, standardize } from "../regression/standardize.js";
import { drawnRows } from "../resampling/bootstrap.js";
import { inverseUncensored, weightsAtHorizon } from "../survival/censoring-weights.js";
import { CENSORED, EVENT, type Survival, subsetOf } from "../survival/outcome.js";
import { beranWeights } from "./neighbours.js";

/** How the chance of being uncensored is estimated (Blanche et al. 2013, section 3.4). */
export type CensoringModel =
  | { model: "km" }
  | { model: "cox" | "aalen"; x: Matrix; until: number }
  | { model: "beran"; ranks: Ranks; span: number };

/** The weights at the k-th horizon. */
type Weighting = (k: number) => Float64Array;

/** Fits the model to follow-up in the order of `sortFollowUp`. The horizons ascend. */
export function censoringWeights(
  outcome: Survival,
  censoring: CensoringModel,
  horizons: readonly number[],
  caseWeights?: Float64Array,
): Weighting {
  const { time, status } = outcome;
  const reached = horizons.map((horizon) => countAtMost(time, horizon));
  if (censoring.model === "km") {
    const inverse = inverseUncensored(status, caseWeights);
    return (k) => weightsAtHorizon(status, inverse, reached[k], caseWeights);
  }
  const counts = caseWeights ?? new Float64Array(time.length).fill(1);
  if (censoring.model === "beran") {
    const weights = beranWeights({ ...censoring, status, caseWeights: counts }, reached);
    return (k) => weights[k];
  }
  const { times, hazard } = (censoring.model === "cox" ? coxHazard : aalenHazard)(outcome, censoring, counts);
  const beforeOwn = tabulate(time.length, (i) =>
    status[i] === CENSORED ? 0 : Math.exp(hazard(i, countBelow(times, time[i]))),
  );
  return (k) => {
    const passed = countAtMost(times, horizons[k]);
    return counts.map((count, i) => count && count * (i < reached[k] ? beforeOwn[i] : Math.exp(hazard(i, passed))));
  };
}

interface Regression {
  x: Matrix;
  /** Censorings from this time on are the end of the study, and not events of the model. */
  until: number;
}

interface CensoringHazard {
  times: Float64Array;
  /** Row i's cumulative hazard over the first `passed` of the times. */
  hazard(i: number, passed: number): number;
}

/** Cox's model with censoring as the event, and Efron's rule for ties. */
export function fitCensoringCox({ time, status }: Survival, { x, until }: Regression): CoxFit {
  return fitCox(
    { time, status: status.map((code, i) => (code === CENSORED && time[i] < until ? EVENT : CENSORED)) },
    x,
  );
}

function coxHazard(outcome: Survival, { x, until }: Regression, counts: Float64Array): CensoringHazard {
  const drawn = drawnRows(counts);
  const model = coxModel(fitCensoringCox(subsetOf(outcome, drawn), { x: gatherRows(x, drawn), until }));
  const risk = linearPredictor(model, x).map(Math.exp);
  return { times: model.times, hazard: (i, passed) => (passed > 0 ? risk[i] * model.baseline[passed - 1] : 0) };
}

/**
 * Aalen's (1989) additive model: at each censoring time, least squares among those at risk, and no step where they no
 * longer span the covariates. A hazard below 0 counts as 0. O(np² + censoring times × p³).
 */
function aalenHazard(
  { time, status }: Survival,
  { x: given, until }: Regression,
  counts: Float64Array,
): CensoringHazard {
  const x = withIntercept(standardize(given).x);
  const p = x.columns;
  const fullRank = cholesky(crossProduct(x, counts)).rank;
  const atRisk = zeros(p, p);
  const censored = new Float64Array(p);
  const steps: { time: number; step: Float64Array }[] = [];
  for (let i = time.length - 1; i >= 0; i--) {
    const own = row(x, i);
    const isCounted = status[i] === CENSORED && time[i] < until;
    for (let j = 0; j < p; j++) {
      for (let k = 0; k < p; k++) atRisk.values[j * p + k] += counts[i] * own[j] * own[k];
      if (isCounted) censored[j] += counts[i] * own[j];
    }
    if (time[i - 1] === time[i] || censored[0] === 0) continue;
    const factor = cholesky(atRisk);
    if (factor.rank >= fullRank) steps.push({ time: time[i], step: solve(factor, censored) });
    censored.fill(0);
  }
  steps.reverse();
  const cumulative = new Float64Array((steps.length + 1) * p);
  for (const [k, { step }] of steps.entries()) {
    for (let j = 0; j < p; j++) cumulative[(k + 1) * p + j] = cumulative[k * p + j] + step[j];
  }
  return {
    times: Float64Array.from(steps, (step) => step.time),
    hazard(i, passed) {
      let total = 0;
      for (let j = 0; j < p; j++) total += x.values[i * p + j] * cumulative[passed * p + j];
      return Math.max(total, 0);
    },
  };
}
