import { dot, tabulate } from "../../../math/arrays.js";
import { dampedNewton, type LocalMaximum } from "../../../math/damped-newton.js";
import { type Matrix, multiplyVector, row, tabulateMatrix, weightedRowSum } from "../../../math/matrix.js";
import type { Likelihood } from "../../../math/newton.js";
import { logPrior, type NormalPrior } from "../normal-prior.js";
import type { Baseline, Guess } from "./baseline.js";
import { GammaProcess } from "./gamma-process.js";
import type { Slots } from "./slots.js";
import { VagueBaseline } from "./vague.js";

/** Proportional hazards under a process prior. Its parameters are β, then the guess's unknown log rate and log shape. */
export interface ProcessModel {
  slots: Slots;
  /** Columns of like scales, which are 0 where the baseline holds. */
  x: Matrix;
  prior: NormalPrior;
  baseline: "discrete" | "piecewise" | "gamma-process";
  weight: number;
  /** What is left out is unknown. */
  guess: Partial<Guess>;
  /** An unknown rate is measured as log Λ* at this log time, which frees it of the unit and of the shape. */
  logTypicalTime: number;
}

/** A weight at which the gamma process is its guess, to the last digit. */
export const CERTAIN = 1e30;
const DIFFERENCE = 1e-4;

export class ProcessPosterior {
  readonly model: ProcessModel;
  readonly baseline: Baseline;
  readonly #weights: Float64Array;

  constructor(model: ProcessModel) {
    const { slots, baseline, weight } = model;
    this.model = model;
    this.baseline =
      baseline === "gamma-process"
        ? new GammaProcess(slots, weight)
        : new VagueBaseline(slots, baseline === "piecewise");
    this.#weights = new Float64Array(model.x.rows);
  }

  guessAt(point: Float64Array): Guess {
    const { guess, x, logTypicalTime } = this.model;
    const shape = guess.shape ?? Math.exp(point[point.length - 1]);
    return { shape, logRate: guess.logRate ?? point[x.columns] - shape * logTypicalTime };
  }

  /** The log-likelihood with Λ integrated out, and its gradient in `score`. It leaves `baseline` at this point. O(np). */
  logLik(point: Float64Array, score?: Float64Array): number {
    const { x, guess: known, logTypicalTime } = this.model;
    const weights = multiplyVector(x, point, this.#weights);
    for (let i = 0; i < weights.length; i++) weights[i] = Math.exp(weights[i]);
    const guess = this.guessAt(point);
    if (!score) return this.baseline.logLik(weights, guess);
    const slopes = { rows: new Float64Array(x.rows), logRate: 0, logShape: 0 };
    const logLik = this.baseline.logLik(weights, guess, slopes);
    for (let i = 0; i < weights.length; i++) slopes.rows[i] *= weights[i];
    score.set(weightedRowSum(x, slopes.rows));
    if (known.logRate === undefined) {
      score[x.columns] = slopes.logRate;
      slopes.logShape -= slopes.logRate * guess.shape * logTypicalTime;
    }
    if (known.shape === undefined) score[point.length - 1] = slopes.logShape;
    return logLik;
  }

  logDensity(point: Float64Array, score?: Float64Array): number {
    return this.logLik(point, score) + logPrior(this.model.prior, point, score);
  }

  /** By damped Newton steps, with the curvature from central differences of the exact gradient. O(np²) a step. */
  mode(start: Float64Array): LocalMaximum {
    const size = start.length;
    const evaluate = (point: Float64Array): Likelihood => {
      const falls = Array.from(point, (_, j) => {
        const axis = tabulate(size, (k) => Number(k === j));
        const [below, above] = [-DIFFERENCE, DIFFERENCE].map((step) => this.#gradient(point, axis, step));
        return below.map((value, k) => (value - above[k]) / (2 * DIFFERENCE));
      });
      const score = new Float64Array(size);
      const information = tabulateMatrix(size, size, (j, k) => (falls[j][k] + falls[k][j]) / 2);
      return { logLik: this.logDensity(point, score), score, information };
    };
    return dampedNewton(evaluate, (point) => this.logDensity(point), start);
  }

  /** The third derivative of the log posterior along the profile of parameter j, in standard errors (Symons 1985). */
  skewness({ estimate, covariance }: LocalMaximum, j: number): number {
    const direction = row(covariance, j).map((value, _, all) => value / Math.sqrt(all[j]));
    const slope = (z: number) => dot(this.#gradient(estimate, direction, z), direction);
    const atMode = slope(0);
    const bend = (step: number) => (slope(step) - 2 * atMode + slope(-step)) / step ** 2;
    // Richardson's extrapolation removes the error of second order.
    return (4 * bend(0.02) - bend(0.04)) / 3;
  }

  #gradient(from: Float64Array, direction: Float64Array, step: number): Float64Array {
    const score = new Float64Array(from.length);
    const point = from.map((value, j) => value + step * direction[j]);
    this.logDensity(point, score);
    return score;
  }
}
