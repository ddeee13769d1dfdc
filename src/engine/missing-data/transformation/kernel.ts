import { maximum, minimum } from "../../../math/arrays.js";
import { interpolationWeights, nodesAmong, shareAmong } from "../../../math/chebyshev.js";
import { type Matrix, multiply, tabulateMatrix, zeros } from "../../../math/matrix.js";

/**
 * For each smooth kernel f, the sums Σⱼ f(sᵢ − sⱼ) vⱼ over the rows v of `values`, for every i. No pair is formed: each
 * row is shared among Chebyshev points of the range of s, enough of them for an error near 1e-14, or among the distinct
 * values of s where those are fewer. O((n + m) × m × columns) for m points.
 */
export function kernelSums(
  s: Float64Array,
  values: Matrix,
  kernels: readonly ((difference: number) => number)[],
): Matrix[] {
  const nodes = nodesAmong(s, 16 + Math.ceil(5 * (maximum(s) - minimum(s))));
  const { length } = nodes;
  const { rows, columns } = values;
  const atNodes = shareAmong(nodes, s, values);
  const summed = kernels.map((kernel) =>
    multiply(
      tabulateMatrix(length, length, (a, b) => kernel(nodes[a] - nodes[b])),
      atNodes,
    ),
  );
  const shares = new Float64Array(length);
  const sums = kernels.map(() => zeros(rows, columns));
  for (let i = 0; i < rows; i++) {
    interpolationWeights(nodes, s[i], 1, shares, 0);
    for (let f = 0; f < kernels.length; f++) {
      const from = summed[f].values;
      for (let j = 0; j < columns; j++) {
        let total = 0;
        for (let m = 0; m < length; m++) total += shares[m] * from[m * columns + j];
        sums[f].values[i * columns + j] = total;
      }
    }
  }
  return sums;
}
