import { dot, gather, maximum } from "../../../math/arrays.js";
import { cholesky, inverse, solve } from "../../../math/cholesky.js";
import { diagonal, type Matrix, tabulateMatrix } from "../../../math/matrix.js";
import { numericalInformation, type Objective, quasiNewton } from "../../../math/quasi-newton.js";
import { defineTask } from "../../task.js";
import { logLikelihood, type Model, type Observations, placesOf } from "./likelihood.js";

/** A likelihood to maximise over the parameters at the places `free`. */
export interface Problem {
  model: Model;
  data: Observations;
  free: number[];
}

export interface Summit {
  parameters: Float64Array;
  logLik: number;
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

/** The local maximum above a start, by quasi-Newton. An impossible start first has every κ halved until it is not. */
export function climb(problem: Problem, from: Float64Array): Summit {
  const { model, data, free } = problem;
  const start = from.slice();
  const isPossible = () => Number.isFinite(logLikelihood(model, data, start, new Float64Array(start.length)));
  for (let halvings = 0; halvings < MAX_HALVINGS && !isPossible(); halvings++) {
    for (let c = 0; c < model.causes; c++) start[placesOf(model).shape(c)] -= Math.LN2;
  }
  const n = data.time.length;
  const limits = { tolerance: 1e-6, maxIterations: 300 };
  const { estimate, value } = quasiNewton(objectiveOf(problem, start, 1 / n), gather(start, free), limits);
  return { parameters: withFree(problem, start, estimate), logLik: n * value };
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
export function polish(problem: Problem, summit: Summit): Summit & { covariance?: Matrix } {
  const objective = objectiveOf(problem, summit.parameters, 1);
  let point = gather(summit.parameters, problem.free);
  const score = new Float64Array(point.length);
  let logLik = objective(point, score);
  const reached = () => ({ parameters: withFree(problem, summit.parameters, point), logLik });
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const information = numericalInformation(objective, point);
    if (!isWellConditioned(information)) break;
    const factor = cholesky(information);
    const step = solve(factor, score);
    if (dot(step, score) < CONVERGED && maximum(step.map(Math.abs)) < SHORT_STEP) {
      return { ...reached(), covariance: inverse(factor) };
    }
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

/** Whether, scaled to a unit diagonal, it has no eigenvalue below the bound. */
function isWellConditioned(information: Matrix): boolean {
  const { rows: size, values } = information;
  const roots = diagonal(information).map(Math.sqrt);
  const shifted = tabulateMatrix(size, size, (j, k) => {
    return values[j * size + k] / (roots[j] * roots[k]) - (j === k ? LEAST_EIGENVALUE : 0);
  });
  return cholesky(shifted).rank === size;
}
