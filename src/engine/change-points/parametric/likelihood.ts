import { sum, tabulate } from "../../../math/arrays.js";
import { crossProduct, type Matrix, multiplyVector, tabulateMatrix, weightedRowSum } from "../../../math/matrix.js";
import type { Likelihood } from "../../../math/newton.js";
import type { Survival } from "../../survival/outcome.js";
import { type Distribution, LAWS, type Law } from "./laws.js";

/** Rescaled follow-up and a design with its column of ones. The parameters are its coefficients, then the shapes. */
export interface Scaled extends Survival {
  logTime: Float64Array;
  logEntry?: Float64Array;
  x: Matrix;
}

/** The step of the central differences: their truncation and rounding errors are then both near 1e-8. */
const STEP = 1e-4;

function rowTerms(
  { time, status, entry, logTime, logEntry }: Scaled,
  law: Law,
  location: Float64Array,
  shift: number,
  terms = new Float64Array(time.length),
): Float64Array {
  for (let i = 0; i < time.length; i++) {
    const own = location[i] + shift;
    terms[i] = status[i] ? law.logDensity(time[i], logTime[i], own) : law.logSurvival(time[i], logTime[i], own);
    if (entry && logEntry && entry[i] > 0) terms[i] -= law.logSurvival(entry[i], logEntry[i], own);
  }
  return terms;
}

/** Prepares each row's δ log h(time) − H(time) + H(entry). The array that it returns is reused. */
export function rowLogLiksOf(data: Scaled, distribution: Distribution): (parameters: Float64Array) => Float64Array {
  const [location, terms] = [new Float64Array(data.x.rows), new Float64Array(data.x.rows)];
  return (parameters) => {
    const law = LAWS[distribution].at(parameters.slice(data.x.columns));
    return rowTerms(data, law, multiplyVector(data.x, parameters, location), 0, terms);
  };
}

/**
 * The log-likelihood with its derivatives. A row depends on three numbers at most, its location and the shapes, so
 * those are differenced and the chain rule does the rest: at most 13 passes over the rows, whatever the covariates.
 */
export function likelihoodAt(data: Scaled, distribution: Distribution, parameters: Float64Array): Likelihood {
  const { x } = data;
  const p = x.columns;
  const shapes = parameters.subarray(p);
  const location = multiplyVector(x, parameters);
  const steps = [STEP * LAWS[distribution].at(shapes).scale, ...shapes.map(() => STEP)];
  const moved = (sign: number, ...along: number[]) => {
    const shift = (j: number) => (along.includes(j) ? sign * steps[j] : 0);
    return rowTerms(data, LAWS[distribution].at(shapes.map((value, j) => value + shift(j + 1))), location, shift(0));
  };
  const centre = moved(0);
  const sides = steps.map((_, j) => [moved(1, j), moved(-1, j)]);
  const slopes = sides.map(([above, below], j) => tabulate(x.rows, (i) => (above[i] - below[i]) / (2 * steps[j])));
  const bend = ([above, below]: Float64Array[], i: number) => centre[i] - above[i] + (centre[i] - below[i]);
  const curvatures = steps.map((step, j) =>
    steps.slice(0, j + 1).map((other, k) => {
      if (k === j) return tabulate(x.rows, (i) => bend(sides[j], i) / (step * step));
      const both = [moved(1, j, k), moved(-1, j, k)];
      return tabulate(x.rows, (i) => (bend(both, i) - bend(sides[j], i) - bend(sides[k], i)) / (2 * step * other));
    }),
  );
  const linear = crossProduct(x, curvatures[0][0]);
  const mixed = curvatures.slice(1).map(([withLocation]) => weightedRowSum(x, withLocation));
  const element = (j: number, k: number): number => {
    if (k > j) return element(k, j);
    if (j < p) return linear.values[j * p + k];
    return k < p ? mixed[j - p][k] : sum(curvatures[j - p + 1][k - p + 1]);
  };
  return {
    logLik: sum(centre),
    score: Float64Array.of(...weightedRowSum(x, slopes[0]), ...slopes.slice(1).map(sum)),
    information: tabulateMatrix(parameters.length, parameters.length, element),
  };
}
