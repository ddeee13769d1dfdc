import type { Random } from "../../../math/random.js";
import { quickExponential } from "../../../math/ziggurat.js";

/** The prior guess Λ*(t) = exp(logRate) · t^shape of a gamma process. */
export interface Guess {
  logRate: number;
  shape: number;
}

/** Derivatives of a log-likelihood: in each row's relative hazard, and in the logarithms of the guess's rate and shape. */
export interface Slopes {
  rows: Float64Array;
  logRate: number;
  logShape: number;
}

/** A number that adds up over the independent increments of a cumulative hazard. */
export interface Functional {
  /** Of an increment with a gamma law. */
  gamma(shape: number, rate: number): number;
  /** Of the jump of a gamma process at which rows fail. */
  jump(jump: Jump): number;
}

/** The posterior of the size U of a jump. */
export interface Jump {
  /** E U, or E U². */
  moment(power: 1 | 2): number;
  /** log E exp(−sU). */
  logLaplace(s: number): number;
  draw(random: Random): number;
}

/** A prior on the cumulative hazard Λ under which Λ integrates out. */
export interface Baseline {
  /** The log-likelihood given the rows' relative hazards. `sum` then speaks of the posterior of Λ given these. */
  logLik(weights: Float64Array, guess: Guess, slopes?: Slopes): number;
  /** A functional of Λ at each of the ascending times. */
  sum(stratum: number, times: ArrayLike<number>, functional: Functional): Float64Array;
  /** One posterior draw of Λ at each of the ascending times. */
  draw(stratum: number, times: ArrayLike<number>, random: Random): Float64Array;
  /** The last time of which the data speak. */
  knownUntil(stratum: number): number;
}

// Each functional has a class, so that a sum over many increments can have its calls inlined.

class Cumulant implements Functional {
  readonly #order: 1 | 2;

  constructor(order: 1 | 2) {
    this.#order = order;
  }

  gamma(shape: number, rate: number): number {
    return this.#order === 1 ? shape / rate : shape / rate / rate;
  }

  jump(jump: Jump): number {
    return this.#order === 1 ? jump.moment(1) : jump.moment(2) - jump.moment(1) ** 2;
  }
}

export const MEAN: Functional = new Cumulant(1);
export const VARIANCE: Functional = new Cumulant(2);

/** log E exp(−sΛ). */
export class LogLaplace implements Functional {
  readonly #s: number;

  constructor(s: number) {
    this.#s = s;
  }

  gamma(shape: number, rate: number): number {
    return -shape * quickLog1p(this.#s / rate);
  }

  jump(jump: Jump): number {
    return jump.logLaplace(this.#s);
  }
}

/** An increment whose gamma variable is below e to the minus this adds nothing. */
const NEGLIGIBLE = 50;

export class Draw implements Functional {
  readonly #random: Random;

  constructor(random: Random) {
    this.#random = random;
  }

  /** Below a shape of 1 it is Gamma(shape + 1) × exp(−E/shape). Most gaps have so small a shape that E alone settles it. */
  gamma(shape: number, rate: number): number {
    if (shape >= 1) return this.#random.gamma(shape) / rate;
    const fall = quickExponential(this.#random) / shape;
    return fall > NEGLIGIBLE ? 0 : (this.#random.gamma(shape + 1) * Math.exp(-fall)) / rate;
  }

  jump(jump: Jump): number {
    return jump.draw(this.#random);
  }
}

/** Below this size, the series of `quickLog1p` has all the digits. */
export const SMALL_RATIO = 0.05;

/** log(1 + x). With many rows nearly every x is one row's share of a risk set, for which the series of 2 atanh is quicker. */
export function quickLog1p(x: number): number {
  if (!(Math.abs(x) < SMALL_RATIO)) return Math.log1p(x);
  const z = x / (2 + x);
  const square = z * z;
  return z * (2 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7 + square * (2 / 9)))));
}

/** The posterior mean and variance of S = exp(−Λ · weight). */
export function survivalMoments(baseline: Baseline, stratum: number, times: ArrayLike<number>, weight: number) {
  const first = baseline.sum(stratum, times, new LogLaplace(weight));
  const second = baseline.sum(stratum, times, new LogLaplace(2 * weight));
  return {
    mean: first.map(Math.exp),
    variance: second.map((log, k) => Math.max(-Math.exp(log) * Math.expm1(2 * first[k] - log), 0) || 0),
  };
}
