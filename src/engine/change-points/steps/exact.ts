import { bestPartitions } from "../partition.js";
import { leastSquares } from "./least-squares.js";
import { bestCut, COLLINEAR, cutSums, gainsOf, type StepProblem, sumsAbove, type Thresholds, TIE } from "./scan.js";

/** The most pairs of cuts, times the work on each, that an exact search may take. */
const BUDGET = 2e9;

export function isPartitionAffordable({ columns, covariates }: StepProblem, count: number): boolean {
  return (
    columns.length === 1 &&
    covariates.length === 0 &&
    (count < 2 || ((count + 1) * columns[0].distinct.length ** 2) / 2 <= BUDGET)
  );
}

/** One column without covariates: the best thresholds for each count up to `most`, as far as possible. O(most × m²). */
export function partitionSteps({ response, columns: [column], minSize }: StepProblem, most: number): Thresholds[] {
  const rows = Float64Array.from([0, ...column.below]);
  const sums = Float64Array.from([0, ...sumsAbove(column, leastSquares(response, []).residuals)]);
  const gain = (from: number, to: number) => {
    const size = rows[to] - rows[from];
    const total = sums[to] - sums[from];
    return size >= minSize ? (total * total) / size : -Infinity;
  };
  return bestPartitions(column.distinct.length, gain, most).map(({ cuts }) => [
    cuts.map((position) => column.distinct[position - 1]),
  ]);
}

/** The columns of the steps, one entry a step. */
function columnsOfSteps(counts: readonly number[]): number[] {
  return counts.flatMap((count, j) => new Array<number>(count).fill(j));
}

export function isScanAffordable({ columns, covariates }: StepProblem, counts: readonly number[]): boolean {
  const sizes = columnsOfSteps(counts).map((j) => columns[j].distinct.length);
  return sizes.length < 2 || (sizes.length === 2 && sizes[0] * sizes[1] * (covariates.length + 4) <= BUDGET);
}

/** The best of at most two steps in all, with any covariates, or nothing if none is allowed. O(p) a cut or a pair. */
export function scanSteps(problem: StepProblem, counts: readonly number[]): Thresholds | undefined {
  const [first, second] = columnsOfSteps(counts);
  const thresholds: Thresholds = counts.map(() => []);
  if (first === undefined) return thresholds;
  const { response, covariates, columns, minSize } = problem;
  let cuts = [-1];
  if (second === undefined) {
    cuts = [bestCut(gainsOf(cutSums(columns[first], leastSquares(response, covariates), minSize)))];
  } else {
    let toBeat = -Infinity;
    forEachPair(problem, first, second, (cut, gains) => {
      const other = bestCut(gains);
      if (gains[other] > toBeat) [cuts, toBeat] = [[cut, other], gains[other] * (1 + TIE)];
    });
  }
  if (cuts[0] < 0) return undefined;
  for (const [k, j] of columnsOfSteps(counts).entries()) thresholds[j].push(columns[j].distinct[cuts[k]]);
  return thresholds;
}

/**
 * For each allowed cut of one column, ascending, the gain of it together with each cut of another column, or with each
 * higher cut of the same. A running count gives the rows above both. `wanted` may pass over cuts of the first.
 */
export function forEachPair(
  { response, covariates, columns, minSize }: StepProblem,
  first: number,
  second: number,
  visit: (cut: number, gains: Float64Array) => void,
  wanted: (cut: number) => boolean = () => true,
): void {
  const fit = leastSquares(response, covariates);
  const [outer, inner] = [columns[first], columns[second]];
  const [own, other] = [outer, inner].map((column) => cutSums(column, fit, minSize));
  const remaining = inner.below.map((below, k) => below - (inner.below[k - 1] ?? 0));
  const gains = new Float64Array(remaining.length);
  for (let cut = 0, row = 0; cut < own.length.length; cut++) {
    for (; row < outer.below[cut]; row++) remaining[inner.rank[outer.sorted[row]]]--;
    if (own.length[cut] === 0 || !wanted(cut)) continue;
    const alone = own.residual[cut] ** 2 / own.length[cut];
    const leastBelow = first === second ? outer.below[cut] + minSize : 0;
    gains.fill(-Infinity);
    for (let k = gains.length - 2, both = 0; k >= 0 && inner.below[k] >= leastBelow; k--) {
      both += remaining[k + 1];
      let product = both;
      for (let j = 0; j < own.basis.length; j++) product -= own.basis[j][cut] * other.basis[j][k];
      const slope = product / own.length[cut];
      const rest = other.length[k] - slope * product;
      if (rest > COLLINEAR * other.length[k])
        gains[k] = alone + (other.residual[k] - slope * own.residual[cut]) ** 2 / rest;
    }
    visit(cut, gains);
  }
}
