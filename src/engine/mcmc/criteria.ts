import { sum } from "../../math/arrays.js";

const TINY = 1e-300;

/**
 * How well a posterior predicts each subject, on the scale of a deviance, from draws of the subjects' log-likelihoods ℓ:
 * WAIC = −2 Σ [log mean e^ℓ − var ℓ] (Watanabe 2010), and `pml` = 2 Σ log mean e^(−ℓ), which is −2 log of the
 * pseudo-marginal likelihood (Geisser and Eddy 1979). O(n) a draw, and no draw is stored.
 */
export class PredictiveCriteria {
  #draws = 0;
  readonly #mean: Float64Array;
  readonly #squares: Float64Array;
  /** The sums of e^(ℓ − highest) and of e^(lowest − ℓ) and its square, which cannot overflow. */
  readonly #highest: Float64Array;
  readonly #lowest: Float64Array;
  readonly #likelihoods: Float64Array;
  readonly #reciprocals: Float64Array;
  readonly #reciprocalSquares: Float64Array;
  /** e^(lowest − highest), so that one exponential serves both sums. */
  readonly #ratio: Float64Array;

  constructor(subjects: number) {
    this.#mean = new Float64Array(subjects);
    this.#squares = new Float64Array(subjects);
    this.#highest = new Float64Array(subjects).fill(-Infinity);
    this.#lowest = new Float64Array(subjects).fill(Infinity);
    this.#likelihoods = new Float64Array(subjects);
    this.#reciprocals = new Float64Array(subjects);
    this.#reciprocalSquares = new Float64Array(subjects);
    this.#ratio = new Float64Array(subjects);
  }

  add(logLik: Float64Array): void {
    const share = 1 / ++this.#draws;
    for (let i = 0; i < logLik.length; i++) {
      const value = logLik[i];
      const deviation = value - this.#mean[i];
      this.#mean[i] += deviation * share;
      this.#squares[i] += deviation * (value - this.#mean[i]);
      if (value > this.#highest[i] || value < this.#lowest[i]) this.#widen(i, value);
      const likelihood = Math.exp(value - this.#highest[i]);
      this.#likelihoods[i] += likelihood;
      const reciprocal = this.#ratio[i] > TINY ? this.#ratio[i] / likelihood : Math.exp(this.#lowest[i] - value);
      this.#reciprocals[i] += reciprocal;
      this.#reciprocalSquares[i] += reciprocal * reciprocal;
    }
  }

  #widen(i: number, value: number): void {
    const [highest, lowest] = [Math.max(this.#highest[i], value), Math.min(this.#lowest[i], value)];
    this.#likelihoods[i] *= Math.exp(this.#highest[i] - highest);
    const shrink = Math.exp(lowest - this.#lowest[i]);
    this.#reciprocals[i] *= shrink;
    this.#reciprocalSquares[i] *= shrink * shrink;
    this.#highest[i] = highest;
    this.#lowest[i] = lowest;
    this.#ratio[i] = Math.exp(lowest - highest);
  }

  /**
   * In logarithms, subject i's predictive ordinate given all the data, mean e^ℓ, and given the others, 1/mean e^(−ℓ)
   * (Gelfand and Dey 1994); and the effective number of draws behind the second.
   */
  ordinates(i: number): { logOrdinate: number; logCpo: number; ess: number } {
    return {
      logOrdinate: this.#highest[i] + Math.log(this.#likelihoods[i] / this.#draws),
      logCpo: this.#lowest[i] - Math.log(this.#reciprocals[i] / this.#draws),
      ess: this.#reciprocals[i] ** 2 / this.#reciprocalSquares[i],
    };
  }

  /** The posterior mean of −2 Σ ℓ. */
  get deviance(): number {
    return -2 * sum(this.#mean);
  }

  result(): { waic: number; pml: number } {
    let [waic, pml] = [0, 0];
    for (let i = 0; i < this.#mean.length; i++) {
      const { logOrdinate, logCpo } = this.ordinates(i);
      waic -= 2 * (logOrdinate - this.#squares[i] / (this.#draws - 1));
      pml -= 2 * logCpo;
    }
    return { waic, pml };
  }
}
