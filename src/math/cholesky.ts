import { dot } from "./arrays.js";
import { type Matrix, zeros } from "./matrix.js";

/** A = LDL′ with a unit lower triangle L. A pivot of 0 marks a column that was left out. */
export interface Cholesky {
  lower: Matrix;
  pivots: Float64Array;
  rank: number;
}

/** A column depends on the earlier ones when they leave less than this share of its diagonal. */
const DEPENDENT = 1e-11;

/**
 * Factors a symmetric, positive semidefinite matrix without reordering, leaving out each column that depends on
 * earlier ones. The test is relative to the column's own diagonal, so it is blind to units; a diagonal that is itself
 * only rounding error is caught by `negligible`, an absolute bound on pivots (one for all columns, or one each). O(p³).
 * A loop of many small systems passes its last factor as `reused`, whose arrays are then overwritten.
 */
export function cholesky(
  { rows: p, values: a }: Matrix,
  negligible: number | Float64Array = 0,
  reused?: Cholesky,
): Cholesky {
  const lower = reused?.lower ?? zeros(p, p);
  const pivots = reused?.pivots ?? new Float64Array(p);
  const l = lower.values;
  let rank = 0;
  for (let j = 0; j < p; j++) {
    l[j * p + j] = 1;
    let pivot = a[j * p + j];
    for (let k = 0; k < j; k++) pivot -= l[j * p + k] ** 2 * pivots[k];
    const floor = typeof negligible === "number" ? negligible : negligible[j];
    if (!(pivot > Math.max(DEPENDENT * a[j * p + j], floor))) {
      pivots[j] = 0;
      for (let i = j + 1; i < p; i++) l[i * p + j] = 0;
      continue;
    }
    pivots[j] = pivot;
    rank++;
    for (let i = j + 1; i < p; i++) {
      let value = a[i * p + j];
      for (let k = 0; k < j; k++) value -= l[i * p + k] * l[j * p + k] * pivots[k];
      l[i * p + j] = value / pivot;
    }
  }
  return { lower, pivots, rank };
}

/** Solves Ax = b, with 0 for the columns left out. The solution is written into `x` if that is given. */
export function solve(
  { lower: { rows: p, values: l }, pivots }: Cholesky,
  b: ArrayLike<number>,
  x: Float64Array = new Float64Array(p),
): Float64Array {
  for (let i = 0; i < p; i++) x[i] = b[i];
  for (let i = 0; i < p; i++) for (let k = 0; k < i; k++) if (pivots[k] > 0) x[i] -= l[i * p + k] * x[k];
  for (let i = p - 1; i >= 0; i--) {
    x[i] = pivots[i] > 0 ? x[i] / pivots[i] : 0;
    for (let k = i + 1; k < p; k++) x[i] -= l[k * p + i] * x[k];
  }
  return x;
}

/** The inverse, with rows and columns of 0 for the columns left out: a generalised inverse. */
export function inverse(factor: Cholesky): Matrix {
  const p = factor.pivots.length;
  const result = zeros(p, p);
  for (let j = 0; j < p; j++) {
    const unit = new Float64Array(p);
    unit[j] = 1;
    result.values.set(solve(factor, unit), j * p);
  }
  return result;
}

/** v′V⁻v, which is χ² on the rank of V when v is normal with mean 0 and variance V. NaN if that rank is 0. */
export function quadraticTest(
  vector: Float64Array,
  variance: Matrix,
  negligible: number | Float64Array = 0,
): { statistic: number; df: number } {
  const factor = cholesky(variance, negligible);
  return { statistic: factor.rank > 0 ? dot(vector, solve(factor, vector)) : Number.NaN, df: factor.rank };
}
