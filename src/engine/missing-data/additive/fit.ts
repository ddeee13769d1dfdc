import { gather, indexesWhere, sum } from "../../../math/arrays.js";
import { cholesky, inverse } from "../../../math/cholesky.js";
import {
  column,
  crossProduct,
  type Matrix,
  multiply,
  multiplyVector,
  subtract,
  tabulateMatrix,
  weightedRowSum,
  zeros,
} from "../../../math/matrix.js";
import { order } from "../../../math/sort.js";
import { type Coefficients, type Scaling, standardize, unscale } from "../../regression/standardize.js";
import { CENSORED, type Grouping, groupsAmong, type Survival, subsetOf } from "../../survival/outcome.js";
import type { Masses } from "./masses.js";
import { sumWhileAtRisk, type Timeline, timelineOf } from "./timeline.js";

// The additive hazards model λⱼ(t|Z) = λ₀ⱼ(t) + βⱼ′Z (Lin and Ying 1994; Bordes, Dauxois and Joly 2014).

/** What all estimators share. Rows are in order of time, and covariates are standardised. */
export interface AdditiveData extends Scaling {
  z: Matrix;
  timeline: Timeline;
  subjects?: Grouping;
  /** The failures' places among these rows, and among the original ones. */
  failures: Int32Array;
  failureRows: Int32Array;
  /** For each failure, its covariates less the mean of those at risk. */
  centred: Matrix;
  /** A⁻¹, with A = ∫ Σ Y (Z − Z̄)(Z − Z̄)′ dt. */
  bread: Matrix;
  aliased: boolean[];
}

/** Curves can be read at the `requested` times. O(n × covariates²). */
export function additiveData(
  outcome: Survival,
  x: Matrix,
  requested: readonly number[],
  subjects?: Grouping,
): AdditiveData {
  const rows = order(outcome.time);
  const sorted = subsetOf(outcome, rows);
  const { x: z, centre, scale } = standardize(x, rows);
  const timeline = timelineOf(sorted, z, requested);
  const { mean, atRisk, length, exited } = timeline;
  const exposure = sumWhileAtRisk(timeline, (g) => length[g]);
  const spread = subtract(
    crossProduct(z, exposure),
    crossProduct(
      mean,
      length.map((span, g) => span * atRisk[g]),
    ),
  );
  const factor = cholesky(spread, 1e-11 * sum(exposure));
  const failures = indexesWhere(rows.length, (i) => sorted.status[i] !== CENSORED);
  const k = z.columns;
  return {
    z,
    centre,
    scale,
    timeline,
    subjects: subjects && groupsAmong(subjects, rows),
    failures,
    failureRows: gather(rows, failures),
    centred: tabulateMatrix(
      failures.length,
      k,
      (f, j) => z.values[failures[f] * k + j] - mean.values[exited[failures[f]] * k + j],
    ),
    bread: inverse(factor),
    aliased: Array.from(factor.pivots, (pivot) => pivot === 0),
  };
}

interface CauseFit {
  beta: Float64Array;
  /** Each row's contribution to β, before any sum within subjects. */
  influence: Matrix;
  /** For each step, the failures' masses over the number at risk. */
  jumps: Float64Array;
}

export interface AdditiveFit<M extends Masses = Masses> {
  data: AdditiveData;
  masses: M;
  /** Contributions are those of martingale residuals, not of the failures alone. */
  robust: boolean;
  causes: CauseFit[];
}

/** No iteration: βⱼ = A⁻¹ Σ (Z − Z̄) eⱼ over the failures' masses eⱼ. O(n × causes × covariates²). */
export function fitAdditive<M extends Masses>(data: AdditiveData, masses: M, robust: boolean): AdditiveFit<M> {
  const { z, timeline, failures, centred, bread } = data;
  const k = z.columns;
  const causes = masses.byCause.map((mass, cause): CauseFit => {
    const beta = multiplyVector(bread, weightedRowSum(centred, mass));
    const jumps = new Float64Array(timeline.times.length);
    for (let f = 0; f < failures.length; f++) {
      const g = timeline.exited[failures[f]];
      jumps[g] += mass[f] / timeline.atRisk[g];
    }
    const scores = robust ? lessCompensator(data, beta, jumps) : zeros(z.rows, k);
    for (let j = 0; j < k; j++) {
      const slope = column(centred, j);
      const fitted = masses.influence?.(masses.byCause.map((_, other) => (other === cause ? slope : undefined)));
      for (let f = 0; f < failures.length; f++)
        scores.values[failures[f] * k + j] += slope[f] * mass[f] + (fitted ? fitted[f] : 0);
    }
    return { beta, influence: multiply(scores, bread), jumps };
  });
  return { data, masses, robust, causes };
}

/** The fitted hazard of row i in step g is `baseline[g] + predictor[i] × length[g]`. */
export function hazardParts({ z, timeline }: AdditiveData, beta: Float64Array, jumps: Float64Array) {
  const atMean = multiplyVector(timeline.mean, beta);
  return {
    baseline: jumps.map((jump, g) => jump - atMean[g] * timeline.length[g]),
    predictor: multiplyVector(z, beta),
  };
}

/** −∫ (Zᵢ − Z̄) Yᵢ dΛᵢ for each row. */
function lessCompensator(data: AdditiveData, beta: Float64Array, jumps: Float64Array): Matrix {
  const { z, timeline } = data;
  const { mean, length } = timeline;
  const k = z.columns;
  const { baseline, predictor } = hazardParts(data, beta, jumps);
  const weighted = (weight: (step: number) => number) => {
    const exposure = sumWhileAtRisk(timeline, (g) => weight(g) * length[g]);
    const hazard = sumWhileAtRisk(timeline, (g) => weight(g) * baseline[g]);
    for (let i = 0; i < z.rows; i++) hazard[i] += predictor[i] * exposure[i];
    return hazard;
  };
  const hazard = weighted(() => 1);
  const scores = zeros(z.rows, k);
  for (let j = 0; j < k; j++) {
    const ofMean = weighted((g) => mean.values[g * k + j]);
    for (let i = 0; i < z.rows; i++) scores.values[i * k + j] = ofMean[i] - z.values[i * k + j] * hazard[i];
  }
  return scores;
}

/** Σ cc′ over the rows' contributions c, or if they are robust over their sums within subjects. */
function covarianceOf({ data: { subjects }, robust }: AdditiveFit, influence: Matrix): Matrix {
  if (!robust || !subjects) return crossProduct(influence);
  const { columns, values } = influence;
  const summed = zeros(subjects.count, columns);
  for (let i = 0; i < influence.rows; i++) {
    for (let j = 0; j < columns; j++) summed.values[subjects.index[i] * columns + j] += values[i * columns + j];
  }
  return crossProduct(summed);
}

export function coefficientsOf(fit: AdditiveFit, cause: number): Coefficients {
  const { beta, influence } = fit.causes[cause];
  const { aliased } = fit.data;
  const standardized = {
    estimate: beta,
    covariance: covarianceOf(fit, influence),
    aliased,
    infinite: aliased.map(() => false),
  };
  return unscale({ ...standardized, converged: true, iterations: 0 }, fit.data);
}
