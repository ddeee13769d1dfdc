import { cholesky } from "../../math/cholesky.js";
import { type Matrix, tabulateMatrix } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import type { Chain } from "./chains.js";

const TARGET_ACCEPTANCE = 0.25;
const FIRST_WINDOW = 25;
/** The share of warmup in which the covariance is learnt. The rest tunes the scale alone. */
const LEARNING = 0.9;
/** The covariance so far counts as this many iterations of the next window. */
const MEMORY = 10;

export interface WalkSettings {
  start: Float64Array;
  covariance: Matrix;
  warmup: number;
  /** Directions in which the posterior has long tails. An iteration also tries a normal multiple of each. */
  leaps?: Float64Array[];
}

/**
 * Random-walk Metropolis on all parameters at once, for a posterior with ridges. An iteration is as many proposals as
 * there are parameters. In warmup the covariance is learnt in windows of doubling length (Haario et al. 2001) and the
 * scale is tuned. A proposal whose density is not finite is rejected.
 */
export function adaptiveWalk(
  logDensity: (point: Float64Array) => number,
  { start, covariance, warmup, leaps = [] }: WalkSettings,
  random: Random,
): Chain {
  const size = start.length;
  const optimal = 2.38 / Math.sqrt(size);
  const noise = new Float64Array(size);
  let [point, candidate] = [start.slice(), start.slice()];
  let density = logDensity(point);
  let [shape, root, scale] = [covariance, squareRoot(covariance), optimal];

  const decide = () => {
    const proposed = logDensity(candidate);
    if (!Number.isFinite(proposed) || -random.exponential() >= proposed - density) return 0;
    [point, candidate, density] = [candidate, point, proposed];
    return 1;
  };
  const propose = () => {
    for (let j = 0; j < size; j++) {
      noise[j] = scale * random.normal();
      let value = point[j];
      for (let k = 0; k <= j; k++) value += root[j * size + k] * noise[k];
      candidate[j] = value;
    }
    return decide();
  };
  const leap = (direction: Float64Array) => {
    const length = random.normal();
    for (let j = 0; j < size; j++) candidate[j] = point[j] + length * direction[j];
    decide();
  };

  const learning = Math.floor(LEARNING * warmup);
  let window: Float64Array[] = [];
  let [done, tuned, windowEnd] = [0, 0, FIRST_WINDOW];
  const adapt = (acceptance: number) => {
    scale *= Math.exp((acceptance - TARGET_ACCEPTANCE) / Math.sqrt(++tuned + 3));
    if (++done > learning) return;
    window.push(point.slice());
    if (done < windowEnd) return;
    shape = blended(shape, window);
    // A window that would leave less than its own length takes the rest too.
    windowEnd = done + 4 * window.length > learning ? learning : done + 2 * window.length;
    [root, scale, tuned, window] = [squareRoot(shape), optimal, 0, []];
  };

  return {
    width: size,
    step(warming) {
      let accepted = 0;
      for (let k = 0; k < size; k++) accepted += propose();
      for (const direction of leaps) leap(direction);
      if (warming) adapt(accepted / size);
    },
    record: (into) => into.set(point),
  };
}

function squareRoot(covariance: Matrix): Float64Array {
  const { lower, pivots } = cholesky(covariance);
  return lower.values.map((value, k) => value * Math.sqrt(pivots[k % pivots.length]));
}

function blended({ rows: size, values }: Matrix, points: Float64Array[]): Matrix {
  const means = points[0].map((_, j) => points.reduce((total, point) => total + point[j], 0) / points.length);
  return tabulateMatrix(size, size, (j, k) => {
    const products = points.reduce((total, point) => total + (point[j] - means[j]) * (point[k] - means[k]), 0);
    return (products + MEMORY * values[j * size + k]) / (points.length + MEMORY);
  });
}
