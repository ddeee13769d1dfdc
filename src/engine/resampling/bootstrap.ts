import { tabulate } from "../../math/arrays.js";
import { crossProduct, type Matrix, tabulateMatrix } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import { mean } from "../../math/summary.js";

// The ordinary bootstrap (Efron 1979). A resample is the number of times that each subject was drawn, so what was
// sorted once stays sorted. A task returns its estimates in one array, with NaN for those that the resample lacks.

/** Draws as many subjects as there are, with replacement; or from each of `strata` as many as it lists. O(n). */
export function drawCaseWeights(random: Random, into: Float64Array, strata?: readonly Int32Array[]): Float64Array {
  into.fill(0);
  if (!strata) for (let k = 0; k < into.length; k++) into[random.integer(into.length)]++;
  for (const members of strata ?? []) {
    for (let k = 0; k < members.length; k++) into[members[random.integer(members.length)]]++;
  }
  return into;
}

/** Each row as often as it was drawn, ascending: for a fit that takes no case weights. */
export function drawnRows(caseWeights: Float64Array): Int32Array {
  const rows = new Int32Array(caseWeights.reduce((total, weight) => total + weight, 0));
  for (let i = 0, at = 0; i < caseWeights.length; i++) for (let k = 0; k < caseWeights[i]; k++) rows[at++] = i;
  return rows;
}

/** The replicates of estimate k, from what the resamples returned. */
export function replicatesOf(resamples: readonly ArrayLike<number>[], k: number): Float64Array {
  return tabulate(resamples.length, (b) => resamples[b][k]);
}

/** The covariance, with divisor B − 1, over the B resamples that define all these estimates. NaN if B < 2. */
export function replicateCovariance(replicates: readonly Float64Array[]): Matrix {
  const isWhole = (_: number, b: number) => replicates.every((values) => Number.isFinite(values[b]));
  const kept = replicates.map((values) => values.filter(isWhole));
  const count = kept[0]?.length ?? 0;
  const centres = kept.map(mean);
  const product = crossProduct(tabulateMatrix(count, kept.length, (b, k) => kept[k][b] - centres[k]));
  return { ...product, values: product.values.map((total) => (count > 1 ? total / (count - 1) : Number.NaN)) };
}

/** How many resamples lack one of these estimates. */
export function countSkipped(replicates: readonly Float64Array[]): number {
  return replicates[0]?.filter((_, b) => replicates.some((values) => !Number.isFinite(values[b]))).length ?? 0;
}
