import { addMultiple, dot } from "../../../math/arrays.js";
import { normalCdf } from "../../../math/distributions.js";

/** Rows in order of subject, and of x within one. Subject i has the rows from `starts[i]` up to `starts[i + 1]`. */
export interface Repeated {
  response: Float64Array;
  x: Float64Array;
  covariates: Float64Array[];
  starts: Int32Array;
}

/** The places of the parameters: three means, four logarithms of standard deviations, then the covariates' slopes. */
export const MEANS = { intercept: 0, step: 1, change: 2 } as const;
export const DEVIATIONS = { intercept: 3, step: 4, change: 5, residual: 6 } as const;
export const FIRST_SLOPE = 7;

/** Posterior means: three for each subject, in the order of MEANS, and each row's residual. */
export interface Predicted {
  subjects: Float64Array;
  residuals: Float64Array;
}

/** What is kept of each gap until its posterior weight is known. The first seven are the terms of the gradient. */
const [OWN_INTERCEPT, OWN_STEP, LOG_WEIGHT, GAP_VALUES] = [7, 8, 9, 10];
const LOG_TWO_PI = Math.log(2 * Math.PI);

/**
 * The marginal log-likelihood of a step whose level, height and threshold are independent normals, with its gradient.
 * Given the gap between a subject's values of x that holds the threshold, the model is a linear mixed one, so the
 * likelihood is a finite mixture. Running sums and a 2 × 2 Woodbury step make a gap O(1), and the whole O(np). The
 * gradient is the posterior mean of the complete data's (Fisher's identity).
 */
export function randomStepLikelihood({ response, x, covariates, starts }: Repeated) {
  const longest = starts.reduce((most, start, i) => Math.max(most, start - (starts[i - 1] ?? 0)), 0);
  const gaps = new Float64Array((longest + 1) * GAP_VALUES);
  const predicted: Predicted = {
    subjects: new Float64Array(3 * (starts.length - 1)),
    residuals: new Float64Array(x.length),
  };
  const { subjects, residuals } = predicted;

  function logLik(parameters: Float64Array, gradient: Float64Array): number {
    residuals.set(response);
    for (const [j, column] of covariates.entries()) addMultiple(residuals, -parameters[FIRST_SLOPE + j], column);
    gradient.fill(0);
    subjects.fill(0);
    let total = 0;
    for (let i = 0; i + 1 < starts.length; i++) {
      const [first, size] = [starts[i], starts[i + 1] - starts[i]];
      const top = describeGaps(
        x.subarray(first, first + size),
        residuals.subarray(first, first + size),
        parameters,
        gaps,
      );
      let mass = 0;
      for (let g = 0; g <= size; g++) {
        gaps[g * GAP_VALUES + LOG_WEIGHT] = Math.exp(gaps[g * GAP_VALUES + LOG_WEIGHT] - top);
        mass += gaps[g * GAP_VALUES + LOG_WEIGHT];
      }
      total += top + Math.log(mass);
      for (let g = 0; g <= size; g++) {
        const at = g * GAP_VALUES;
        const weight = gaps[at + LOG_WEIGHT] / mass;
        if (weight > 0) {
          for (let j = 0; j < FIRST_SLOPE; j++) gradient[j] += weight * gaps[at + j];
          subjects[3 * i + MEANS.intercept] += weight * gaps[at + OWN_INTERCEPT];
          subjects[3 * i + MEANS.step] += weight * gaps[at + OWN_STEP];
          subjects[3 * i + MEANS.change] += weight * gaps[at + MEANS.change];
        }
        // Row g lies above the threshold in this gap and in all before it.
        if (g < size) residuals[first + g] -= subjects[3 * i + MEANS.step];
      }
      for (let row = first; row < first + size; row++) residuals[row] -= subjects[3 * i + MEANS.intercept];
      const variance = Math.exp(2 * parameters[DEVIATIONS.change]);
      subjects[3 * i + MEANS.change] = parameters[MEANS.change] + variance * subjects[3 * i + MEANS.change];
    }
    const precision = Math.exp(-2 * parameters[DEVIATIONS.residual]);
    for (const [j, column] of covariates.entries()) gradient[FIRST_SLOPE + j] = precision * dot(column, residuals);
    return total;
  }
  return { logLik, predicted };
}

/** Fills in gap g, below row g, for one subject, and returns the largest log weight. */
function describeGaps(x: Float64Array, adjusted: Float64Array, parameters: Float64Array, gaps: Float64Array): number {
  const size = x.length;
  const [level, height, change] = parameters;
  const levelPrecision = Math.exp(-2 * parameters[DEVIATIONS.intercept]);
  const heightPrecision = Math.exp(-2 * parameters[DEVIATIONS.step]);
  const spread = Math.exp(parameters[DEVIATIONS.change]);
  const precision = Math.exp(-2 * parameters[DEVIATIONS.residual]);
  const constant =
    -size * (LOG_TWO_PI / 2 + parameters[DEVIATIONS.residual]) -
    parameters[DEVIATIONS.intercept] -
    parameters[DEVIATIONS.step];
  let [total, squares] = [0, 0];
  for (const value of adjusted) {
    total += value - level;
    squares += (value - level) ** 2;
  }
  let [top, totalAbove, low, lowTail, lowDensity] = [-Infinity, total, -Infinity, 0, 0];
  for (let g = 0; g <= size; g++) {
    const at = g * GAP_VALUES;
    const above = size - g;
    const high = g < size ? (x[g] - change) / spread : Infinity;
    const highTail = normalCdf(-Math.abs(high));
    const highDensity = Math.exp(-(high * high + LOG_TWO_PI) / 2);
    const chance = high <= 0 ? highTail - lowTail : low >= 0 ? lowTail - highTail : 1 - lowTail - highTail;
    gaps[at + LOG_WEIGHT] = -Infinity;
    if (chance > 0) {
      const sumAll = total - height * above;
      const sumAbove = totalAbove - height * above;
      const sumSquares = squares - 2 * height * totalAbove + height * height * above;
      const levelTerm = size * precision + levelPrecision;
      const heightTerm = above * precision + heightPrecision;
      const shared = above * precision;
      const determinant = levelTerm * heightTerm - shared * shared;
      const levelShift = (precision * (heightTerm * sumAll - shared * sumAbove)) / determinant;
      const heightShift = (precision * (levelTerm * sumAbove - shared * sumAll)) / determinant;
      const quadratic = precision * (sumSquares - sumAll * levelShift - sumAbove * heightShift);
      const levelScore = levelPrecision * (levelShift ** 2 + heightTerm / determinant) - 1;
      const heightScore = heightPrecision * (heightShift ** 2 + levelTerm / determinant) - 1;
      gaps[at + MEANS.intercept] = levelPrecision * levelShift;
      gaps[at + MEANS.step] = heightPrecision * heightShift;
      gaps[at + MEANS.change] = (lowDensity - highDensity) / (chance * spread);
      gaps[at + DEVIATIONS.intercept] = levelScore;
      gaps[at + DEVIATIONS.step] = heightScore;
      gaps[at + DEVIATIONS.change] = ((g > 0 ? low * lowDensity : 0) - (g < size ? high * highDensity : 0)) / chance;
      // Scaling all three deviations together only rescales the response, which gives the residual's term.
      gaps[at + DEVIATIONS.residual] = quadratic - size - levelScore - heightScore;
      gaps[at + OWN_INTERCEPT] = level + levelShift;
      gaps[at + OWN_STEP] = height + heightShift;
      gaps[at + LOG_WEIGHT] = Math.log(chance) + constant - (Math.log(determinant) + quadratic) / 2;
      top = Math.max(top, gaps[at + LOG_WEIGHT]);
    }
    if (g < size) totalAbove -= adjusted[g] - level;
    low = high;
    lowTail = highTail;
    lowDensity = highDensity;
  }
  return top;
}
