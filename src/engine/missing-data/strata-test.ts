import { quadraticTest } from "../../math/cholesky.js";
import { crossProduct, diagonal, type Matrix, row, submatrix, zeros } from "../../math/matrix.js";
import { CENSORED, EVENT, type Grouping, type Survival } from "../survival/outcome.js";
import { timeCells } from "../survival/ties.js";

export interface StrataTest {
  statistic: number;
  df: number;
  /** Each group's score, positive for more failures than expected, and its standard error. */
  scores: Float64Array;
  se: Float64Array;
  /** The largest censoring weight of anyone at risk at a failure. */
  maxWeight: number;
  /** The distinct times, and at each the groups' scores so far and their chances of being still uncensored. */
  times: Float64Array;
  running: Matrix;
  uncensored: Matrix;
}

/**
 * The stratified log-rank test in which row i belongs to stratum l by the share `membership[l][i]`, and is weighted by the
 * inverse of its group's censoring curve, with a robust variance (Mezaouer 2016, lemma 3.1). A weight depends on the group
 * alone, so running sums for each group and stratum serve all rows: O(n × groups² × strata).
 */
export function strataTest(
  { time, status }: Survival,
  groups: Grouping,
  membership: readonly Float64Array[],
  weighted: boolean,
  horizon = Infinity,
): StrataTest {
  const { times, rows, starts } = timeCells(time);
  const { index: groupOf, count } = groups;
  const left = new Float64Array(count);
  const strata = membership.map((share) => {
    const atRisk = new Float64Array(count);
    for (let i = 0; i < share.length; i++) atRisk[groupOf[i]] += share[i];
    // `members` tells a sum that is empty from the rounding error left in it.
    const members = new Float64Array(count);
    for (let i = 0; i < share.length; i++) members[groupOf[i]] += Number(share[i] > 0);
    return { share, atRisk, members, expected: zeros(count, count) };
  });
  for (const g of groupOf) left[g]++;
  const chance = new Float64Array(count).fill(1);
  const weight = new Float64Array(count).fill(1);
  const scores = new Float64Array(count);
  const influence = zeros(time.length, count);
  const [running, uncensored] = [zeros(times.length, count), zeros(times.length, count)];
  let maxWeight = 1;
  for (let c = 0; c < times.length; c++) {
    const ending = rows.subarray(starts[c], starts[c + 1]);
    const failing = times[c] <= horizon ? ending.filter((i) => status[i] === EVENT) : [];
    if (failing.length > 0) {
      for (let g = 0; g < count; g++) if (left[g] > 0) maxWeight = Math.max(maxWeight, weight[g]);
      for (const stratum of strata) addFailures(stratum, failing, groupOf, weight, scores, influence);
    }
    const censored = new Float64Array(count);
    for (const i of ending) {
      const g = groupOf[i];
      left[g]--;
      if (status[i] === CENSORED) censored[g]++;
      for (const { share, atRisk, members, expected } of strata) {
        for (let k = 0; k < count; k++) influence.values[i * count + k] -= share[i] * expected.values[g * count + k];
        members[g] -= Number(share[i] > 0);
        atRisk[g] = members[g] > 0 ? atRisk[g] - share[i] : 0;
      }
    }
    for (let g = 0; g < count; g++) {
      if (censored[g] > 0) chance[g] *= left[g] / (left[g] + censored[g]);
      if (weighted) weight[g] = chance[g] > 0 ? 1 / chance[g] : 0;
    }
    row(running, c).set(scores);
    row(uncensored, c).set(chance);
  }
  const variance = crossProduct(influence);
  const others = Array.from({ length: count - 1 }, (_, k) => k);
  const test = quadraticTest(scores.subarray(0, -1), submatrix(variance, others), 1e-18 * time.length);
  return { ...test, scores, se: diagonal(variance).map(Math.sqrt), maxWeight, times, running, uncensored };
}

interface Stratum {
  share: Float64Array;
  atRisk: Float64Array;
  /** Row g holds, for each group's score, what one whole member of group g has been expected to add so far. */
  expected: Matrix;
}

function addFailures(
  { share, atRisk, expected }: Stratum,
  failing: Iterable<number>,
  groupOf: Int32Array,
  weight: Float64Array,
  scores: Float64Array,
  influence: Matrix,
): void {
  const count = weight.length;
  let total = 0;
  for (let g = 0; g < count; g++) total += weight[g] * atRisk[g];
  if (!(total > 0)) return;
  const excess = (g: number, k: number) => Number(g === k) - (weight[k] * atRisk[k]) / total;
  let hazard = 0;
  for (const i of failing) {
    const mass = share[i] * weight[groupOf[i]];
    hazard += mass / total;
    for (let k = 0; k < count; k++) {
      const term = mass * excess(groupOf[i], k);
      scores[k] += term;
      influence.values[i * count + k] += term;
    }
  }
  for (let g = 0; g < count; g++)
    for (let k = 0; k < count; k++) expected.values[g * count + k] += weight[g] * excess(g, k) * hazard;
}
