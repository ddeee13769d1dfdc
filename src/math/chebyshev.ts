import { maximum, minimum, tabulate } from "./arrays.js";
import { type Matrix, zeros } from "./matrix.js";

/** Chebyshev points of the second kind, from `low` to `high`. */
export function chebyshevNodes(count: number, low: number, high: number): Float64Array {
  return tabulate(count, (m) => low + ((high - low) * (1 - Math.cos((Math.PI * m) / (count - 1)))) / 2);
}

/** Nodes that stand in for the points in sums of a smooth function: `count` Chebyshev points, or the distinct points if no more. */
export function nodesAmong(points: Float64Array, count: number): Float64Array {
  const distinct = new Set<number>();
  for (let i = 0; i < points.length && distinct.size <= count; i++) distinct.add(points[i]);
  return distinct.size <= count ? Float64Array.from(distinct) : chebyshevNodes(count, minimum(points), maximum(points));
}

/** Shares each point's row of `values` among the nodes, by its interpolation weights: a row a node. Without `values`, a 1. */
export function shareAmong(nodes: Float64Array, points: Float64Array, values?: Matrix): Matrix {
  const columns = values?.columns ?? 1;
  const totals = zeros(nodes.length, columns);
  const shares = new Float64Array(nodes.length);
  for (let i = 0; i < points.length; i++) {
    interpolationWeights(nodes, points[i], 1, shares, 0);
    for (let j = 0; j < columns; j++) {
      const value = values ? values.values[i * columns + j] : 1;
      for (let m = 0; m < nodes.length; m++) totals.values[m * columns + j] += shares[m] * value;
    }
  }
  return totals;
}

/**
 * Writes from `offset` the weights, times `factor`, by which values at the nodes interpolate the value at `at`: the
 * barycentric formula (Berrut and Trefethen 2004).
 */
export function interpolationWeights(
  nodes: Float64Array,
  at: number,
  factor: number,
  into: Float64Array,
  offset: number,
): void {
  const last = nodes.length - 1;
  let total = 0;
  for (let m = 0; m <= last; m++) {
    if (at === nodes[m]) {
      into.fill(0, offset, offset + nodes.length);
      into[offset + m] = factor;
      return;
    }
    const term = (1 - 2 * (m & 1)) / (at - nodes[m]);
    into[offset + m] = m === 0 || m === last ? term / 2 : term;
    total += into[offset + m];
  }
  const scale = factor / total;
  for (let m = 0; m <= last; m++) into[offset + m] *= scale;
}
