import type { Matrix } from "../../../math/matrix.js";
import type { Objective } from "../../../math/quasi-newton.js";
import { MarkerDensity } from "./density.js";
import { type JointData, type LatentClass, type Places, unpack } from "./model.js";

/** Turns logarithms into shares that sum to 1, in place, and returns the logarithm of their sum. */
export function normalizeLogs(values: Float64Array): number {
  let largest = -Infinity;
  for (let g = 0; g < values.length; g++) largest = Math.max(largest, values[g]);
  let total = 0;
  for (let g = 0; g < values.length; g++) {
    values[g] = Math.exp(values[g] - largest);
    total += values[g];
  }
  for (let g = 0; g < values.length; g++) values[g] /= total;
  return largest + Math.log(total);
}

/**
 * The log-likelihood of the standardised data. Its gradient is the sum of each class's scores, weighted by the posterior
 * probabilities, which `posterior` receives. O(subjects × classes × q³).
 */
export function jointLikelihood(data: JointData, places: Places, posterior?: Matrix): Objective {
  const weights = new Float64Array(places.classes);
  const subjects = data.status.length;
  return (parameters, gradient) => {
    const classes = unpack(places, parameters);
    const markers = classes.map((latent) => new MarkerDensity(data.histories, latent));
    const events = classes.map((latent, g) => new EventDensity(data, latent, places.hazards[g]));
    const members = new Float64Array(classes.length);
    gradient.fill(0);
    let logLik = 0;
    for (let i = 0; i < subjects; i++) {
      for (let g = 0; g < classes.length; g++) {
        weights[g] = classes[g].logShare + markers[g].logDensity(i) + events[g].logDensity(i);
      }
      logLik += normalizeLogs(weights);
      posterior?.values.set(weights, i * classes.length);
      for (let g = 0; g < classes.length; g++) {
        if (weights[g] === 0) continue;
        members[g] += weights[g];
        markers[g].addScores(i, weights[g]);
        events[g].addScores(i, weights[g], gradient);
      }
    }
    for (const [g, latent] of classes.entries()) {
      if (g > 0) gradient[places.logit[g]] = members[g] - subjects * Math.exp(latent.logShare);
      addMarkerScores(gradient, places, g, latent, markers[g].scores);
    }
    return logLik;
  };
}

function addMarkerScores(
  gradient: Float64Array,
  places: Places,
  g: number,
  { scale, factor }: LatentClass,
  scores: MarkerDensity["scores"],
): void {
  const { commonCount, randomCount: q } = places;
  gradient[places.logSigma] += scores.logSigma;
  for (const [j, score] of scores.fixed.entries()) {
    gradient[j < commonCount ? places.common + j : places.own[g] + j - commonCount] += score;
  }
  for (let j = 0, at = places.factor; j < q; j++) {
    for (let k = 0; k <= j; k++) {
      gradient[at++] += scale * scores.factor[j * q + k];
      if (places.logScale[g] >= 0) gradient[places.logScale[g]] += factor[j * q + k] * scores.factor[j * q + k];
    }
  }
}

/** The density of a subject's log time and cause in one class, under Weibull hazards. */
class EventDensity {
  readonly #data: JointData;
  readonly #hazards: LatentClass["hazards"];
  readonly #places: readonly number[];
  /** Each cause's cumulative hazard for the subject last seen. */
  readonly #cumulative: Float64Array;

  constructor(data: JointData, { hazards }: LatentClass, places: readonly number[]) {
    this.#data = data;
    this.#hazards = hazards;
    this.#places = places;
    this.#cumulative = new Float64Array(hazards.length);
  }

  logDensity(i: number): number {
    const { logTime, status, baseline } = this.#data;
    let total = 0;
    for (let cause = 0; cause < baseline.length; cause++) {
      const { level, shape, coefficients } = this.#hazards[cause];
      const { columns, values } = baseline[cause];
      let logHazard = level + shape * logTime[i];
      for (let j = 0; j < columns; j++) logHazard += coefficients[j] * values[i * columns + j];
      this.#cumulative[cause] = Math.exp(logHazard);
      total -= this.#cumulative[cause];
      if (status[i] === cause + 1) total += logHazard + Math.log(shape);
    }
    return total;
  }

  addScores(i: number, weight: number, gradient: Float64Array): void {
    const { logTime, status, baseline } = this.#data;
    // Someone censored at time 0 has met no hazard.
    if (logTime[i] === -Infinity) return;
    for (let cause = 0; cause < baseline.length; cause++) {
      const { columns, values } = baseline[cause];
      const at = this.#places[cause];
      const observed = status[i] === cause + 1 ? weight : 0;
      const residual = observed - weight * this.#cumulative[cause];
      gradient[at] += residual;
      gradient[at + 1] += observed + residual * this.#hazards[cause].shape * logTime[i];
      for (let j = 0; j < columns; j++) gradient[at + 2 + j] += residual * values[i * columns + j];
    }
  }
}
