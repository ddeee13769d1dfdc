import { addMultiple, dot, gather, indexesWhere, maximum, tabulate } from "../../../math/arrays.js";
import { column, gatherRows, type Matrix, multiplyVector, weightedRowSum } from "../../../math/matrix.js";
import { type RiskSets, riskSets } from "../../classic/cox/risk-sets.js";
import { type Survival, subsetOf } from "../../survival/outcome.js";
import { defineTask } from "../../task.js";
import { type Breslow, breslowAt, informationTimes } from "./breslow.js";

const MOST_STEPS = 500;
const MOST_SWEEPS = 1000;
const MOST_HALVINGS = 30;
/** So many columns may join the working ones in a step, or as many again if that is more. */
const JOINING = 20;
/** The last step leaves a small share of its own length, which is near enough to choose a penalty. */
const FOLD_TOLERANCE = 2e-3;
const PENALTIES = 50;
const LEAST_SHARE = 0.01;

interface Point extends Breslow {
  beta: Float64Array;
  score: Float64Array;
}

/** The information among the columns that are being moved, at a point that may be some steps old. */
interface Working {
  at: Breslow;
  columns: number[];
  information: number[][];
}

/** Cox's model with a lasso penalty (Tibshirani 1997), on columns that the caller has standardised. */
export class CoxLasso {
  readonly sets: RiskSets;
  readonly #x: Matrix;
  #point: Point;
  #working: Working;
  readonly #columns: Float64Array[] = [];

  constructor(outcome: Survival, standardized: Matrix) {
    this.sets = riskSets(outcome);
    this.#x = gatherRows(standardized, this.sets.rows);
    this.#point = this.#pointAt(new Float64Array(standardized.columns));
    this.#working = { at: this.#point, columns: [], information: [] };
  }

  at(beta: Float64Array): Breslow {
    return breslowAt(this.sets, multiplyVector(this.#x, beta));
  }

  /** From the least penalty that keeps every coefficient at 0 down to a hundredth of it, evenly in the logarithm. */
  penalties(): Float64Array {
    const largest = maximum(this.#pointAt(new Float64Array(this.#x.columns)).score.map(Math.abs)) / this.#x.rows;
    return tabulate(PENALTIES, (k) => largest * LEAST_SHARE ** (k / (PENALTIES - 1)));
  }

  /**
   * Minimises −ℓ/n + penalty × Σ|β| by proximal Newton steps from the last fit (Lee, Sun and Saunders 2014). Only the
   * columns that are not 0, or should not be, have their information found, so p may exceed n; and it is kept for as long
   * as the steps shrink fast. A step below `tolerance` is the last, and is taken on trust. O(np) a step.
   */
  fit(penalty: number, tolerance = 1e-9): { beta: Float64Array; logLik: number; converged: boolean } {
    const threshold = penalty * this.#x.rows;
    const height = ({ logLik, beta }: Point) =>
      beta.reduce((total, value) => total - threshold * Math.abs(value), logLik);
    for (let [steps, previous] = [0, Infinity]; steps < MOST_STEPS; steps++) {
      const from = this.#point;
      const isComplete = this.#admit(threshold);
      const { target, gain } = descend(from, this.#working, threshold, tolerance);
      const distance = maximum(target.map((value, j) => Math.abs(value - from.beta[j])));
      if (isComplete && distance < tolerance) return { beta: target, logLik: from.logLik + gain, converged: true };
      const lowest = height(from) - 1e-11 * Math.abs(from.logLik);
      let halvings = 0;
      for (
        this.#point = this.#pointAt(target);
        halvings < MOST_HALVINGS && !(height(this.#point) >= lowest);
        halvings++
      ) {
        this.#point = this.#pointAt(this.#point.beta.map((value, j) => (value + from.beta[j]) / 2));
      }
      if (halvings > 0 || distance > previous / 4) this.#working = { at: this.#point, columns: [], information: [] };
      previous = distance;
    }
    return { ...this.#point, converged: false };
  }

  #pointAt(beta: Float64Array): Point {
    const breslow = this.at(beta);
    const residuals = new Float64Array(this.sets.fails);
    addMultiple(residuals, -1, breslow.expected);
    return { ...breslow, beta, score: weightedRowSum(this.#x, residuals) };
  }

  /** Adds the columns that are not 0, and those whose score is furthest above the threshold. False if some must wait. */
  #admit(threshold: number): boolean {
    const { beta, score } = this.#point;
    const { at, columns, information } = this.#working;
    const present = new Set(columns);
    const absent = [...beta.keys()].filter((j) => (beta[j] !== 0 || Math.abs(score[j]) > threshold) && !present.has(j));
    const moved = absent.filter((j) => beta[j] !== 0);
    const pulled = absent.filter((j) => beta[j] === 0).sort((a, b) => Math.abs(score[b]) - Math.abs(score[a]));
    const room = Math.max(JOINING, columns.length + moved.length);
    for (const j of [...moved, ...pulled.slice(0, room)]) {
      this.#columns[j] ??= column(this.#x, j);
      const product = informationTimes(this.sets, at, this.#columns[j]);
      columns.push(j);
      const own = columns.map((other) => dot(this.#columns[other], product));
      for (const [k, earlier] of information.entries()) earlier.push(own[k]);
      information.push(own);
    }
    return pulled.length <= room;
  }
}

/** The maximum of the penalised quadratic in the working columns, by coordinate descent (Friedman et al. 2010), and its gain in likelihood. */
function descend({ beta, score }: Point, { columns, information }: Working, threshold: number, tolerance: number) {
  const target = beta.slice();
  const slopes = gather(score, columns);
  let firstMove = 0;
  for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) {
    let move = 0;
    for (let k = 0; k < columns.length; k++) {
      const own = information[k];
      if (!(own[k] > 0)) continue;
      const pull = slopes[k] + own[k] * target[columns[k]];
      const shrunk = Math.abs(pull) > threshold ? (pull - Math.sign(pull) * threshold) / own[k] : 0;
      const change = shrunk - target[columns[k]];
      if (change === 0) continue;
      for (let l = 0; l < slopes.length; l++) slopes[l] -= change * own[l];
      move = Math.max(move, Math.abs(change));
      target[columns[k]] = shrunk;
    }
    firstMove ||= move;
    if (move < Math.max(tolerance / 50, firstMove / 100)) break;
  }
  const gain = columns.reduce((total, j, k) => total + ((score[j] + slopes[k]) / 2) * (target[j] - beta[j]), 0);
  return { target, gain };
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
      return penalties.map((penalty) => {
        const { beta, logLik } = training.fit(penalty, FOLD_TOLERANCE);
        return whole.at(beta).logLik - logLik;
      });
    };
  },
);
