import { dot, largestSize, multiplyEach, tabulate } from "../../math/arrays.js";
import { type Matrix, tabulateMatrix, weightedRowSum, zeros } from "../../math/matrix.js";
import { solveSquare } from "../../math/square-system.js";
import { type Problem, sweep } from "./sweep.js";

interface Constants {
  /** The constant effects. */
  gamma: Float64Array;
  /** The derivative of their equations. */
  jacobian: Matrix;
}

export interface VaryingFit extends Constants {
  path: Matrix;
  converged: boolean;
}

const MOST_ITERATIONS = 50;
const DIFFERENCE = 1e-4;
/** A standardised coefficient with a variance like this is on its way to infinity. */
const UNBOUNDED = 1e4;

/**
 * Solves Σ weight × V × residual = 0 for the constant effects (Soh 2019, equation 4.4) by Broyden's method, with a sweep for
 * each evaluation. The derivative is renewed by differences when progress stalls. A resample starts `near` the estimate.
 */
export function fitVarying(problem: Problem, weight = problem.weight, near?: Constants): VaryingFit {
  const q = problem.constant.columns;
  const evaluate = (gamma: Float64Array) => {
    const { path, residual } = sweep(problem, weight, gamma);
    return { gamma, path, score: weightedRowSum(problem.constant, multiplyEach(residual, weight)) };
  };
  let current = evaluate(near?.gamma ?? new Float64Array(q));
  if (q === 0) return { ...current, jacobian: zeros(0, 0), converged: true };
  const differentiate = () => {
    const moved = Array.from(current.gamma, (value, k) => evaluate(current.gamma.with(k, value + DIFFERENCE)).score);
    return tabulateMatrix(q, q, (j, k) => (moved[k][j] - current.score[j]) / DIFFERENCE);
  };
  let jacobian = near?.jacobian ?? differentiate();
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const newton = solveSquare(jacobian, current.score);
    const size = largestSize(newton);
    if (!Number.isFinite(size)) break;
    if (size < (near ? 1e-5 : 1e-9)) {
      if (near) return { ...current, jacobian, converged: true };
      jacobian = differentiate();
      return { ...current, jacobian, converged: isBounded(jacobian) };
    }
    const before = current;
    const length = dot(before.score, before.score);
    for (let share = Math.min(1, 1 / size), halvings = 0; halvings < 6; halvings++, share /= 2) {
      current = evaluate(before.gamma.map((value, k) => value - share * newton[k]));
      if (dot(current.score, current.score) < length) break;
    }
    jacobian =
      dot(current.score, current.score) < length / 2 ? secantUpdate(jacobian, before, current) : differentiate();
  }
  return { ...current, jacobian, converged: false };
}

type Point = { gamma: Float64Array; score: Float64Array };

/** The least change of the derivative that makes it agree with the last step (Broyden 1965). */
function secantUpdate({ rows: q, values }: Matrix, before: Point, after: Point): Matrix {
  const step = after.gamma.map((value, k) => value - before.gamma[k]);
  const miss = tabulate(q, (j) => after.score[j] - before.score[j] - dot(values.subarray(j * q, (j + 1) * q), step));
  const length = dot(step, step);
  return tabulateMatrix(q, q, (j, k) => values[j * q + k] + (miss[j] * step[k]) / length);
}

function isBounded(jacobian: Matrix): boolean {
  const zero = new Float64Array(jacobian.rows);
  return zero.every((_, k) => largestSize(solveSquare(jacobian, zero.with(k, 1))) < UNBOUNDED);
}
