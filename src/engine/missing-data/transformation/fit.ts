import { dot, maximum, minimum } from "../../../math/arrays.js";
import { cholesky, inverse, solve } from "../../../math/cholesky.js";
import {
  crossProduct,
  gatherRows,
  type Matrix,
  multiplyVector,
  subtract,
  tabulateMatrix,
  weightedRowSum,
  zeros,
} from "../../../math/matrix.js";
import { withIntercept } from "../../regression/logistic.js";
import type { Multinomial } from "../../regression/multinomial.js";
import { fitNuisance } from "../../regression/nuisance.js";
import { type Scaling, standardize } from "../../regression/standardize.js";
import { drawCaseWeights, drawnRows } from "../../resampling/bootstrap.js";
import { type Grouping, groupsAmong, type Survival, subsetOf } from "../../survival/outcome.js";
import { defineTask } from "../../task.js";
import { kernelSums } from "./kernel.js";
import { LINKS, type LinkName } from "./links.js";
import { type CensoredTimes, censoredTimes, type ObservedPairs, observedPairs } from "./pairs.js";

// The linear transformation model by the pairwise equations of Cheng, Wei and Ying (1995), with Mezaouer's (2016) weights.

export interface TransformationData {
  /** A row without an outcome has the time NaN. */
  outcome: Survival;
  x: Matrix;
  censoringGroups: Grouping;
  /** The covariates of the chance that an outcome is recorded. */
  missingness: Matrix;
  link: LinkName;
}

export function someRows(
  { outcome, x, censoringGroups, missingness, link }: TransformationData,
  rows: Int32Array,
): TransformationData {
  return {
    outcome: subsetOf(outcome, rows),
    x: gatherRows(x, rows),
    censoringGroups: groupsAmong(censoringGroups, rows),
    missingness: gatherRows(missingness, rows),
    link,
  };
}

/** All on standardised covariates z. */
export interface TransformationFit extends Scaling {
  link: LinkName;
  z: Matrix;
  beta: Float64Array;
  aliased: boolean[];
  iterations: number;
  /** 1 over the chance of a recorded outcome, or 0 without one; the model of that chance, if any outcome is missing. */
  weights: Float64Array;
  recording?: Multinomial;
  times: CensoredTimes;
  pairs: ObservedPairs;
  /** For each row, Σⱼ (Zᵢ − Zⱼ)(eᵢⱼ − eⱼᵢ), with e the observed less the expected order. */
  residuals: Matrix;
  /** The inverse of the equations' derivative. */
  bread: Matrix;
}

/** `columns` are those of the missingness model along which it separates. */
export type NoFit = { failure: "separation"; columns: number[] } | { failure: "diverged" | "iterations" };

const MAX_ITERATIONS = 50;
const MAX_SPAN = 50;

/** O(n × covariates × (groups + the span of the linear predictor)) an iteration. */
export function fitTransformation({
  outcome,
  x,
  censoringGroups,
  missingness,
  link,
}: TransformationData): TransformationFit | NoFit {
  const isRecorded = Int32Array.from(outcome.time, (time) => Number(!Number.isNaN(time)));
  const recording = isRecorded.includes(0) ? fitNuisance(missingness, isRecorded, 2) : undefined;
  if (recording?.separating.length) return { failure: "separation", columns: recording.separating };
  const weights = Float64Array.from(isRecorded, (recorded, i) => recorded / (recording?.probabilities[1][i] ?? 1));
  const { x: z, centre, scale } = standardize(x);
  const times = censoredTimes(outcome, censoringGroups);
  const pairs = observedPairs(times, z, weights);
  const observed = weightedRowSum(pairs.asFailure, new Float64Array(z.rows).fill(1));
  const evaluate = equations(z, observed, link);

  let beta: Float64Array = new Float64Array(z.columns);
  let at = evaluate(multiplyVector(z, beta));
  const metric = cholesky(at.derivative, 1e-11 * z.rows ** 2);
  const aliased = Array.from(metric.pivots, (pivot) => pivot === 0);
  const floors = Float64Array.from(aliased, (isAliased) => (isAliased ? Infinity : 0));
  const sizeOf = ({ score }: typeof at) => dot(score, solve(metric, score));
  for (let iterations = 1; iterations <= MAX_ITERATIONS; iterations++) {
    const factor = cholesky(at.derivative, floors);
    if (factor.rank < metric.rank) return { failure: "diverged" };
    const step = solve(factor, at.score);
    const moves = maximum(multiplyVector(z, step).map(Math.abs));
    if (moves < 1e-10) {
      const residuals = subtract(pairs.byRow, at.expected());
      return {
        link,
        z,
        centre,
        scale,
        beta,
        aliased,
        iterations,
        weights,
        recording,
        times,
        pairs,
        residuals,
        bread: inverse(factor),
      };
    }
    // No step may carry the predictors far past the limit, where the kernel would need very many points.
    for (let length = Math.min(1, MAX_SPAN / 2 / moves); ; length /= 2) {
      const tried = beta.map((value, j) => value - length * step[j]);
      const predictor = multiplyVector(z, tried);
      const next = evaluate(predictor);
      if (sizeOf(next) > sizeOf(at) && length * moves > 1e-7) continue;
      if (maximum(predictor) - minimum(predictor) > MAX_SPAN) return { failure: "diverged" };
      [beta, at] = [tried, next];
      break;
    }
    // Where groups are wholly ordered, the equations are met only as the derivative vanishes.
    if (factor.pivots.some((pivot, j) => pivot < 1e-9 * metric.pivots[j])) return { failure: "diverged" };
  }
  return { failure: "iterations" };
}

/** U = Σ Zᵢⱼ (yᵢⱼ − ξ(β′Zᵢⱼ)) over ordered pairs, and its derivative, as functions of the linear predictor. */
function equations(z: Matrix, observed: Float64Array, link: LinkName) {
  const { outlives, slope } = LINKS[link];
  const values = withIntercept(z);
  const { rows, columns: k } = z;
  const total = (sums: Matrix, i: number) => sums.values[i * (k + 1)];
  const moment = (sums: Matrix, i: number, j: number) => sums.values[i * (k + 1) + 1 + j];
  return (predictor: Float64Array) => {
    const [order, slopes] = kernelSums(predictor, values, [(s) => 2 * outlives(s) - 1, slope]);
    const fitted = weightedRowSum(
      z,
      Float64Array.from(predictor, (_, i) => total(order, i)),
    );
    const derivative = crossProduct(
      z,
      Float64Array.from(predictor, (_, i) => -2 * total(slopes, i)),
    );
    const mixed = zeros(k, k);
    for (let i = 0; i < rows; i++) {
      for (let a = 0; a < k; a++)
        for (let b = 0; b < k; b++) mixed.values[a * k + b] += z.values[i * k + a] * moment(slopes, i, b);
    }
    for (let a = 0; a < k; a++)
      for (let b = 0; b < k; b++) derivative.values[a * k + b] += mixed.values[a * k + b] + mixed.values[b * k + a];
    return {
      score: observed.map((value, j) => value - fitted[j]),
      derivative,
      expected: () => tabulateMatrix(rows, k, (i, j) => z.values[i * k + j] * total(order, i) - moment(order, i, j)),
    };
  };
}

/** The coefficients, in the units of the data, from a resample of all rows with every model refitted. NaN without a root. */
export const transformationResamples = defineTask(
  import.meta.url,
  "transformationResamples",
  (data: TransformationData) => {
    const caseWeights = new Float64Array(data.x.rows);
    return (random) => {
      const fit = fitTransformation(someRows(data, drawnRows(drawCaseWeights(random, caseWeights))));
      if ("failure" in fit) return new Float64Array(data.x.columns).fill(Number.NaN);
      return fit.beta.map((value, j) => (fit.aliased[j] ? Number.NaN : value / fit.scale[j]));
    };
  },
);
