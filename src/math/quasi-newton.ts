import { dot, largestSize } from "./arrays.js";
import { type Matrix, multiplyVector, tabulateMatrix } from "./matrix.js";

/** Returns the function's value at `point`, and writes its gradient there into `gradient`. */
export type Objective = (point: Float64Array, gradient: Float64Array) => number;

interface Point {
  estimate: Float64Array;
  value: number;
  gradient: Float64Array;
}

export interface Ascent extends Point {
  iterations: number;
  /** No element of the gradient is above the tolerance. */
  converged: boolean;
}

const MAX_TRIALS = 50;
/** No parameter moves further in the first trial of a step. */
const LONGEST_STEP = 2;
/** Differences in the value below this share of it are rounding error. */
const NOISE = 1e-12;

/**
 * Finds a local maximum by the BFGS method (Nocedal and Wright 2006, chapter 6). The parameters should be on like
 * scales. Where the value is not finite the step is shortened. O(p²) and about one evaluation an iteration.
 */
export function quasiNewton(
  objective: Objective,
  start: Float64Array,
  { maxIterations = 1000, tolerance = 1e-5 } = {},
): Ascent {
  const isFlat = ({ gradient }: Point) => gradient.every((slope) => Math.abs(slope) <= tolerance);
  let point = evaluate(objective, start);
  let inverse: Matrix | undefined;
  let iterations = 0;
  for (; iterations < maxIterations && Number.isFinite(point.value) && !isFlat(point); iterations++) {
    const next = lineSearch(objective, point, inverse ? multiplyVector(inverse, point.gradient) : point.gradient);
    if (!next && !inverse) break;
    // A direction that leads nowhere shows that the curvature learnt so far is wrong.
    inverse = next && learnCurvature(inverse, point, next);
    point = next ?? point;
  }
  return { ...point, iterations, converged: Number.isFinite(point.value) && isFlat(point) };
}

function evaluate(objective: Objective, estimate: Float64Array): Point {
  const gradient = new Float64Array(estimate.length);
  return { estimate, gradient, value: objective(estimate, gradient) };
}

/**
 * A step that meets Wolfe's conditions, by doubling and bisection. Near the maximum the rise drowns in rounding error,
 * and the slope judges the step in its place (Hager and Zhang 2005).
 */
function lineSearch(objective: Objective, from: Point, direction: Float64Array): Point | undefined {
  const initialSlope = dot(from.gradient, direction);
  if (!(initialSlope > 0)) return undefined;
  let length = Math.min(1, LONGEST_STEP / largestSize(direction));
  let [short, long] = [0, Infinity];
  let best: Point | undefined;
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    const estimate = from.estimate.map((value, j) => value + length * direction[j]);
    const point = evaluate(objective, estimate);
    const slope = dot(point.gradient, direction);
    const rise = point.value - from.value;
    const isLevel = rise >= -NOISE * Math.abs(from.value) && slope >= -0.8 * initialSlope;
    if (!Number.isFinite(rise + slope) || !(rise >= 1e-4 * length * initialSlope || isLevel)) long = length;
    else if (slope <= 0.9 * initialSlope) return point;
    else [short, best] = [length, point];
    length = long < Infinity ? (short + long) / 2 : 2 * length;
  }
  return best;
}

/** The BFGS update of the inverse of the negated Hessian. The first is a multiple of the identity. */
function learnCurvature(known: Matrix | undefined, from: Point, to: Point): Matrix | undefined {
  const step = to.estimate.map((value, j) => value - from.estimate[j]);
  const change = from.gradient.map((value, j) => value - to.gradient[j]);
  const curvature = dot(step, change);
  if (!(curvature > 0)) return known;
  const p = step.length;
  const inverse = known ?? tabulateMatrix(p, p, (j, k) => (j === k ? curvature / dot(change, change) : 0));
  const mapped = multiplyVector(inverse, change);
  const stretch = 1 + dot(change, mapped) / curvature;
  for (let j = 0; j < p; j++) {
    for (let k = 0; k < p; k++) {
      inverse.values[j * p + k] +=
        (stretch * step[j] * step[k] - step[j] * mapped[k] - mapped[j] * step[k]) / curvature;
    }
  }
  return inverse;
}

/** Element (i, j) is the derivative of output i in parameter j, by central differences. 2p evaluations. */
export function numericalJacobian(outputs: (point: Float64Array) => ArrayLike<number>, at: Float64Array): Matrix {
  const columns = Array.from(at, (value, j) => {
    const step = 1e-5 * Math.max(Math.abs(value), 1);
    const [above, below] = [outputs(at.with(j, value + step)), outputs(at.with(j, value - step))];
    return Float64Array.from(above, (high, i) => (high - below[i]) / (2 * step));
  });
  return tabulateMatrix(columns[0]?.length ?? 0, at.length, (i, j) => columns[j][i]);
}

/** The negated Hessian, from differences of the gradient: the observed information of a log-likelihood. */
export function numericalInformation(objective: Objective, at: Float64Array): Matrix {
  const { rows: p, values } = numericalJacobian((point) => evaluate(objective, point).gradient, at);
  return tabulateMatrix(p, p, (j, k) => -(values[j * p + k] + values[k * p + j]) / 2);
}
