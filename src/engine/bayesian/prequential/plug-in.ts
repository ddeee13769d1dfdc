import { dot, sum, tabulate } from "../../../math/arrays.js";
import { quadraticForm, row } from "../../../math/matrix.js";
import { newton } from "../../../math/newton.js";
import type { Mode } from "../../mcmc/metropolis.js";
import { rateLikelihood } from "../rates.js";
import { type Forecast, integrateSteps, type RateModel, spellsUntil, type Timeline } from "./timeline.js";

/** Maximum likelihood from the data to the end of `segment`, if it is finite. */
export function refit(timeline: Timeline, model: RateModel, segment: number, from?: Float64Array): Mode | undefined {
  const spells = spellsUntil(timeline, model, segment);
  const { count } = model.strata;
  const crude = Math.log(sum(spells.event) / sum(spells.exposure));
  if (!Number.isFinite(crude)) return undefined;
  const start = from ?? tabulate(count + model.x.columns, (j) => (j < count ? crude : 0));
  const fit = newton((point) => rateLikelihood(spells, model.x, point), start);
  return fit.converged && !fit.aliased.includes(true) && !fit.infinite.includes(true) ? fit : undefined;
}

/**
 * Forecasts from the estimate φ̂ after the latest event: exp(z′φ̂), or if `averaged` its mean over φ̂'s normal law, which
 * is exp(z′φ̂ + z′Vz/2). `first` is the estimate when monitoring starts. O(events · n · p²).
 */
export function plugInForecast(timeline: Timeline, model: RateModel, first: Mode, averaged: boolean): Forecast {
  const { strata, x, multiplier } = model;
  const eventful = new Set(timeline.last.filter((_, i) => timeline.status[i]));
  const design = new Float64Array(strata.count + x.columns);
  let fit = first;
  return integrateSteps(timeline, (segment) => {
    // More data cannot make a finite maximum infinite.
    if (eventful.has(segment - 1)) fit = refit(timeline, model, segment - 1, fit.estimate) ?? fit;
    return (i) => {
      design.fill(0).set(row(x, i), strata.count);
      design[strata.index[i]] = 1;
      return (
        multiplier[i] * Math.exp(dot(design, fit.estimate) + (averaged ? quadraticForm(fit.covariance, design) / 2 : 0))
      );
    };
  });
}
