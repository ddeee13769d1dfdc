import type { Random } from "../../../math/random.js";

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

export const MEAN: Functional = { gamma: (shape, rate) => shape / rate, jump: (jump) => jump.moment(1) };

export const VARIANCE: Functional = {
  gamma: (shape, rate) => shape / rate / rate,
  jump: (jump) => jump.moment(2) - jump.moment(1) ** 2,
};

/** log E exp(−sΛ). */
export function logLaplace(s: number): Functional {
  return { gamma: (shape, rate) => -shape * Math.log1p(s / rate), jump: (jump) => jump.logLaplace(s) };
}

/** The posterior mean and variance of S = exp(−Λ · weight). */
export function survivalMoments(baseline: Baseline, stratum: number, times: ArrayLike<number>, weight: number) {
  const first = baseline.sum(stratum, times, logLaplace(weight));
  const second = baseline.sum(stratum, times, logLaplace(2 * weight));
  return {
    mean: first.map(Math.exp),
    variance: second.map((log, k) => Math.max(-Math.exp(log) * Math.expm1(2 * first[k] - log), 0) || 0),
  };
}
