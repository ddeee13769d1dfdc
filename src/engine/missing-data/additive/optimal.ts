import { addMultiple, dot, tabulate } from "../../../math/arrays.js";
import { cholesky, inverse, quadraticTest } from "../../../math/cholesky.js";
import { column, crossProduct, multiply, subtract, tabulateMatrix, weightedRowSum } from "../../../math/matrix.js";
import type { AdditiveFit } from "./fit.js";
import type { Masses } from "./masses.js";

/** The last array less the sum of the others. */
export function lastLessOthers(arrays: Float64Array[]): Float64Array {
  const left = arrays[arrays.length - 1].slice();
  for (const values of arrays.slice(0, -1)) addMultiple(left, -1, values);
  return left;
}

function added(arrays: Float64Array[]): Float64Array {
  const total = new Float64Array(arrays[0].length);
  for (const values of arrays) addMultiple(total, 1, values);
  return total;
}

/**
 * The failures of unknown cause estimate the sum of the causes' coefficients. Regressing each cause's coefficients on
 * the discrepancy r gives the least variance. `agreement` tests r = 0; without `optimal`, r's variance is singular.
 */
export function combineOptimally<M extends Masses>(
  fit: AdditiveFit<M>,
): { agreement: { statistic: number; df: number }; optimal?: AdditiveFit<M> } {
  const { causes, data } = fit;
  const last = causes.length - 1;
  const { rows, columns: k } = causes[0].influence;
  const discrepancy = lastLessOthers(causes.map(({ beta }) => beta));
  const itsInfluence = {
    rows,
    columns: k,
    values: lastLessOthers(causes.map(({ influence }) => influence.values)),
  };
  const variance = crossProduct(itsInfluence);
  const floors = tabulate(k, (j) => 1e-10 * variance.values[j * k + j]);
  const factor = cholesky(variance, floors);
  const agreement = quadraticTest(discrepancy, variance, floors);
  if (factor.rank < data.aliased.filter((isAliased) => !isAliased).length) return { agreement };

  const columnsOfDiscrepancy = Array.from({ length: k }, (_, j) => column(itsInfluence, j));
  const corrected = causes.slice(0, last).map(({ beta, influence, jumps }) => {
    const own = Array.from({ length: k }, (_, j) => column(influence, j));
    const slopes = multiply(
      inverse(factor),
      tabulateMatrix(k, k, (a, b) => dot(columnsOfDiscrepancy[a], own[b])),
    );
    const shift = weightedRowSum(slopes, discrepancy);
    return {
      beta: beta.map((value, j) => value - shift[j]),
      influence: subtract(influence, multiply(itsInfluence, slopes)),
      jumps,
    };
  });
  const total = {
    beta: added(corrected.map(({ beta }) => beta)),
    influence: {
      rows,
      columns: k,
      values: added(corrected.map(({ influence }) => influence.values)),
    },
    jumps: causes[last].jumps,
  };
  return { agreement, optimal: { ...fit, causes: [...corrected, total] } };
}
