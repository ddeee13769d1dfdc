import { areaUnder, criteriaOf, type Polyline } from "../../../engine/change-points/extrapolation.js";
import { curveOf, inDataUnits, type Problem } from "../../../engine/change-points/parametric/fit.js";
import type { Distribution } from "../../../engine/change-points/parametric/laws.js";
import { rowLogLiksOf } from "../../../engine/change-points/parametric/likelihood.js";
import { cumulativeOn, wideningGrid } from "../../../engine/change-points/parametric/predict.js";
import { rateAt, type StepHazard } from "../../../engine/change-points/step-hazard.js";
import { allDraws, type ChainRun } from "../../../engine/mcmc/chains.js";
import type { Grouping } from "../../../engine/survival/outcome.js";
import { countBelow, evenIndexes, sum, tabulate } from "../../../math/arrays.js";
import type { LocalMaximum } from "../../../math/damped-newton.js";
import { quadraticForm, row } from "../../../math/matrix.js";
import { integrate } from "../../../math/quadrature.js";
import { numericalJacobian } from "../../../math/quasi-newton.js";
import { mean } from "../../../math/summary.js";
import { posteriorRow } from "../../shared/mcmc.js";
import { waldInterval } from "../../shared/wald.js";
import { survivalInterval } from "../shared/rows.js";

// One distribution's numbers, by either estimator, in one form.

export interface Setting {
  problem: Problem;
  distribution: Distribution;
  level: number;
  times: readonly number[];
  /** Where the curves end. */
  end: number;
  horizon?: number;
  background?: StepHazard;
}

type Interval = ReturnType<typeof waldInterval>;

export interface Estimates {
  /** The intercept, the covariates and the shapes. */
  terms: Interval[];
  predict(profile: Float64Array): Prediction;
}

interface Prediction {
  atTimes: (Interval & { time: number; hazard: number })[];
  curve: { time: number; estimate: number; hazard: number }[];
  survival: Polyline;
  area: Interval;
}

const PLOTTED_CELLS = 50;
const PREDICTION_DRAWS = 2000;

/** What one value of the parameters implies, on a grid of `cells` that also holds the times to report and to draw. */
function predictor({ problem, distribution, times, end, background }: Setting, profile: Float64Array, cells: number) {
  const plotted = [...wideningGrid(end, PLOTTED_CELLS)];
  const last = Math.max(end, ...times);
  const beyond = background && last > end ? wideningGrid(last - end, cells).map((time) => end + time) : [];
  const cuts = background?.cuts.filter((cut) => cut < last) ?? [];
  const grid = Float64Array.from(
    new Set([...wideningGrid(end, cells), ...plotted, ...times, ...beyond, ...cuts]),
  ).sort();
  const shown = [...times, ...plotted];
  const places = shown.map((time) => countBelow(grid, time));
  const at = (parameters: Float64Array) => {
    const curve = curveOf(problem, distribution, parameters, profile);
    const cumulative = cumulativeOn(grid, curve, background);
    const hazards = shown.map((time, k) =>
      background ? Math.max(curve.hazard(time), rateAt(background, time)) : curve.hazard(time, cumulative[places[k]]),
    );
    return { curve, cumulative, hazards, survival: { times: grid, values: cumulative.map((own) => Math.exp(-own)) } };
  };
  const rows = (survival: Polyline, hazards: readonly number[], intervalAt: (k: number) => Interval) => ({
    survival,
    atTimes: times.map((time, k) => ({ time, ...intervalAt(k), hazard: hazards[k] })),
    curve: plotted.map((time, k) => ({
      time,
      estimate: survival.values[places[times.length + k]],
      hazard: hazards[times.length + k],
    })),
  });
  return { grid, places, at, rows };
}

/** Errors are by the delta method; those of survival on the scale of log H. A fit that failed gives NaN throughout. */
export function likelihoodEstimates(setting: Setting, fit: LocalMaximum): Estimates {
  const { problem, distribution, level, times, horizon, background } = setting;
  const estimate = fit.estimate.map((value) => (fit.converged ? value : Number.NaN));
  const errorsOf = (outputs: (parameters: Float64Array) => ArrayLike<number>) => {
    const jacobian = numericalJacobian(outputs, estimate);
    return tabulate(jacobian.rows, (k) => Math.sqrt(quadraticForm(fit.covariance, row(jacobian, k))));
  };
  const termsOf = (parameters: Float64Array) => inDataUnits(problem, distribution, parameters);
  const termErrors = errorsOf(termsOf);
  return {
    terms: Array.from(termsOf(estimate), (value, j) => waldInterval(value, termErrors[j], level)),
    predict(profile) {
      const { places, at, rows } = predictor(setting, profile, 2000);
      const { curve, cumulative, hazards, survival } = at(estimate);
      const errors = errorsOf((parameters) => {
        const own = at(parameters);
        return [...times.map((_, k) => own.cumulative[places[k]]), areaUnder(own.survival, horizon ?? 0)];
      });
      const integral =
        horizon && !background && fit.converged
          ? integrate((time) => Math.exp(-curve.cumulative(time)), 0, horizon)
          : 0;
      const area = horizon ? integral || areaUnder(survival, horizon) : Number.NaN;
      return {
        ...rows(survival, hazards, (k) => survivalInterval({ estimate: cumulative[places[k]], se: errors[k] }, level)),
        area: waldInterval(area, errors[times.length], level, [0, horizon ?? 0]),
      };
    },
  };
}

/** The terms and the criteria use all the draws, and predictions an even sample of them. */
export function posteriorEstimates(setting: Setting, runs: readonly ChainRun<unknown>[], subjects?: Grouping) {
  const { problem, distribution, level, horizon } = setting;
  const draws = allDraws(runs);
  const converted = runs.map((run) => allDraws([run]).map((draw) => inDataUnits(problem, distribution, draw)));
  const chains = Array.from(converted[0][0], (_, j) =>
    converted.map((chain) => tabulate(chain.length, (k) => chain[k][j])),
  );
  const sample = evenIndexes(draws.length, PREDICTION_DRAWS).map((k) => draws[k]);
  const { status } = problem.data;
  const { waic, pml } = criteriaOf(draws, rowLogLiksOf(problem.data, distribution), status.length, subjects);
  // Each event's density is per unit of rescaled time.
  const rescaling = 2 * sum(status) * Math.log(problem.timeScale);
  const estimates: Estimates = {
    terms: chains.map((own) => posteriorRow(own, level)),
    predict(profile) {
      const { grid, places, at, rows } = predictor(setting, profile, 200);
      const each = sample.map(at);
      const over = (value: (one: (typeof each)[number]) => number) => tabulate(each.length, (d) => value(each[d]));
      const survival = { times: grid, values: grid.map((_, k) => mean(over((one) => one.survival.values[k]))) };
      const hazards = places.map((_, k) => mean(over((one) => one.hazards[k])));
      return {
        ...rows(survival, hazards, (k) =>
          posteriorRow(
            over((one) => one.survival.values[places[k]]),
            level,
          ),
        ),
        area: posteriorRow(
          over((one) => (horizon ? areaUnder(one.survival, horizon) : Number.NaN)),
          level,
        ),
      };
    },
  };
  return { estimates, chains, criteria: { waic: waic + rescaling, pml: pml + rescaling } };
}
