import { dot, multiplyEach } from "../../../math/arrays.js";
import {
  crossProduct,
  gatherRows,
  type Matrix,
  multiplyVector,
  subtract,
  weightedRowSum,
  zeros,
} from "../../../math/matrix.js";
import type { Likelihood } from "../../../math/newton.js";
import type { RiskSets } from "./risk-sets.js";
import { sumOverSets, sumWhileAtRisk } from "./risk-sums.js";

export type Ties = "efron" | "breslow";

/**
 * A set with d > 1 events under Efron's (1977) rule. Its k-th event has the denominator D = S₀ − (k/d) S₀ᵈ, where S₀ᵈ
 * is the sum over the tied rows, and a mean of x that lies on a line: the set's `mean` + shift × `direction`. The
 * shifts average 0, so a few sums of scalars stand for all d terms.
 */
export interface TiedSet {
  set: number;
  /** The set's events are among the sorted rows from `firstRow` up to `endRow`. */
  firstRow: number;
  endRow: number;
  direction: Float64Array;
  /** Σ shift², Σ shift/D and Σ 1/D². */
  shiftSquares: number;
  shiftedHazard: number;
  hazardSquares: number;
  /** Σ (k/d)/D and Σ (k/d)·shift/D: the part of the hazard that the tied rows themselves are spared. */
  spared: number;
  shiftedSpared: number;
}

/**
 * Cox's (1972) partial likelihood, with the sums of its last evaluation, from which residuals and predictions follow.
 *
 * No p × p sum is kept for each risk set: the information Σ (S₂/S₀ − x̄x̄′) is regrouped by row, as X′ diag(rΛ) X less
 * the cross product of the sets' means. An evaluation is O(np²), nearly all of it in those two cross products.
 */
export class PartialLikelihood {
  /** r = exp(x′β) of each sorted row, or 0 if the row is in no set. */
  readonly risk: Float64Array;
  /** For each set, the jump Σ 1/D of the baseline hazard, and the mean of x averaged over its events. */
  readonly hazard: Float64Array;
  readonly mean: Matrix;
  readonly tied: TiedSet[];
  readonly xByEntry: Matrix;
  private readonly total: Float64Array;
  private readonly expected: Float64Array;
  private readonly eventSum: Float64Array;

  /** The rows of `x` are in the sorted order of `sets`. */
  constructor(
    readonly sets: RiskSets,
    readonly x: Matrix,
    ties: Ties,
  ) {
    const count = sets.times.length;
    this.xByEntry = sets.byEntry ? gatherRows(x, sets.byEntry) : x;
    this.risk = new Float64Array(x.rows);
    this.expected = new Float64Array(sets.fails);
    this.hazard = new Float64Array(count);
    this.total = new Float64Array(count);
    this.mean = zeros(count, x.columns);
    this.tied = ties === "efron" ? findTiedSets(sets, x.columns) : [];
    this.eventSum = weightedRowSum(x, this.expected);
  }

  evaluate(beta: Float64Array): Likelihood {
    const { sets, x, risk, total, hazard, mean } = this;
    const { events } = sets;
    toRisks(sets, multiplyVector(x, beta, risk));
    sumOverSets(sets, risk, this, total, mean);
    let logLik = dot(this.eventSum, beta) - takeBreslowSteps(events, total, hazard);
    for (const tie of this.tied) logLik += this.applyEfron(tie);
    const expectedSum = weightedRowSum(mean, events);
    const score = this.eventSum.map((observed, j) => observed - expectedSum[j]);
    return { logLik, score, information: this.information() };
  }

  /** Σ w·V over the events, V being the variance of x in the event's risk set and w the set's weight, by default 1. */
  information(weights?: Float64Array): Matrix {
    const { sets, x, risk, expected, tied } = this;
    const weighted = (values: Float64Array) => (weights ? multiplyEach(values.slice(), weights) : values);
    const directions = zeros(tied.length, x.columns);
    const shiftSquares = new Float64Array(tied.length);
    sumWhileAtRisk(sets, weighted(this.hazard), expected);
    tied.forEach((tie, t) => {
      const weight = weights ? weights[tie.set] : 1;
      for (let i = tie.firstRow; i < tie.endRow; i++) expected[i] -= sets.fails[i] * weight * tie.spared;
      directions.values.set(tie.direction, t * x.columns);
      shiftSquares[t] = weight * tie.shiftSquares;
    });
    multiplyEach(expected, risk);
    const within = subtract(crossProduct(x, expected), crossProduct(this.mean, weighted(sets.events)));
    return subtract(within, crossProduct(directions, shiftSquares));
  }

  /** Turns one set's sums from Breslow's into Efron's, and returns what that adds to the log-likelihood. O(dp). */
  private applyEfron(tie: TiedSet): number {
    const { set, direction } = tie;
    const { columns: p, values } = this.x;
    const means = this.mean.values;
    const events = this.sets.events[set];
    const total = this.total[set];
    let tiedShare = 0;
    direction.fill(0);
    for (let i = tie.firstRow; i < tie.endRow; i++) {
      if (!this.sets.fails[i]) continue;
      const share = this.risk[i] / total;
      tiedShare += share;
      for (let j = 0; j < p; j++) direction[j] += share * (means[set * p + j] - values[i * p + j]);
    }
    // With a share `gone` of the tied rows taken out, the mean has moved by gone/left times the direction.
    let meanShift = 0;
    for (let k = 1; k < events; k++) meanShift += k / events / (1 - (k / events) * tiedShare) / events;
    let gain = 0;
    this.hazard[set] = tie.shiftSquares = tie.shiftedHazard = tie.hazardSquares = tie.spared = tie.shiftedSpared = 0;
    for (let k = 0; k < events; k++) {
      const gone = k / events;
      const left = 1 - gone * tiedShare;
      const shift = gone / left - meanShift;
      const jump = 1 / (total * left);
      gain -= Math.log(left);
      this.hazard[set] += jump;
      tie.shiftSquares += shift * shift;
      tie.shiftedHazard += shift * jump;
      tie.hazardSquares += jump * jump;
      tie.spared += gone * jump;
      tie.shiftedSpared += gone * shift * jump;
    }
    for (let j = 0; j < p; j++) means[set * p + j] += meanShift * direction[j];
    return gain;
  }
}

/** From linear predictors, in place. */
function toRisks({ from, to }: RiskSets, predictor: Float64Array): void {
  for (let i = 0; i < predictor.length; i++) predictor[i] = to[i] > from[i] ? Math.exp(predictor[i]) : 0;
}

/** Writes each d/S₀ into `hazard`, and returns Σ d log S₀. */
function takeBreslowSteps(events: Float64Array, total: Float64Array, hazard: Float64Array): number {
  let logSum = 0;
  for (let set = 0; set < total.length; set++) {
    logSum += events[set] * Math.log(total[set]);
    hazard[set] = events[set] / total[set];
  }
  return logSum;
}

function findTiedSets({ fails, to, events }: RiskSets, columns: number): TiedSet[] {
  const tied: TiedSet[] = [];
  for (let i = 0; i < fails.length; i++) {
    const set = to[i] - 1;
    if (!fails[i] || events[set] < 2) continue;
    const last = tied.at(-1);
    if (last?.set === set) last.endRow = i + 1;
    else {
      const sums = { shiftSquares: 0, shiftedHazard: 0, hazardSquares: 0, spared: 0, shiftedSpared: 0 };
      tied.push({ set, firstRow: i, endRow: i + 1, direction: new Float64Array(columns), ...sums });
    }
  }
  return tied;
}
