import { addMultiple, countAtMost, dot, gather, indexesWhere, largestSize, tabulate } from "../../../math/arrays.js";
import { type Matrix, multiplyVector, weightedRowSum, zeros } from "../../../math/matrix.js";
import { standardizeRow } from "../../regression/standardize.js";
import { type Correction, correctionOf } from "./correction.js";
import { type AdditiveFit, hazardParts } from "./fit.js";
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
  /** The steps at which the incidence moves, and at each of them the chance of no failure before, each cause's hazard since the last, and 1 less their sum. */
  readonly #observed: Int32Array;
  readonly #before: Float64Array;
  readonly #rises: Float64Array[];
  readonly #surviving: Float64Array;
  /** Room for the incidence from each of those steps on, of one who is free of failure there. */
  readonly #later: Float64Array;
  /** The step of each failure, ascending. */
  readonly #failedAt: Int32Array;
  /** The derivatives of the estimate in hand in each cause's masses. */
  readonly #slopes: Float64Array[];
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
    for (let g = 0; g < steps; g++) {
      for (let j = 0, at = g * k; j < k; j++, at++) {
        reach.values[at] = (g > 0 ? reach.values[at - k] : 0) + (z[j] - mean.values[at]) * length[g];
      }
    }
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
      tabulate(observed.length, (u) => hazard[observed[u]] - (u > 0 ? hazard[observed[u - 1]] : 0)),
    );
    this.#surviving = new Float64Array(observed.length).fill(1);
    for (const rises of this.#rises) addMultiple(this.#surviving, -1, rises);
    this.#before = new Float64Array(observed.length).fill(1);
    for (let u = 1; u < observed.length; u++) this.#before[u] = this.#before[u - 1] * this.#surviving[u - 1];
    this.#later = new Float64Array(observed.length + 1);
    this.#fit = fit;
    this.#reach = reach;
    this.#correction = correction;
    this.#hazards = hazards;
    this.#observed = observed;
    this.#parts = fit.robust ? fit.causes.map(({ beta, jumps }) => hazardParts(data, beta, jumps)) : undefined;
    this.#weights = fit.causes.map(() => new Float64Array(steps));
    this.#failedAt = gather(data.timeline.exited, data.failures);
    this.#slopes = fit.causes.map(() => new Float64Array(data.failures.length));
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
    const count = countAtMost(this.#observed, step);
    const later = this.#later.fill(0).subarray(0, count + 1);
    for (const cause of causes) addMultiple(later.subarray(0, count), 1, this.#rises[cause]);
    carryBack(later, this.#surviving);
    for (let j = 0; j < this.#rises.length; j++) this.#weighLevels(Number(causes.includes(j)), later, this.#weights[j]);
    return { estimate: later[0], se: this.#standardError(step) };
  }

  /** A rise of a cause's hazard adds to the incidence if the cause `counts`, and takes away from what could come later. */
  #weighLevels(counts: number, later: Float64Array, weights: Float64Array): void {
    const observed = this.#observed;
    const before = this.#before;
    for (let u = later.length - 2, next = 0; u >= 0; u--) {
      const slope = before[u] * (counts - later[u + 1]);
      weights[observed[u]] = slope - next;
      next = slope;
    }
  }

  #standardError(step: number): number {
    const { data, masses, causes } = this.#fit;
    const { failures, timeline } = data;
    const influence = this.#influence.fill(0);
    if (this.#correction) this.#undoCorrection(this.#correction, step);
    const failed = countAtMost(this.#failedAt, step);
    const slopes = this.#weights.map((all, j) => {
      const weights = all.subarray(0, step + 1);
      if (largestSize(weights) === 0) return undefined;
      addProduct(causes[j].influence, weightedRowSum({ ...this.#reach, rows: step + 1 }, weights), influence);
      weighSteps(weights, timeline.atRisk);
      const slope = this.#slopes[j].subarray(0, failed);
      this.#addFailures(weights, masses.byCause[j], slope);
      if (this.#parts) this.#subtractCompensator(all, this.#parts[j]);
      return slope;
    });
    const fitted = masses.influence?.(slopes);
    if (fitted) addAt(influence, failures, fitted);
    const { subjects } = data;
    if (!this.#fit.robust || !subjects) return Math.sqrt(dot(influence, influence));
    const summed = new Float64Array(subjects.count);
    addAt(summed, subjects.index, influence);
    return Math.sqrt(dot(summed, summed));
  }

  /** Adds each failure's mass times the weight of its step, and writes that weight into `slope`. */
  #addFailures(weights: Float64Array, mass: Float64Array, slope: Float64Array): void {
    const { failures } = this.#fit.data;
    for (let f = 0; f < slope.length; f++) {
      slope[f] = weights[this.#failedAt[f]];
      this.#influence[failures[f]] += slope[f] * mass[f];
    }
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

/** From what each step adds to an incidence, to the incidence from that step on. */
function carryBack(later: Float64Array, surviving: Float64Array): void {
  for (let u = later.length - 2; u >= 0; u--) later[u] += surviving[u] * later[u + 1];
}

/** From weights on a hazard's levels to weights on its steps, each over the number at risk. */
function weighSteps(weights: Float64Array, atRisk: Float64Array): void {
  for (let g = weights.length - 1, later = 0; g >= 0; g--) {
    later += weights[g];
    weights[g] = atRisk[g] > 0 ? later / atRisk[g] : 0;
  }
}

function addAt(into: Float64Array, places: Int32Array, values: Float64Array): void {
  for (let k = 0; k < places.length; k++) into[places[k]] += values[k];
}

function addProduct({ rows, columns, values }: Matrix, vector: Float64Array, into: Float64Array): void {
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let j = 0; j < columns; j++) total += values[i * columns + j] * vector[j];
    into[i] += total;
  }
}
