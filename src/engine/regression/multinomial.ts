import { crossProduct, type Matrix, multiplyVector, row, weightedRowSum, zeros } from "../../math/matrix.js";
import { type Likelihood, newton } from "../../math/newton.js";

/** A multinomial logistic model, with class 0 as the reference. With two classes it is the logistic model. */
export interface Multinomial {
  x: Matrix;
  classOf: Int32Array;
  /** For each class, each row's fitted probability; also for the rows that were not fitted. */
  probabilities: Float64Array[];
  /** The inverse information of the coefficients: those of class 1, then of class 2, and so on. */
  covariance: Matrix;
  /** The columns of x that depend on earlier ones, and are left out. */
  aliased: number[];
  /** The columns along which the likelihood has no maximum. If there are any, the fit must not be used. */
  separating: number[];
}

/**
 * Fits by Newton's method. x holds the intercept's column, and its others are on like scales. A row of class -1 is
 * predicted but not fitted. O(rows × (columns × classes)²) an iteration.
 */
export function fitMultinomial(
  x: Matrix,
  classOf: Int32Array,
  classes: number,
  caseWeights?: Float64Array,
): Multinomial {
  const { rows, columns } = x;
  const weights = Float64Array.from(classOf, (own, i) => (own < 0 ? 0 : (caseWeights?.[i] ?? 1)));
  const probabilities = Array.from({ length: classes }, () => new Float64Array(rows));
  const buffer = new Float64Array(rows);
  const size = (classes - 1) * columns;
  const evaluate = (coefficients: Float64Array): Likelihood => {
    probabilities[0].fill(0);
    for (let l = 1; l < classes; l++)
      multiplyVector(x, coefficients.subarray((l - 1) * columns, l * columns), probabilities[l]);
    const logLik = toProbabilities(probabilities, classOf, weights);
    const score = new Float64Array(size);
    const information = zeros(size, size);
    for (let l = 1; l < classes; l++) {
      for (let i = 0; i < rows; i++) buffer[i] = weights[i] * (Number(classOf[i] === l) - probabilities[l][i]);
      score.set(weightedRowSum(x, buffer), (l - 1) * columns);
      for (let m = 1; m <= l; m++) {
        for (let i = 0; i < rows; i++)
          buffer[i] = weights[i] * probabilities[l][i] * (Number(l === m) - probabilities[m][i]);
        const block = crossProduct(x, buffer);
        for (let j = 0; j < columns; j++) {
          row(information, (l - 1) * columns + j).set(row(block, j), (m - 1) * columns);
          row(information, (m - 1) * columns + j).set(row(block, j), (l - 1) * columns);
        }
      }
    }
    return { logLik, score, information };
  };
  const fit = newton(evaluate, new Float64Array(size));
  const columnsWith = (flags: boolean[]) => [...new Set(flags.flatMap((flag, k) => (flag ? [k % columns] : [])))];
  const separating = columnsWith(fit.converged ? fit.infinite : fit.aliased.map((isAliased) => !isAliased));
  return { x, classOf, probabilities, covariance: fit.covariance, aliased: columnsWith(fit.aliased), separating };
}

/** Turns linear predictors into probabilities, in place, and returns the log-likelihood. */
function toProbabilities(byClass: Float64Array[], classOf: Int32Array, weights: Float64Array): number {
  let logLik = 0;
  for (let i = 0; i < classOf.length; i++) {
    let largest = 0;
    for (let l = 1; l < byClass.length; l++) largest = Math.max(largest, byClass[l][i]);
    const own = weights[i] > 0 ? byClass[classOf[i]][i] - largest : 0;
    let total = 0;
    for (const values of byClass) {
      values[i] = Math.exp(values[i] - largest);
      total += values[i];
    }
    for (const values of byClass) values[i] /= total;
    logLik += weights[i] * (own - Math.log(total));
  }
  return logLik;
}

/**
 * What each row adds to the error of an estimate by way of this model's coefficients: g′I⁻¹sᵢ, with sᵢ the row's score.
 * `slopes[l - 1][i]` is the estimate's derivative in row i's linear predictor of class l, which gives the gradient g;
 * it is 0 past the end of that array. The result is added to `into`, if that is given.
 */
export function influenceThrough(
  { x, classOf, probabilities, covariance }: Multinomial,
  slopes: readonly Float64Array[],
  into: Float64Array = new Float64Array(x.rows),
): Float64Array {
  const gradient = new Float64Array(covariance.rows);
  for (const [k, slope] of slopes.entries())
    gradient.set(weightedRowSum({ ...x, rows: slope.length }, slope), k * x.columns);
  const direction = multiplyVector(covariance, gradient);
  for (let l = 1; l < probabilities.length; l++) {
    addScores(x, classOf, l, probabilities[l], direction.subarray((l - 1) * x.columns), into);
  }
  return into;
}

/** Adds each row's score for one class, along a direction. */
function addScores(
  x: Matrix,
  classOf: Int32Array,
  own: number,
  chances: Float64Array,
  direction: Float64Array,
  into: Float64Array,
): void {
  const { rows, columns, values } = x;
  for (let i = 0; i < rows; i++) {
    if (classOf[i] < 0) continue;
    let along = 0;
    for (let j = 0; j < columns; j++) along += values[i * columns + j] * direction[j];
    into[i] += along * ((classOf[i] === own ? 1 : 0) - chances[i]);
  }
}
