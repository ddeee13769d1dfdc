import type { Likelihood } from "../../math/newton.js";

/** Independent normal priors on the first parameters of a model. An infinite `sd` is a flat prior. */
export interface NormalPrior {
  mean: Float64Array;
  sd: Float64Array;
}

export function flatPrior(count: number): NormalPrior {
  return { mean: new Float64Array(count), sd: new Float64Array(count).fill(Infinity) };
}

/** The prior of the coefficients of columns that have been divided by `scale`. */
export function scaledPrior({ mean, sd }: NormalPrior, scale: ArrayLike<number>): NormalPrior {
  return { mean: mean.map((value, j) => value * scale[j]), sd: sd.map((value, j) => value * scale[j]) };
}

/** The log density, but for a constant. Its gradient is added to `score`. */
export function logPrior({ mean, sd }: NormalPrior, point: Float64Array, score?: Float64Array): number {
  let total = 0;
  for (let j = 0; j < mean.length; j++) {
    const z = (point[j] - mean[j]) / sd[j];
    total -= (z * z) / 2;
    if (score) score[j] -= z / sd[j];
  }
  return total;
}

/** Turns a log-likelihood with its derivatives into the log posterior, in place. */
export function addPrior(likelihood: Likelihood, prior: NormalPrior, point: Float64Array): Likelihood {
  likelihood.logLik += logPrior(prior, point, likelihood.score);
  for (const [j, sd] of prior.sd.entries()) likelihood.information.values[j * (point.length + 1)] += 1 / sd ** 2;
  return likelihood;
}
