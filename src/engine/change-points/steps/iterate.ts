import { countBelow, minimum, tabulate } from "../../../math/arrays.js";
import { defineTask } from "../../task.js";
import { leastSquares, type Projection, stepColumn } from "./least-squares.js";
import { bestCut, cutAt, fitSteps, moveGains, type StepProblem, type Stepped, type Thresholds, TIE } from "./scan.js";

// Fasola's (2015) iterations, which rest on I(x > ψ) = ½ + (x − ψ)/(2|x − ψ|).

export interface Tuning {
  /** How far the data are pulled away from a threshold, and the factor that shrinks this when it oscillates. */
  rescale: number;
  reduce: number;
  /** By default, a share of the least gap between a column's values. */
  tolerance?: number;
  preliminary: number;
  maxIterations: number;
}

export interface Iterated<Estimate> {
  /** The start and each update. */
  path: Estimate[];
  converged: boolean;
  /** The last working regression: the intercept, the steps, and then the other columns. */
  working: Projection;
}

const RETRIES = 3;
const START_POINTS = 5;

export function leastGap({ distinct }: Pick<Stepped, "distinct">): number {
  return minimum(distinct.subarray(1).map((value, k) => value - distinct[k]));
}

/** Shrinks the values between neighbouring edges away from both. The outer edges are the values' range. */
export function pulledAway(values: Float64Array, edges: readonly number[], pulls: readonly number[]): Float64Array {
  return values.map((value) => {
    const k = Math.max(countBelow(edges, value) - 1, 0);
    const [before, after] = [pulls[k - 1] ?? 0, pulls[k] ?? 0];
    return edges[k] + before * (edges[k + 1] - edges[k]) + (value - edges[k]) * (1 - before - after);
  });
}

export function closeness(pulled: Float64Array, threshold: number): Float64Array {
  return pulled.map((value) => 1 / (2 * Math.abs(value - threshold)));
}

/** A run that fails is tried again with half the pull. */
export function withRetries<Result>(
  tuning: Tuning,
  attempt: (tuning: Tuning) => Result | undefined,
): Result | undefined {
  for (let retry = 0; retry <= RETRIES; retry++) {
    const result = attempt({ ...tuning, rescale: tuning.rescale / 2 ** retry });
    if (result) return result;
  }
  return undefined;
}

/** Nothing if a threshold leaves its column's range or its order. O(np²) an iteration. */
export function iterateSteps(
  problem: StepProblem,
  start: Thresholds,
  tuning: Tuning,
): Iterated<Thresholds> | undefined {
  const { response, covariates, columns } = problem;
  const tolerances = columns.map((column) => tuning.tolerance ?? leastGap(column) / 100);
  const edgesOf = (own: number[], j: number) => [
    columns[j].distinct[0],
    ...own,
    columns[j].distinct[columns[j].distinct.length - 1],
  ];
  const count = start.flat().length;
  const path = [start];
  let pulls = start.map((own) => own.map(() => tuning.rescale));
  let lastMoves = start.map((own) => own.map(() => 0));
  for (;;) {
    const current = path[path.length - 1];
    const steps = current.flatMap((own, j) => own.map((threshold) => stepColumn(columns[j].values, threshold)));
    const nearness = current.flatMap((own, j) => {
      const pulled = pulledAway(columns[j].values, edgesOf(own, j), pulls[j]);
      return own.map((threshold) => closeness(pulled, threshold));
    });
    const working = leastSquares(response, [...steps, ...covariates, ...nearness]);
    const shifts = steps.map(
      (_, k) => -working.coefficients[1 + count + covariates.length + k] / working.coefficients[1 + k],
    );
    const moves = current.map((own) => shifts.splice(0, own.length));
    const next = current.map((own, j) => own.map((threshold, k) => threshold + moves[j][k]));
    if (!next.every((own, j) => edgesOf(own, j).every((edge, k, edges) => k === 0 || edge > edges[k - 1])))
      return undefined;
    path.push(next);
    const converged = moves.every((own, j) => own.every((move) => Math.abs(move) < tolerances[j]));
    if (converged || path.length > tuning.maxIterations) return { path, converged, working };
    pulls = pulls.map((own, j) =>
      own.map((pull, k) => (moves[j][k] * lastMoves[j][k] < 0 ? pull * tuning.reduce : pull)),
    );
    lastMoves = moves;
  }
}

/** For one step in a column, the best of five even interior points; for more, even spacing. */
export function defaultStart(problem: StepProblem, counts: readonly number[]): Thresholds {
  return problem.columns.map(({ distinct }, j) => {
    const spaced = (count: number) => [
      ...tabulate(count, (k) => distinct[0] + ((k + 1) * (distinct[distinct.length - 1] - distinct[0])) / (count + 1)),
    ];
    if (counts[j] !== 1) return spaced(counts[j]);
    const points = spaced(START_POINTS);
    const sums = points.map(
      (point) =>
        fitSteps(
          problem,
          counts.map((_, other) => (other === j ? [point] : [])),
        ).rss,
    );
    return [points[sums.indexOf(minimum(sums))]];
  });
}

/** Moves one threshold at a time to its best cut until none helps. Nothing if they cannot all be placed. */
function polished(problem: StepProblem, start: Thresholds): Thresholds | undefined {
  const { columns } = problem;
  let thresholds = start;
  for (let [round, hasMoved] = [0, true]; hasMoved; round++) {
    hasMoved = false;
    for (const [j, own] of thresholds.entries()) {
      for (const threshold of own) {
        const { others, rss, gains } = moveGains(problem, thresholds, j, thresholds[j].indexOf(threshold));
        const best = bestCut(gains);
        if (best < 0) return undefined;
        if (round > 0 && gains[best] <= gains[cutAt(columns[j], threshold)] + TIE * rss) continue;
        thresholds = others.with(
          j,
          [...others[j], columns[j].distinct[best]].sort((a, b) => a - b),
        );
        hasMoved = true;
      }
    }
  }
  return thresholds;
}

interface Starts {
  problem: StepProblem;
  counts: number[];
  tuning: Tuning;
}

/** A local optimum: the iterations and then exact moves, from the default start in repeat 0 and else a random one. */
export const localSteps = defineTask(
  import.meta.url,
  "localSteps",
  ({ problem, counts, tuning }: Starts) =>
    (random, index) => {
      const drawn = ({ values }: Stepped, j: number) => [
        ...tabulate(counts[j], () => values[random.integer(values.length)]).sort(),
      ];
      const start = index === 0 ? defaultStart(problem, counts) : problem.columns.map(drawn);
      const thresholds = polished(problem, iterateSteps(problem, start, tuning)?.path.at(-1) ?? start);
      return { thresholds, rss: thresholds ? fitSteps(problem, thresholds).rss : Infinity };
    },
);
