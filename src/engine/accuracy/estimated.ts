import { dot } from "../../math/arrays.js";
import { type Matrix, zeros } from "../../math/matrix.js";
import { replicateCovariance } from "../resampling/bootstrap.js";

/** An estimate with what its covariances come from, if anything. */
export interface Estimated {
  estimate: number;
  /** A term for each subject; a covariance is the sum of their products. */
  errors?: Float64Array;
  /** Its value in each resample. */
  replicates?: Float64Array;
}

export const UNKNOWN: Estimated = { estimate: Number.NaN };

export function difference(a: Estimated, b: Estimated): Estimated {
  return {
    estimate: a.estimate - b.estimate,
    errors: subtracted(a.errors, b.errors),
    replicates: subtracted(a.replicates, b.replicates),
  };
}

function subtracted(a?: Float64Array, b?: Float64Array): Float64Array | undefined {
  if (!a || !b) return undefined;
  const values = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) values[i] = a[i] - b[i];
  return values;
}

/** NaN for an estimate with neither errors nor replicates. */
export function covarianceOf(list: readonly Estimated[]): Matrix {
  const replicates = list.flatMap((one) => (one.replicates ? [one.replicates] : []));
  if (replicates.length === list.length) return replicateCovariance(replicates);
  const covariance = zeros(list.length, list.length);
  for (const [j, { errors: a }] of list.entries()) {
    for (const [k, { errors: b }] of list.slice(0, j + 1).entries()) {
      const product = a && b ? dot(a, b) : Number.NaN;
      covariance.values[j * list.length + k] = product;
      covariance.values[k * list.length + j] = product;
    }
  }
  return covariance;
}

/** These measures are of order 1, so a smaller variance is rounding error. */
export const NEGLIGIBLE_VARIANCE = 1e-24;

export function standardError(one: Estimated): number {
  if (!Number.isFinite(one.estimate)) return Number.NaN;
  const [variance] = covarianceOf([one]).values;
  return variance < NEGLIGIBLE_VARIANCE ? 0 : Math.sqrt(variance);
}

/** The variance of estimate a less estimate b; 0 where it is only the rounding error of the subtraction. */
export function contrastVariance({ columns, values }: Matrix, a: number, b: number): number {
  const apart = values[a * columns + a] + values[b * columns + b];
  const variance = apart - 2 * values[a * columns + b];
  return Math.abs(variance) <= 1e-13 * apart ? 0 : variance;
}
