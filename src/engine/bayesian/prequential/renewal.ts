import { logSumExp, sum } from "../../../math/arrays.js";
import { cholesky } from "../../../math/cholesky.js";
import { crossProduct, gatherRows, type Matrix, row, tabulateMatrix, weightedRowSum } from "../../../math/matrix.js";
import type { Random } from "../../../math/random.js";
import { drawCorrelated } from "../../resampling/multiplier.js";
import { logPrior } from "../normal-prior.js";
import type { Spells } from "../rates.js";
import type { Cloud } from "./cloud.js";
import { cellCount, type RateModel } from "./timeline.js";

const MOVES = 5;

/** The posterior of β given some spells, with the rates integrated out. O(spells · p) an evaluation. */
export class SlopePosterior {
  /** By cell: the rates are Gamma(shape + events, rate + exposure), given the last β. */
  readonly events: Float64Array;
  readonly exposure: Float64Array;
  readonly #model: RateModel;
  readonly #spells: Spells;

  constructor(model: RateModel, spells: Spells) {
    this.#model = model;
    this.#spells = spells;
    this.events = new Float64Array(cellCount(model));
    this.exposure = new Float64Array(cellCount(model));
    for (let s = 0; s < spells.row.length; s++) this.events[spells.cell[s]] += spells.event[s];
  }

  logDensity(slopes: Float64Array): number {
    const { row: rows, cell, exposure: lengths, event } = this.#spells;
    const { x, shape, rate, slopes: prior } = this.#model;
    const { columns: p, values } = x;
    const exposure = this.exposure.fill(0);
    let total = logPrior(prior, slopes);
    for (let s = 0; s < rows.length; s++) {
      let predictor = 0;
      for (let j = 0; j < p; j++) predictor += values[rows[s] * p + j] * slopes[j];
      exposure[cell[s]] += lengths[s] * Math.exp(predictor);
      total += event[s] * predictor;
    }
    for (let c = 0; c < exposure.length; c++) total -= (shape + this.events[c]) * Math.log(rate + exposure[c]);
    return total;
  }
}

/** A cloud's weights, summing to 1. */
export function sharesOf({ logWeights }: Cloud): Float64Array {
  const total = logSumExp(logWeights);
  return logWeights.map((log) => Math.exp(log - total));
}

/** Systematic resampling: `count` particles in proportion to their shares. */
export function resample(slopes: Matrix, shares: Float64Array, count: number, random: Random): Matrix {
  const offset = random.uniform();
  let [k, reached] = [0, shares[0]];
  const chosen = Array.from({ length: count }, (_, m) => {
    while (reached < (m + offset) / count && k + 1 < shares.length) reached += shares[++k];
    return k;
  });
  return gatherRows(slopes, chosen);
}

export function isDegenerate(shares: Float64Array): boolean {
  return 1 / sum(shares.map((share) => share * share)) < shares.length / 2;
}

/**
 * Resamples the particles and gives each a few Metropolis moves (Chopin 2002). The cloud keeps its total weight.
 * `firstCell` is that of the current piece of time. O(particles · spells · p).
 */
export function renew(cloud: Cloud, spells: Spells, firstCell: number, random: Random): void {
  const { rows: count, columns: p, values } = cloud.slopes;
  const shares = sharesOf(cloud);
  const means = weightedRowSum(cloud.slopes, shares);
  const steps = tabulateMatrix(count, p, (k, j) => (2.38 / Math.sqrt(p)) * (values[k * p + j] - means[j]));
  const factor = cholesky(crossProduct(steps, shares));
  const slopes = resample(cloud.slopes, shares, count, random);
  const posterior = new SlopePosterior(cloud.model, spells);
  const exposures = Array.from({ length: count }, (_, k) => {
    const point = row(slopes, k);
    let density = posterior.logDensity(point);
    const exposure = posterior.exposure.slice();
    for (let move = 0; move < MOVES; move++) {
      const candidate = drawCorrelated(random, factor);
      for (let j = 0; j < p; j++) candidate[j] += point[j];
      const proposed = posterior.logDensity(candidate);
      if (!(-random.exponential() < proposed - density)) continue;
      density = proposed;
      point.set(candidate);
      exposure.set(posterior.exposure);
    }
    return exposure;
  });
  cloud.reopen(slopes);
  cloud.logWeights.fill(logSumExp(cloud.logWeights) - Math.log(count));
  for (const [s, cell] of cloud.cells.entries()) {
    cell.events = posterior.events[firstCell + s];
    cell.exposure.set(exposures.map((exposure) => exposure[firstCell + s]));
  }
}
