import { cumulativeSum, dot } from "../../../math/arrays.js";
import { type Matrix, quadraticForm } from "../../../math/matrix.js";
import { standardizeRow } from "../../regression/standardize.js";
import type { Curve } from "../../survival/curve.js";
import type { CoxFit } from "./fit.js";

/** (x − centre)′β for each row of x. Equal rows get equal values, to the last bit. O(np). */
export function linearPredictor({ estimate, scaling: { centre } }: CoxFit, { rows, columns, values }: Matrix) {
  const predictor = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) predictor[i] += (values[i * columns + j] - centre[j]) * estimate[j];
  }
  return predictor;
}

/**
 * The cumulative hazard of one stratum at a linear predictor of 0, that is at the covariates' means: Breslow's
 * estimator, or with Efron's ties its like. It has a step at each event time. O(event times).
 */
export function baselineHazard({ likelihood: { sets, hazard } }: CoxFit, stratum = 0): Omit<Curve, "variance"> {
  const first = sets.setStarts[stratum];
  const times = sets.times.slice(first, sets.setStarts[stratum + 1]);
  const estimate = cumulativeSum(times.length, (k) => hazard[first + k]);
  return { times, estimate, initial: 0, knownUntil: sets.lastTimes[stratum] };
}

/**
 * The cumulative hazard rΛ₀ at the covariates `profile`, with the variance r² (Σ 1/D² + q′Vq), q = Σ (x − x̄)/D, over
 * the events' denominators D (Tsiatis 1981). V is the fit's `covariance`. O(p² × event times).
 */
export function predictHazard(fit: CoxFit, profile: Float64Array, stratum = 0): Curve {
  const { sets, hazard, mean, tied } = fit.likelihood;
  const { scale } = fit.scaling;
  const x = standardizeRow(profile, fit.scaling);
  const risk = Math.exp(dot(x, fit.standardized.estimate));
  const baseline = baselineHazard(fit, stratum);
  const first = sets.setStarts[stratum];
  const variance = new Float64Array(baseline.times.length);
  const gradient = new Float64Array(x.length);
  let squares = 0;
  let nextTie = tied.findIndex((tie) => tie.set >= first);
  for (let k = 0, set = first; k < variance.length; k++, set++) {
    const tie = tied[nextTie]?.set === set ? tied[nextTie++] : undefined;
    squares += tie ? tie.hazardSquares : hazard[set] ** 2 / sets.events[set];
    for (let j = 0; j < x.length; j++) {
      const shifted = tie ? tie.shiftedHazard * tie.direction[j] : 0;
      gradient[j] += ((x[j] - mean.values[set * x.length + j]) * hazard[set] - shifted) * scale[j];
    }
    variance[k] = risk ** 2 * (squares + quadraticForm(fit.covariance, gradient));
  }
  return { ...baseline, estimate: baseline.estimate.map((value) => risk * value), variance };
}

/** exp(−Λ), with its variance by the delta method. */
export function survivalFromHazard(hazard: Curve): Curve {
  const estimate = hazard.estimate.map((value) => Math.exp(-value));
  return { ...hazard, estimate, variance: hazard.variance.map((value, k) => value * estimate[k] ** 2), initial: 1 };
}
