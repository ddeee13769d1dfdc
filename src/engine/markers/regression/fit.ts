import { maximum } from "../../../math/arrays.js";
import { cholesky, solve } from "../../../math/cholesky.js";
import { normalCdf, normalDensity } from "../../../math/distributions.js";
import { crossProduct, type Matrix, multiplyVector, weightedRowSum, zeros } from "../../../math/matrix.js";
import { expit } from "../../regression/logistic.js";
import type { Blocks } from "./pairs.js";

// The estimating equations of Dodd and Pepe (2003), which are those of a binary regression on the pairs.

export type Link = "logit" | "probit";
type Counted = Pick<Blocks, "x" | "pairs" | "wins">;

export const INVERSE_LINKS = { logit: expit, probit: normalCdf };

/** Beyond this linear predictor the pairs are taken to be separated. */
const SEPARATED = 30;
const MOST_STEPS = 50;
export const TOLERANCE = 1e-10;

/** The smaller of θ and 1 − θ, which keeps its digits. */
export function smallerTail(link: Link, predictor: number): number {
  return link === "logit" ? 1 / (1 + Math.exp(Math.abs(predictor))) : Math.max(normalCdf(-Math.abs(predictor)), 1e-300);
}

/** θ′/(θ(1 − θ)), by which a pair's residual enters the score. */
export function gain(link: Link, predictor: number, tail: number): number {
  return link === "logit" ? 1 : normalDensity(predictor) / (tail * (1 - tail));
}

/** The score alone, in one pass without allocating. O(blocks × p). */
export function scoreOf({ x, pairs, wins }: Counted, link: Link, coefficients: Float64Array): Float64Array {
  const { rows, columns, values } = x;
  const score = new Float64Array(columns);
  for (let r = 0; r < rows; r++) {
    let predictor = 0;
    for (let j = 0; j < columns; j++) predictor += values[r * columns + j] * coefficients[j];
    const tail = smallerTail(link, predictor);
    const residual =
      gain(link, predictor, tail) * (predictor > 0 ? wins[r] - pairs[r] + pairs[r] * tail : wins[r] - pairs[r] * tail);
    for (let j = 0; j < columns; j++) score[j] += residual * values[r * columns + j];
  }
  return score;
}

export interface Evaluation {
  logLik: number;
  score: Float64Array;
  information: Matrix;
  /** The largest size of a linear predictor. */
  extreme: number;
}

/** O(blocks × p²). */
export function evaluate(batches: Iterable<Counted>, link: Link, coefficients: Float64Array): Evaluation {
  const size = coefficients.length;
  const total = { logLik: 0, score: new Float64Array(size), information: zeros(size, size), extreme: 0 };
  for (const { x, pairs, wins } of batches) {
    const residuals = multiplyVector(x, coefficients);
    const weights = new Float64Array(x.rows);
    for (let r = 0; r < x.rows; r++) {
      const predictor = residuals[r];
      const tail = smallerTail(link, predictor);
      const factor = gain(link, predictor, tail);
      const against = predictor > 0 ? pairs[r] - wins[r] : wins[r];
      residuals[r] = factor * (predictor > 0 ? -1 : 1) * (against - pairs[r] * tail);
      weights[r] = pairs[r] * factor * factor * tail * (1 - tail);
      total.logLik += (against > 0 ? against * Math.log(tail) : 0) + (pairs[r] - against) * Math.log1p(-tail);
      if (pairs[r] > 0) total.extreme = Math.max(total.extreme, Math.abs(predictor));
    }
    for (const [j, value] of weightedRowSum(x, residuals).entries()) total.score[j] += value;
    for (const [k, value] of crossProduct(x, weights).values.entries()) total.information.values[k] += value;
  }
  return total;
}

type PairFit =
  | { status: "converged"; coefficients: Float64Array; information: Matrix; iterations: number }
  | { status: "singular"; term: number }
  | { status: "separated"; iterations: number };

/** Fisher scoring with step halving. */
export function fitPairs(evaluateAt: (coefficients: Float64Array) => Evaluation, start: Float64Array): PairFit {
  let coefficients = start;
  let current = evaluateAt(coefficients);
  for (let iterations = 1; iterations <= MOST_STEPS; iterations++) {
    const factor = cholesky(current.information, iterations === 1 ? 1e-20 * current.information.values[0] : 0);
    if (factor.rank < start.length)
      return iterations === 1
        ? { status: "singular", term: factor.pivots.indexOf(0) }
        : { status: "separated", iterations };
    const step = solve(factor, current.score);
    if (maximum(step.map(Math.abs)) < TOLERANCE) {
      if (current.extreme > SEPARATED) return { status: "separated", iterations };
      return {
        status: "converged",
        coefficients: coefficients.map((value, j) => value + step[j]),
        information: current.information,
        iterations,
      };
    }
    const [from, floor] = [coefficients, current.logLik - 1e-9 * Math.abs(current.logLik)];
    for (let share = 1; share > 1e-6; share /= 2) {
      coefficients = from.map((value, j) => value + share * step[j]);
      current = evaluateAt(coefficients);
      if (current.logLik >= floor) break;
    }
  }
  return { status: "separated", iterations: MOST_STEPS };
}
