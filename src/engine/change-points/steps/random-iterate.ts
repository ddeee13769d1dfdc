import { tabulateMatrix } from "../../../math/matrix.js";
import { mean } from "../../../math/summary.js";
import { closeness, pulledAway, type Tuning } from "./iterate.js";
import { fitMixed } from "./mixed-model.js";
import type { RandomFit } from "./random.js";
import { FIRST_SLOPE, type Repeated } from "./random-likelihood.js";

/** A subject's threshold stays this share of its range inside it. */
const INSIDE = 0.001;

/**
 * The iterations of Fasola (2015, chapter 3), each a linear mixed model with a threshold and a pull for each subject.
 * `zero` is where x is 0 in the data's own unit: the working model, unlike the true one, depends on it.
 */
export function iterateRandom(
  { response, x, covariates, starts }: Repeated,
  start: readonly number[],
  zero: number,
  tuning: Tuning & { tolerance: number },
): (RandomFit & { path: number[] }) | undefined {
  const own = Array.from(starts.subarray(1), (end, i) => x.subarray(starts[i], end));
  const clamped = (threshold: number, i: number) => {
    const [low, high] = [own[i][0], own[i][own[i].length - 1]];
    return Math.min(Math.max(threshold, low + INSIDE * (high - low)), high - INSIDE * (high - low));
  };
  const [ones, level, nearness] = [0, 1, 2].map(() => new Float64Array(x.length).fill(1));
  let thresholds = start.map(clamped);
  let [pulls, lastMoves] = [own.map(() => tuning.rescale), own.map(() => 0)];
  let logRatios: Float64Array = new Float64Array(3);
  const path = [mean(thresholds)];
  for (;;) {
    for (const [i, values] of own.entries()) {
      const pulled = pulledAway(values, [values[0], thresholds[i], values[values.length - 1]], [pulls[i]]);
      nearness.set(closeness(pulled, thresholds[i]), starts[i]);
      level.set(
        pulled.map((value, k) => 0.5 + (value - zero) * nearness[starts[i] + k]),
        starts[i],
      );
    }
    const working = fitMixed(response, [ones, level, nearness, ...covariates], starts, logRatios);
    const moves = working.subjects.map(([, step, shift], i) => clamped(zero - shift / step, i) - thresholds[i]);
    if (!moves.every(Number.isFinite)) return undefined;
    thresholds = thresholds.map((threshold, i) => threshold + moves[i]);
    path.push(mean(thresholds));
    const converged = moves.every((move) => Math.abs(move) < tuning.tolerance);
    if (converged || path.length > tuning.maxIterations) {
      for (const [i, [, step]] of working.subjects.entries())
        for (let row = starts[i]; row < starts[i + 1]; row++) nearness[row] *= -step;
      const final = fitMixed(response, [ones, level, nearness, ...covariates], starts, new Float64Array(3));
      return { ...asRandomFit(final, zero), iterations: path.length - 1, converged, path };
    }
    pulls = pulls.map((pull, i) => (moves[i] * lastMoves[i] < 0 ? pull * tuning.reduce : pull));
    [lastMoves, logRatios] = [moves, working.logRatios];
  }
}

/** In the last model the third column's coefficient is the threshold, and its variance that of the thresholds. */
function asRandomFit(
  { coefficients, covariance, logRatios, residualVariance }: ReturnType<typeof fitMixed>,
  zero: number,
) {
  const logDeviation = Math.log(residualVariance) / 2;
  const [intercept, step, change, ...slopes] = coefficients;
  const estimate = Float64Array.of(
    intercept,
    step,
    change + zero,
    ...logRatios.map((ratio) => ratio + logDeviation),
    logDeviation,
    ...slopes,
  );
  const placeOf = (j: number) => (j < 3 ? j : j < FIRST_SLOPE ? Number.NaN : j - FIRST_SLOPE + 3);
  return {
    estimate,
    covariance: tabulateMatrix(
      estimate.length,
      estimate.length,
      (j, k) => covariance.values[placeOf(j) * covariance.rows + placeOf(k)] ?? 0,
    ),
  };
}
