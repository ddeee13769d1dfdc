import erfc from "@stdlib/math-base-special-erfc";
import erfcinv from "@stdlib/math-base-special-erfcinv";
import { logGammaTails } from "./incomplete-gamma.js";

// Every p-value comes from an upper tail directly, never from 1 − cdf, so that 1e-40 is a value and not 0.

export function normalDensity(z: number): number {
  return Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
}

export function normalCdf(z: number): number {
  return erfc(-z / Math.SQRT2) / 2;
}

export function normalQuantile(probability: number): number {
  return -Math.SQRT2 * erfcinv(2 * probability);
}

/** The z of a two-sided interval: 1.96 for a level of 0.95. */
export function criticalValue(level: number): number {
  return Math.SQRT2 * erfcinv(1 - level);
}

export function twoSidedP(z: number): number {
  return erfc(Math.abs(z) / Math.SQRT2);
}

/** P(χ² > statistic) on df degrees of freedom. */
export function chiSquaredP(statistic: number, df: number): number {
  if (Number.isNaN(statistic) || !(df > 0)) return Number.NaN;
  return Math.exp(logGammaTails(df / 2)(statistic / 2, true));
}
