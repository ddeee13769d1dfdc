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

/** Each row writes the sums so far to its last set, and that set's first row leaves them whole. */
function sumWithoutEntry({ to, setStarts, rowStarts }: RiskSets, s: number, pass: Pass): void {
  const { risk, x, total, means, sums } = pass;
  const p = x.columns;
  const end = rowStarts[s + 1];
  let first = rowStarts[s];
  while (first < end && to[first] === setStarts[s]) first++;
  const rest = first + ((end - first) % 4);
  sumInFours(to, rest, end, pass);
  for (let i = rest - 1; i >= first; i--) {
    const set = to[i] - 1;
    sums[p] += risk[i];
    total[set] = sums[p];
    for (let j = 0; j < p; j++) {
      sums[j] += risk[i] * x.values[i * p + j];
      means[set * p + j] = sums[j] * (1 / sums[p]);
    }
  }
}

/** The loop above, four rows at a time, which reads and writes the sums a quarter as often. */
function sumInFours(to: Int32Array, start: number, end: number, { risk, x, total, means, sums }: Pass): void {
  const { columns: p, values } = x;
  for (let i = end - 1; i >= start; i -= 4) {
    const r0 = risk[i];
    const r1 = risk[i - 1];
    const r2 = risk[i - 2];
    const r3 = risk[i - 3];
    const total0 = sums[p] + r0;
    const total1 = total0 + r1;
    const total2 = total1 + r2;
    const total3 = total2 + r3;
    sums[p] = total3;
    const set0 = to[i] - 1;
    const set1 = to[i - 1] - 1;
    const set2 = to[i - 2] - 1;
    const set3 = to[i - 3] - 1;
    total[set0] = total0;
    total[set1] = total1;
    total[set2] = total2;
    total[set3] = total3;
    const inverse0 = 1 / total0;
    const inverse1 = 1 / total1;
    const inverse2 = 1 / total2;
    const inverse3 = 1 / total3;
    for (let j = 0, at = i * p; j < p; j++, at++) {
      const sum0 = sums[j] + r0 * values[at];
      const sum1 = sum0 + r1 * values[at - p];
      const sum2 = sum1 + r2 * values[at - 2 * p];
      const sum3 = sum2 + r3 * values[at - 3 * p];
      sums[j] = sum3;
      means[set0 * p + j] = sum0 * inverse0;
      means[set1 * p + j] = sum1 * inverse1;
      means[set2 * p + j] = sum2 * inverse2;
      means[set3 * p + j] = sum3 * inverse3;
    }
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
