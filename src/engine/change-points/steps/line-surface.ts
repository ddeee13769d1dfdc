import { evenPoints, maximum, minimum } from "../../../math/arrays.js";
import { mean, standardDeviation } from "../../../math/summary.js";
import { leastSquares } from "./least-squares.js";
import { fitLine, type Line, type LineProblem } from "./line.js";
import { cutAt, cutSums, gainsOf, steppedOf } from "./scan.js";

/** The slopes tried on each side lie 1/256, 1/128, … and at most 2 standard deviations of x for one of `along` away. */
const [NEAREST, FURTHEST] = [1 / 256, 2];

/**
 * Twice the loss of log-likelihood on a square grid of lines, by their height at the mean of `along` and their slope
 * (Fasola 2015, Figure 4.3). Against the intercept it would be a thin ridge. The grid reaches out from `line` until the
 * loss is beyond `reach`, and the loss is from the best of them all. One sort gives all the heights of a slope.
 */
export function lineSurface(problem: LineProblem, line: Line, points: number, reach: number) {
  const { response, covariates, x, along, minSize } = problem;
  const base = leastSquares(response, covariates);
  const centre = mean(along);
  const sumsAt = (slope: number) => {
    const column = steppedOf(x.map((value, i) => value - slope * (along[i] - centre)));
    return { column, sums: gainsOf(cutSums(column, base, minSize)).map((gain) => Math.max(base.rss - gain, 0)) };
  };
  const fitted = fitLine(problem, line).rss;
  const bound = fitted * Math.exp(reach / x.length);
  const unit = standardDeviation(x) / standardDeviation(along);
  const [lowSlope, highSlope] = [-unit, unit].map((direction) => {
    let distance = NEAREST;
    while (distance < FURTHEST && minimum(sumsAt(line[1] + distance * direction).sums) <= bound) distance *= 2;
    return line[1] + distance * direction;
  });
  const slopes = evenPoints(lowSlope, highSlope, points);
  const height = line[0] + line[1] * centre;
  const spans = [...slopes, line[1]].flatMap((slope) => {
    const { column, sums } = sumsAt(slope);
    const [first, last] = [sums.findIndex((sum) => sum <= bound), sums.findLastIndex((sum) => sum <= bound)];
    return first < 0 ? [height] : [column.distinct[first], column.distinct[last + 1]];
  });
  const heights = evenPoints(minimum(spans), maximum(spans), points);
  const grid = Array.from(slopes, (slope) => {
    const { column, sums } = sumsAt(slope);
    return heights.map((own) => sums[cutAt(column, own)] ?? Infinity);
  });
  const least = Math.min(fitted, ...grid.map(minimum));
  const deviances = grid.map((sums) => sums.map((sum) => (sum === least ? 0 : x.length * Math.log(sum / least))));
  return { heights, slopes, deviances };
}
