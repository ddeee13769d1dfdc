import { addRange } from "../../math/arrays.js";
import type { Matrix } from "../../math/matrix.js";
import { CENSORED, type Grouping, type Survival } from "./outcome.js";
import { timeCells } from "./ties.js";

/**
 * The chance G of being still uncensored, a product-limit curve for each group. It has a knot at each distinct
 * censoring time of a group; those who fail at that time count as at risk.
 */
export interface CensoringCurve {
  /** For each knot: its time u, the number at risk Y, the censorings c, and G just after u. */
  times: Float64Array;
  atRisk: Float64Array;
  censored: Float64Array;
  after: Float64Array;
  groups: CensoringGroup[];
  /** For each row: the index of its group's first knot that is later than the row's time. */
  nextKnot: Int32Array;
  /** For each row: G just before its time. */
  before: Float64Array;
  status: Uint8Array;
}

export interface CensoringGroup {
  /** Its rows, in order of time. */
  rows: Int32Array;
  /** It holds the knots from `firstKnot` up to `endKnot`. */
  firstKnot: number;
  endKnot: number;
  /** -Infinity in a group without rows. */
  lastTime: number;
}

/** G(t) = ∏ (1 − c/Y), for rows without delayed entry. O(n). */
export function censoringCurve({ time, status }: Survival, grouping?: Grouping): CensoringCurve {
  const cells = timeCells(time, grouping);
  const [times, atRisk, censored, after] = Array.from({ length: 4 }, () => new Float64Array(cells.times.length));
  const nextKnot = new Int32Array(time.length);
  const before = new Float64Array(time.length);
  const groups: CensoringGroup[] = [];
  let knots = 0;
  for (let g = 0; g + 1 < cells.groupStarts.length; g++) {
    const [firstCell, endCell] = cells.groupStarts.subarray(g);
    const firstKnot = knots;
    let uncensored = 1;
    for (let cell = firstCell; cell < endCell; cell++) {
      const start = cells.starts[cell];
      const end = cells.starts[cell + 1];
      let count = 0;
      for (let at = start; at < end; at++) if (status[cells.rows[at]] === CENSORED) count++;
      for (let at = start; at < end; at++) {
        before[cells.rows[at]] = uncensored;
        nextKnot[cells.rows[at]] = count > 0 ? knots + 1 : knots;
      }
      if (count === 0) continue;
      times[knots] = cells.times[cell];
      atRisk[knots] = cells.starts[endCell] - start;
      censored[knots] = count;
      uncensored *= 1 - count / atRisk[knots];
      after[knots++] = uncensored;
    }
    const rows = cells.rows.subarray(cells.starts[firstCell], cells.starts[endCell]);
    groups.push({ rows, firstKnot, endKnot: knots, lastTime: rows.length > 0 ? cells.times[endCell - 1] : -Infinity });
  }
  return {
    times: times.slice(0, knots),
    atRisk: atRisk.slice(0, knots),
    censored: censored.slice(0, knots),
    after: after.slice(0, knots),
    groups,
    nextKnot,
    before,
    status,
  };
}

/**
 * Adds to each row of `influence` what the row does to a weighted statistic through the estimate of G:
 * ψᵢ = Σ q(u)/Y(u) · dMᵢ(u) over the knots of its group, with dMᵢ(u) = 1[censored at u] − 1[at risk at u] c/Y.
 * Row u of `gradient` is q(u), the derivative of the statistic in the censoring hazard at u. O(n × columns).
 */
export function addCensoringInfluence(curve: CensoringCurve, gradient: Matrix, influence: Matrix): void {
  const { atRisk, censored, nextKnot, status } = curve;
  const { columns, values: q } = gradient;
  const into = influence.values;
  const expected = new Float64Array(columns);
  for (const { rows, firstKnot } of curve.groups) {
    expected.fill(0);
    let knot = firstKnot;
    for (let at = 0; at < rows.length; at++) {
      const i = rows[at];
      for (; knot < nextKnot[i]; knot++) {
        const hazard = censored[knot] / atRisk[knot] ** 2;
        addRange(expected, 0, hazard, q, knot * columns, columns);
      }
      addRange(into, i * columns, -1, expected, 0, columns);
      if (status[i] !== CENSORED) continue;
      addRange(into, i * columns, 1 / atRisk[knot - 1], q, (knot - 1) * columns, columns);
    }
  }
}

/**
 * How the cumulative censoring hazard moves when row i gains the weight ξᵢ: at each knot, Σᵢ ξᵢ Σ dMᵢ(u)/Y(u) over
 * its group's knots so far. It is the transpose of `addCensoringInfluence`, for multiplier draws. O(n).
 */
export function perturbCensoring(curve: CensoringCurve, multipliers: Float64Array, into: Float64Array): void {
  const { atRisk, censored, nextKnot, status } = curve;
  for (const { rows, firstKnot, endKnot } of curve.groups) {
    let at = rows.length - 1;
    let ofAtRisk = 0;
    for (let knot = endKnot - 1; knot >= firstKnot; knot--) {
      let ofCensored = 0;
      for (; at >= 0 && nextKnot[rows[at]] > knot; at--) {
        ofAtRisk += multipliers[rows[at]];
        if (status[rows[at]] === CENSORED) ofCensored += multipliers[rows[at]];
      }
      into[knot] = (ofCensored - (ofAtRisk * censored[knot]) / atRisk[knot]) / atRisk[knot];
    }
    for (let knot = firstKnot + 1; knot < endKnot; knot++) into[knot] += into[knot - 1];
  }
}
