import { gather } from "../../math/arrays.js";
import { quadraticTest } from "../../math/cholesky.js";
import { submatrix } from "../../math/matrix.js";
import type { Coefficients } from "./standardize.js";

/**
 * Wald's test that the coefficients `terms` (by default all) are 0. Aliased ones do not count. With an infinite one
 * among them, or without convergence, the statistic means nothing and is NaN.
 */
export function waldTest(
  { estimate, covariance, aliased, infinite, converged }: Coefficients,
  terms: readonly number[] = Array.from(estimate.keys()),
): { statistic: number; df: number } {
  const tested = terms.filter((j) => !aliased[j]);
  if (!converged || tested.some((j) => infinite[j])) return { statistic: Number.NaN, df: tested.length };
  return quadraticTest(gather(estimate, tested), submatrix(covariance, tested));
}
