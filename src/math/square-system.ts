import type { Matrix } from "./matrix.js";

/** Solves Ax = b for any square A, by elimination with partial pivoting. Not finite if A is singular. O(p³). */
export function solveSquare({ rows: p, values }: Matrix, b: ArrayLike<number>): Float64Array {
  const [a, x] = [values.slice(), Float64Array.from(b)];
  for (let j = 0; j < p; j++) {
    let best = j;
    for (let i = j + 1; i < p; i++) if (Math.abs(a[i * p + j]) > Math.abs(a[best * p + j])) best = i;
    for (let k = j; k < p; k++) [a[j * p + k], a[best * p + k]] = [a[best * p + k], a[j * p + k]];
    [x[j], x[best]] = [x[best], x[j]];
    for (let i = j + 1; i < p; i++) {
      const factor = a[i * p + j] / a[j * p + j];
      for (let k = j; k < p; k++) a[i * p + k] -= factor * a[j * p + k];
      x[i] -= factor * x[j];
    }
  }
  for (let i = p - 1; i >= 0; i--) {
    for (let k = i + 1; k < p; k++) x[i] -= a[i * p + k] * x[k];
    x[i] /= a[i * p + i];
  }
  return x;
}
