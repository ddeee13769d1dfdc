import { countAtMost, cumulativeSum, dot } from "../../../math/arrays.js";
import { quadraticForm } from "../../../math/matrix.js";
import { standardizeRow } from "../../regression/standardize.js";
import type { Curve } from "../../survival/curve.js";
import type { CoxFit } from "./fit.js";

/** What it takes to predict from a fit, as plain data. */
export interface CoxModel {
  /** 0 where aliased, NaN throughout if the fit did not converge. */
  coefficients: Float64Array;
  /** The covariates' means, at which the linear predictor is 0. */
  centre: Float64Array;
  /** Stratum s has the event times from `starts[s]` up to `starts[s + 1]`, and is followed to `lastTimes[s]`. */
  times: Float64Array;
  starts: Int32Array;
  lastTimes: Float64Array;
  /** The stratum's cumulative hazard at the centre: Breslow's estimator, or its like under Efron's rule. */
  baseline: Float64Array;
}

/** O(event times). */
export function coxModel({ estimate, converged, scaling, likelihood: { sets, hazard } }: CoxFit): CoxModel {
  const { times, setStarts: starts, lastTimes } = sets;
  const baseline = hazard.slice();
  for (let s = 0; s < lastTimes.length; s++) {
    for (let set = starts[s] + 1; set < starts[s + 1]; set++) baseline[set] += baseline[set - 1];
  }
  const coefficients = estimate.map((beta) => (converged ? beta : Number.NaN));
  return { coefficients, centre: scaling.centre, times, starts, lastTimes, baseline };
}

/** Λ₀ at any time; NaN beyond the stratum's follow-up. O(log n). */
export function baselineAt({ times, starts, lastTimes, baseline }: CoxModel, time: number, stratum = 0): number {
  if (time > lastTimes[stratum]) return Number.NaN;
  const passed = countAtMost(times.subarray(starts[stratum], starts[stratum + 1]), time);
  return passed > 0 ? baseline[starts[stratum] + passed - 1] : 0;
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
  const first = sets.setStarts[stratum];
  const times = sets.times.subarray(first, sets.setStarts[stratum + 1]);
  const estimate = cumulativeSum(times.length, (k) => risk * hazard[first + k]);
  const variance = new Float64Array(times.length);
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
  return { times, estimate, variance, initial: 0, knownUntil: sets.lastTimes[stratum] };
}

/** exp(−Λ), with its variance by the delta method. */
export function survivalFromHazard(hazard: Curve): Curve {
  const estimate = hazard.estimate.map((value) => Math.exp(-value));
  return { ...hazard, estimate, variance: hazard.variance.map((value, k) => value * estimate[k] ** 2), initial: 1 };
}
