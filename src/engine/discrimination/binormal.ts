import { dot, sum } from "../../math/arrays.js";
import { cholesky, solve } from "../../math/cholesky.js";
import { normalCdf, normalDensity } from "../../math/distributions.js";
import { crossProduct, type Matrix, tabulateMatrix, weightedRowSum } from "../../math/matrix.js";
import { integrate } from "../../math/quadrature.js";
import { binaryRoles } from "../accuracy/auc.js";
import { expit, logit } from "../regression/logistic.js";
import { standardize } from "../regression/standardize.js";

/** The distance between the means of cases and controls, in their pooled covariance. O(np²). */
export function mahalanobis(design: Matrix, isCase: Uint8Array): number {
  const { x } = standardize(design);
  const { cases, controls } = binaryRoles(isCase);
  const means = [controls, cases].map((group) => weightedRowSum(x, group).map((total) => total / sum(group)));
  const within = tabulateMatrix(x.rows, x.columns, (i, j) => x.values[i * x.columns + j] - means[isCase[i]][j]);
  const gap = means[1].map((mean, j) => mean - means[0][j]);
  return Math.sqrt((x.rows - 2) * dot(gap, solve(cholesky(crossProduct(within)), gap)));
}

/** The improvements that normal predictors with a common covariance would give (Demler et al. 2017, section 3.4). */
export function binormalImprovements([old, next]: readonly number[], rate: number, cutoffs: readonly number[]) {
  const change = (value: (distance: number) => number) => value(next) - value(old);
  const correctlySorted = (distance: number) => {
    if (distance === 0) return cutoffs.length;
    const shifts = cutoffs.map((cutoff) => (logit(cutoff) - logit(rate)) / distance);
    return sum(shifts.map((shift) => normalCdf(distance / 2 - shift) + normalCdf(distance / 2 + shift)));
  };
  const slope = (distance: number) => {
    const risk = (side: number, z: number) => expit(logit(rate) + (side * distance ** 2) / 2 + distance * z);
    return integrate((z) => (risk(1, z) - risk(-1, z)) * normalDensity(z), -9, 9);
  };
  return [
    { measure: "auc", estimate: change((distance) => normalCdf(distance / Math.SQRT2)) },
    { measure: "nri-continuous", estimate: 4 * normalCdf(Math.sqrt(Math.max(next ** 2 - old ** 2, 0)) / 2) - 2 },
    { measure: "nri-event-rate", estimate: change((distance) => 2 * normalCdf(distance / 2)) },
    ...(cutoffs.length > 0 ? [{ measure: "nri-weighted", estimate: change(correctlySorted) }] : []),
    { measure: "idi", estimate: change(slope) },
  ];
}
