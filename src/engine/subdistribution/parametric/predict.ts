import { dot } from "../../../math/arrays.js";
import { integrate } from "../../../math/quadrature.js";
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
  const size = fit.parameters.length;
  // The gradient of f, then f. All are integrated over much the same nodes.
  const known = new Map<number, Float64Array>();
  const densityAt = (time: number) => {
    let values = known.get(time);
    if (values) return values;
    values = new Float64Array(size + 1);
    const density = Math.exp(subject.moveTo(time, x, 0).logLikelihood(cause + 1, values));
    values[size] = 1;
    // Once S has reached 0, nothing more happens. Where a Q does not exist, neither does the curve.
    const isSpent = !(density > 0) && !subject.cumulative.some(Number.isNaN);
    for (let j = 0; j <= size; j++) values[j] = isSpent ? 0 : density * values[j];
    known.set(time, values);
    return values;
  };
  const totals = new Float64Array(size + 1);
  let from = 0;
  return times.map((time) => {
    while (from < time / fit.unit) {
      const to = Math.min(time / fit.unit, Math.max(2 * from, FIRST_PIECE));
      for (const j of [...(fit.covariance ? fit.free : []), size])
        totals[j] += integrate((at) => densityAt(at)[j], from, to);
      known.clear();
      from = to;
    }
    const incidence = Math.min(totals[size], 1);
    return { estimate: -Math.log1p(-incidence), se: errorOf(fit, totals) / (1 - incidence) };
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
