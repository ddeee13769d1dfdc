import { addMultiple, countAtMost, cumulativeSum, dot, tabulate } from "../../../math/arrays.js";
import { denseRanks, massByRank, type Ranks } from "../../../math/ranks.js";
import { defineTask } from "../../task.js";
import { degreesOfFreedom, leastSquares, type Projection, stepColumn } from "./least-squares.js";

/** A column in which the mean may step. Cut c lies between its distinct values c and c + 1, so never inside a tie. */
export interface Stepped extends Ranks {
  values: Float64Array;
  /** The rows at or below each distinct value. */
  below: Float64Array;
}

export interface StepProblem {
  response: Float64Array;
  covariates: Float64Array[];
  columns: Stepped[];
  /** The fewest rows between two thresholds of a column, or beyond the outer ones. */
  minSize: number;
}

/** For each column, its thresholds in ascending order. */
export type Thresholds = number[][];

/** A step with less than this share of its rows' weight outside the other columns is collinear with them. */
export const COLLINEAR = 1e-9;
export const TIE = 1e-11;

export function steppedOf(values: Float64Array): Stepped {
  const ranks = denseRanks(values);
  const mass = massByRank(ranks);
  return { ...ranks, values, below: cumulativeSum(mass.length, (k) => mass[k]) };
}

export function cutAt({ distinct }: Stepped, threshold: number): number {
  return countAtMost(distinct, threshold) - 1;
}

/** Least squares on the steps, in the order of the columns, and then the covariates. */
export function fitSteps({ response, covariates, columns }: StepProblem, thresholds: Thresholds): Projection {
  const steps = thresholds.flatMap((own, j) => own.map((threshold) => stepColumn(columns[j].values, threshold)));
  return leastSquares(response, [...steps, ...covariates]);
}

/** For each cut, the sum of the weights above it. O(n). */
export function sumsAbove(
  { rank, distinct }: Stepped,
  weights: Float64Array,
  into = new Float64Array(distinct.length),
): Float64Array {
  into.fill(0);
  for (let i = 0; i < rank.length; i++) if (rank[i] > 0) into[rank[i] - 1] += weights[i];
  for (let cut = into.length - 2; cut >= 0; cut--) into[cut] += into[cut + 1];
  return into;
}

/** Every cut's step, with the columns of a fit projected out. */
export interface CutSums {
  /** Its product with the residuals, and with each basis vector. */
  residual: Float64Array;
  basis: Float64Array[];
  /** Its squared length; 0 where the cut is collinear with the fit, or leaves too few rows. */
  length: Float64Array;
}

/** `taken` are the column's other thresholds, which a cut must stay `minSize` rows away from. O(np). */
export function cutSums(column: Stepped, fit: Projection, minSize: number, taken: readonly number[] = []): CutSums {
  const rows = column.values.length;
  const basis = fit.basis.map((vector) => sumsAbove(column, vector));
  const edges = [0, rows, ...taken.map((threshold) => column.below[cutAt(column, threshold)])];
  const length = column.below.map((below, cut) => {
    for (const edge of edges) if (Math.abs(below - edge) < minSize) return 0;
    let rest = rows - below;
    for (const sums of basis) rest -= sums[cut] * sums[cut];
    return rest > COLLINEAR * (rows - below) ? rest : 0;
  });
  return { residual: sumsAbove(column, fit.residuals), basis, length };
}

/** By how much each cut would lower the residual sum of squares; −∞ where it is not allowed. */
export function gainsOf({ residual, length }: CutSums): Float64Array {
  return tabulate(length.length, (cut) => (length[cut] > 0 ? residual[cut] ** 2 / length[cut] : -Infinity));
}

/** The lowest of the best cuts, or −1 if none is allowed. */
export function bestCut(gains: Float64Array): number {
  let [best, toBeat] = [-1, -Infinity];
  for (let cut = 0; cut < gains.length; cut++) if (gains[cut] > toBeat) [best, toBeat] = [cut, gains[cut] * (1 + TIE)];
  return best;
}

/** The residual sum of squares without one threshold, and what each cut would gain in its place. */
export function moveGains(problem: StepProblem, thresholds: Thresholds, column: number, change: number) {
  const others = thresholds.with(column, thresholds[column].toSpliced(change, 1));
  const fit = fitSteps(problem, others);
  return {
    others,
    rss: fit.rss,
    gains: gainsOf(cutSums(problem.columns[column], fit, problem.minSize, others[column])),
  };
}

interface SupremumTest {
  column: Stepped;
  /** The fit without a step. */
  fit: Projection;
  minSize: number;
}

/** Prepares the largest F statistic of one step, for any response (Quandt 1960). It overwrites its argument. O(np). */
export function largestF({ column, fit, minSize }: SupremumTest): (response: Float64Array) => number {
  const { length } = cutSums(column, fit, minSize);
  const sums = new Float64Array(length.length);
  return (response) => {
    for (const vector of fit.basis) addMultiple(response, -dot(response, vector), vector);
    const gain = largestGain(sumsAbove(column, response, sums), length);
    return (gain * (degreesOfFreedom(fit) - 1)) / Math.max(dot(response, response) - gain, 0);
  };
}

function largestGain(sums: Float64Array, length: Float64Array): number {
  let gain = 0;
  for (let cut = 0; cut < sums.length; cut++)
    if (sums[cut] * sums[cut] > gain * length[cut] && length[cut] > 0) gain = sums[cut] ** 2 / length[cut];
  return gain;
}

/** That statistic after a permutation of the residuals (Freedman and Lane 1983). */
export const permutedF = defineTask(import.meta.url, "permutedF", (test: SupremumTest) => {
  const statisticOf = largestF(test);
  const shuffled = new Float64Array(test.fit.residuals.length);
  return (random) => {
    shuffled.set(test.fit.residuals);
    return statisticOf(random.shuffle(shuffled));
  };
});
