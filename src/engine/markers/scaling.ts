import { type Matrix, multiplyVector, quadraticForm, row, tabulateMatrix } from "../../math/matrix.js";
import type { Scaling } from "../regression/standardize.js";

/**
 * The coefficients on the covariates' own scales, with their standard errors, from a fit on standardised columns.
 * Column 0 is the intercept wherever a centre is not 0.
 */
export function onOwnScale(coefficients: Float64Array, covariance: Matrix | undefined, { centre, scale }: Scaling) {
  const size = coefficients.length;
  const map = tabulateMatrix(size, size, (j, k) => (Number(j === k) - (j === 0 ? centre[k] : 0)) / scale[k]);
  return Array.from(multiplyVector(map, coefficients), (estimate, j) => {
    return { estimate, se: covariance ? Math.sqrt(quadraticForm(covariance, row(map, j))) : Number.NaN };
  });
}
