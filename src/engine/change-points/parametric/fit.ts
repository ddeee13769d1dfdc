import { dot, sum, tabulate } from "../../../math/arrays.js";
import { dampedNewton, type LocalMaximum } from "../../../math/damped-newton.js";
import { diagonal, type Matrix, tabulateMatrix } from "../../../math/matrix.js";
import { newton } from "../../../math/newton.js";
import { mean } from "../../../math/summary.js";
import { defineChains } from "../../mcmc/chains.js";
import { chainAtMode, type Mode } from "../../mcmc/metropolis.js";
import { withIntercept } from "../../regression/logistic.js";
import { type Scaling, standardize, standardizeRow } from "../../regression/standardize.js";
import type { Survival } from "../../survival/outcome.js";
import { type Distribution, LAWS } from "./laws.js";
import { likelihoodOf, rowLogLiksOf, type Scaled } from "./likelihood.js";

/** What all the distributions share. Fits work on times of mean 1 and on the standardised columns that are not aliased. */
export interface Problem {
  data: Scaled;
  timeScale: number;
  scaling: Scaling;
  /** The indexes of the covariates' columns that are fitted. */
  kept: number[];
  /** For each covariate's column. */
  aliased: boolean[];
  infinite: boolean[];
  /** The exponential fit's coefficients, as logarithms of the mean time. */
  start: Float64Array;
}

/** The prior variance of the generalised gamma's q. The other terms have flat priors. */
const Q_VARIANCE = 4;
/** A shape with a larger standard error has run away. */
const RUNAWAY = 100;
/** So slight a penalty stops a coefficient on its way to infinity, and leaves the others at their limits. */
const TETHER = 1e-7;

/** The exponential's likelihood is concave, so its fit tells the aliased and the infinite coefficients for all. */
export function prepareProblem({ time, status, entry }: Survival, covariates: Matrix): Problem {
  const timeScale = mean(time);
  const [ends, starts] = [rescaled(time, timeScale), entry && rescaled(entry, timeScale)];
  const { x: standardized, ...scaling } = standardize(covariates);
  const all: Scaled = {
    ...ends,
    status,
    entry: starts?.time,
    logEntry: starts?.logTime,
    x: withIntercept(standardized),
  };
  const initial = Math.log((sum(all.time) - sum(all.entry ?? [])) / sum(status));
  const exponential = newton(likelihoodOf(all, "exponential"), new Float64Array(all.x.columns).with(0, initial));
  const columns = [...exponential.aliased.keys()].filter((j) => !exponential.aliased[j]);
  const { rows, columns: width, values } = all.x;
  const x =
    columns.length < width ? tabulateMatrix(rows, columns.length, (i, k) => values[i * width + columns[k]]) : all.x;
  return {
    data: { ...all, x },
    timeScale,
    scaling,
    kept: columns.slice(1).map((j) => j - 1),
    aliased: exponential.aliased.slice(1),
    infinite: exponential.infinite.slice(1),
    start: Float64Array.from(columns, (j) => exponential.estimate[j]),
  };
}

function rescaled(times: Float64Array, unit: number) {
  const [time, logTime] = [new Float64Array(times.length), new Float64Array(times.length)];
  for (let i = 0; i < times.length; i++) {
    time[i] = times[i] / unit;
    logTime[i] = Math.log(time[i]);
  }
  return { time, logTime };
}

function logPrior(distribution: Distribution, parameters: Float64Array): number {
  return distribution === "gengamma" ? -(parameters[parameters.length - 1] ** 2) / (2 * Q_VARIANCE) : 0;
}

/**
 * The maximum of the likelihood, or with `hasPrior` of the posterior, on the problem's scales. The generalised gamma
 * starts from both the Weibull and the lognormal fit. O(np²) an iteration.
 */
export function fitDistribution(problem: Problem, distribution: Distribution, hasPrior = false): LocalMaximum {
  const { data, start } = problem;
  const rowLogLiks = rowLogLiksOf(data, distribution);
  const likelihoodAt = likelihoodOf(data, distribution);
  const size = start.length + LAWS[distribution].terms.length;
  const precisions = tabulate(size, (j) => {
    if (hasPrior && distribution === "gengamma" && j === size - 1) return 1 / Q_VARIANCE;
    return problem.infinite[problem.kept[j - 1]] ? TETHER : 0;
  });
  const prior = (point: Float64Array) =>
    -dot(
      precisions,
      point.map((value) => value * value),
    ) / 2;
  const evaluate = (point: Float64Array) => {
    const { logLik, score, information } = likelihoodAt(point);
    for (const [j, precision] of precisions.entries()) {
      score[j] -= precision * point[j];
      information.values[j * size + j] += precision;
    }
    return { logLik: logLik + prior(point), score, information };
  };
  const climb = (from: number[]) => {
    const fit = dampedNewton(evaluate, (point) => sum(rowLogLiks(point)) + prior(point), Float64Array.from(from));
    const isBounded = diagonal(fit.covariance)
      .subarray(start.length)
      .every((variance) => variance < RUNAWAY ** 2);
    return { ...fit, logLik: fit.logLik - prior(fit.estimate), converged: fit.converged && isBounded };
  };
  if (distribution === "gompertz") return climb([...start.map((value) => -value), 0]);
  if (distribution !== "gengamma") return climb([...start, ...LAWS[distribution].terms.map(() => 0)]);
  const fits = [
    climb([...fitDistribution(problem, "weibull").estimate, 1]),
    climb([...fitDistribution(problem, "lognormal").estimate, 0]),
  ];
  const heightOf = ({ logLik, converged }: LocalMaximum) => (logLik || -Infinity) + (converged ? 1e-6 : 0);
  return heightOf(fits[1]) > heightOf(fits[0]) ? fits[1] : fits[0];
}

/** The intercept, each covariate's coefficient (0 if aliased) and the shapes, in the units of the data. It is affine. */
export function inDataUnits(
  { timeScale, scaling, kept, start }: Problem,
  distribution: Distribution,
  parameters: Float64Array,
): Float64Array {
  const slopes = scaling.scale.map((scale, j) => (kept.includes(j) ? parameters[kept.indexOf(j) + 1] / scale : 0));
  const isRate = distribution === "gompertz";
  const intercept = parameters[0] - dot(slopes, scaling.centre) + (isRate ? -1 : 1) * Math.log(timeScale);
  return Float64Array.of(
    intercept,
    ...slopes,
    ...parameters.subarray(start.length).map((shape) => (isRate ? shape / timeScale : shape)),
  );
}

/** The cumulative hazard and the hazard for these covariates, in the units of the data. */
export function curveOf(
  { timeScale, scaling, kept, start }: Problem,
  distribution: Distribution,
  parameters: Float64Array,
  profile: Float64Array,
) {
  const standardized = standardizeRow(profile, scaling);
  const location = kept.reduce((total, j, k) => total + standardized[j] * parameters[k + 1], parameters[0]);
  const law = LAWS[distribution].at(parameters.subarray(start.length));
  const cumulative = (time: number) => -law.logSurvival(time / timeScale, Math.log(time / timeScale), location);
  const logDensity = (time: number) => law.logDensity(time / timeScale, Math.log(time / timeScale), location);
  return {
    cumulative,
    hazard: (time: number, known = cumulative(time)) => Math.exp(logDensity(time) + known) / timeScale,
  };
}

export const parametricChains = defineChains(
  import.meta.url,
  "parametricChains",
  ({ data, distribution, mode }: { data: Scaled; distribution: Distribution; mode: Mode }) => {
    const rowLogLiks = rowLogLiksOf(data, distribution);
    const logDensity = (point: Float64Array) => sum(rowLogLiks(point)) + logPrior(distribution, point);
    return (random) => chainAtMode(logDensity, mode, random);
  },
);
