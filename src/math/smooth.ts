import { type Matrix, row, weightedRowSum, zeros } from "./matrix.js";

/**
 * Local linear regression of each column of y on the ascending, distinct x: a row for each of the ascending points `at`. Each
 * takes the nearest share `span` of the data with tricube weights (Cleveland 1979, without robustness steps). O(span × n) a
 * point and column.
 */
export function localLinear(x: Float64Array, { columns, values }: Matrix, at: Float64Array, span: number): Matrix {
  // The farthest neighbour has the weight 0, so it takes four to be sure of a line.
  const neighbours = Math.min(Math.max(Math.floor(span * x.length), 4), x.length);
  const weights = new Float64Array(neighbours);
  const smooth = zeros(at.length, columns);
  let first = 0;
  for (const [k, point] of at.entries()) {
    while (first + neighbours < x.length && point - x[first] > x[first + neighbours] - point) first++;
    const end = first + neighbours;
    const reach = Math.max(point - x[first], x[end - 1] - point);
    fillWeights(x.subarray(first, end), point, neighbours < 4 ? 2 * reach || 1 : reach, weights);
    const near = { rows: neighbours, columns, values: values.subarray(first * columns, end * columns) };
    row(smooth, k).set(weightedRowSum(near, weights));
  }
  return smooth;
}

/** The fitted line's value at the point is the sum of the data times these weights. */
function fillWeights(x: Float64Array, point: number, reach: number, into: Float64Array): void {
  let total = 0;
  let ofDistance = 0;
  let ofSquare = 0;
  const perReach = 1 / reach;
  for (let i = 0; i < x.length; i++) {
    const distance = (x[i] - point) * perReach;
    const root = 1 - Math.abs(distance * distance * distance);
    const weight = root * root * root;
    into[i] = weight;
    total += weight;
    ofDistance += weight * distance;
    ofSquare += weight * distance * distance;
  }
  const centre = ofDistance / total;
  const spread = ofSquare - ofDistance * centre;
  const tilt = spread > 1e-9 * ofSquare ? centre / spread : 0;
  const level = 1 / total + tilt * centre;
  for (let i = 0; i < x.length; i++) into[i] *= level - tilt * (x[i] - point) * perReach;
}
