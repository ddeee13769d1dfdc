import { indexes } from "../../../math/arrays.js";
import { order } from "../../../math/sort.js";
import { leastSquares } from "./least-squares.js";
import type { LineProblem } from "./line.js";
import { TIE } from "./scan.js";

/** Slopes that agree to ten digits are one: rounded data have many points in a line. */
const SAME_SLOPE = 1e-10;

interface Point {
  x: number;
  along: number;
  rows: number[];
  /** Of the centred response. */
  total: number;
}

/**
 * The best split of the plane by a line, without covariates, as 1 for each row above it; nothing if none leaves enough
 * rows on each side. The order of x − slope × along changes only at slopes through two points, so these are swept in
 * order, and only the splits among the points that trade places are new. O(n² log n) time and O(n²) memory.
 */
export function bestSplit(problem: LineProblem): Float64Array | undefined {
  const { response, minSize } = problem;
  const points = distinctPoints(problem);
  const { slopes, firsts, seconds } = pairSlopes(points);
  const ascending = order(slopes);
  const [lineUp, places] = [indexes(points.length), indexes(points.length)];
  const [rows, totals] = [new Float64Array(points.length + 1), new Float64Array(points.length + 1)];
  let best: Int32Array | undefined;
  let toBeat = -Infinity;

  const judge = (from: number, to: number) => {
    for (let at = from; at < to; at++) {
      const below = rows[at] + points[lineUp[at]].rows.length;
      const total = totals[at] + points[lineUp[at]].total;
      rows[at + 1] = below;
      totals[at + 1] = total;
      const above = response.length - below;
      const gain = (total * total) / (below * above);
      if (gain > toBeat && below >= minSize && above >= minSize)
        [best, toBeat] = [lineUp.slice(at + 1), gain * (1 + TIE)];
    }
  };
  const reverse = (from: number, to: number) => {
    for (let low = from, high = to; low < high; low++, high--) {
      const point = lineUp[low];
      lineUp[low] = lineUp[high];
      lineUp[high] = point;
    }
    for (let at = from; at <= to; at++) places[lineUp[at]] = at;
    judge(from, to);
  };

  judge(0, points.length);
  // From each place, the furthest place that lies on one line with it at this slope.
  const reach = new Int32Array(points.length);
  const starts: number[] = [];
  for (let k = 0; k < ascending.length; k++) {
    const [first, second] = [places[firsts[ascending[k]]], places[seconds[ascending[k]]]];
    if (first < second) {
      if (reach[first] === 0) starts.push(first);
      reach[first] = Math.max(reach[first], second);
    }
    const slope = slopes[ascending[k]];
    if (k + 1 < ascending.length && slopes[ascending[k + 1]] - slope <= SAME_SLOPE * Math.abs(slope)) continue;
    if (starts.length > 1) starts.sort((a, b) => a - b);
    let done = -1;
    for (const from of starts) {
      if (from > done) {
        done = reach[from];
        reverse(from, done);
      }
      reach[from] = 0;
    }
    starts.length = 0;
  }
  if (!best) return undefined;
  const above = new Float64Array(response.length);
  for (const point of best as Int32Array) for (const row of points[point].rows) above[row] = 1;
  return above;
}

/** In the order of a line of slope −∞. */
function distinctPoints({ response, x, along }: LineProblem): Point[] {
  const { residuals } = leastSquares(response, []);
  const points: Point[] = [];
  for (const row of indexes(x.length).sort((a, b) => along[a] - along[b] || x[a] - x[b])) {
    if (points.at(-1)?.x !== x[row] || points.at(-1)?.along !== along[row])
      points.push({ x: x[row], along: along[row], rows: [], total: 0 });
    points[points.length - 1].rows.push(row);
    points[points.length - 1].total += residuals[row];
  }
  return points;
}

function pairSlopes(points: readonly Point[]) {
  const most = (points.length * (points.length - 1)) / 2;
  const [slopes, firsts, seconds] = [new Float64Array(most), new Uint16Array(most), new Uint16Array(most)];
  let count = 0;
  for (let first = 0; first < points.length; first++) {
    for (let second = first + 1; second < points.length; second++) {
      const run = points[second].along - points[first].along;
      if (run === 0) continue;
      slopes[count] = (points[second].x - points[first].x) / run;
      firsts[count] = first;
      seconds[count++] = second;
    }
  }
  return { slopes: slopes.subarray(0, count), firsts, seconds };
}
