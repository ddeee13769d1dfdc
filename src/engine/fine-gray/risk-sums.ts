import { addRange } from "../../math/arrays.js";
import type { Matrix } from "../../math/matrix.js";
import type { Part, RiskSets } from "./risk-sets.js";

// A competing subject's weight is its chance of being still uncensored. So it can be handed on to the later steps of
// its group's G, leaving a share at each as if censored there. Every sum over the weighted risk sets is then a running
// sum, and costs the same for any number of groups. Results go into buffers, as a fit may have a part for each subject.

/** Row k of `into` becomes Σᵢ wᵢ(t_k) rᵢ (1, xᵢ) over the part, for k below its reach. O((n + K) p). */
export function riskSums(sets: RiskSets, part: Part, risk: Float64Array, x: Matrix, into: Matrix): void {
  const { exit, carried } = sets;
  const { columns: p, values } = x;
  const width = 1 + p;
  const sums = into.values.fill(0, 0, part.reach * width);
  const handedOn = new Float64Array(width);
  for (const { group, start, end, hasCompeting } of part.runs) {
    const { from, uncensored } = sets.steps[group];
    handedOn.fill(0);
    let step = 0;
    for (let i = start; i <= end; i++) {
      const until = i < end ? exit[i] : part.reach;
      for (; hasCompeting && step + 1 < from.length && from[step + 1] <= until; step++) {
        const drop = uncensored[step] - uncensored[step + 1];
        const last = (from[step + 1] - 1) * width;
        addRange(sums, last, drop, handedOn, 0, width);
      }
      if (i === end) break;
      if (exit[i] > 0) addRow(sums, (exit[i] - 1) * width, risk[i] * (1 - carried[i] * uncensored[step]), values, i, p);
      if (carried[i] > 0) addRow(handedOn, 0, risk[i] * carried[i], values, i, p);
    }
  }
  sumFromEnd(sums, part.reach, width);
}

/** Each row becomes the sum of itself and all later ones. Four rows at a time keep the running sum in a register. */
function sumFromEnd(sums: Float64Array, rows: number, width: number): void {
  let k = rows - 1;
  for (; k >= 4; k -= 4) {
    for (let at = k * width; at < (k + 1) * width; at++) {
      let total = sums[at];
      sums[at - width] = total += sums[at - width];
      sums[at - 2 * width] = total += sums[at - 2 * width];
      sums[at - 3 * width] = total += sums[at - 3 * width];
      sums[at - 4 * width] += total;
    }
  }
  for (let at = k * width - 1; at >= 0; at--) sums[at] += sums[at + width];
}

/** Adds weight × (1, row i of x) at `offset`. */
export function addRow(sums: Float64Array, offset: number, weight: number, x: Float64Array, i: number, p: number) {
  sums[offset] += weight;
  addRange(sums, offset + 1, weight, x, i * p, p);
}

/** Row k of `into` becomes the sum of the rows of `increments` before k, for k up to `rows`. */
export function accumulate({ columns, values }: Matrix, rows: number, into: Matrix): void {
  const totals = into.values.fill(0, 0, columns);
  for (let at = 0; at < rows * columns; at++) totals[at + columns] = totals[at] + values[at];
}

/**
 * The transpose of `riskSums`: row i of `into` becomes Σ_k wᵢ(t_k) a_k for each subject of the part, where
 * `cumulative` has accumulated the rows a_k up to the part's reach. With `shares`, it gains that share of the sum. O((n + K) × columns).
 */
export function exposures(sets: RiskSets, part: Part, cumulative: Matrix, into: Matrix, shares?: Float64Array): void {
  const { exit, carried } = sets;
  const { columns: width, values: totals } = cumulative;
  const exposure = into.values;
  const later = new Float64Array(width);
  for (const { group, start, end, hasCompeting } of part.runs) {
    const { from, uncensored } = sets.steps[group];
    later.fill(0);
    let step = from.length - 1;
    for (let i = end - 1; i >= start; i--) {
      for (; hasCompeting && from[step] > exit[i]; step--) {
        const drop = uncensored[step - 1] - uncensored[step];
        addRange(later, 0, drop, totals, from[step] * width, width);
      }
      const share = carried[i];
      const kept = 1 - share * uncensored[step];
      const own = exit[i] * width;
      const at = i * width;
      if (shares)
        for (let j = 0; j < width; j++) exposure[at + j] += shares[i] * (kept * totals[own + j] + share * later[j]);
      else for (let j = 0; j < width; j++) exposure[at + j] = kept * totals[own + j] + share * later[j];
    }
  }
}

/** Subject i gains the weight `multipliers[i]`, which moves the censoring hazard by `censoring` (`perturbCensoring`). */
interface Perturbation {
  multipliers: Float64Array;
  censoring: Float64Array;
}

/**
 * How Σᵢ wᵢ(t_k) rᵢ over the part moves under a perturbation, for k below its reach: by Σ wᵢrᵢξᵢ, less wᵢrᵢ times the
 * censoring hazard's move in (Xᵢ, t_k] for each competing subject. O(n + K).
 */
export function perturbRiskSums(
  sets: RiskSets,
  part: Part,
  risk: Float64Array,
  { multipliers, censoring }: Perturbation,
  into: Float64Array,
): void {
  const { exit, carried } = sets;
  const { nextKnot, groups } = sets.censoring;
  into.fill(0, 0, part.reach);
  for (const run of part.runs) {
    const { from, uncensored, knot } = sets.steps[run.group];
    const { firstKnot } = groups[run.group];
    // Those who had a competing event add `level` = G (moved − handedOn × the hazard's move) to the sum.
    let handedOn = 0;
    let moved = 0;
    let level = 0;
    let step = 0;
    let hazard = knot[0] < 0 ? 0 : censoring[knot[0]];
    for (let i = run.start; i <= run.end; i++) {
      const until = i < run.end ? exit[i] : part.reach;
      while (run.hasCompeting && step + 1 < from.length && from[step + 1] <= until) {
        step++;
        hazard = knot[step] < 0 ? 0 : censoring[knot[step]];
        const next = uncensored[step] * (moved - handedOn * hazard);
        into[from[step] - 1] += level - next;
        level = next;
      }
      if (i === run.end) break;
      const mass = risk[i] * carried[i];
      const own = multipliers[i] + (nextKnot[i] > firstKnot ? censoring[nextKnot[i] - 1] : 0);
      const staying = uncensored[step] * mass * (own - hazard);
      if (exit[i] > 0) into[exit[i] - 1] += risk[i] * multipliers[i] - staying;
      handedOn += mass;
      moved += mass * own;
      level += staying;
    }
  }
  for (let k = part.reach - 2; k >= 0; k--) into[k] += into[k + 1];
}
