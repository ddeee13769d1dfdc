import { EigenvalueDecomposition } from "ml-matrix";
import { type Matrix, row } from "./matrix.js";

export interface Eigenpair {
  value: number;
  /** Of length 1. */
  vector: Float64Array;
}

/** The eigenpairs of a symmetric matrix, largest first, by Householder reduction and the QL algorithm. O(p³). */
export function eigenpairs(matrix: Matrix): Eigenpair[] {
  if (matrix.rows === 0) return [];
  const rows = Array.from({ length: matrix.rows }, (_, i) => Array.from(row(matrix, i)));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(rows, { assumeSymmetric: true });
  return realEigenvalues
    .map((value, j) => ({ value, vector: Float64Array.from(eigenvectorMatrix.getColumn(j)) }))
    .sort((a, b) => b.value - a.value);
}
