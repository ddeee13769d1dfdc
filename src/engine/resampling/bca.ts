import { sum } from "../../math/arrays.js";
import { criticalValue, normalCdf, normalQuantile } from "../../math/distributions.js";
import { mean, orderStatistic } from "../../math/summary.js";
import type { Limits } from "../survival/intervals.js";

/** The limits between which `level` of the ascending replicates lie. */
export function percentileLimits(sorted: Float64Array, level: number): Limits {
  return { lower: orderStatistic(sorted, (1 - level) / 2), upper: orderStatistic(sorted, (1 + level) / 2) };
}

/**
 * Efron's (1987) bias-corrected and accelerated limits, from the ascending replicates and the values with each subject, or
 * group of them, left out. `undefined` if all replicates lie on one side of the estimate.
 */
export function bcaLimits(
  estimate: number,
  sorted: Float64Array,
  leftOut: Float64Array,
  level: number,
): Limits | undefined {
  const below = sum(sorted.map((value) => (value < estimate ? 1 : value === estimate ? 0.5 : 0)));
  const bias = normalQuantile(below / sorted.length);
  if (!Number.isFinite(bias)) return undefined;
  const centre = mean(leftOut);
  const moment = (power: number) => sum(leftOut.map((value) => (centre - value) ** power));
  const acceleration = leftOut.some((value) => value !== leftOut[0]) ? moment(3) / (6 * moment(2) ** 1.5) : 0;
  const limit = (z: number) => orderStatistic(sorted, normalCdf(bias + (bias + z) / (1 - acceleration * (bias + z))));
  return { lower: limit(-criticalValue(level)), upper: limit(criticalValue(level)) };
}
