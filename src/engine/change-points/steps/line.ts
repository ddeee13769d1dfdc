import { maximum, minimum } from "../../../math/arrays.js";
import { mean, standardDeviation } from "../../../math/summary.js";
import { defineTask } from "../../task.js";
import { closeness, type Iterated, leastGap, pulledAway, type Tuning } from "./iterate.js";
import { leastSquares, type Projection, stepColumn } from "./least-squares.js";
import { bestCut, cutSums, gainsOf, steppedOf, TIE } from "./scan.js";

/** The mean steps where x passes a threshold that is a line in `along` (Fasola 2015, chapter 4). */
export interface LineProblem {
  response: Float64Array;
  covariates: Float64Array[];
  x: Float64Array;
  along: Float64Array;
  /** The fewest rows on each side. */
  minSize: number;
}

export type Line = [intercept: number, slope: number];

const BISECTIONS = 100;

export function aboveLine({ x, along }: LineProblem, [intercept, slope]: Line): Float64Array {
  return x.map((value, i) => (value > intercept + slope * along[i] ? 1 : 0));
}

export function fitLine(problem: LineProblem, line: Line): Projection {
  return leastSquares(problem.response, [aboveLine(problem, line), ...problem.covariates]);
}

/**
 * Of the lines that make this split, the one through the middle of the widest vertical gap. That gap is concave in the
 * slope, so bisection on its derivative finds it. It widens for ever if `along` alone makes the split.
 */
export function widestLine({ x, along }: LineProblem, above: Float64Array): Line {
  const gapAt = (slope: number) => {
    let [top, bottom, topAlong, bottomAlong] = [Infinity, -Infinity, 0, 0];
    for (let i = 0; i < x.length; i++) {
      const height = x[i] - slope * along[i];
      if (above[i] && height < top) [top, topAlong] = [height, along[i]];
      if (!above[i] && height > bottom) [bottom, bottomAlong] = [height, along[i]];
    }
    return { middle: (top + bottom) / 2, growth: bottomAlong - topAlong };
  };
  const steepest = (2 * (maximum(x) - minimum(x))) / leastGap(steppedOf(along));
  const lastSlope = (holds: (growth: number) => boolean) => {
    let [low, high] = [-steepest, steepest];
    for (let step = 0; step < BISECTIONS; step++) {
      if (holds(gapAt((low + high) / 2).growth)) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    return low;
  };
  const slope = (lastSlope((growth) => growth > 0) + lastSlope((growth) => growth >= 0)) / 2;
  return [gapAt(slope).middle, slope];
}

/** The plane is turned so that the line is level, and the data are pulled away from it. Nothing if it leaves them. */
export function iterateLine(
  { response, covariates, x, along }: LineProblem,
  start: Line,
  tuning: Tuning,
): Iterated<Line> | undefined {
  const path = [start];
  const sums: number[] = [];
  for (let pull = tuning.rescale; ; ) {
    const [intercept, slope] = path[path.length - 1];
    const [cosine, sine] = [Math.cos(Math.atan(slope)), Math.sin(Math.atan(slope))];
    const across = x.map((value, i) => cosine * value - sine * along[i]);
    const edges = [minimum(across), cosine * intercept, maximum(across)];
    if (!(edges[0] < edges[1] && edges[1] < edges[2])) return undefined;
    const nearness = closeness(pulledAway(across, edges, [pull]), edges[1]);
    const tilt = nearness.map((near, i) => near * (cosine * along[i] + sine * x[i]));
    const working = leastSquares(response, [stepColumn(across, edges[1]), ...covariates, nearness, tilt]);
    const [shift, turn] = working.coefficients.slice(-2).map((coefficient) => -coefficient / working.coefficients[1]);
    const next: Line = [(edges[1] + shift) / (cosine - turn * sine), (sine + turn * cosine) / (cosine - turn * sine)];
    if (!next.every(Number.isFinite)) return undefined;
    path.push(next);
    sums.unshift(working.rss);
    const converged = (next[0] - intercept) ** 2 + (next[1] - slope) ** 2 < (tuning.tolerance ?? 1e-6);
    if (converged || sums.length >= tuning.maxIterations) return { path, converged, working };
    if (sums.length > tuning.preliminary && (sums[0] - sums[1]) * (sums[1] - sums[2]) < 0) pull *= tuning.reduce;
  }
}

/**
 * Shifts the line, or turns it about a point beyond either end of the data, to the best place until nothing helps. Each
 * move is the search for one threshold: in the height above the line, or in the slope as seen from that point.
 */
function polishedLine(problem: LineProblem, start: Line): Line | undefined {
  const { response, covariates, x, along, minSize } = problem;
  const fit = leastSquares(response, covariates);
  const margin = standardDeviation(along) / 100;
  const pivots = [undefined, minimum(along) - margin, maximum(along) + margin];
  let [line, gain] = [start, -Infinity];
  for (let [move, idle] = [0, 0]; idle < pivots.length; move++, idle++) {
    const pivot = pivots[move % pivots.length];
    const [intercept, slope] = line;
    const column = steppedOf(
      x.map(
        (value, i) => (value - intercept - slope * along[i]) / (pivot === undefined ? 1 : Math.abs(along[i] - pivot)),
      ),
    );
    const gains = gainsOf(cutSums(column, fit, minSize));
    // Points on one line differ by rounding alone, and no line parts them.
    const scale = standardDeviation(column.values);
    const cut = bestCut(
      gains.map((own, k) => (column.distinct[k + 1] - column.distinct[k] > TIE * scale ? own : -Infinity)),
    );
    if (cut < 0 || gains[cut] <= gain * (1 + TIE)) continue;
    const amount = (column.distinct[cut] + column.distinct[cut + 1]) / 2;
    const turn = pivot === undefined ? 0 : amount * Math.sign(along[0] - pivot);
    [line, gain, idle] = [[intercept + (pivot === undefined ? amount : -turn * pivot), slope + turn], gains[cut], 0];
  }
  return gain > -Infinity ? line : undefined;
}

/** A local optimum, from a level line through the mean in repeat 0, and else a random line through a random row. */
export const localLine = defineTask(
  import.meta.url,
  "localLine",
  ({ problem, tuning }: { problem: LineProblem; tuning: Tuning }) => {
    const { x, along } = problem;
    return (random, index) => {
      const row = random.integer(x.length);
      const slope = (Math.tan(Math.PI * (random.uniform() - 0.5)) * standardDeviation(x)) / standardDeviation(along);
      const start: Line = index === 0 ? [mean(x), 0] : [x[row] - slope * along[row], slope];
      const line = polishedLine(problem, iterateLine(problem, start, tuning)?.path.at(-1) ?? start);
      return { line, rss: line ? fitLine(problem, line).rss : Infinity };
    };
  },
);
