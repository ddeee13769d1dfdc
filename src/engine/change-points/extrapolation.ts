import { countAtMost, evenIndexes, tabulate } from "../../math/arrays.js";
import { mean } from "../../math/summary.js";
import { restrictedMean } from "../classic/survival-summaries.js";
import { PredictiveCriteria } from "../mcmc/criteria.js";
import { curveAt } from "../survival/curve.js";
import type { Grouping } from "../survival/outcome.js";
import { kaplanMeier } from "../survival/product-limit.js";
import type { RiskTable } from "../survival/risk-table.js";

const DISTANCE_POINTS = 1000;

/** A curve known on an ascending grid, joined by straight lines. */
export interface Polyline {
  times: Float64Array;
  values: Float64Array;
}

function valueAt({ times, values }: Polyline, time: number): number {
  const k = Math.min(countAtMost(times, time), times.length - 1);
  return values[k - 1] + ((values[k] - values[k - 1]) * (time - times[k - 1])) / (times[k] - times[k - 1]);
}

/** By the trapezoid rule, up to a horizon that is on the grid. */
export function areaUnder({ times, values }: Polyline, horizon: number): number {
  let area = 0;
  for (let k = 1; times[k] <= horizon; k++) area += ((values[k] + values[k - 1]) / 2) * (times[k] - times[k - 1]);
  return area;
}

/** The area under the Kaplan-Meier curve, and between it and a fitted curve. NaN if the horizon is beyond what it knows. */
export function observedUpTo(risk: RiskTable, horizon: number) {
  const survival = kaplanMeier(risk);
  const midpoints = tabulate(DISTANCE_POINTS, (j) => ((j + 0.5) * horizon) / DISTANCE_POINTS);
  const area = restrictedMean(risk, survival, horizon).estimate;
  return {
    area,
    distanceTo: (fitted: Polyline) =>
      Number.isNaN(area)
        ? area
        : horizon * mean(midpoints.map((time) => Math.abs(valueAt(fitted, time) - curveAt(survival, time).estimate))),
  };
}

/** The criteria use every draw up to this many terms in all, and beyond that evenly spaced ones. */
const MOST_TERMS = 2e6;
const LEAST_DRAWS = 500;

/** WAIC and the pseudo-marginal likelihood. A subject's rows count as one observation. */
export function criteriaOf<Draw>(
  draws: readonly Draw[],
  rowLogLiks: (draw: Draw) => Float64Array,
  rows: number,
  subjects?: Grouping,
) {
  const criteria = new PredictiveCriteria(subjects?.count ?? rows);
  const totals = new Float64Array(subjects?.count ?? 0);
  for (const k of evenIndexes(draws.length, Math.max(Math.floor(MOST_TERMS / rows), LEAST_DRAWS))) {
    const terms = rowLogLiks(draws[k]);
    if (subjects) totals.fill(0);
    if (subjects) for (let i = 0; i < rows; i++) totals[subjects.index[i]] += terms[i];
    criteria.add(subjects ? totals : terms);
  }
  return criteria.result();
}
