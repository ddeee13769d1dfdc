import { dot, gather, sum } from "../../../math/arrays.js";
import { crossProduct, type Matrix, submatrix, weightedRowSum, zeros } from "../../../math/matrix.js";
import type { Likelihood } from "../../../math/newton.js";
import { CENSORED } from "../../survival/outcome.js";
import { growthSlope } from "./distributions.js";
import { logJointSurvival, type Model, type Observations, placesOf } from "./likelihood.js";

/**
 * The likelihood of the plain model, Gompertz's form with φ = 0 and a given λ, with its exact information in the `free`
 * parameters, so that Newton's method needs a few passes where differences need a hundred.
 *
 * A subject adds w log S + (log q + (λ − 1) Q for its own cause), with w = 1 if censored and λ if not. Each Q has the gradient
 * Qu with u = (1, x, m) and m = ∂ log H/∂ρ, so every block of the information is a weighted cross-product of one matrix whose
 * rows are (1, x, each cause's m). O(np²) for each pair of causes.
 */
export function plainLikelihood(model: Model, data: Observations, free: number[]) {
  const { causes, columns: p } = model;
  const n = data.time.length;
  const features = zeros(n, 1 + p + causes);
  fillFeatures(data.x, features);
  const perCause = () => Array.from({ length: causes }, () => new Float64Array(n));
  const room: Room = {
    features,
    cumulative: perCause(),
    bend: perCause(),
    shares: perCause(),
    weights: new Float64Array(n),
  };
  const places = placesOf(model);
  const size = places.lambda;
  /** Pairs each parameter of a cause with its column of the features. */
  const columnsOf = (c: number) => [
    { place: places.shape(c), column: 0 },
    { place: places.shape(c) + 1, column: 1 + p + c },
    ...Array.from({ length: p }, (_, j) => ({ place: places.beta(c) + j, column: 1 + j })),
  ];
  const observed = observedSums(model, data);

  return (parameters: Float64Array): Likelihood => {
    const lambda = Math.exp(parameters[places.lambda]);
    for (let c = 0; c < causes; c++)
      fillCause(data.time, parameters.subarray(places.shape(c), places.shape(c + 1)), c, room);
    let logLik = sumSurvivals(data.status, lambda, room);
    const score = observed.slice();
    for (let place = 0; place < size; place++) logLik += parameters[place] * observed[place];
    const information = zeros(size, size);
    for (let c = 0; c < causes; c++) {
      const ofBend = fillSlopes(data.status, lambda, c, room);
      const slopes = weightedRowSum(features, room.weights);
      for (const { place, column } of columnsOf(c)) score[place] -= slopes[column];
      for (let d = c; d >= (lambda === 1 ? c : 0); d--) {
        if (d < c) room.weights.fill(0);
        if (lambda !== 1) addDependence(data.status, lambda, [c, d], room);
        const products = crossProduct(features, room.weights);
        for (const a of columnsOf(c)) {
          for (const b of columnsOf(d)) {
            const value = products.values[a.column * products.columns + b.column];
            information.values[a.place * size + b.place] = value;
            information.values[b.place * size + a.place] = value;
          }
        }
      }
      information.values[(places.shape(c) + 1) * (size + 1)] += ofBend;
    }
    return { logLik, score: gather(score, free), information: submatrix(information, free) };
  };
}

/** What each evaluation overwrites. For each cause and subject: Q, ∂m/∂ρ, and the derivative of −log S in Q. */
interface Room {
  features: Matrix;
  cumulative: Float64Array[];
  bend: Float64Array[];
  shares: Float64Array[];
  weights: Float64Array;
}

function fillFeatures({ rows, columns: p, values }: Matrix, into: Matrix): void {
  for (let i = 0; i < rows; i++) {
    into.values[i * into.columns] = 1;
    for (let j = 0; j < p; j++) into.values[i * into.columns + 1 + j] = values[i * p + j];
  }
}

/** Σ log q over the events is linear in the parameters, with these coefficients. */
function observedSums(model: Model, { time, status, x }: Observations): Float64Array {
  const places = placesOf(model);
  const sums = new Float64Array(places.lambda);
  for (let i = 0; i < time.length; i++) {
    if (status[i] === CENSORED) continue;
    const start = places.shape(status[i] - 1);
    const beta = places.beta(status[i] - 1);
    sums[start]++;
    sums[start + 1] += time[i];
    for (let j = 0; j < x.columns; j++) sums[beta + j] += x.values[i * x.columns + j];
  }
  return sums;
}

/** `own` is the cause's log κ, ρ, φ and coefficients. */
function fillCause(time: Float64Array, own: Float64Array, cause: number, room: Room): void {
  const { columns: width, values: features } = room.features;
  const cumulative = room.cumulative[cause];
  const bend = room.bend[cause];
  const p = own.length - 3;
  for (let i = 0; i < time.length; i++) {
    let predictor = own[0];
    for (let j = 0; j < p; j++) predictor += own[3 + j] * features[i * width + 1 + j];
    // H = κt g(ρt) with g(u) = (eᵘ − 1)/u, whose derivatives follow from u g⁽ᵏ⁾ = eᵘ − k g⁽ᵏ⁻¹⁾.
    const u = own[1] * time[i];
    const isSmall = Math.abs(u) < 0.01;
    const power = Math.exp(u);
    const over = 1 / u;
    const grown = isSmall ? 1 + u * (1 / 2 + u * (1 / 6 + u * (1 / 24 + u * (1 / 120 + u / 720)))) : (power - 1) * over;
    const slope = isSmall ? growthSlope(u, grown) : (power - grown) * over;
    const curvature = isSmall ? 1 / 3 + u * (1 / 4 + u * (1 / 10 + u / 36)) : (power - 2 * slope) * over;
    const relative = time[i] / grown;
    cumulative[i] = Math.exp(predictor) * time[i] * grown;
    features[i * width + 1 + p + cause] = relative * slope;
    bend[i] = relative * (time[i] * curvature - relative * slope * slope);
  }
}

/** Σ w log S + (λ − 1) Q of the own cause. Fills the shares, unless λ = 1, which needs none. */
function sumSurvivals(status: Uint8Array, lambda: number, { cumulative, shares }: Room): number {
  if (lambda === 1) return -sum(cumulative.map(sum));
  const own = new Float64Array(cumulative.length);
  const ownShares = new Float64Array(cumulative.length);
  let total = 0;
  for (let i = 0; i < status.length; i++) {
    const weight = status[i] === CENSORED ? 1 : lambda;
    for (let c = 0; c < own.length; c++) own[c] = cumulative[c][i];
    if (weight > 0) total += weight * logJointSurvival(own, lambda, ownShares);
    if (status[i] !== CENSORED) total += (lambda - 1) * own[status[i] - 1];
    for (let c = 0; c < own.length; c++) shares[c][i] = weight > 0 ? ownShares[c] : 0;
  }
  return total;
}

/** The weights become −Q ∂ℓ/∂Q. Returns their sum against the bends. */
function fillSlopes(status: Uint8Array, lambda: number, cause: number, room: Room): number {
  const [cumulative, shares, bend] = [room.cumulative[cause], room.shares[cause], room.bend[cause]];
  const { weights } = room;
  if (lambda === 1) {
    weights.set(cumulative);
    return dot(cumulative, bend);
  }
  let total = 0;
  for (let i = 0; i < status.length; i++) {
    const weight = status[i] === CENSORED ? 1 : lambda;
    weights[i] = cumulative[i] * (weight * shares[i] - (status[i] === cause + 1 ? lambda - 1 : 0));
    total += weights[i] * bend[i];
  }
  return total;
}

/** Adds to the weights −Q_c Q_d ∂²ℓ/∂Q_c∂Q_d. */
function addDependence(
  status: Uint8Array,
  lambda: number,
  [c, d]: number[],
  { cumulative, shares, weights }: Room,
): void {
  const same = c === d ? 1 : 0;
  for (let i = 0; i < status.length; i++) {
    const weight = status[i] === CENSORED ? 1 : lambda;
    weights[i] += weight * (lambda - 1) * shares[c][i] * (same - shares[d][i]) * cumulative[c][i] * cumulative[d][i];
  }
}
