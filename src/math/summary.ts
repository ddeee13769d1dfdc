import { sum } from "./arrays.js";

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** With divisor n - 1, in two passes so that a large mean costs no digits. NaN for fewer than two values. */
export function standardDeviation(values: ArrayLike<number>): number {
  if (values.length < 2) return Number.NaN;
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return Math.sqrt(squares / (values.length - 1));
}

// A product such as 0.95 × 2000 must not be pushed past its whole number by rounding.
const ROUNDING = 1e-9;

/** The ⌈probability × n⌉-th smallest of the ascending values: Hyndman and Fan's (1996) type 1. */
export function orderStatistic(sorted: ArrayLike<number>, probability: number): number {
  return sorted[Math.max(Math.ceil(probability * sorted.length - ROUNDING), 1) - 1] ?? Number.NaN;
}

/** Inverts the empirical distribution function and averages at a jump: type 2, the default in SAS. */
export function quantile(sorted: ArrayLike<number>, probability: number): number {
  const above = sorted[Math.min(Math.floor(probability * sorted.length + ROUNDING), sorted.length - 1)];
  return (orderStatistic(sorted, probability) + above) / 2;
}

/** Interpolates between the ascending values: type 7, the default in R. Between equal values it is exactly that value. */
export function interpolatedQuantile(sorted: ArrayLike<number>, probability: number): number {
  if (sorted.length === 0) return Number.NaN;
  const position = (sorted.length - 1) * probability;
  const below = sorted[Math.floor(position)];
  const above = sorted[Math.ceil(position)];
  return above === below ? below : below + (position % 1) * (above - below);
}
