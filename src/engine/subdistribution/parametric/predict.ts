import { addMultiple, dot } from "../../../math/arrays.js";
import { quadraticForm } from "../../../math/matrix.js";
import { integrateEach } from "../../../math/quadrature.js";
import { numericalJacobian } from "../../../math/quasi-newton.js";
import { FORMS } from "./distributions.js";
import { type Estimated, errorOf, type ParametricFit, rowOf } from "./fit.js";
import { oddsRate, placesOf, Subject } from "./likelihood.js";

export const isDirect = ({ model, parameters }: ParametricFit) =>
  model.causes === 1 || parameters[placesOf(model).lambda] === -Infinity;

/** A cause's L = −log(1 − F) with its error, at ascending times. In the direct model L is Q itself. */
export function incidenceHazard(
  fit: ParametricFit,
  profile: Float64Array,
  cause: number,
  times: number[],
): Estimated[] {
  if (!isDirect(fit)) return integrated(fit, profile, cause, times);
  const subject = new Subject(fit.model, fit.parameters);
  const x = rowOf(fit, profile);
  return times.map((time) => {
    const gradient = new Float64Array(fit.parameters.length);
    subject.moveTo(time / fit.unit, x, 0).addGradient(cause, 1, 0, gradient);
    return { estimate: subject.cumulative[cause], se: errorOf(fit, gradient) };
  });
}

/** The shortest first piece of an integral, in mean follow-up times. */
const FIRST_PIECE = 1 / 16;

/**
 * F = ∫f and its gradient, from each time to the next. No piece more than doubles the time, so that a far time cannot
 * make the quadrature step over the stretch where the events are.
 */
function integrated(fit: ParametricFit, profile: Float64Array, cause: number, times: number[]): Estimated[] {
  const subject = new Subject(fit.model, fit.parameters);
  const x = rowOf(fit, profile);
  const wanted = fit.covariance ? fit.free : [];
  const gradient = new Float64Array(fit.parameters.length);
  // f, then its derivatives in the wanted parameters.
  const values = new Float64Array(1 + wanted.length);
  const densityAt = (time: number) => {
    const density = Math.exp(subject.moveTo(time, x, 0).logLikelihood(cause + 1, gradient.fill(0)));
    // Once S has reached 0, nothing more happens. Where a Q does not exist, neither does the curve.
    if (!(density > 0) && !subject.cumulative.some(Number.isNaN)) return values.fill(0);
    values[0] = density;
    for (let j = 0; j < wanted.length; j++) values[1 + j] = density * gradient[wanted[j]];
    return values;
  };
  const totals = new Float64Array(values.length);
  let from = 0;
  return times.map((time) => {
    while (from < time / fit.unit) {
      const to = Math.min(time / fit.unit, Math.max(2 * from, FIRST_PIECE));
      addMultiple(totals, 1, integrateEach(densityAt, values.length, from, to));
      from = to;
    }
    const incidence = Math.min(totals[0], 1);
    const se = fit.covariance ? Math.sqrt(quadraticForm(fit.covariance, totals.subarray(1))) : Number.NaN;
    return { estimate: -Math.log1p(-incidence), se: se / (1 - incidence) };
  });
}

/** A cause's own hazard q, in the data's unit of time. */
export function hazardAt(fit: ParametricFit, profile: Float64Array, cause: number, times: number[]): number[] {
  const subject = new Subject(fit.model, fit.parameters);
  const x = rowOf(fit, profile);
  return times.map((time) => Math.exp(subject.moveTo(time / fit.unit, x, 0).logHazard(cause)) / fit.unit);
}

/** Q(∞), which is minus the logarithm of the cure fraction. Infinite for a proper distribution. */
export function finalHazard(fit: ParametricFit, profile: Float64Array, cause: number): Estimated {
  const places = placesOf(fit.model);
  const { values: z } = rowOf(fit, profile);
  const limit = (parameters: Float64Array) => {
    const phi = parameters[places.phi(cause)];
    const risk = Math.exp(dot(z, parameters.subarray(places.beta(cause))));
    const x = risk * FORMS[fit.model.distribution].limit(parameters.subarray(places.shape(cause)));
    return [x === Infinity || phi * x <= -1 ? Infinity : oddsRate(phi, x)];
  };
  const ofCauses = fit.parameters.subarray(0, places.lambda);
  const gradient = Float64Array.of(...numericalJacobian(limit, ofCauses).values, 0);
  return { estimate: limit(ofCauses)[0], se: errorOf(fit, gradient) };
}

/** The logarithm of the time at which a cause's form peaks, in the data's unit (Haile 2008, equations 3.2 and 4.4). */
export function logPeakTime(fit: ParametricFit, cause: number): Estimated | undefined {
  const places = placesOf(fit.model);
  const logTime = (parameters: Float64Array) => [
    Math.log(fit.unit * FORMS[fit.model.distribution].peak(parameters.subarray(places.shape(cause)))),
  ];
  const ofCauses = fit.parameters.subarray(0, places.lambda);
  const [estimate] = logTime(ofCauses);
  if (!Number.isFinite(estimate)) return undefined;
  return { estimate, se: errorOf(fit, Float64Array.of(...numericalJacobian(logTime, ofCauses).values, 0)) };
}
