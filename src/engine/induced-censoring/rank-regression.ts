import { addMultiple, dot } from "../../math/arrays.js";
import { cholesky, solve } from "../../math/cholesky.js";
import { crossProduct, type Matrix, multiplyVector, row, weightedRowSum } from "../../math/matrix.js";
import { order } from "../../math/sort.js";
import { mean, standardDeviation } from "../../math/summary.js";
import { findCrossing } from "./crossing.js";

export type RankWeight = "logrank" | "gehan";

export function residualsOf(response: Float64Array, x: Matrix, coefficients: Float64Array): Float64Array {
  const residuals = multiplyVector(x, coefficients);
  for (let i = 0; i < residuals.length; i++) residuals[i] = response[i] - residuals[i];
  return residuals;
}

/**
 * Walks down the residuals, and at each event gives its row, the size of its risk set, and the set's sums of covariates.
 * One sort and O(np).
 */
export function forEachEvent(
  residuals: Float64Array,
  status: Uint8Array,
  { columns: p, values }: Matrix,
  visit: (row: number, atRisk: number, sums: Float64Array) => void,
): void {
  const sorted = order(residuals);
  const sums = new Float64Array(p);
  for (let end = sorted.length, start = end; end > 0; end = start) {
    do {
      start--;
      for (let j = 0; j < p; j++) sums[j] += values[sorted[start] * p + j];
    } while (start > 0 && residuals[sorted[start - 1]] === residuals[sorted[start]]);
    for (let at = start; at < end; at++) if (status[sorted[at]]) visit(sorted[at], sorted.length - start, sums);
  }
}

/** The weighted log-rank statistics of the residuals on the covariates (Tsiatis 1990). */
function rankScore(residuals: Float64Array, status: Uint8Array, x: Matrix, weight: RankWeight): Float64Array {
  const { columns: p, values } = x;
  const score = new Float64Array(p);
  forEachEvent(residuals, status, x, (i, atRisk, sums) => {
    const factor = weight === "gehan" ? atRisk : 1;
    for (let j = 0; j < p; j++) score[j] += factor * (values[i * p + j] - sums[j] / atRisk);
  });
  return score;
}

/**
 * The accelerated failure time model on standardised covariates. Gehan's equations are monotone, and are solved from least
 * squares; the log-rank ones are not, and take the crossing reached from Gehan's. A resample starts `near` the estimate.
 */
export function rankRegression(
  time: Float64Array,
  status: Uint8Array,
  x: Matrix,
  weight: RankWeight,
  near?: Float64Array,
): Float64Array {
  if (x.columns === 0) return new Float64Array(0);
  const centre = mean(time);
  const start =
    near ??
    solve(
      cholesky(crossProduct(x)),
      weightedRowSum(
        x,
        time.map((value) => value - centre),
      ),
    );
  const unit = standardDeviation(residualsOf(time, x, start)) / Math.sqrt(time.length);
  const cross = (chosen: RankWeight, from: Float64Array) =>
    from.every(Number.isFinite)
      ? findCrossing(
          (alpha) => rankScore(residualsOf(time, x, alpha), status, x, chosen),
          from,
          from.map(() => unit),
        )
      : from;
  const alpha = cross(weight, near || weight === "gehan" ? start : cross("gehan", start));
  return alpha.every(Number.isFinite) ? ontoTies(time, x, alpha, TIE_REACH * unit) : alpha;
}

/** In standard errors. */
const TIE_REACH = 0.01;

/**
 * The equations jump where residuals tie, so that is where they cross 0, and the search stops just to one side. With tied
 * times the side would order whole blocks of residuals. This moves onto the nearest ties, up to p of them, within `reach`.
 */
function ontoTies(time: Float64Array, x: Matrix, alpha: Float64Array, reach: number): Float64Array {
  const { columns: p, values } = x;
  const residuals = residualsOf(time, x, alpha);
  const sorted = order(residuals);
  const distances = new Float64Array(sorted.length - 1);
  for (let k = 0; k < distances.length; k++) {
    let square = 0;
    for (let j = 0; j < p; j++) square += (values[sorted[k + 1] * p + j] - values[sorted[k] * p + j]) ** 2;
    distances[k] = square > 0 ? (residuals[sorted[k + 1]] - residuals[sorted[k]]) / Math.sqrt(square) : reach;
  }
  const shift = new Float64Array(p);
  const held: Float64Array[] = [];
  for (const k of order(distances)) {
    if (held.length === p || distances[k] >= reach) break;
    const [low, high] = [sorted[k], sorted[k + 1]];
    const across = row(x, high).map((value, j) => value - values[low * p + j]);
    const gap = residuals[high] - residuals[low] - dot(across, shift);
    for (const direction of held) addMultiple(across, -dot(across, direction), direction);
    const size = Math.sqrt(dot(across, across));
    if (size < 1e-8 || Math.abs(gap) > reach * size) continue;
    held.push(across.map((value) => value / size));
    addMultiple(shift, gap / size ** 2, across);
  }
  return alpha.map((value, j) => value + shift[j]);
}
