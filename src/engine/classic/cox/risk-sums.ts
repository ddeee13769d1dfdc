import type { Matrix } from "../../../math/matrix.js";
import type { RiskSets } from "./risk-sets.js";

/** The rows in the order of the sets and, with delayed entry, again in the order `byEntry`: both are read in sequence. */
interface Covariates {
  x: Matrix;
  xByEntry: Matrix;
}

/**
 * For each set, S₀ = Σ r into `total` and the mean S₁/S₀ of x into a row of `mean`: one pass from the last time to the
 * first. O(np). A row that is in no set must have r = 0.
 */
export function sumOverSets(
  sets: RiskSets,
  risk: Float64Array,
  { x, xByEntry }: Covariates,
  total: Float64Array,
  mean: Matrix,
): void {
  // S₁ and then S₀, and the rounding error of each.
  const sums = new Float64Array(x.columns + 1);
  const errors = new Float64Array(x.columns + 1);
  const pass = { risk, x, xByEntry, total, means: mean.values, sums, errors };
  for (let s = 0; s < sets.lastTimes.length; s++) {
    sums.fill(0);
    errors.fill(0);
    if (sets.byEntry) sumWithEntry(sets, sets.byEntry, s, pass);
    else sumWithoutEntry(sets, s, pass);
  }
}

type Pass = Record<"risk" | "total" | "means" | "sums" | "errors", Float64Array> & Covariates;

function sumWithoutEntry(
  { to, setStarts, rowStarts }: RiskSets,
  s: number,
  { risk, x, total, means, sums }: Pass,
): void {
  const { columns: p, values } = x;
  const firstRow = rowStarts[s];
  let riskSum = 0;
  let i = rowStarts[s + 1] - 1;
  for (let set = setStarts[s + 1] - 1; set >= setStarts[s]; set--) {
    for (; i >= firstRow && to[i] > set; i--) {
      const r = risk[i];
      riskSum += r;
      for (let j = 0; j < p; j++) sums[j] += r * values[i * p + j];
    }
    total[set] = riskSum;
    const inverse = 1 / riskSum;
    for (let j = 0; j < p; j++) means[set * p + j] = sums[j] * inverse;
  }
}

/**
 * Rows also leave the sums, and the rounding error of a large r would stay behind and swamp the small ones that remain.
 * So each sum carries its own rounding error along.
 */
function sumWithEntry({ from, to, setStarts, rowStarts }: RiskSets, byEntry: Int32Array, s: number, pass: Pass): void {
  const { risk, total, means, sums, errors } = pass;
  const p = pass.x.columns;
  const firstRow = rowStarts[s];
  let joining = rowStarts[s + 1] - 1;
  let leaving = joining;
  for (let set = setStarts[s + 1] - 1; set >= setStarts[s]; set--) {
    for (; joining >= firstRow && to[joining] > set; joining--) addRow(pass, pass.x, joining, risk[joining]);
    for (; leaving >= firstRow && from[byEntry[leaving]] > set; leaving--)
      addRow(pass, pass.xByEntry, leaving, -risk[byEntry[leaving]]);
    total[set] = sums[p] + errors[p];
    for (let j = 0; j < p; j++) means[set * p + j] = (sums[j] + errors[j]) / total[set];
  }
}

function addRow({ sums, errors }: Pass, { columns: p, values }: Matrix, i: number, weight: number): void {
  for (let j = 0; j <= p; j++) {
    const term = j < p ? weight * values[i * p + j] : weight;
    errors[j] += roundingError(sums[j], term);
    sums[j] += term;
  }
}

/** For each row, the sum of `increments` over the sets that it is in. O(n). */
export function sumWhileAtRisk(
  sets: RiskSets,
  increments: Float64Array,
  into: Float64Array = new Float64Array(sets.rows.length),
): Float64Array {
  return sets.byEntry ? sumSinceEntry(sets, increments, into) : sumSinceStart(sets, increments, into);
}

function sumSinceStart({ to, setStarts, rowStarts }: RiskSets, increments: Float64Array, into: Float64Array) {
  for (let s = 0; s + 1 < setStarts.length; s++) {
    let total = 0;
    for (let i = rowStarts[s], set = setStarts[s]; i < rowStarts[s + 1]; i++) {
      for (; set < to[i]; set++) total += increments[set];
      into[i] = total;
    }
  }
  return into;
}

/** Differences of running sums, which would lose the small increments after a large one but for their carried errors. */
function sumSinceEntry({ from, to, setStarts, rowStarts }: RiskSets, increments: Float64Array, into: Float64Array) {
  const sums = new Float64Array(increments.length + 1);
  const errors = new Float64Array(increments.length + 1);
  for (let s = 0; s + 1 < setStarts.length; s++) {
    let set = setStarts[s];
    sums[set] = errors[set] = 0;
    for (let i = rowStarts[s]; i < rowStarts[s + 1]; i++) {
      for (; set < to[i]; set++) {
        sums[set + 1] = sums[set] + increments[set];
        errors[set + 1] = errors[set] + roundingError(sums[set], increments[set]);
      }
      into[i] = sums[set] - sums[from[i]] + (errors[set] - errors[from[i]]);
    }
  }
  return into;
}

/** Exactly what rounding takes from a + b (Knuth's two-sum). */
function roundingError(a: number, b: number): number {
  const total = a + b;
  const keptOfB = total - a;
  return a - (total - keptOfB) + (b - keptOfB);
}
