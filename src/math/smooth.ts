/**
 * Local linear regression of y on the ascending, distinct x, at the ascending points `at`. Each takes the nearest share
 * `span` of the data with tricube weights (Cleveland 1979, without robustness steps). O(span × n) a point.
 */
export function localLinear(x: Float64Array, y: Float64Array, at: Float64Array, span: number): Float64Array {
  // The farthest neighbour has the weight 0, so it takes four to be sure of a line.
  const neighbours = Math.min(Math.max(Math.floor(span * x.length), 4), x.length);
  let first = 0;
  return at.map((point) => {
    while (first + neighbours < x.length && point - x[first] > x[first + neighbours] - point) first++;
    const end = first + neighbours;
    const reach = Math.max(point - x[first], x[end - 1] - point);
    return lineAt(x.subarray(first, end), y.subarray(first, end), point, neighbours < 4 ? 2 * reach || 1 : reach);
  });
}

function lineAt(x: Float64Array, y: Float64Array, point: number, reach: number): number {
  let total = 0;
  let ofDistance = 0;
  let ofSquare = 0;
  let ofValue = 0;
  let ofProduct = 0;
  const perReach = 1 / reach;
  for (let i = 0; i < x.length; i++) {
    const distance = (x[i] - point) * perReach;
    const root = 1 - Math.abs(distance * distance * distance);
    const weight = root * root * root;
    total += weight;
    ofDistance += weight * distance;
    ofSquare += weight * distance * distance;
    ofValue += weight * y[i];
    ofProduct += weight * distance * y[i];
  }
  const spread = ofSquare - ofDistance ** 2 / total;
  const slope = spread > 1e-9 * ofSquare ? (ofProduct - (ofDistance * ofValue) / total) / spread : 0;
  return (ofValue - slope * ofDistance) / total;
}
