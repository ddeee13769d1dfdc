import { gather, indexesWhere } from "../../../math/arrays.js";
import { type Matrix, zeros } from "../../../math/matrix.js";
import { CENSORED, EVENT, type Grouping, type Survival } from "../../survival/outcome.js";
import { timeCells } from "../../survival/ties.js";

/** The recorded rows by their distinct times, with each censoring group's Kaplan-Meier curve, failures first at ties. */
export interface CensoredTimes {
  times: Float64Array;
  /** Each row's index into `times`; -1 without an outcome. */
  cellOf: Int32Array;
  status: Uint8Array;
  groupOf: Int32Array;
  groups: CensoringGroup[];
}

interface CensoringGroup {
  /** At each time: how many are censored at it, and how many outlast it. */
  censored: Float64Array;
  beyond: Float64Array;
  /** 1/G just before each time, and after the last; 0 once G is 0. */
  inverse: Float64Array;
}

/** A row without an outcome has the time NaN. O(n + times × groups). */
export function censoredTimes({ time, status }: Survival, grouping: Grouping): CensoredTimes {
  const recorded = indexesWhere(time.length, (i) => !Number.isNaN(time[i]));
  const { times, rows, starts } = timeCells(gather(time, recorded));
  const cellOf = new Int32Array(time.length).fill(-1);
  for (let c = 0; c < times.length; c++)
    for (let at = starts[c]; at < starts[c + 1]; at++) cellOf[recorded[rows[at]]] = c;
  const groups = Array.from({ length: grouping.count }, (_, g): CensoringGroup => {
    const [ending, censored, beyond] = [0, 1, 2].map(() => new Float64Array(times.length));
    for (const i of recorded) {
      if (grouping.index[i] !== g) continue;
      ending[cellOf[i]]++;
      if (status[i] === CENSORED) censored[cellOf[i]]++;
    }
    for (let c = times.length - 2; c >= 0; c--) beyond[c] = beyond[c + 1] + ending[c + 1];
    const inverse = new Float64Array(times.length + 1).fill(1);
    for (let c = 0; c < times.length; c++)
      inverse[c + 1] = inverse[c] * (censored[c] === 0 ? 1 : beyond[c] > 0 ? 1 + censored[c] / beyond[c] : 0);
    return { censored, beyond, inverse };
  });
  return { times, cellOf, status, groupOf: grouping.index, groups };
}

/**
 * Adds to each row of group g what it does to a weighted statistic through that group's censoring curve. `after(c)` is the
 * part of the statistic that is weighted for censoring at times beyond the c-th. `add` takes a row and its contribution.
 */
export function addCensoringTerm(
  { cellOf, status, groupOf, groups }: CensoredTimes,
  g: number,
  after: (c: number) => number,
  add: (row: number, value: number) => void,
): void {
  const { censored, beyond } = groups[g];
  const own = censored.map((count, c) => (count > 0 && beyond[c] > 0 ? after(c) / beyond[c] : 0));
  const expected = new Float64Array(own.length + 1);
  for (let c = 0; c < own.length; c++)
    expected[c + 1] = expected[c] + (own[c] === 0 ? 0 : (own[c] * censored[c]) / (beyond[c] + censored[c]));
  for (let i = 0; i < cellOf.length; i++) {
    const c = cellOf[i];
    if (c >= 0 && groupOf[i] === g) add(i, status[i] === CENSORED ? own[c] - expected[c + 1] : -expected[c]);
  }
}

/** Sums of (Zᵢ − Zⱼ) yᵢⱼ, where yᵢⱼ is the weighted indicator that i is seen to outlive j. */
export interface ObservedPairs {
  /** For each row, over the pairs in which it is the one that fails, and over all its pairs. */
  asFailure: Matrix;
  byRow: Matrix;
  /** For each censoring group and time, over the pairs that fail after that time, once for each member in the group. */
  after: Matrix[];
}

/** yᵢⱼ is a factor of i times one of j within a censoring group, so no pair is formed. O((n + times × groups) × covariates). */
export function observedPairs(
  { times, cellOf, status, groupOf, groups }: CensoredTimes,
  z: Matrix,
  weights: Float64Array,
): ObservedPairs {
  const { rows: n, columns: k } = z;
  const cells = times.length;
  const failing = weights.map((weight, i) =>
    cellOf[i] >= 0 && status[i] === EVENT ? weight * groups[groupOf[i]].inverse[cellOf[i]] : 0,
  );
  const byCell = (term: (row: number) => number) => {
    const sums = new Float64Array(cells);
    for (let i = 0; i < n; i++) if (cellOf[i] >= 0) sums[cellOf[i]] += term(i);
    return sums;
  };
  const fromEach = (sums: Float64Array) => {
    for (let c = cells - 2; c >= 0; c--) sums[c] += sums[c + 1];
    return sums;
  };
  const [asFailure, byRow] = [zeros(n, k), zeros(n, k)];
  const after = groups.map(() => zeros(cells, k));
  const failed = byCell((i) => failing[i]);
  for (let j = 0; j < k; j++) {
    const value = (i: number) => z.values[i * k + j];
    const failedValue = byCell((i) => failing[i] * value(i));
    const asSurvivor = groups.map(({ inverse }, g) => {
      const present = fromEach(byCell((i) => (groupOf[i] === g ? weights[i] : 0)));
      const presentValue = fromEach(byCell((i) => (groupOf[i] === g ? weights[i] * value(i) : 0)));
      const [seen, seenValue] = [new Float64Array(cells), new Float64Array(cells)];
      for (let c = 0; c < cells; c++) {
        seen[c] = (c > 0 ? seen[c - 1] : 0) + inverse[c] * failed[c];
        seenValue[c] = (c > 0 ? seenValue[c - 1] : 0) + inverse[c] * failedValue[c];
      }
      for (let i = 0; i < n; i++) {
        const c = cellOf[i];
        if (c < 0) continue;
        const own = failing[i] * inverse[c] * (presentValue[c] - present[c] * value(i));
        asFailure.values[i * k + j] += own;
        byRow.values[i * k + j] += own + (groupOf[i] === g ? weights[i] * (value(i) * seen[c] - seenValue[c]) : 0);
      }
      return failed.map((mass, c) => inverse[c] * (presentValue[c] * mass - present[c] * failedValue[c]));
    });
    for (const [g, survivors] of asSurvivor.entries()) {
      const both = fromEach(
        byCell((i) => (groupOf[i] === g ? asFailure.values[i * k + j] : 0)).map((total, c) => total + survivors[c]),
      );
      for (let c = 0; c + 1 < cells; c++) after[g].values[c * k + j] = both[c + 1];
    }
  }
  return { asFailure, byRow, after };
}
