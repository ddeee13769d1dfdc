import { indexes } from "../../math/arrays.js";
import { type Matrix, ROWS_AT_ONCE, tabulateMatrix, zeros } from "../../math/matrix.js";
import type { Likelihood, Maximum } from "../../math/newton.js";

/** Column j of a fit is (x − centre[j]) / scale[j], so a viral load of 1e9 or a time stamp converges like any other. */
export interface Scaling {
  centre: Float64Array;
  scale: Float64Array;
}

/** A column whose spread is below this share of its mean varies by rounding alone. */
const CONSTANT = 1e-13;

/** A copy of x with columns of mean 0 and variance 1, its rows in the order `rows`. A constant column becomes 0. */
export function standardize(x: Matrix, rows: Int32Array = indexes(x.rows)): Scaling & { x: Matrix } {
  const { rows: n, columns: p, values } = x;
  const sums = new Float64Array(p);
  const squares = new Float64Array(p);
  addDifferences(x, sums, squares);
  const centre = sums.map((total, j) => values[j] + total / n);
  const spread = squares.map((total, j) => Math.sqrt(total / n - (sums[j] / n) ** 2));
  const factor = spread.map((value, j) => (value > CONSTANT * Math.abs(centre[j]) ? 1 / value : 0));
  const scale = spread.map((value, j) => (factor[j] === 0 ? 1 : value));
  return { x: scaledRows(x, rows, centre, factor), centre, scale };
}

/** Sums of differences from the first row lose no digits to a large mean, and are exactly 0 in a constant column. */
function addDifferences({ rows: n, columns: p, values }: Matrix, sums: Float64Array, squares: Float64Array): void {
  for (let start = 0; start < n; start += ROWS_AT_ONCE) {
    const end = Math.min(start + ROWS_AT_ONCE, n);
    for (let j = 0; j < p; j++) {
      const origin = values[j];
      let sum = sums[j];
      let square = squares[j];
      for (let i = start; i < end; i++) {
        const difference = values[i * p + j] - origin;
        sum += difference;
        square += difference * difference;
      }
      sums[j] = sum;
      squares[j] = square;
    }
  }
}

/** (x − centre) × factor, its rows in the order `rows`. As in `gatherRows`, they go a few at a time. */
export function scaledRows(x: Matrix, rows: Int32Array, centre: Float64Array, factor: Float64Array): Matrix {
  const { rows: n, columns: p, values } = x;
  const result = zeros(n, p);
  const scaled = result.values;
  for (let start = 0; start < n; start += ROWS_AT_ONCE) {
    const end = Math.min(start + ROWS_AT_ONCE, n);
    for (let j = 0; j < p; j++) {
      const mean = centre[j];
      const perUnit = factor[j];
      for (let i = start; i < end; i++) scaled[i * p + j] = (values[rows[i] * p + j] - mean) * perUnit;
    }
  }
  return result;
}

/** One row of covariates, such as a profile, on the scale of the fit. */
export function standardizeRow(x: Float64Array, { centre, scale }: Scaling): Float64Array {
  return x.map((value, j) => (value - centre[j]) / scale[j]);
}

/** (x − centre)′β for each row of x. Equal rows get equal values, to the last bit. O(np). */
export function linearPredictor(
  { coefficients, centre }: { coefficients: Float64Array; centre: Float64Array },
  { rows, columns, values }: Matrix,
): Float64Array {
  const predictor = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) predictor[i] += (values[i * columns + j] - centre[j]) * coefficients[j];
  }
  return predictor;
}

/** The coefficients of any regression, in the units of the data. An aliased one is 0, with a variance of 0. */
export type Coefficients = Pick<
  Maximum<Likelihood>,
  "estimate" | "covariance" | "aliased" | "infinite" | "converged" | "iterations"
>;

/** Takes a fit on standardised columns back to the units of the data. */
export function unscale(fit: Coefficients, { scale }: Pick<Scaling, "scale">): Coefficients {
  const { aliased, infinite, converged, iterations } = fit;
  const p = scale.length;
  const estimate = fit.estimate.map((value, j) => value / scale[j]);
  const covariance = tabulateMatrix(p, p, (j, k) => fit.covariance.values[j * p + k] / (scale[j] * scale[k]));
  return { estimate, covariance, aliased, infinite, converged, iterations };
}
