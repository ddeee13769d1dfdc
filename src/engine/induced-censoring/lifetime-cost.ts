import { gather, indexesWhere, tabulate } from "../../math/arrays.js";
import { gatherRows, type Matrix, zeros } from "../../math/matrix.js";
import { order } from "../../math/sort.js";
import { solveSquare } from "../../math/square-system.js";
import { standardDeviation } from "../../math/summary.js";
import { PairEquations, residualDistribution } from "./cost-copula.js";
import { findCrossing } from "./crossing.js";
import { forEachEvent, type RankWeight, rankRegression, residualsOf } from "./rank-regression.js";
import { type Distribution, kaplanMeierDistribution, normalScores } from "./scores.js";

/** Time and cost are on their transformed scales, and the covariates standardised. Only the events' costs are read. */
export interface CostSample {
  time: Float64Array;
  status: Uint8Array;
  cost: Float64Array;
  x: Matrix;
}

export interface CostModel {
  beta: Float64Array;
  theta: number;
  /** The events' cost residuals, and their distribution in everyone. Neither without a finite θ. */
  margin?: Distribution & { residuals: Float64Array };
}

export interface CostFit {
  alpha: Float64Array;
  /** The share whose time residual lies beyond the last one seen. */
  beyond: number;
  /** The normal scores of the events' time residuals. */
  scores: Float64Array;
  compound: CostModel;
  copula: CostModel;
}

/** The copula regression of lifetime cost and survival (Qian 2009, chapter 2). NaN for what has no solution. O(n log n). */
export function fitLifetimeCost(sample: CostSample, weight: RankWeight, near?: Float64Array): CostFit {
  const { time, status, x } = sample;
  const alpha = rankRegression(time, status, x, weight, near);
  const events = indexesWhere(status.length, (i) => status[i] > 0);
  const lost = { beta: alpha.map(() => Number.NaN), theta: Number.NaN };
  if (!alpha.every(Number.isFinite) || events.length < 2) {
    return { alpha, beyond: Number.NaN, scores: new Float64Array(0), compound: lost, copula: lost };
  }
  const timeResiduals = tied(residualsOf(time, x, alpha));
  const distribution = kaplanMeierDistribution({ time: timeResiduals, status });
  const scores = normalScores(distribution, gather(timeResiduals, events));
  const shared = { alpha, beyond: 1 - distribution.below[distribution.below.length - 1], scores };

  const [cost, eventX] = [gather(sample.cost, events), gatherRows(x, events)];
  const equations = new PairEquations(scores, eventX);
  const modelOf = (beta: Float64Array, given?: number): CostModel => {
    if (!beta.every(Number.isFinite)) return lost;
    const residuals = tied(residualsOf(cost, eventX, beta));
    const theta = given ?? equations.association(residuals);
    if (!Number.isFinite(theta)) return { beta, theta };
    return { beta, theta, margin: { ...residualDistribution(residuals, scores, theta), residuals } };
  };
  const compound = modelOf(calibrationRegression(sample, timeResiduals, weight));
  const p = x.columns;
  if (p === 0) return { ...shared, compound, copula: compound };
  if (!compound.margin) return { ...shared, compound, copula: { ...lost, theta: compound.theta } };

  const spreads = [standardDeviation(compound.margin.residuals), Math.hypot(1, compound.theta)];
  const crossing = findCrossing(
    (point) => {
      const expected = equations.expected(point[p]);
      return equations.observed(residualsOf(cost, eventX, point.subarray(0, p))).map((total, j) => total - expected[j]);
    },
    Float64Array.of(...compound.beta, compound.theta),
    tabulate(p + 1, (j) => spreads[Number(j === p)] / Math.sqrt(events.length)),
  );
  return { ...shared, compound, copula: modelOf(crossing.slice(0, p), crossing[p]) };
}

/** At a crossing some residuals tie but for rounding. Neighbours within 1e-7 standard deviations are made equal, in place. */
function tied(residuals: Float64Array): Float64Array {
  const tolerance = 1e-7 * standardDeviation(residuals);
  let [previous, chosen] = [-Infinity, 0];
  for (const i of order(residuals)) {
    if (residuals[i] - previous > tolerance) chosen = residuals[i];
    previous = residuals[i];
    residuals[i] = chosen;
  }
  return residuals;
}

/**
 * Huang (2002): the log-rank statistics with each event marked by its cost residual, a linear system. The marks are centred,
 * since the unmarked statistics are only near 0, and the answer must not depend on the currency.
 */
function calibrationRegression(
  { status, cost, x }: CostSample,
  timeResiduals: Float64Array,
  weight: RankWeight,
): Float64Array {
  const { columns: p, values } = x;
  const factorOf = (atRisk: number) => (weight === "gehan" ? atRisk : 1);
  const eventSums = new Float64Array(p);
  let [costSum, total] = [0, 0];
  forEachEvent(timeResiduals, status, x, (i, atRisk) => {
    total += factorOf(atRisk);
    costSum += factorOf(atRisk) * cost[i];
    for (let j = 0; j < p; j++) eventSums[j] += factorOf(atRisk) * values[i * p + j];
  });
  const [slope, marks] = [zeros(p, p), new Float64Array(p)];
  forEachEvent(timeResiduals, status, x, (i, atRisk, sums) => {
    for (let j = 0; j < p; j++) {
      const contrast = factorOf(atRisk) * (values[i * p + j] - sums[j] / atRisk);
      marks[j] += contrast * (cost[i] - costSum / total);
      for (let k = 0; k < p; k++) slope.values[j * p + k] += contrast * (values[i * p + k] - eventSums[k] / total);
    }
  });
  return solveSquare(slope, marks);
}
