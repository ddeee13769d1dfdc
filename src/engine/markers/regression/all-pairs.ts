import { countAtMost, countBelow, dot, gather, indexes, maximum } from "../../../math/arrays.js";
import { crossProduct, type Matrix, row, subtract, tabulateMatrix, zeros } from "../../../math/matrix.js";
import { order } from "../../../math/sort.js";
import type { Evaluation, Link } from "./fit.js";
import { type PairData, type Side, widthOf } from "./pairs.js";
import { type Arm, PartnerSums } from "./partners.js";

// Without a caliper every case of a cell pairs with every control, and the sums over those pairs take linear time.

interface Cell {
  cases: Arm;
  controls: Arm;
}

/** Interpolation costs a subject as much as this many blocks do. */
const BLOCKS_EACH = 60;

/** Whether the pairs are quicker to sum by cells than by their `blocks`. */
export function paysByCells({ caliper, terms }: PairData, blocks: number): boolean {
  return caliper === Infinity && blocks > BLOCKS_EACH * terms.rows;
}

/** The cells that have both cases and controls. */
export function cellsOf(data: PairData): Cell[] {
  return [...new Set(data.cases.cell)]
    .map((cell) => ({ cases: armOf(data, data.cases, cell), controls: armOf(data, data.controls, cell) }))
    .filter(({ controls }) => controls.subjects.length > 0);
}

function armOf(data: PairData, side: Side, cell: number): Arm {
  const { terms, differenced } = data;
  const isCase = side === data.cases;
  const [from, to] = [side.starts[countBelow(side.cell, cell)], side.starts[countAtMost(side.cell, cell)]];
  const sorted = order(side.markers.subarray(from, to)).map((k) => from + k);
  const subjects = gather(side.subjects, sorted);
  const firstDifference = 1 + terms.columns;
  const termOf = (k: number, j: number) => terms.values[subjects[k] * terms.columns + j];
  const parts = tabulateMatrix(subjects.length, widthOf(data), (k, j) => {
    if (j >= firstDifference) return (isCase ? 1 : -1) * termOf(k, differenced[j - firstDifference]);
    if (!isCase) return 0;
    return j === 0 ? 1 : termOf(k, j - 1);
  });
  const columns = indexes(parts.columns).subarray(isCase ? 0 : firstDifference);
  return { isCase, subjects, markers: gather(side.markers, sorted), parts, columns };
}

/** As `evaluate` on all blocks, where subject i counts `counts[i]` times. O(n). */
export function evaluateCells(
  cells: readonly Cell[],
  link: Link,
  coefficients: Float64Array,
  counts?: Float64Array,
): Evaluation {
  const size = coefficients.length;
  const total = { logLik: 0, score: new Float64Array(size), information: zeros(size, size), extreme: 0 };
  for (const { cases, controls } of cells) {
    const sums = new PartnerSums(controls, link, coefficients, true, counts);
    const ends = [sums.nodes[0], maximum(sums.nodes)];
    for (let k = 0; k < cases.subjects.length; k++) {
      const count = counts ? counts[cases.subjects[k]] : 1;
      if (count === 0) continue;
      const part = row(cases.parts, k);
      const share = dot(part, coefficients);
      sums.take(share, cases.markers[k]);
      total.logLik += count * sums.logLik;
      total.extreme = Math.max(total.extreme, -share - ends[0], share + ends[1]);
      addRows(total.score, count, part, controls.columns, sums.residuals);
      addSquares(total.information, count, part, controls.columns, sums.weights);
    }
  }
  return total;
}

/** Each subject's summed score squared, less each pair's, which both its members count. O(n). */
export function meatOfCells(cells: readonly Cell[], link: Link, coefficients: Float64Array, subjects: number): Matrix {
  const size = coefficients.length;
  const [totals, ofPairs] = [zeros(subjects, size), zeros(size, size)];
  const addScores = (own: Arm, partners: Arm) => {
    const sums = new PartnerSums(partners, link, coefficients, own.isCase);
    for (let k = 0; k < own.subjects.length; k++) {
      const part = row(own.parts, k);
      sums.take(dot(part, coefficients), own.markers[k]);
      addRows(row(totals, own.subjects[k]), 1, part, partners.columns, sums.residuals);
      if (own.isCase) addSquares(ofPairs, 1, part, partners.columns, sums.squares);
    }
  };
  for (const { cases, controls } of cells) {
    addScores(cases, controls);
    addScores(controls, cases);
  }
  return subtract(crossProduct(totals), ofPairs);
}

/** Adds a sum of the design rows of one subject's pairs, from its own part and the moments of its partners'. */
function addRows(into: Float64Array, count: number, part: Float64Array, columns: Int32Array, moments: Float64Array) {
  for (let j = 0; j < part.length; j++) into[j] += count * moments[0] * part[j];
  for (let l = 0; l < columns.length; l++) into[columns[l]] += count * moments[1 + l];
}

/** The same for their outer products. */
function addSquares({ values }: Matrix, count: number, part: Float64Array, columns: Int32Array, moments: Float64Array) {
  const size = part.length;
  for (let j = 0; j < size; j++) {
    for (let k = 0; k < size; k++) values[j * size + k] += count * moments[0] * part[j] * part[k];
    for (let l = 0; l < columns.length; l++) {
      values[j * size + columns[l]] += count * part[j] * moments[1 + l];
      values[columns[l] * size + j] += count * part[j] * moments[1 + l];
    }
  }
  for (let l = 0, f = 1 + columns.length; l < columns.length; l++)
    for (let m = 0; m < columns.length; m++) values[columns[l] * size + columns[m]] += count * moments[f++];
}
