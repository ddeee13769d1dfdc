import gammaln from "@stdlib/math-base-special-gammaln";
import type { MonotonePosterior } from "../../../engine/bayesian/monotone/posterior.js";
import { predictRows } from "../../../engine/bayesian/monotone/sampler.js";
import { allDraws, type ChainRun, drawsOf, pooled } from "../../../engine/mcmc/chains.js";
import { EVENT } from "../../../engine/survival/outcome.js";
import { dot, evenIndexes, maximum, minimum, sum, tabulate } from "../../../math/arrays.js";
import { multiplyVector } from "../../../math/matrix.js";
import { mean, standardDeviation } from "../../../math/summary.js";
import type { Context } from "../../define.js";
import { INTERCEPT } from "../../shared/coefficients.js";
import type { Monitored } from "../../shared/mcmc.js";
import { credibleRow, evenTimes } from "../posteriors.js";
import { densityRows, normalPriorOf, properNormalDensity } from "../priors.js";
import { residualCurve } from "../residuals.js";
import type { Data, Options } from "./shape.js";

/** One model's chains. Their coefficients are those of columns divided by `scale`, the intercept first. */
export interface Sampled {
  model: string;
  posterior: MonotonePosterior;
  runs: ChainRun[];
  scale: number[];
}

const FIGURE_DRAWS = 1000;

/** The draws of each number that `values` computes from a point, the maps being set to it. */
function derived(
  posterior: MonotonePosterior,
  points: Float64Array[],
  values: (point: Float64Array) => ArrayLike<number>,
) {
  const columns: Float64Array[] = [];
  for (const [k, point] of points.entries()) {
    posterior.setWeights(point);
    const own = values(point);
    for (let j = 0; j < own.length; j++) {
      columns[j] ??= new Float64Array(points.length);
      columns[j][k] = own[j];
    }
  }
  return columns;
}

export function parameterTables({ design }: Data, options: Options, { model, posterior, runs, scale }: Sampled) {
  const { level, components, concentration } = options;
  const { terms } = design.layout;
  const coefficients = [INTERCEPT, ...terms].map(({ name }, j) => ({
    name,
    chains: drawsOf(runs, j).map((draws) => draws.map((value) => value / scale[j])),
  }));
  const parts = (["baseline", "link"] as const).filter((part) => posterior.model.free[part]);
  const weights = parts.flatMap((part) => {
    const byChain = runs.map((run) => derived(posterior, allDraws([run]), () => posterior[part].weights));
    return byChain[0].map((_, l) => ({
      part,
      component: l + 1,
      name: `${part}[${l + 1}]`,
      chains: byChain.map((own) => own[l]),
    }));
  });
  const all: Monitored[] = [...coefficients, ...weights];
  const scores = all.map(({ chains }) => {
    const draws = pooled(chains);
    const [centre, spread] = [mean(draws), standardDeviation(draws)];
    return draws.map((value) => (value - centre) / spread);
  });
  const prior = normalPriorOf(options.prior, terms);
  const rest = concentration * (components - 1);
  const logBeta = gammaln(concentration) + gammaln(rest) - gammaln(concentration + rest);
  const weightPrior = (w: number) =>
    Math.exp((concentration - 1) * Math.log(w) + (rest - 1) * Math.log1p(-w) - logBeta);
  const densityOf = ({ name, chains }: Monitored, density: (value: number) => number) =>
    densityRows(pooled(chains), density).map((row) => ({ parameter: name, ...row }));
  return {
    monitored: all.map(({ name, chains }) => ({ name: `${model}:${name}`, chains })),
    coefficients: coefficients.map(({ name, chains }) => ({ model, term: name, ...credibleRow(chains, level) })),
    weights: weights.map(({ part, component, chains }) => ({ model, part, component, ...credibleRow(chains, level) })),
    correlations: all.flatMap(({ name: second }, k) =>
      all.slice(0, k).map(({ name: first }, j) => {
        return { model, first, second, estimate: dot(scores[j], scores[k]) / (scores[j].length - 1) };
      }),
    ),
    densities: [
      ...coefficients
        .slice(1)
        .flatMap((one, j) => densityOf(one, (value) => properNormalDensity(value, prior.mean[j], prior.sd[j]))),
      ...weights.flatMap((one) => densityOf(one, weightPrior)),
    ],
  };
}

export function curveTables(
  { model, posterior, runs }: Sampled,
  profiles: { name: string; x: Float64Array }[],
  times: number[],
  level: number,
) {
  const { baseline, link } = posterior;
  const points = allDraws(runs);
  const thinned = evenIndexes(points.length, FIGURE_DRAWS).map((k) => points[k]);
  const baselineRows = (at: number[], from: Float64Array[]) => {
    const { basis, pace } = posterior.timeBasis(at);
    const columns = derived(posterior, from, ([intercept]) => {
      const relative = link.at(Math.exp(intercept));
      const values: number[] = [];
      for (let t = 0; t < at.length; t++)
        values.push(baseline.atBasis(basis, t) * relative, baseline.slope * pace[t] * relative);
      return values;
    });
    return ["cumulativeHazard", "hazard"].flatMap((measure, m) =>
      at.map((time, t) => ({ model, measure, time, ...credibleRow(columns[2 * t + m], level) })),
    );
  };
  const { basis } = posterior.timeBasis(times);
  const predictions = profiles.flatMap(({ name: profile, x }) => {
    const columns = derived(posterior, points, (point) => {
      const relative = link.at(Math.exp(dot(x, point)));
      return times.map((_, t) => Math.exp(-baseline.atBasis(basis, t) * relative));
    });
    return times.map((time, t) => ({ model, profile, time, ...credibleRow(columns[t], level) }));
  });
  const linkRows = () => {
    const { x } = posterior.model;
    const slopes = tabulate(x.columns, (j) => (j === 0 ? 0 : mean(thinned.map((point) => point[j]))));
    const fitted = multiplyVector(x, slopes);
    const grid = [...new Set(evenTimes(maximum(fitted) - minimum(fitted), 30).map((step) => minimum(fitted) + step))];
    const columns = derived(posterior, thinned, ([intercept]) =>
      grid.map((index) => link.at(Math.exp(intercept + index)) / (link.at(Math.exp(intercept)) * Math.exp(index))),
    );
    return grid.map((index, k) => ({ model, index, ...credibleRow(columns[k], level) }));
  };
  return {
    predictions,
    baseline: baselineRows(times, points),
    baselineCurve: baselineRows(evenTimes(maximum(posterior.model.outcome.time), 50).slice(1), thinned),
    link: posterior.model.free.link ? linkRows() : [],
  };
}

/** Below this many effective draws, a harmonic mean is not to be relied on. */
const STABLE = 100;

export function fitTables(
  { outcome, rowNumbers }: Data,
  { individuals }: Options,
  { model, posterior, runs }: Sampled,
  context: Context,
) {
  const { criteria, residuals } = predictRows(posterior, allDraws(runs));
  const ordinates = Array.from(rowNumbers, (_, i) => criteria.ordinates(i));
  const logs = ordinates.map(({ logCpo }) => logCpo);
  return {
    unstable: Array.from(rowNumbers.filter((_, i) => ordinates[i].ess < STABLE)),
    cpo: context.thin(individuals === "none" ? 0 : logs.length).map((i) => {
      const [time, event] = individuals === "full" ? [outcome.time[i], outcome.status[i]] : [null, null];
      const { logCpo, logOrdinate, ess } = ordinates[i];
      return { model, row: rowNumbers[i], time, event, cpo: Math.exp(logCpo), ess, ordinate: Math.exp(logOrdinate) };
    }),
    summary: {
      model,
      parameters: runs[0].draws.columns,
      deviance: criteria.deviance,
      lpml: sum(logs),
      censored: Math.exp(sum(logs.filter((_, i) => outcome.status[i] !== EVENT))),
    },
    residualCurve: residualCurve(model, residuals, outcome.status),
  };
}
