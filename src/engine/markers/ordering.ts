import { indexes, sum, tabulate } from "../../math/arrays.js";
import type { Random } from "../../math/random.js";
import type { Ranks } from "../../math/ranks.js";
import { orderByGroup } from "../../math/sort.js";
import { standardDeviation } from "../../math/summary.js";
import { binaryRoles, weightedAuc } from "../accuracy/auc.js";
import { drawCaseWeights } from "../resampling/bootstrap.js";
import type { Grouping } from "../survival/outcome.js";
import { defineTask } from "../task.js";

export interface Ordering {
  estimate: number;
  /** The estimate without each subject, or cluster; NaN where that empties a grade. */
  without: Float64Array;
  /** The AUC of grade p over grade q is at p × grades + q. */
  areas: Float64Array;
}

/**
 * Broad sense agreement (Peng et al. 2011), as Σ (p − q)(2 AUC − 1) over pairs of grades, scaled to [−1, 1], with its
 * jackknife. Every grade must occur. O(nK) for K grades, and O(K²) more for each cluster.
 */
export function broadSenseAgreement(ranks: Ranks, grades: Grouping, clusters?: Grouping): Ordering {
  const { index: grade, count: size } = grades;
  const sizes = new Float64Array(size);
  for (const level of grade) sizes[level]++;
  const scale = (size ** 3 - size) / 6;
  const balances = new Float64Array(size * size);
  const own = new Float64Array(grade.length);
  // For each cluster's sake: what each subject adds to `balances`.
  const nets = new Float64Array(clusters ? grade.length * size : 0);
  sweep(ranks.sorted, ranks.rank, grades, (i, net) => {
    const p = grade[i];
    for (let q = 0; q < size; q++) {
      balances[p * size + q] += net[q];
      own[i] += ((p - q) * net[q]) / (scale * sizes[p] * sizes[q]);
    }
    if (clusters) nets.set(net, i * size);
  });
  const agreement = (balance: Float64Array, counts: Float64Array) => {
    let total = 0;
    for (let p = 1; p < size; p++)
      for (let q = 0; q < p; q++) total += (p - q) * (balance[p * size + q] / (counts[p] * counts[q]));
    return total / scale;
  };
  const estimate = agreement(balances, sizes);
  const areas = balances.map((balance, k) => (1 + balance / (sizes[Math.floor(k / size)] * sizes[k % size])) / 2);

  if (!clusters) {
    const totals = new Float64Array(size);
    for (let i = 0; i < own.length; i++) totals[grade[i]] += own[i];
    const without = own.map((part, i) => {
      const count = sizes[grade[i]];
      return count > 1 ? snapped(estimate + (totals[grade[i]] - count * part) / (count - 1)) : Number.NaN;
    });
    return { estimate, without, areas };
  }
  const { rows, starts } = orderByGroup(ranks.sorted, clusters.index, clusters.count);
  const without = tabulate(clusters.count, (c) => {
    const [balance, counts] = [balances.slice(), sizes.slice()];
    sweep(rows.subarray(starts[c], starts[c + 1]), ranks.rank, grades, (i, within) => {
      const p = grade[i];
      counts[p]--;
      // A pair within the cluster is taken out from both its sides, so it is put back once.
      for (let q = 0; q < size; q++) {
        balance[p * size + q] += within[q] - nets[i * size + q];
        balance[q * size + p] += nets[i * size + q];
      }
    });
    return agreement(balance, counts);
  });
  return { estimate, without, areas };
}

function snapped(agreement: number): number {
  return 1 - Math.abs(agreement) < 1e-13 ? Math.sign(agreement) : agreement;
}

/** Visits the subjects, given in ascending order, with how many more of each grade lie below than above. */
function sweep(sorted: Int32Array, rank: Int32Array, grades: Grouping, visit: (i: number, net: Float64Array) => void) {
  const net = new Float64Array(grades.count);
  for (let k = 0; k < sorted.length; k++) net[grades.index[sorted[k]]]--;
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    for (; end < sorted.length && rank[sorted[end]] === rank[sorted[start]]; end++) net[grades.index[sorted[end]]]++;
    for (let k = start; k < end; k++) visit(sorted[k], net);
    for (let k = start; k < end; k++) net[grades.index[sorted[k]]]++;
  }
}

/** The jackknife's standard error, from the estimates without each unit; 0 if they differ by rounding alone. */
export function jackknifeError(without: Float64Array): number {
  const spread = standardDeviation(without);
  return spread < 1e-13 ? 0 : (spread * (without.length - 1)) / Math.sqrt(without.length);
}

/** Numbers the groups that occur among these rows from 0, in their order. `original` gives each one's old number. */
export function regroup({ index, count }: Grouping, rows: Int32Array): Grouping & { original: Int32Array } {
  const seen = new Uint8Array(count);
  for (const i of rows) seen[index[i]] = 1;
  const original = indexes(count).filter((group) => seen[group]);
  const renumbered = new Int32Array(count);
  for (const [place, group] of original.entries()) renumbered[group] = place;
  return { index: rows.map((i) => renumbered[index[i]]), count: sum(seen), original };
}

/** Draws case weights: cases and controls apart, or whole clusters. The array is reused. */
export function subjectDrawer(isCase: Uint8Array, clusters?: Grouping) {
  const strata = [0, 1].map((side) => indexes(isCase.length).filter((i) => isCase[i] === side));
  const weights = new Float64Array(isCase.length);
  const drawn = new Float64Array(clusters?.count ?? 0);
  return (random: Random) => {
    if (!clusters) return drawCaseWeights(random, weights, strata);
    drawCaseWeights(random, drawn);
    for (let i = 0; i < weights.length; i++) weights[i] = drawn[clusters.index[i]];
    return weights;
  };
}

/** Each marker's AUC in one resample. O(n) a marker. */
export const resampleAreas = defineTask(
  import.meta.url,
  "resampleAreas",
  ({ ranks, isCase, clusters }: { ranks: Ranks[]; isCase: Uint8Array; clusters?: Grouping }) => {
    const draw = subjectDrawer(isCase, clusters);
    return (random) => {
      const roles = binaryRoles(isCase, draw(random));
      return ranks.map((one) => weightedAuc(one, roles));
    };
  },
);
