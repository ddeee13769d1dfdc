import { tabulate } from "./arrays.js";

/** Chebyshev points of the second kind, from `low` to `high`. */
export function chebyshevNodes(count: number, low: number, high: number): Float64Array {
  return tabulate(count, (m) => low + ((high - low) * (1 - Math.cos((Math.PI * m) / (count - 1)))) / 2);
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
