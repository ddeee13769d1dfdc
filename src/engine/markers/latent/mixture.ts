import { type Matrix, zeros } from "../../../math/matrix.js";

// Two normal classes of scores whose prevalence is logistic in covariates (Jang 2019, chapter 5).

/** A row a subject. */
export interface Observed {
  scores: Matrix;
  design: Matrix;
}

export interface Normal {
  mean: Float64Array;
  covariance: Matrix;
}

export interface Mixture {
  coefficients: Float64Array;
  /** The class whose probability the coefficients model is the second. */
  classes: [Normal, Normal];
}

/** The cells of the upper triangle, by rows. */
export function triangle(size: number): [number, number][] {
  const cells: [number, number][] = [];
  for (let j = 0; j < size; j++) for (let k = j; k < size; k++) cells.push([j, k]);
  return cells;
}

/** The coefficients, then for each class its means and the upper triangle of its covariance. */
export function pack({ coefficients, classes }: Mixture): Float64Array {
  const parameters = [...coefficients];
  for (const { mean, covariance } of classes) {
    parameters.push(...mean);
    for (const [j, k] of triangle(mean.length)) parameters.push(covariance.values[j * mean.length + k]);
  }
  return new Float64Array(parameters);
}

export function unpack(parameters: Float64Array, { scores: { columns: size }, design }: Observed): Mixture {
  const cells = triangle(size);
  const classOf = (d: number): Normal => {
    const first = design.columns + d * (size + cells.length);
    const covariance = zeros(size, size);
    for (const [at, [j, k]] of cells.entries())
      covariance.values[j * size + k] = covariance.values[k * size + j] = parameters[first + size + at];
    return { mean: parameters.slice(first, first + size), covariance };
  };
  return { coefficients: parameters.slice(0, design.columns), classes: [classOf(0), classOf(1)] };
}

/** The same with the classes' labels exchanged. */
export function swapped({ coefficients, classes }: Mixture): Mixture {
  return { coefficients: coefficients.map((value) => -value), classes: [classes[1], classes[0]] };
}
