import { dot, tabulate } from "./arrays.js";
import { addInPairs } from "./paired-product.js";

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

/** Copying one column of this many rows at a time lets the processor fetch them all from memory together. */
export const ROWS_AT_ONCE = 64;

export function gatherRows({ columns, values }: Matrix, at: ArrayLike<number>): Matrix {
  const taken = new Float64Array(at.length * columns);
  for (let start = 0; start < at.length; start += ROWS_AT_ONCE) {
    const end = Math.min(start + ROWS_AT_ONCE, at.length);
    for (let j = 0; j < columns; j++) {
      for (let i = start; i < end; i++) taken[i * columns + j] = values[at[i] * columns + j];
    }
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
  let i = 0;
  // Four rows at a time, as each addition would otherwise wait for the one before.
  for (; i + 3 < rows; i += 4) {
    let t0 = 0;
    let t1 = 0;
    let t2 = 0;
    let t3 = 0;
    for (let j = 0, at = i * columns; j < columns; j++, at++) {
      const factor = vector[j];
      t0 += values[at] * factor;
      t1 += values[at + columns] * factor;
      t2 += values[at + 2 * columns] * factor;
      t3 += values[at + 3 * columns] * factor;
    }
    into[i] = t0;
    into[i + 1] = t1;
    into[i + 2] = t2;
    into[i + 3] = t3;
  }
  for (; i < rows; i++) {
    let total = 0;
    for (let j = 0; j < columns; j++) total += values[i * columns + j] * vector[j];
    into[i] = total;
  }
  return into;
}

/** A′w: the sum of the rows, weighted. */
export function weightedRowSum({ rows, columns, values }: Matrix, weights: Float64Array): Float64Array {
  const total = new Float64Array(columns);
  const whole = rows - (rows % 4);
  addRowsInFours(total, values, weights, whole);
  for (let i = whole; i < rows; i++) for (let j = 0; j < columns; j++) total[j] += weights[i] * values[i * columns + j];
  return total;
}

/** Taking four rows at a time reads and writes the result a quarter as often. */
function addRowsInFours(total: Float64Array, x: Float64Array, w: Float64Array, rows: number): void {
  const p = total.length;
  for (let i = 0; i < rows; i += 4) {
    const w0 = w[i];
    const w1 = w[i + 1];
    const w2 = w[i + 2];
    const w3 = w[i + 3];
    for (let j = 0, at = i * p; j < p; j++, at++) {
      total[j] += w0 * x[at] + w1 * x[at + p] + w2 * x[at + 2 * p] + w3 * x[at + 3 * p];
    }
  }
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
  const product = zeros(p, p);
  const { values } = product;
  const whole = rows - (rows % 4);
  if (!addInPairs(values, x, w, whole, p)) addInFours(values, x, w, whole, p);
  for (let i = whole; i < rows; i++) {
    for (let j = 0; j < p; j++) for (let k = 0; k <= j; k++) values[j * p + k] += w[i] * x[i * p + j] * x[i * p + k];
  }
  for (let j = 0; j < p; j++) for (let k = 0; k < j; k++) values[k * p + j] = values[j * p + k];
  return product;
}

/** Two rows of the result share each read of x. The upper triangle is written to in passing, and is not kept. */
function addInFours(lower: Float64Array, x: Float64Array, w: Float64Array, rows: number, p: number): void {
  const odd = p % 2;
  for (let i = 0; i < rows; i += 4) {
    const r0 = i * p;
    const r1 = r0 + p;
    const r2 = r1 + p;
    const r3 = r2 + p;
    if (odd)
      lower[0] += w[i] * x[r0] * x[r0] + w[i + 1] * x[r1] * x[r1] + w[i + 2] * x[r2] * x[r2] + w[i + 3] * x[r3] * x[r3];
    for (let j = odd; j < p; j += 2) {
      const a0 = w[i] * x[r0 + j];
      const a1 = w[i + 1] * x[r1 + j];
      const a2 = w[i + 2] * x[r2 + j];
      const a3 = w[i + 3] * x[r3 + j];
      const b0 = w[i] * x[r0 + j + 1];
      const b1 = w[i + 1] * x[r1 + j + 1];
      const b2 = w[i + 2] * x[r2 + j + 1];
      const b3 = w[i + 3] * x[r3 + j + 1];
      for (let k = 0, at = j * p; k <= j + 1; k++, at++) {
        const x0 = x[r0 + k];
        const x1 = x[r1 + k];
        const x2 = x[r2 + k];
        const x3 = x[r3 + k];
        lower[at] += a0 * x0 + a1 * x1 + a2 * x2 + a3 * x3;
        lower[at + p] += b0 * x0 + b1 * x1 + b2 * x2 + b3 * x3;
      }
    }
  }
}
