import { dot, logSumExp, maximum } from "../../../math/arrays.js";
import { tabulateMatrix } from "../../../math/matrix.js";
import { gaussLegendre } from "../../../math/quadrature.js";
import type { Random } from "../../../math/random.js";
import { Cloud } from "./cloud.js";
import { isDegenerate, renew, sharesOf } from "./renewal.js";
import { type Forecast, firstCell, type RateModel, rowsBySegment, spellsUntil, type Timeline } from "./timeline.js";

export interface Component {
  model: RateModel;
  /** Its prior probability. */
  probability: number;
}

export interface Sequential extends Forecast {
  /** For each component, its posterior probability after each segment. */
  probabilities: Float64Array[];
  /** The particles after all the data. */
  clouds: Cloud[];
}

/**
 * The predictive intensity of a mixture of models, each a cloud of particles, in one sweep over time (Arjas and
 * Gasbarra 1997). O(n · particles), and as much again for each renewal.
 */
export function sequentialForecast(
  timeline: Timeline,
  components: Component[],
  { particles, random, progress }: { particles: number; random: Random; progress?(share: number): void },
): Sequential {
  const { lengths, status, groups, start } = timeline;
  const [entering, leaving] = [timeline.first, timeline.last].map((segments) => rowsBySegment(timeline, segments));
  const clouds = components.map(({ model, probability }) => {
    const { mean, sd } = model.slopes;
    const slopes = tabulateMatrix(
      sd.length > 0 ? particles : 1,
      sd.length,
      (_, j) => mean[j] + sd[j] * random.normal(),
    );
    return new Cloud(timeline, model, slopes, probability);
  });
  const scratch = clouds.map(({ logWeights }) => logWeights.slice());
  const gains = Array.from({ length: groups.count }, () => new Float64Array(lengths.length));
  const probabilities = clouds.map(() => new Float64Array(lengths.length));
  let logScore = 0;
  for (const [j, length] of lengths.entries()) {
    for (const cloud of clouds) {
      if (cloud.model.pieces.includes(j)) cloud.reopen();
      for (const i of entering[j]) cloud.enter(i);
    }
    const spread = j >= start && length > 0 ? spreadGain(clouds, length, scratch) : 0;
    for (const cloud of clouds) pass(cloud, length);
    const gain = -normalise(clouds);
    // The whole gain is the fall of the log marginal likelihood, exactly. Quadrature only shares it out.
    if (spread > 0) for (const cloud of clouds) credit(cloud, Math.max(gain, 0) / spread, gains, j);
    const failing = leaving[j].filter((i) => status[i]);
    for (const cloud of clouds) {
      for (const i of failing) cloud.observe(i);
      for (const i of leaving[j]) cloud.leave(i);
    }
    const logForecast = failing.length > 0 ? normalise(clouds) : 0;
    if (j >= start) logScore += logForecast - gain;
    for (const [c, cloud] of clouds.entries()) {
      probabilities[c][j] = Math.exp(logSumExp(cloud.logWeights));
      if (cloud.slopes.rows === 1 || !isDegenerate(sharesOf(cloud))) continue;
      renew(cloud, spellsUntil(timeline, cloud.model, j), firstCell(cloud.model, j), random);
    }
    progress?.(j / lengths.length);
  }
  const residuals = Float64Array.from(status, (_, i) => clouds.reduce((total, cloud) => total + cloud.residuals[i], 0));
  return { gains, residuals, logScore, probabilities, clouds };
}

const [COARSE, FINE] = [3, 24].map(gaussLegendre);

/**
 * Sets each cell's `gain` to the integral over the segment of each particle's probability times its mean rate, and
 * returns their total over the rows at risk. Under a vague prior the integrand is a spike at the start, so the rule is
 * applied in log(1 + s/δ), δ being the shortest time in which an exposure doubles.
 */
function spreadGain(clouds: Cloud[], length: number, scratch: Float64Array[]): number {
  const active = clouds.map(({ cells }) => cells.filter(({ rows }) => rows.size > 0));
  const isAlone = clouds.length === 1 && clouds[0].slopes.rows === 1;
  let doubling = Infinity;
  for (const [c, { model }] of clouds.entries()) {
    for (const { gain, exposure, atRisk, events } of active[c]) {
      gain.fill(
        isAlone
          ? ((model.shape + events) * Math.log1p((atRisk[0] * length) / (model.rate + exposure[0]))) / atRisk[0]
          : 0,
      );
      for (let k = 0; k < gain.length; k++) doubling = Math.min(doubling, (model.rate + exposure[k]) / atRisk[k]);
    }
  }
  const isShort = length < 0.1 * doubling && clouds.some(({ slopes }) => slopes.rows > 1);
  const unit = Math.min(length, doubling);
  const extent = Math.log1p(length / unit);
  for (const { node, weight } of isAlone ? [] : isShort ? COARSE : FINE) {
    const time = unit * Math.expm1(node * extent);
    for (const [c, cloud] of clouds.entries()) cloud.logWeightsAfter(time, scratch[c]);
    const factor = (weight * extent * (unit + time)) / exponentiate(scratch);
    for (const [c, { model }] of clouds.entries()) {
      const weights = scratch[c];
      for (const { gain, exposure, atRisk, events } of active[c]) {
        const shape = factor * (model.shape + events);
        for (let k = 0; k < gain.length; k++)
          gain[k] += (weights[k] * shape) / (model.rate + exposure[k] + atRisk[k] * time);
      }
    }
  }
  return active.flat().reduce((total, { gain, atRisk }) => total + dot(gain, atRisk), 0);
}

/** Turns log weights into weights of at most 1, in place, and returns their sum. */
function exponentiate(lists: Float64Array[]): number {
  const top = maximum(lists.map(maximum));
  let total = 0;
  for (const list of lists) {
    for (let k = 0; k < list.length; k++) {
      list[k] = Math.exp(list[k] - top);
      total += list[k];
    }
  }
  return total;
}

function pass(cloud: Cloud, length: number): void {
  cloud.logWeightsAfter(length, cloud.logWeights);
  for (const { exposure, atRisk } of cloud.cells)
    for (let k = 0; k < exposure.length; k++) exposure[k] += atRisk[k] * length;
}

function credit({ cells }: Cloud, scale: number, gains: Float64Array[], segment: number): void {
  for (const { rows, gain, integral, byGroup } of cells) {
    if (rows.size === 0) continue;
    for (let k = 0; k < gain.length; k++) integral[k] += scale * gain[k];
    for (const [g, { atRisk }] of byGroup) gains[g][segment] += scale * dot(gain, atRisk);
  }
}

/** Makes the weights sum to 1, and returns the logarithm of their sum before. */
function normalise(clouds: Cloud[]): number {
  const total = logSumExp(clouds.map(({ logWeights }) => logSumExp(logWeights)));
  for (const { logWeights } of clouds) for (let k = 0; k < logWeights.length; k++) logWeights[k] -= total;
  return total;
}
