import type { Matrix } from "../../../math/matrix.js";
import type { RateModel, Timeline } from "./timeline.js";

/** One stratum in the current piece of time. The arrays have an element for each particle. */
export interface Cell {
  events: number;
  rows: Set<number>;
  /** The exposure so far, and the sum of the multipliers at risk. */
  exposure: Float64Array;
  atRisk: Float64Array;
  byGroup: Map<number, { rows: number; atRisk: Float64Array }>;
  /** The monitored integral of the predictive intensity of a row whose multiplier is 1, and its gain in this segment. */
  integral: Float64Array;
  gain: Float64Array;
}

/**
 * Weighted values of β for one model. Given β the rates are conjugate, so each particle's forecast has a closed form.
 * A model without covariates is one particle, and is exact. A row's entry or exit is O(particles · p).
 */
export class Cloud {
  readonly model: RateModel;
  /** Of each particle, among those of all clouds of a mixture. */
  readonly logWeights: Float64Array;
  readonly residuals: Float64Array;
  /** A row for each particle. */
  slopes: Matrix;
  cells: Cell[] = [];
  readonly #groups: Int32Array;
  readonly #multipliers: Float64Array;

  constructor({ groups }: Timeline, model: RateModel, slopes: Matrix, probability: number) {
    this.model = model;
    this.slopes = slopes;
    this.logWeights = new Float64Array(slopes.rows).fill(Math.log(probability / slopes.rows));
    this.residuals = new Float64Array(model.x.rows);
    this.#groups = groups.index;
    this.#multipliers = new Float64Array(slopes.rows);
  }

  /** Opens fresh cells, for a new piece of time or new particles, and carries over the rows at risk. */
  reopen(slopes = this.slopes): void {
    const present = this.cells.flatMap(({ rows }) => [...rows]);
    for (const i of present) this.leave(i);
    this.slopes = slopes;
    const each = () => new Float64Array(slopes.rows);
    this.cells = Array.from({ length: this.model.strata.count }, () => {
      return {
        events: 0,
        rows: new Set(),
        exposure: each(),
        atRisk: each(),
        byGroup: new Map(),
        integral: each(),
        gain: each(),
      };
    });
    for (const i of present) this.enter(i);
  }

  enter(i: number): void {
    this.#cellOf(i).rows.add(i);
    this.#move(i, 1);
  }

  leave(i: number): void {
    const cell = this.#cellOf(i);
    cell.rows.delete(i);
    this.#move(i, -1);
    // What is left is rounding error, which would swamp a later row of a far smaller multiplier.
    if (cell.rows.size === 0) for (const sums of [cell.atRisk, cell.integral]) sums.fill(0);
  }

  /** Weights each particle by its forecast of this row's event, and learns from that event. */
  observe(i: number): void {
    const cell = this.#cellOf(i);
    const multipliers = this.#multipliersOf(i);
    const shape = this.model.shape + cell.events++;
    for (let k = 0; k < multipliers.length; k++) {
      this.logWeights[k] += Math.log((multipliers[k] * shape) / (this.model.rate + cell.exposure[k]));
    }
  }

  /** Each particle's log weight after a further `time` without events. */
  logWeightsAfter(time: number, into: Float64Array): void {
    into.set(this.logWeights);
    for (const { rows, events, exposure, atRisk } of this.cells) {
      if (rows.size === 0) continue;
      const { shape, rate } = this.model;
      for (let k = 0; k < into.length; k++)
        into[k] -= (shape + events) * Math.log1p((atRisk[k] * time) / (rate + exposure[k]));
    }
  }

  #cellOf(i: number): Cell {
    return this.cells[this.model.strata.index[i]];
  }

  #move(i: number, sign: number): void {
    const { atRisk, integral, byGroup } = this.#cellOf(i);
    const multipliers = this.#multipliersOf(i);
    const group = byGroup.get(this.#groups[i]) ?? { rows: 0, atRisk: new Float64Array(atRisk.length) };
    let residual = 0;
    for (let k = 0; k < multipliers.length; k++) {
      atRisk[k] = Math.max(atRisk[k] + sign * multipliers[k], 0);
      group.atRisk[k] = Math.max(group.atRisk[k] + sign * multipliers[k], 0);
      residual += multipliers[k] * integral[k];
    }
    this.residuals[i] -= sign * residual;
    group.rows += sign;
    if (group.rows > 0) byGroup.set(this.#groups[i], group);
    else byGroup.delete(this.#groups[i]);
  }

  #multipliersOf(i: number): Float64Array {
    const { columns: p, values: x } = this.model.x;
    const slopes = this.slopes.values;
    for (let k = 0; k < this.#multipliers.length; k++) {
      let predictor = 0;
      for (let j = 0; j < p; j++) predictor += x[i * p + j] * slopes[k * p + j];
      this.#multipliers[k] = this.model.multiplier[i] * Math.exp(predictor);
    }
    return this.#multipliers;
  }
}
