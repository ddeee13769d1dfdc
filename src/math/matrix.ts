import { dot, tabulate } from "./arrays.js";

/** Row after row in one array: element (i, j) is `values[i * columns + j]`. */
export interface Matrix {
  rows: number;
  columns: number;
  values: Float64Array;
}

export function zeros(rows: number, columns: number): Matrix {
  return { rows, columns, values: new Float64Array(rows * columns) };
}

export function tabulateMatrix(rows: number, columns: number, element: (i: number, j: number) => number): Matrix {
  return { rows, columns, values: tabulate(rows * columns, (k) => element(Math.floor(k / columns), k % columns)) };
}

/** Row i, as a view. */
export function row({ columns, values }: Matrix, i: number): Float64Array {
  return values.subarray(i * columns, (i + 1) * columns);
}

/** Column j, as a copy. */
export function column({ rows, columns, values }: Matrix, j: number): Float64Array {
  return tabulate(rows, (i) => values[i * columns + j]);
}

export function diagonal({ rows, columns, values }: Matrix): Float64Array {
  return tabulate(rows, (i) => values[i * columns + i]);
}

export function gatherRows({ columns, values }: Matrix, at: ArrayLike<number>): Matrix {
  const taken = new Float64Array(at.length * columns);
  for (let i = 0; i < at.length; i++) {
    const from = at[i] * columns;
    for (let j = 0; j < columns; j++) taken[i * columns + j] = values[from + j];
  }
  return { rows: at.length, columns, values: taken };
}

/** The rows and columns `at` of a square matrix. */
export function submatrix({ columns, values }: Matrix, at: ArrayLike<number>): Matrix {
  return tabulateMatrix(at.length, at.length, (i, j) => values[at[i] * columns + at[j]]);
}

/** Av, written into `into` if that is given. */
export function multiplyVector(
  { rows, columns, values }: Matrix,
  vector: Float64Array,
  into: Float64Array = new Float64Array(rows),
): Float64Array {
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let j = 0; j < columns; j++) total += values[i * columns + j] * vector[j];
    into[i] = total;
  }
  return into;
}

/** A′w: the sum of the rows, weighted. */
export function weightedRowSum({ rows, columns, values }: Matrix, weights: Float64Array): Float64Array {
  const total = new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    const weight = weights[i];
    for (let j = 0; j < columns; j++) total[j] += weight * values[i * columns + j];
  }
  return total;
}

export function multiply(a: Matrix, b: Matrix): Matrix {
  const product = zeros(a.rows, b.columns);
  const { values } = product;
  for (let i = 0; i < a.rows; i++) {
    for (let k = 0; k < a.columns; k++) {
      const factor = a.values[i * a.columns + k];
      for (let j = 0; j < b.columns; j++) values[i * b.columns + j] += factor * b.values[k * b.columns + j];
    }
  }
  return product;
}

export function subtract(a: Matrix, b: Matrix): Matrix {
  return { ...a, values: a.values.map((value, k) => value - b.values[k]) };
}

/** v′Av. */
export function quadraticForm(a: Matrix, vector: Float64Array): number {
  return dot(vector, multiplyVector(a, vector));
}

/** Bread × meat × bread, for a symmetric bread. */
export function sandwich(bread: Matrix, meat: Matrix): Matrix {
  return multiply(multiply(bread, meat), bread);
}

/**
 * X′WX = Σ wᵢxᵢxᵢ′, with weights of 1 if none are given. O(np²), and the hot loop of every regression: taking four rows
 * at a time reads and writes the result a quarter as often.
 */
export function crossProduct({ rows, columns: p, values: x }: Matrix, weights?: Float64Array): Matrix {
  const w = weights ?? new Float64Array(rows).fill(1);
  const product = new Float64Array(p * p);
  let i = 0;
  for (; i + 4 <= rows; i += 4) {
    const r0 = i * p;
    const r1 = r0 + p;
    const r2 = r1 + p;
    const r3 = r2 + p;
    for (let j = 0; j < p; j++) {
      const a0 = w[i] * x[r0 + j];
      const a1 = w[i + 1] * x[r1 + j];
      const a2 = w[i + 2] * x[r2 + j];
      const a3 = w[i + 3] * x[r3 + j];
      for (let k = 0; k <= j; k++) {
        product[j * p + k] += a0 * x[r0 + k] + a1 * x[r1 + k] + a2 * x[r2 + k] + a3 * x[r3 + k];
      }
    }
  }
  for (; i < rows; i++) {
    for (let j = 0; j < p; j++) for (let k = 0; k <= j; k++) product[j * p + k] += w[i] * x[i * p + j] * x[i * p + k];
  }
  for (let j = 0; j < p; j++) for (let k = 0; k < j; k++) product[k * p + j] = product[j * p + k];
  return { rows: p, columns: p, values: product };
}
