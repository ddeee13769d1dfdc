import { tabulate } from "../../../math/arrays.js";
import { type Matrix, tabulateMatrix, zeros } from "../../../math/matrix.js";
import { mean } from "../../../math/summary.js";
import { replicateCovariance } from "../../resampling/bootstrap.js";
import type { Imputation, Imputations } from "./completed.js";

/** Rubin's (1987) rules: the mean estimate, with the variance W + (1 + 1/M)B. */
export function poolCoefficients(fits: Imputation[]): { estimate: Float64Array; covariance: Matrix } {
  const draws = Array.from(fits[0].beta, (_, j) => tabulate(fits.length, (m) => fits[m].beta[j]));
  const between = replicateCovariance(draws).values;
  const p = draws.length;
  const covariance = tabulateMatrix(p, p, (j, k) => {
    const within = mean(fits.map((fit) => fit.covariance.values[j * p + k]));
    return within + (1 + 1 / fits.length) * between[j * p + k];
  });
  return { estimate: Float64Array.from(draws, mean), covariance };
}

/** The mean of the imputations' curves, which is not the curve of their mean coefficients. */
export function poolCurves(batches: Imputations[]): Matrix {
  const count = batches.reduce((total, { fits }) => total + fits.length, 0);
  const pooled = zeros(batches[0].curves.rows, batches[0].curves.columns);
  for (const { curves } of batches) {
    for (let at = 0; at < pooled.values.length; at++) pooled.values[at] += curves.values[at] / count;
  }
  return pooled;
}
