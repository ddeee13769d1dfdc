import { dot, sum } from "../../../math/arrays.js";
import { cholesky, inverse, solve } from "../../../math/cholesky.js";
import { type Matrix, multiply, multiplyVector, row, submatrix, tabulateMatrix, zeros } from "../../../math/matrix.js";
import { quasiNewton } from "../../../math/quasi-newton.js";

export interface MixedFit {
  coefficients: Float64Array;
  covariance: Matrix;
  /** The standard deviations of the random effects over the residual's, in logarithms. */
  logRatios: Float64Array;
  residualVariance: number;
  /** Each subject's predicted coefficients on the random columns, their means included. */
  subjects: Float64Array[];
}

/** A ratio that has run to 0 has no gradient to come back by, so a fit starts no lower than this, per unit of its column. */
const LEAST_START = 0.05;

/**
 * A linear mixed model by maximum likelihood (Laird and Ware 1982), with independent random effects on the first columns.
 * The coefficients and the residual variance are profiled out. After the cross products, an evaluation is O(subjects × p²).
 */
export function fitMixed(
  response: Float64Array,
  columns: readonly Float64Array[],
  starts: Int32Array,
  start: Float64Array,
): MixedFit {
  const all = [...columns, response];
  const [q, p] = [start.length, columns.length];
  const products = Array.from(starts.subarray(1), (end, i) => {
    const own = all.map((values) => values.subarray(starts[i], end));
    return tabulateMatrix(p + 1, p + 1, (j, k) => dot(own[j], own[k]));
  });
  let fit: MixedFit | undefined;

  function logLik(logRatios: Float64Array, gradient: Float64Array): number {
    const ratios = logRatios.map(Math.exp);
    const whitened = zeros(p + 1, p + 1);
    let logDeterminant = 0;
    gradient.fill(0);
    const shrinkers = products.map(({ values }) => {
      const factor = cholesky(
        tabulateMatrix(q, q, (j, k) => Number(j === k) + ratios[j] * ratios[k] * values[j * (p + 1) + k]),
      );
      const inverted = inverse(factor);
      const cross = tabulateMatrix(q, p + 1, (j, k) => ratios[j] * values[j * (p + 1) + k]);
      const shrinker = multiply(inverted, cross);
      for (let at = 0; at < values.length; at++) {
        const [j, k] = [Math.floor(at / (p + 1)), at % (p + 1)];
        whitened.values[at] += values[at];
        for (let r = 0; r < q; r++)
          whitened.values[at] -= cross.values[r * (p + 1) + j] * shrinker.values[r * (p + 1) + k];
      }
      logDeterminant += sum(factor.pivots.map(Math.log));
      for (let r = 0; r < q; r++) gradient[r] += inverted.values[r * q + r] - 1;
      return shrinker;
    });
    const factor = cholesky(submatrix(whitened, [...columns.keys()]));
    const coefficients = solve(factor, row(whitened, p).subarray(0, p));
    const contrast = Float64Array.of(...coefficients.map((value) => -value), 1);
    const residualVariance = dot(row(whitened, p), contrast) / response.length;
    const effects = shrinkers.map((shrinker) => multiplyVector(shrinker, contrast));
    for (const own of effects) for (let r = 0; r < q; r++) gradient[r] += own[r] ** 2 / residualVariance;
    const { rows, values } = inverse(factor);
    fit = {
      coefficients,
      covariance: { rows, columns: rows, values: values.map((value) => value * residualVariance) },
      logRatios,
      residualVariance,
      subjects: effects.map((own) => own.map((effect, r) => coefficients[r] + ratios[r] * effect)),
    };
    return -(logDeterminant + response.length * Math.log(residualVariance)) / 2;
  }

  const lowest = (r: number) => Math.log(LEAST_START / Math.sqrt(dot(columns[r], columns[r]) / response.length));
  const { estimate } = quasiNewton(
    logLik,
    start.map((value, r) => Math.max(value, lowest(r))),
    { tolerance: 1e-3, maxIterations: 60 },
  );
  logLik(estimate, new Float64Array(q));
  return fit as MixedFit;
}
