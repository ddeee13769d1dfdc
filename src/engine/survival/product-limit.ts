import { cumulativeSum } from "../../math/arrays.js";
import type { Curve } from "./curve.js";
import type { RiskTable } from "./risk-table.js";

type Counts = Pick<RiskTable, "times" | "atRisk" | "events">;

/** S = ∏(1 − d/Y) at each time of the table (Kaplan and Meier 1958). O(distinct times). */
export function productLimit({ atRisk, events }: Pick<RiskTable, "atRisk" | "events">): Float64Array {
  const survival = new Float64Array(events.length);
  let product = 1;
  for (let k = 0; k < events.length; k++) {
    product *= 1 - events[k] / atRisk[k];
    survival[k] = product;
  }
  return survival;
}

/** A survival curve says nothing beyond its last time, unless it has reached 0. */
export function knownUntil(times: Float64Array, survival: Float64Array): number {
  return survival.at(-1) === 0 ? Infinity : (times.at(-1) ?? -Infinity);
}

/** The product limit with Greenwood's variance S² Σ d/(Y(Y − d)), which is NaN where S = 0. O(distinct times). */
export function kaplanMeier({ times, atRisk, events }: Counts): Curve {
  const estimate = productLimit({ atRisk, events });
  const variance = greenwood(estimate, atRisk, events);
  return { times, estimate, variance, initial: 1, knownUntil: knownUntil(times, estimate) };
}

function greenwood(survival: Float64Array, atRisk: Float64Array, events: Float64Array): Float64Array {
  const variance = new Float64Array(survival.length);
  let total = 0;
  for (let k = 0; k < survival.length; k++) {
    total += events[k] / (atRisk[k] * (atRisk[k] - events[k]));
    variance[k] = survival[k] * survival[k] * total;
  }
  return variance;
}

/** The cumulative hazard Σ d/Y, with its Poisson variance Σ d/Y² (Aalen 1978). O(distinct times). */
export function nelsonAalen({ times, atRisk, events }: Counts): Curve {
  const estimate = cumulativeSum(times.length, (k) => events[k] / atRisk[k]);
  const variance = cumulativeSum(times.length, (k) => events[k] / atRisk[k] ** 2);
  return { times, estimate, variance, initial: 0, knownUntil: times.at(-1) ?? -Infinity };
}

/** (Y − d)/(Y − 1): by this share, d tied events among Y at risk vary less than d events that are independent. */
export function tieCorrection(events: number, atRisk: number): number {
  return events > 1 ? (atRisk - events) / (atRisk - 1) : 1;
}
