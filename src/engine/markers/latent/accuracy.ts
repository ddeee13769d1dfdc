import { dot, indexes } from "../../../math/arrays.js";
import { cholesky, inverse, solve } from "../../../math/cholesky.js";
import { normalCdf, normalDensity } from "../../../math/distributions.js";
import {
  crossProduct,
  type Matrix,
  multiplyVector,
  quadraticForm,
  row,
  submatrix,
  tabulateMatrix,
  weightedRowSum,
  zeros,
} from "../../../math/matrix.js";
import { numericalJacobian } from "../../../math/quasi-newton.js";
import { expit } from "../../regression/logistic.js";
import { Em } from "./em.js";
import { type Mixture, type Observed, pack, triangle, unpack } from "./mixture.js";

/** Each subject's probability of the second class, given all its scores; NaN if a class is singular. */
export function posteriorOf(em: Em, mixture: Mixture): Float64Array {
  const posterior = new Float64Array(em.data.scores.rows).fill(Number.NaN);
  em.expect(mixture, posterior);
  return posterior;
}

/** The derivatives of each subject's log-likelihood in the packed parameters, a row a subject. O(nK²). */
export function subjectScores(em: Em, mixture: Mixture): Matrix {
  const { scores, design } = em.data;
  const size = scores.columns;
  const cells = triangle(size);
  const posterior = posteriorOf(em, mixture);
  const prior = multiplyVector(design, mixture.coefficients).map(expit);
  const precisions = mixture.classes.map(({ covariance }) => inverse(cholesky(covariance)));
  const result = zeros(scores.rows, design.columns + 2 * (size + cells.length));
  const [gap, pull] = [new Float64Array(size), new Float64Array(size)];
  for (let i = 0, at = 0; i < scores.rows; i++) {
    for (let j = 0; j < design.columns; j++)
      result.values[at++] = (posterior[i] - prior[i]) * design.values[i * design.columns + j];
    for (let d = 0; d < 2; d++) {
      const share = d === 1 ? posterior[i] : 1 - posterior[i];
      for (let j = 0; j < size; j++) gap[j] = scores.values[i * size + j] - mixture.classes[d].mean[j];
      multiplyVector(precisions[d], gap, pull);
      for (let j = 0; j < size; j++) result.values[at++] = share * pull[j];
      for (const [j, k] of cells)
        result.values[at++] = share * (j === k ? 0.5 : 1) * (pull[j] * pull[k] - precisions[d].values[j * size + k]);
    }
  }
  return result;
}

/** The inverse of the outer product of the scores, or of minus their derivative; `undefined` if that is singular. */
export function parameterCovariance(data: Observed, mixture: Mixture, kind: "outer" | "hessian"): Matrix | undefined {
  const em = new Em(data);
  const everyone = new Float64Array(data.scores.rows).fill(1);
  const observed = () => {
    const { rows: size, values } = numericalJacobian(
      (point) => weightedRowSum(subjectScores(em, unpack(point, data)), everyone),
      pack(mixture),
    );
    return tabulateMatrix(size, size, (j, k) => -(values[j * size + k] + values[k * size + j]) / 2);
  };
  const factor = cholesky(kind === "outer" ? crossProduct(subjectScores(em, mixture)) : observed(), 1e-10);
  return factor.rank === factor.pivots.length ? inverse(factor) : undefined;
}

/** A linear combination of the scores, and its normal law in each class. */
export interface Composite {
  weights: Float64Array;
  laws: { mean: number; sd: number }[];
  auc: number;
  /** Of the AUC, in the parameters. */
  gradient: Float64Array;
}

/** The combination of the `used` scores with the largest AUC (Su and Liu 1993); by default of all. */
export function bestComposite(mixture: Mixture, used: Int32Array = indexes(mixture.classes[0].mean.length)): Composite {
  const [healthy, diseased] = mixture.classes;
  const shift = diseased.mean.map((value, j) => value - healthy.mean[j]);
  const total = {
    ...healthy.covariance,
    values: healthy.covariance.values.map((value, k) => value + diseased.covariance.values[k]),
  };
  const solved = solve(
    cholesky(submatrix(total, used)),
    Array.from(used, (j) => shift[j]),
  );
  const weights = new Float64Array(shift.length);
  for (const [k, j] of used.entries()) weights[j] = solved[k];
  const separation = Math.sqrt(Math.max(dot(weights, shift), 0));
  const slope = normalDensity(separation) / separation;
  const ofCovariance = triangle(shift.length).map(([j, k]) => -(j === k ? 0.5 : 1) * weights[j] * weights[k] * slope);
  const ofClass = (sign: number) => [...weights.map((weight) => sign * weight * slope), ...ofCovariance];
  return {
    weights,
    laws: mixture.classes.map(({ mean, covariance }) => ({
      mean: dot(weights, mean),
      sd: Math.sqrt(quadraticForm(covariance, weights)),
    })),
    auc: normalCdf(separation),
    gradient: Float64Array.from([...mixture.coefficients.map(() => 0), ...ofClass(-1), ...ofClass(1)]),
  };
}

/** Bayes's rule on the composite alone. If the classes' means are equal it says nothing, and the prior stands. */
export function predictFromComposite(
  { scores, design }: Observed,
  { coefficients }: Mixture,
  { weights, laws }: Composite,
): Float64Array {
  return multiplyVector(design, coefficients).map((prior, i) => {
    const value = dot(weights, row(scores, i));
    const [healthy, diseased] = laws.map(({ mean, sd }) =>
      sd > 0 ? -(((value - mean) / sd) ** 2) / 2 - Math.log(sd) : 0,
    );
    return expit(prior + diseased - healthy);
  });
}
