import { dot, indexesWhere, maximum, tabulate } from "../../../math/arrays.js";
import { column, gatherRows, type Matrix, multiplyVector } from "../../../math/matrix.js";
import { type RiskSets, riskSets } from "../../classic/cox/risk-sets.js";
import { type Survival, subsetOf } from "../../survival/outcome.js";
import { defineTask } from "../../task.js";

const MOST_STEPS = 2000;
const MOST_SWEEPS = 100;
const MOST_HALVINGS = 20;
const PENALTIES = 50;
const LEAST_SHARE = 0.01;

/** Breslow's (1974) jumps of the baseline hazard, the log partial likelihood, and each sorted row's expected events. O(n). */
export function breslowAt({ from, to, fails, events }: RiskSets, predictor: Float64Array) {
  const risk = predictor.map(Math.exp);
  const change = new Float64Array(events.length + 1);
  let logLik = 0;
  for (let i = 0; i < risk.length; i++) {
    if (to[i] > from[i]) {
      change[to[i]] += risk[i];
      change[from[i]] -= risk[i];
    }
    logLik += fails[i] * predictor[i];
  }
  const jumps = new Float64Array(events.length);
  for (let k = events.length - 1, total = 0; k >= 0; k--) {
    total += change[k + 1];
    jumps[k] = events[k] / total;
    logLik -= events[k] * Math.log(total);
  }
  change[0] = 0;
  for (let k = 0; k < jumps.length; k++) change[k + 1] = change[k] + jumps[k];
  for (let i = 0; i < risk.length; i++) risk[i] *= change[to[i]] - change[from[i]];
  return { jumps, logLik, expected: risk };
}

/** Cox's model with a lasso penalty (Tibshirani 1997), on columns that the caller has standardised. */
export class CoxLasso {
  readonly sets: RiskSets;
  readonly #x: Matrix;
  readonly #columns: Float64Array[];

  constructor(outcome: Survival, standardized: Matrix) {
    this.sets = riskSets(outcome);
    this.#x = gatherRows(standardized, this.sets.rows);
    this.#columns = Array.from({ length: standardized.columns }, (_, j) => column(this.#x, j));
  }

  at(beta: Float64Array): ReturnType<typeof breslowAt> {
    return breslowAt(this.sets, multiplyVector(this.#x, beta));
  }

  /** From the least penalty that keeps every coefficient at 0 down to a hundredth of it, evenly in the logarithm. */
  penalties(): Float64Array {
    const residuals = this.at(new Float64Array(this.#x.columns)).expected.map((own, i) => this.sets.fails[i] - own);
    const largest = maximum(this.#columns.map((values) => Math.abs(dot(values, residuals)))) / this.#x.rows;
    return tabulate(PENALTIES, (k) => largest * LEAST_SHARE ** (k / (PENALTIES - 1)));
  }

  /**
   * Minimises −ℓ/n + penalty × Σ|β| by coordinate descent on a quadratic whose weights, the expected events, bound the
   * curvature from above (Simon et al. 2011). O(np) a sweep, and no p × p matrix, so p may exceed n.
   */
  fit(penalty: number, start: Float64Array = new Float64Array(this.#x.columns), tolerance = 1e-9) {
    const threshold = penalty * this.#x.rows;
    const height = (logLik: number, own: Float64Array) =>
      own.reduce((total, value) => total - threshold * Math.abs(value), logLik);
    let beta = start;
    let current = this.at(beta);
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      const lowest = height(current.logLik, beta) - 1e-11 * Math.abs(current.logLik);
      let next = this.#descend(beta, current.expected, threshold, tolerance);
      const distance = maximum(next.map((value, j) => Math.abs(value - beta[j])));
      current = this.at(next);
      for (let halvings = 0; halvings < MOST_HALVINGS && !(height(current.logLik, next) >= lowest); halvings++) {
        next = next.map((value, j) => (value + beta[j]) / 2);
        current = this.at(next);
      }
      beta = next;
      if (distance < tolerance) return { beta, converged: true };
    }
    return { beta, converged: false };
  }

  #descend(start: Float64Array, weights: Float64Array, threshold: number, tolerance: number): Float64Array {
    const beta = start.slice();
    const residuals = weights.map((own, i) => this.sets.fails[i] - own);
    const curvatures = this.#columns.map((values) => weightedSquares(values, weights));
    let firstMove = 0;
    for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
      let move = 0;
      for (const [j, values] of this.#columns.entries()) {
        if (!(curvatures[j] > 0) || (sweeps > 0 && beta[j] === 0)) continue;
        const pull = dot(values, residuals) + curvatures[j] * beta[j];
        const shrunk = Math.abs(pull) > threshold ? (pull - Math.sign(pull) * threshold) / curvatures[j] : 0;
        if (shrunk !== beta[j]) subtractWeighted(residuals, values, weights, shrunk - beta[j]);
        move = Math.max(move, Math.abs(shrunk - beta[j]));
        beta[j] = shrunk;
      }
      firstMove ||= move;
      if (move < Math.max(tolerance, firstMove / 10)) break;
    }
    return beta;
  }
}

function weightedSquares(values: Float64Array, weights: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += weights[i] * values[i] * values[i];
  return total;
}

function subtractWeighted(from: Float64Array, values: Float64Array, weights: Float64Array, factor: number): void {
  for (let i = 0; i < from.length; i++) from[i] -= factor * weights[i] * values[i];
}

interface Folds {
  outcome: Survival;
  standardized: Matrix;
  penalties: Float64Array;
  /** Each row's fold. */
  folds: Int32Array;
}

/** At each penalty, one fold's term ℓ(β₋f) − ℓ₋f(β₋f) of the cross-validated partial likelihood (Verweij and van Houwelingen 1993). */
export const foldLikelihoods = defineTask(
  import.meta.url,
  "foldLikelihoods",
  ({ outcome, standardized, penalties, folds }: Folds) => {
    const whole = new CoxLasso(outcome, standardized);
    return (_, fold) => {
      const rows = indexesWhere(folds.length, (i) => folds[i] !== fold);
      const training = new CoxLasso(subsetOf(outcome, rows), gatherRows(standardized, rows));
      let beta: Float64Array = new Float64Array(standardized.columns);
      return penalties.map((penalty) => {
        ({ beta } = training.fit(penalty, beta, 1e-4));
        return whole.at(beta).logLik - training.at(beta).logLik;
      });
    };
  },
);
