import { dot, largestSize } from "../../math/arrays.js";
import { type Cholesky, cholesky, solve } from "../../math/cholesky.js";
import { type Matrix, zeros } from "../../math/matrix.js";
import { MOST_SERIES_COVARIATES, MomentSeries } from "./series.js";

const MOST_ITERATIONS = 100;
/** Newton's method squares the error, so a step this small is taken without a further pass. */
const LAST_STEP = 1e-5;
/** A long step that promises less than this share of the fitted total leads to infinity. */
const VANISHING = 1e-9;
/** From standardised coefficients beyond this, a fresh start is safer. */
const FAR = 8;
const FEW_PATTERNS = 20;

/**
 * Solves Σ mass × z exp(β′z) = target over the covariate patterns at risk: a weighted Poisson regression, again and again as
 * the target grows and patterns leave. The sums of one solution start the next, so a solution usually takes one pass, O(Gp²)
 * for G patterns, or none where a series stands in for it. Where β is infinite or not unique the fitted values still have a limit, and that is what is carried on.
 */
export class PoissonStep {
  readonly beta: Float64Array;
  /** Σ mass × z exp(β′z). The first entry of each z is 1. */
  readonly fittedSum: Float64Array;
  readonly #hessian: Matrix;
  readonly #z: Float64Array;
  readonly #mass: Float64Array;
  /** The patterns whose fitted value has the limit 0. */
  readonly #vanished: Uint8Array;
  readonly #series?: MomentSeries;
  /** β at the last evaluation of the sums. */
  readonly #before: Float64Array;
  readonly #shortfall: Float64Array;
  readonly #step: Float64Array;
  readonly #factor: Cholesky;
  #anyVanished = false;
  #atRisk: number;
  #isWarm = false;

  /** The patterns must run out from the last to the first. */
  constructor(patterns: Matrix, mass: Float64Array) {
    const { rows, columns, values } = patterns;
    this.#z = values;
    this.#mass = mass;
    this.#atRisk = rows;
    this.#vanished = new Uint8Array(rows).fill(1);
    this.beta = new Float64Array(columns);
    this.fittedSum = new Float64Array(columns);
    this.#hessian = zeros(columns, columns);
    this.#before = new Float64Array(columns);
    this.#shortfall = new Float64Array(columns);
    this.#step = new Float64Array(columns);
    this.#factor = cholesky(this.#hessian);
    if (rows > FEW_PATTERNS && columns <= MOST_SERIES_COVARIATES + 1) this.#series = new MomentSeries(patterns);
  }

  /** exp(β′z), or its limit. */
  fitted(pattern: number): number {
    return this.#vanished[pattern] ? 0 : Math.exp(this.#predictor(this.beta, pattern));
  }

  /** Lowers a pattern's mass, as when one of its episodes ends. */
  reduce(pattern: number, mass: number): void {
    this.#add(pattern, (mass - this.#mass[pattern]) * this.fitted(pattern));
    this.#series?.add(pattern, mass - this.#mass[pattern]);
    this.#mass[pattern] = mass;
    if (mass === 0) this.#atRisk = pattern;
  }

  /** Tells that the target gains an event of this pattern, whose fitted value can then no longer be 0. */
  expectEvent(pattern: number): void {
    if (this.#vanished[pattern]) this.#isWarm = false;
  }

  /** Tells that the target has lost events, so that any fitted value may go to 0. */
  expectLoss(): void {
    if (this.#anyVanished) this.#isWarm = false;
  }

  /** Whether the solution is finite and unique. */
  solve(target: Float64Array): boolean {
    if (this.#isWarm && largestSize(this.beta) <= FAR) {
      const rank = this.#descend(target);
      if (rank >= 0) return rank === target.length && !this.#anyVanished;
    }
    this.#restart(target);
    const rank = this.#descend(target);
    this.#isWarm = rank >= 0;
    return rank === target.length && !this.#anyVanished;
  }

  #restart(target: Float64Array): void {
    this.#vanished.fill(0);
    this.#anyVanished = false;
    this.#series?.forget();
    this.beta.fill(0);
    this.#pass();
    this.beta[0] = Math.log(target[0] / this.fittedSum[0]);
    this.#pass();
  }

  /** Newton's method on the convex Σ mass × exp(β′z) − target′β. Returns the rank of the Hessian, or −1 on failure. */
  #descend(target: Float64Array): number {
    const { beta, fittedSum } = this;
    const shortfall = this.#shortfall;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      for (let j = 0; j < beta.length; j++) shortfall[j] = target[j] - fittedSum[j];
      const factor = cholesky(this.#hessian, 1e-14 * target[0], this.#factor);
      const step = solve(factor, shortfall, this.#step);
      const size = largestSize(step);
      if (iteration > 0 && size < LAST_STEP) {
        for (let j = 0; j < beta.length; j++) beta[j] += step[j];
        if (factor.rank === beta.length) {
          for (let j = 0; j < beta.length; j++) fittedSum[j] = target[j];
          return factor.rank;
        }
        this.#pass();
        return fittedSum.every((total, j) => Math.abs(total - target[j]) < 1e-5 * target[0]) ? factor.rank : -1;
      }
      const isFlat = iteration > 0 && size > 0.01 && dot(step, shortfall) < VANISHING * target[0];
      if (!(isFlat && this.#vanish(step))) this.#advance(step, size, target);
    }
    return -1;
  }

  /** Takes the step, halved until the objective does not rise. */
  #advance(step: Float64Array, size: number, target: Float64Array): void {
    const { beta, fittedSum } = this;
    const total = fittedSum[0];
    const gain = dot(target, step);
    let share = Math.min(1, Math.max(3, largestSize(beta)) / size);
    for (let halvings = 0, taken = 0; halvings < 40; halvings++, taken = share, share /= 2) {
      for (let j = 0; j < beta.length; j++) beta[j] += (share - taken) * step[j];
      if (!this.#expand()) this.#pass();
      if (fittedSum[0] - share * gain <= total + 1e-9 * target[0]) return;
    }
  }

  /** Gives their limit, 0, to the patterns that this step still drives down. False if there are none. */
  #vanish(step: Float64Array): boolean {
    let found = false;
    for (let g = 0; g < this.#atRisk; g++) {
      if (this.#vanished[g] || this.#predictor(step, g) > -0.5) continue;
      this.#vanished[g] = 1;
      found = true;
    }
    this.#anyVanished ||= found;
    if (found) this.#pass();
    return found;
  }

  /** Takes the sums from the series, if it reaches β or a new anchor pays. */
  #expand(): boolean {
    const { beta } = this;
    const series = this.#series;
    const hessian = this.#hessian.values;
    if (!series || this.#anyVanished) return false;
    let isDone = series.evaluate(beta, hessian);
    if (!isDone && series.pays(this.#atRisk, beta, this.#before)) {
      series.anchorAt(beta, this.#mass, this.#atRisk);
      isDone = series.evaluate(beta, hessian);
    }
    for (let j = 0; j < beta.length; j++) {
      this.#before[j] = beta[j];
      if (isDone) this.fittedSum[j] = hessian[j * beta.length];
    }
    return isDone;
  }

  #pass(): void {
    this.fittedSum.fill(0);
    this.#hessian.values.fill(0);
    for (let g = 0; g < this.#atRisk; g++) this.#add(g, this.#mass[g] * this.fitted(g));
  }

  /** Only the lower triangle of the Hessian is kept. */
  #add(pattern: number, amount: number): void {
    const z = this.#z;
    const hessian = this.#hessian.values;
    const p = this.beta.length;
    for (let j = 0, at = pattern * p; j < p; j++) {
      const term = amount * z[at + j];
      this.fittedSum[j] += term;
      for (let k = 0; k <= j; k++) hessian[j * p + k] += term * z[at + k];
    }
  }

  #predictor(coefficients: Float64Array, pattern: number): number {
    const p = coefficients.length;
    let total = 0;
    for (let j = 0; j < p; j++) total += coefficients[j] * this.#z[pattern * p + j];
    return total;
  }
}
