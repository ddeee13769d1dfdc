import { countAtMost } from "../../math/arrays.js";
import type { Curve } from "../survival/curve.js";
import { type Limits, logLimits, logLogLimits } from "../survival/intervals.js";
import { productLimit } from "../survival/product-limit.js";
import type { RiskTable } from "../survival/risk-table.js";

export type Interval = "log-log" | "log" | "plain";

/** Limits for a survival probability, cut to [0, 1]. */
export function survivalLimits(estimate: number, se: number, z: number, interval: Interval): Limits {
  if (interval === "log-log") return logLogLimits(estimate, se, z);
  const { lower, upper } =
    interval === "log" ? logLimits(estimate, se, z) : { lower: estimate - z * se, upper: estimate + z * se };
  return { lower: Math.max(lower, 0), upper: Math.min(upper, 1) };
}

/** A product that should be exactly 1 − p may miss it by this much. */
const ROUNDING = 1e-9;

/**
 * The first time with S ≤ 1 − p. Where S equals 1 − p it is the midpoint to the next event time, and NaN if there is
 * none: the rule of SAS. O(distinct times).
 */
export function survivalQuantile(times: Float64Array, survival: Float64Array, probability: number): number {
  const reached = survival.findIndex((value) => value <= 1 - probability + ROUNDING);
  if (reached < 0) return Number.NaN;
  if (survival[reached] < 1 - probability - ROUNDING) return times[reached];
  const next = survival.findIndex((value) => value < survival[reached]);
  return next < 0 ? Number.NaN : (times[reached] + times[next]) / 2;
}

/** The first times at which the lower and the upper limit reach 1 − p (Brookmeyer and Crowley 1982). */
export function quantileLimits(curve: Curve, probability: number, z: number, interval: Interval): Limits {
  const { times, estimate, variance } = curve;
  const target = 1 - probability + ROUNDING;
  const firstTime = (side: keyof Limits) => {
    for (let k = 0; k < times.length; k++) {
      const survival = estimate[k];
      const se = Math.sqrt(variance[k]);
      // On each scale, a small error leaves the lower limit above S − 2z·se. So most times need no power taken.
      const isSmall = z * se <= survival * (1 - survival);
      const least = side === "upper" ? survival : isSmall ? survival - 2 * z * se : 0;
      if (least <= target && survivalLimits(survival, se, z, interval)[side] <= target) return times[k];
    }
    return Number.NaN;
  };
  return { lower: firstTime("lower"), upper: firstTime("upper") };
}

/** The median of the Kaplan-Meier curve with events and censorings changing places (Schemper and Smith 1996). */
export function medianFollowUp({ times, atRisk, censored }: RiskTable): number {
  return survivalQuantile(times, productLimit({ atRisk, events: censored }), 0.5);
}

/**
 * The area under S from 0 to the horizon, with variance Σ A(u)² d/(Y(Y − d)), A(u) being the area from u on
 * (Kaplan and Meier 1958). NaN where the curve is not known that far. O(distinct times).
 */
export function restrictedMean(
  { times, atRisk, events }: RiskTable,
  survival: Curve,
  horizon: number,
): { estimate: number; se: number } {
  if (horizon > survival.knownUntil) return { estimate: Number.NaN, se: Number.NaN };
  let area = 0;
  let variance = 0;
  let until = horizon;
  for (let k = countAtMost(times, horizon) - 1; k >= 0; k--) {
    area += survival.estimate[k] * (until - times[k]);
    if (area > 0) variance += (area ** 2 * events[k]) / (atRisk[k] * (atRisk[k] - events[k]));
    until = times[k];
  }
  return { estimate: area + until, se: Math.sqrt(variance) };
}
