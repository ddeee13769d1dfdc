import { indexesWhere } from "../../../math/arrays.js";
import { type Matrix, multiplyVector, weightedRowSum, zeros } from "../../../math/matrix.js";
import { standardizeRow } from "../../regression/standardize.js";
import { type Correction, correctionOf } from "./correction.js";
import { type AdditiveFit, covarianceOf, hazardParts } from "./fit.js";
import type { KnownCauseMasses } from "./masses.js";

type Estimate = { estimate: number; se: number };

/**
 * One profile's cumulative hazards and incidences. An estimate at a step is a function of the cumulative hazards at the
 * steps up to it, so its contributions are one weighted pass over the rows: O(n × causes × covariates) for each.
 */
export class AdditiveCurves {
  readonly #fit: AdditiveFit;
  /** Row g is K(t) = ∫ (z − Z̄) du. */
  readonly #reach: Matrix;
  readonly #correction?: Correction;
  readonly #parts?: ReturnType<typeof hazardParts>[];
  /** For each cause, at each step. */
  readonly #hazards: Float64Array[];
  /** The steps at which the incidence moves, and at each of them the chance of no failure before and each cause's hazard since the last. */
  readonly #observed: Int32Array;
  readonly #before: Float64Array;
  readonly #rises: Float64Array[];
  /** The derivatives of the estimate in hand in each cause's hazard at each step, and its rows' contributions. */
  readonly #weights: Float64Array[];
  readonly #influence: Float64Array;
  readonly #running: [Float64Array, Float64Array];

  /** `causes` counts the real ones. With `optimal`, the fit's masses must be those of known causes. */
  constructor(fit: AdditiveFit, profile: Float64Array, causes: number, optimal: boolean) {
    const { data } = fit;
    const { times, mean, length, isObserved } = data.timeline;
    const steps = times.length;
    const z = standardizeRow(profile, data);
    const k = z.length;
    const reach = zeros(steps, k);
    for (let at = 0; at < steps * k; at++)
      reach.values[at] =
        (at < k ? 0 : reach.values[at - k]) + (z[at % k] - mean.values[at]) * length[Math.floor(at / k)];
    const plain = fit.causes.map(({ beta, jumps }) => {
      const hazard = multiplyVector(reach, beta);
      for (let g = 0, counted = 0; g < steps; g++) {
        counted += jumps[g];
        hazard[g] += counted;
      }
      return hazard;
    });
    const correction = optimal ? correctionOf(fit as AdditiveFit<KnownCauseMasses>, plain, reach) : undefined;
    const hazards = plain
      .slice(0, causes)
      .map((hazard, j) =>
        correction ? hazard.map((value, g) => value - correction.slopes[j][g] * correction.discrepancy[g]) : hazard,
      );
    const observed = indexesWhere(steps, (g) => isObserved[g] === 1);
    this.#rises = hazards.map((hazard) =>
      Float64Array.from(observed, (g, u) => hazard[g] - (u > 0 ? hazard[observed[u - 1]] : 0)),
    );
    this.#before = new Float64Array(observed.length).fill(1);
    for (let u = 1; u < observed.length; u++)
      this.#before[u] = this.#before[u - 1] * (1 - this.#rises.reduce((total, rise) => total + rise[u - 1], 0));
    [this.#fit, this.#reach, this.#correction, this.#hazards, this.#observed] = [
      fit,
      reach,
      correction,
      hazards,
      observed,
    ];
    this.#parts = fit.robust ? fit.causes.map(({ beta, jumps }) => hazardParts(data, beta, jumps)) : undefined;
    this.#weights = fit.causes.map(() => new Float64Array(steps));
    this.#influence = new Float64Array(data.z.rows);
    this.#running = [new Float64Array(steps + 1), new Float64Array(steps + 1)];
  }

  cumulativeHazard(cause: number, step: number): Estimate {
    for (const weights of this.#weights) weights.fill(0);
    this.#weights[cause][step] = 1;
    return { estimate: this.#hazards[cause][step], se: this.#standardError(step) };
  }

  /** The incidence of any of `causes`, by the product limit of Aalen and Johansen (1978). */
  incidence(causes: readonly number[], step: number): Estimate {
    for (const weights of this.#weights) weights.fill(0);
    const [observed, rises, weights] = [this.#observed, this.#rises, this.#weights];
    const counts = rises.map((_, j) => Number(causes.includes(j)));
    // Run back from the step: `later` is the incidence from here on, of one who is free of failure here.
    let later = 0;
    for (let u = observed.findLastIndex((g) => g <= step); u >= 0; u--) {
      let total = 0;
      let wanted = 0;
      for (let j = 0; j < rises.length; j++) {
        const slope = this.#before[u] * (counts[j] - later);
        weights[j][observed[u]] += slope;
        if (u > 0) weights[j][observed[u - 1]] -= slope;
        total += rises[j][u];
        wanted += counts[j] * rises[j][u];
      }
      later = wanted + (1 - total) * later;
    }
    return { estimate: later, se: this.#standardError(step) };
  }

  #standardError(step: number): number {
    const { data, masses, causes } = this.#fit;
    const { failures, timeline } = data;
    const influence = this.#influence.fill(0);
    if (this.#correction) this.#undoCorrection(this.#correction, step);
    const slopes = this.#weights.map((weights, j) => {
      if (weights.findLastIndex((weight, g) => g <= step && weight !== 0) < 0) return undefined;
      addProduct(causes[j].influence, weightedRowSum({ ...this.#reach, rows: step + 1 }, weights), influence);
      // From weights on a hazard's levels to weights on its steps, each over the number at risk.
      for (let g = step, later = 0; g >= 0; g--) {
        later += weights[g];
        weights[g] = timeline.atRisk[g] > 0 ? later / timeline.atRisk[g] : 0;
      }
      const slope = new Float64Array(failures.length);
      const mass = masses.byCause[j];
      for (let f = 0; f < failures.length; f++) {
        slope[f] = weights[timeline.exited[failures[f]]];
        influence[failures[f]] += slope[f] * mass[f];
      }
      if (this.#parts) this.#subtractCompensator(weights, this.#parts[j]);
      return slope;
    });
    const fitted = masses.influence?.(slopes);
    if (fitted) for (let f = 0; f < failures.length; f++) influence[failures[f]] += fitted[f];
    return Math.sqrt(covarianceOf(this.#fit, { rows: influence.length, columns: 1, values: influence }).values[0]);
  }

  /** Turns weights on the corrected hazards into weights on the plain ones, that of the unknown causes last. */
  #undoCorrection({ slopes }: Correction, step: number): void {
    const weights = this.#weights;
    for (let g = 0; g <= step; g++) {
      let onDiscrepancy = 0;
      for (let j = 0; j < slopes.length; j++) onDiscrepancy -= weights[j][g] * slopes[j][g];
      for (let j = 0; j < slopes.length; j++) weights[j][g] -= onDiscrepancy;
      weights[slopes.length][g] = onDiscrepancy;
    }
  }

  #subtractCompensator(weights: Float64Array, { baseline, predictor }: ReturnType<typeof hazardParts>): void {
    const { length, entered, exited } = this.#fit.data.timeline;
    const [hazard, exposure] = this.#running;
    for (let g = 0; g < weights.length; g++) {
      hazard[g + 1] = hazard[g] + weights[g] * baseline[g];
      exposure[g + 1] = exposure[g] + weights[g] * length[g];
    }
    const influence = this.#influence;
    for (let i = 0; i < influence.length; i++) {
      const from = entered[i] + 1;
      const to = exited[i] + 1;
      influence[i] -= hazard[to] - hazard[from] + predictor[i] * (exposure[to] - exposure[from]);
    }
  }
}

function addProduct({ rows, columns, values }: Matrix, vector: Float64Array, into: Float64Array): void {
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let j = 0; j < columns; j++) total += values[i * columns + j] * vector[j];
    into[i] += total;
  }
}
