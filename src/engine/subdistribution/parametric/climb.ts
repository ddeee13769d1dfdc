import { dot, evenIndexes, gather, maximum } from "../../../math/arrays.js";
import { cholesky, inverse, solve } from "../../../math/cholesky.js";
import { dampedNewton } from "../../../math/damped-newton.js";
import { diagonal, gatherRows, type Matrix, multiplyVector, tabulateMatrix } from "../../../math/matrix.js";
import type { Likelihood } from "../../../math/newton.js";
import { numericalInformation, type Objective, quasiNewton } from "../../../math/quasi-newton.js";
import { defineTask } from "../../task.js";
import { logLikelihood, type Model, type Observations, placesOf } from "./likelihood.js";
import { plainLikelihood } from "./plain.js";

/** A likelihood to maximise over the parameters at the places `free`. */
export interface Problem {
  model: Model;
  data: Observations;
  free: number[];
}

export interface Summit {
  parameters: Float64Array;
  logLik: number;
  /** Of the free parameters, once the maximum is known to be exact and identified. */
  covariance?: Matrix;
}

function withFree({ free }: Problem, parameters: Float64Array, values: Float64Array): Float64Array {
  const all = parameters.slice();
  for (const [j, place] of free.entries()) all[place] = values[j];
  return all;
}

function objectiveOf(problem: Problem, fixed: Float64Array, scale: number): Objective {
  const whole = new Float64Array(fixed.length);
  return (point, gradient) => {
    const value = logLikelihood(problem.model, problem.data, withFree(problem, fixed, point), whole);
    for (const [j, place] of problem.free.entries())
      gradient[j] = Number.isFinite(value) ? scale * whole[place] : Number.NaN;
    return scale * value;
  };
}

const MAX_HALVINGS = 40;
const MANY_ROWS = 10_000;

/** The local maximum above a start: by Newton's method for the plain model, or else by quasi-Newton. */
export function climb(problem: Problem, from: Float64Array): Summit {
  const exact = isPlain(problem, from) && newtonSummit(problem, pilotSummit(problem, from) ?? from);
  if (exact) return exact;
  const { model, data, free } = problem;
  const gradient = new Float64Array(from.length);
  const start = possibleStart(model, from, (parameters) => logLikelihood(model, data, parameters, gradient));
  const n = data.time.length;
  const limits = { tolerance: 1e-6, maxIterations: 300 };
  const { estimate, value } = quasiNewton(objectiveOf(problem, start, 1 / n), gather(start, free), limits);
  return { parameters: withFree(problem, start, estimate), logLik: n * value };
}

/** An impossible start has every κ halved until it is not. */
function possibleStart(model: Model, from: Float64Array, logLik: (parameters: Float64Array) => number): Float64Array {
  const start = from.slice();
  for (let halvings = 0; halvings < MAX_HALVINGS && !Number.isFinite(logLik(start)); halvings++) {
    for (let c = 0; c < model.causes; c++) start[placesOf(model).shape(c)] -= Math.LN2;
  }
  return start;
}

function isPlain({ model, free }: Problem, parameters: Float64Array): boolean {
  const places = placesOf(model);
  const phis = Array.from({ length: model.causes }, (_, c) => places.phi(c));
  return (
    model.distribution === "gompertz" &&
    !free.includes(places.lambda) &&
    phis.every((place) => parameters[place] === 0 && !free.includes(place))
  );
}

/** Nothing unless the maximum is finite and identified. */
function newtonSummit(problem: Problem, from: Float64Array): Summit | undefined {
  const { model, data, free } = problem;
  const evaluate = plainLikelihood(model, data, free);
  // The last point is remembered, as a step is first tried and then taken, and the final one is too short to need a pass.
  let last: { point: Float64Array; found: Likelihood } | undefined;
  const at = (point: Float64Array) => {
    const near = last && nudged(last.found, last.point, point);
    if (near) return near;
    last = { point, found: evaluate(withFree(problem, from, point)) };
    return last.found;
  };
  const start = possibleStart(model, from, (parameters) => at(gather(parameters, free)).logLik);
  const { estimate, logLik, converged } = dampedNewton(at, (point) => at(point).logLik, gather(start, free));
  const covariance = converged ? covarianceAtSummit(at(estimate)) : undefined;
  return covariance && { parameters: withFree(problem, from, estimate), logLik, covariance };
}

const NUDGE = 1e-9;

/** The likelihood after a step so short that only the score changes, if it is one. */
function nudged(found: Likelihood, from: Float64Array, to: Float64Array): Likelihood | undefined {
  const step = to.map((value, j) => value - from[j]);
  if (!step.every((value) => Math.abs(value) < NUDGE)) return undefined;
  const fall = multiplyVector(found.information, step);
  return { ...found, score: found.score.map((value, j) => value - fall[j]) };
}

/** With many rows, the early steps are taken on every tenth. */
function pilotSummit(problem: Problem, from: Float64Array): Float64Array | undefined {
  const { time, status, x } = problem.data;
  if (time.length < MANY_ROWS) return undefined;
  const rows = evenIndexes(time.length, Math.round(time.length / 10));
  const data = { time: gather(time, rows), status: gather(status, rows), x: gatherRows(x, rows) };
  return newtonSummit({ ...problem, data }, from)?.parameters;
}

export const climbs = defineTask(
  import.meta.url,
  "climbs",
  ({ problem, starts }: { problem: Problem; starts: Float64Array[] }) =>
    (_, index) =>
      climb(problem, starts[index]),
);

const MAX_STEPS = 25;
const CONVERGED = 1e-12;
/** Where a parameter runs off, the likelihood settles while the steps stay longer than this. */
const SHORT_STEP = 1e-3;
const LEAST_EIGENVALUE = 1e-8;

/** Finishes by Newton's method. The covariance, of the free parameters, is absent if they are not identified. */
export function polish(problem: Problem, summit: Summit): Summit {
  if (summit.covariance) return summit;
  const objective = objectiveOf(problem, summit.parameters, 1);
  let point = gather(summit.parameters, problem.free);
  const score = new Float64Array(point.length);
  let logLik = objective(point, score);
  const reached = () => ({ parameters: withFree(problem, summit.parameters, point), logLik });
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const information = numericalInformation(objective, point);
    if (!isWellConditioned(information)) break;
    const covariance = covarianceAtSummit({ score, information });
    if (covariance) return { ...reached(), covariance };
    const step = solve(cholesky(information), score);
    const lowest = logLik - 1e-12 * Math.abs(logLik);
    const along = (halvings: number) => point.map((value, j) => value + step[j] / 2 ** halvings);
    let halvings = 0;
    while (halvings < MAX_HALVINGS && !(objective(along(halvings), score) >= lowest)) halvings++;
    if (halvings === MAX_HALVINGS) break;
    point = along(halvings);
    logLik = objective(point, score);
  }
  return reached();
}

/** The inverse information, if no step is left to take and the parameters are identified. */
function covarianceAtSummit({ score, information }: Omit<Likelihood, "logLik">): Matrix | undefined {
  if (!isWellConditioned(information)) return undefined;
  const factor = cholesky(information);
  const step = solve(factor, score);
  return dot(step, score) < CONVERGED && maximum(step.map(Math.abs)) < SHORT_STEP ? inverse(factor) : undefined;
}

/** Whether, scaled to a unit diagonal, it has no eigenvalue below the bound. */
function isWellConditioned(information: Matrix): boolean {
  const { rows: size, values } = information;
  const roots = diagonal(information).map(Math.sqrt);
  const shifted = tabulateMatrix(size, size, (j, k) => {
    return values[j * size + k] / (roots[j] * roots[k]) - (j === k ? LEAST_EIGENVALUE : 0);
  });
  return cholesky(shifted).rank === size;
}
