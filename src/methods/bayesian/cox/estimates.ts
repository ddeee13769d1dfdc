import { MEAN, VARIANCE } from "../../../engine/bayesian/process/baseline.js";
import { likeliestBaseline } from "../../../engine/bayesian/process/likeliest.js";
import type { ProcessPosterior } from "../../../engine/bayesian/process/posterior.js";
import type { ProcessExtra, Target } from "../../../engine/bayesian/process/sampler.js";
import { slotsOf } from "../../../engine/bayesian/process/slots.js";
import { VagueBaseline } from "../../../engine/bayesian/process/vague.js";
import { type ChainRun, drawsOf, pooled } from "../../../engine/mcmc/chains.js";
import { linearPredictor } from "../../../engine/regression/standardize.js";
import type { LocalMaximum } from "../../../math/damped-newton.js";
import { mean } from "../../../math/summary.js";
import type { Context } from "../../define.js";
import { coefficientRows } from "../../shared/coefficients.js";
import { waldInterval } from "../../shared/wald.js";
import { credibleRow, curveTimes, UNKNOWN } from "../posteriors.js";
import { densityRows, normalPriorOf, properNormalDensity } from "../priors.js";
import { type Fitted, isFinitePeak } from "./model.js";
import type { Data, Options } from "./shape.js";

type Runs = ChainRun<ProcessExtra>[];

function peakRow({ estimate, covariance }: LocalMaximum, j: number, scale: Float64Array) {
  return { estimate: estimate[j] / scale[j], se: Math.sqrt(covariance.values[j * (estimate.length + 1)]) / scale[j] };
}

export function coefficientTables(
  { design }: Data,
  options: Options,
  fit: Fitted,
  posterior: ProcessPosterior,
  runs: Runs,
) {
  const { terms } = design.layout;
  const prior = normalPriorOf(options.prior, terms);
  const each = terms.map(({ name: term }, j) => {
    const draws = pooled(drawsOf(runs, j)).map((value) => value / fit.scaling.scale[j]);
    const { estimate, se, lower, upper } = credibleRow(draws, options.level);
    const ratios = { ratio: Math.exp(estimate), lower: Math.exp(lower), upper: Math.exp(upper) };
    const peak = peakRow(fit.mode, j, fit.scaling.scale);
    const density = densityRows(draws, (value) => properNormalDensity(value, prior.mean[j], prior.sd[j]));
    return {
      coefficient: { term, estimate, se, ...ratios, probability: mean(draws.map((value) => Number(value < 0))) },
      mode: { term, ...peak, skewness: posterior.skewness(fit.mode, j) },
      density: density.map((row) => ({ term, ...row, normal: properNormalDensity(row.value, peak.estimate, peak.se) })),
    };
  });
  return {
    coefficients: each.map(({ coefficient }) => coefficient),
    mode: each.map(({ mode }) => mode),
    densities: each.flatMap(({ density }) => density),
  };
}

export function sensitivityRows({ design }: Data, { sensitivity, level }: Options, fit: Fitted, context: Context) {
  const { terms } = design.layout;
  if (!fit.parametric || terms.length === 0) return [];
  const rowsOf = (model: string, weight: number | null, peak: LocalMaximum) =>
    terms.map(({ name: term }, j) => {
      const { estimate, se } = isFinitePeak(peak) ? peakRow(peak, j, fit.scaling.scale) : UNKNOWN;
      return { model, weight, term, ...waldInterval(estimate, se, level) };
    });
  const weights = [...new Set(sensitivity)].sort((a, b) => a - b);
  const rows = [
    ...weights.flatMap((weight) => rowsOf("gamma-process", weight, fit.modeOf({ ...fit.model, weight }))),
    ...coefficientRows(terms, fit.cox, level).map(({ term, estimate, se }) => {
      const interval = Number.isFinite(se) ? waldInterval(Number(estimate), Number(se), level) : UNKNOWN;
      return { model: "cox", weight: null, term, ...interval };
    }),
    ...rowsOf("parametric", null, fit.parametric),
  ];
  if (rows.some(({ se }) => Number.isNaN(se)))
    context.warn("Some fits of the sensitivity table have no finite maximum.");
  return rows;
}

const DRAWN_STRATA = 6;

/** The baseline given the mode, beside its prior mean and the two classic estimates at the same coefficients. */
export function baselineTables({ outcome, design }: Data, fit: Fitted, posterior: ProcessPosterior, times: number[]) {
  const { model, mode } = fit;
  const { baseline } = posterior;
  posterior.logLik(mode.estimate);
  const { logRate, shape } = posterior.guessAt(mode.estimate);
  const slots = slotsOf(outcome, design.strata);
  const breslow = new VagueBaseline(slots, false);
  const origin = new Float64Array(model.x.columns);
  const weights = linearPredictor({ coefficients: mode.estimate, centre: origin }, model.x).map(Math.exp);
  breslow.logLik(weights);
  const likeliestAt = likeliestBaseline(slots, weights);
  const rowsAt = (g: number, at: number[]) => {
    const [means, variances] = [MEAN, VARIANCE].map((moment) => baseline.sum(g, at, moment));
    const [classic, likeliest] = [breslow.sum(g, at, MEAN), likeliestAt(g, at)];
    return at.map((time, k) => ({
      stratum: design.strata.names[g],
      time,
      guess: model.baseline === "gamma-process" ? Math.exp(logRate + shape * Math.log(time)) : null,
      ...(time <= baseline.knownUntil(g)
        ? { estimate: means[k], se: Math.sqrt(variances[k]), breslow: classic[k], kalbfleischPrentice: likeliest[k] }
        : { estimate: null, se: null, breslow: null, kalbfleischPrentice: null }),
    }));
  };
  const strata = [...design.strata.names.keys()];
  return {
    baseline: strata.flatMap((g) => rowsAt(g, times)),
    baselineCurve: strata
      .slice(0, DRAWN_STRATA)
      .flatMap((g) => rowsAt(g, curveTimes(model.slots, g, baseline.knownUntil(g), model.baseline === "discrete"))),
  };
}

export interface Prediction extends Target {
  profile: string;
}

/** At `times`, the mean and SD are averages of closed forms, which are more precise than those of the draws. */
export function predictionTables(targets: Prediction[], times: number[], runs: Runs, offset: number, level: number) {
  let column = offset;
  const each = targets.map(({ profile, times: own, reported }, k) => {
    const curve = own.map((time) => ({ profile, time, ...credibleRow(drawsOf(runs, column++), level) }));
    const predictions = times.map((time, t) => {
      if (t >= reported.length) return { profile, time, ...UNKNOWN };
      const row = curve[reported[t]];
      const [first, second] = (["first", "second"] as const).map((part) =>
        mean(runs.map(({ extra }) => extra?.moments[k][part][t] ?? Number.NaN)),
      );
      return row.se === 0 ? row : { ...row, estimate: first, se: Math.sqrt(Math.max(second - first ** 2, 0)) };
    });
    return { curve, predictions };
  });
  return { predictions: each.flatMap(({ predictions }) => predictions), curve: each.flatMap(({ curve }) => curve) };
}
