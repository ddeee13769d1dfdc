import { dot, largestSize } from "./arrays.js";
import { type Cholesky, cholesky, inverse, solve } from "./cholesky.js";
import type { Matrix } from "./matrix.js";

/** A log-likelihood at one point, with its gradient and its negated second derivative. */
export interface Likelihood {
  logLik: number;
  score: Float64Array;
  information: Matrix;
}

export interface Maximum<L extends Likelihood> {
  estimate: Float64Array;
  /** The inverse information, with zeros for the aliased parameters. */
  covariance: Matrix;
  initial: L;
  /** The likelihood at `estimate`. It is the last one evaluated, so buffers that `evaluate` reuses hold its values. */
  final: L;
  iterations: number;
  converged: boolean;
  /** Parameters that depend on earlier ones. They stay at their start. */
  aliased: boolean[];
  /** Parameters along which the likelihood rises for ever. The others stand at their limits. */
  infinite: boolean[];
  /** The direction in which it rises for ever, as the last step; empty at a finite maximum. */
  drift: Float64Array;
}

const MAX_ITERATIONS = 60;
const MAX_HALVINGS = 40;
/** Bounds on U′I⁻¹U, the squared distance to the maximum in standard errors. */
const CONVERGED = 1e-12;
const EXACT = 1e-18;
const FLAT = 1e-8;
/** Information below this share of the log-likelihood is rounding error. */
const NOISE = 1e-13;
/** A step may not shrink a pivot by more: it would land where the likelihood is too flat to show the way. */
const MAX_FLATTENING = 1e3;

/**
 * Maximises a concave log-likelihood by Newton's method with step halving. The parameters should be on like scales.
 *
 * Near a finite maximum U′I⁻¹U falls quadratically. Where the maximum is at infinity it falls only by a factor of e
 * a step, while the steps keep their length: that tells the two apart, and the step names the parameters.
 */
export function newton<L extends Likelihood>(
  evaluate: (parameters: Float64Array) => L,
  start: Float64Array,
): Maximum<L> {
  const initial = evaluate(start);
  const noise = NOISE * (Math.abs(initial.logLik) + 1);
  let point: Point<L> = { estimate: start, likelihood: initial, factor: cholesky(initial.information, noise) };
  const aliased = Array.from(point.factor.pivots, (pivot) => pivot === 0);
  const floors = Float64Array.from(aliased, (isAliased) => (isAliased ? Infinity : 0));
  let drift: Float64Array = new Float64Array(0);
  let converged = point.factor.rank === 0 && Number.isFinite(initial.logLik);
  let iterations = 0;
  let previous = Infinity;
  while (!converged && iterations < MAX_ITERATIONS) {
    const step = solve(point.factor, point.likelihood.score);
    const decrement = dot(step, point.likelihood.score);
    converged = decrement < EXACT;
    if (converged) break;
    // With many rows the information drowns in rounding error sooner, so flatness is judged sooner.
    const diverges = decrement < Math.max(FLAT, 1e3 * noise) && decrement > previous / 10;
    const next = advance(evaluate, point, step, floors);
    if (!next) {
      point.likelihood = evaluate(point.estimate);
      break;
    }
    point = next;
    iterations++;
    previous = decrement;
    converged = decrement < CONVERGED || diverges;
    if (diverges && decrement >= CONVERGED) drift = step;
  }
  const { estimate, likelihood: final, factor } = point;
  const longest = largestSize(drift);
  const infinite = aliased.map((_, j) => Math.abs(drift[j]) > 1e-4 * longest);
  return { estimate, covariance: inverse(factor), initial, final, iterations, converged, aliased, infinite, drift };
}

interface Point<L> {
  estimate: Float64Array;
  likelihood: L;
  factor: Cholesky;
}

/** Takes the step, halved until the likelihood does not fall and keeps its curvature. */
function advance<L extends Likelihood>(
  evaluate: (parameters: Float64Array) => L,
  from: Point<L>,
  step: Float64Array,
  floors: Float64Array,
): Point<L> | undefined {
  const lowest = from.likelihood.logLik - 1e-10 * Math.abs(from.likelihood.logLik);
  for (let halvings = 0; halvings < MAX_HALVINGS; halvings++) {
    const estimate = from.estimate.map((value, j) => value + step[j] / 2 ** halvings);
    const likelihood = evaluate(estimate);
    if (!Number.isFinite(likelihood.logLik) || likelihood.logLik < lowest) continue;
    const factor = cholesky(likelihood.information, floors);
    const curved = factor.pivots.every((pivot, j) => pivot * MAX_FLATTENING >= from.factor.pivots[j]);
    if (curved) return { estimate, likelihood, factor };
  }
  return undefined;
}
