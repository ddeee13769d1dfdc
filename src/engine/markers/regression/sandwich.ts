import { countAtMost, countBelow, dot } from "../../../math/arrays.js";
import { cholesky, inverse } from "../../../math/cholesky.js";
import { crossProduct, type Matrix, row, sandwich, subtract, zeros } from "../../../math/matrix.js";
import type { Grouping } from "../../survival/outcome.js";
import { cellsOf, meatOfCells, paysByCells } from "./all-pairs.js";
import { gain, smallerTail } from "./fit.js";
import { type Fitted, patternsOf, unitsOf } from "./model.js";
import { forPartners, leaderOf, placement, type Side, sizeOf, writePairRow } from "./pairs.js";

/** The sandwich for pairs that are dependent when they share a subject, or a cluster. */
export function sandwichCovariance(fitted: Fitted): Matrix {
  const { data, blocks, link, coefficients, isCase, clusters } = fitted;
  let meat: Matrix;
  if (clusters) meat = clusteredMeat(fitted, clusters);
  else if (paysByCells(data, blocks)) meat = meatOfCells(cellsOf(data), link, coefficients, isCase.length);
  else meat = subjectMeat(fitted);
  return sandwich(inverse(cholesky(fitted.information)), meat);
}

/** Visits the partners of a pattern with the block's design row, fitted AUC and gain. */
function forFittedPartners(
  { data, link, coefficients }: Fitted,
  own: Side,
  pattern: number,
  visit: (partner: number, x: Float64Array, auc: number, factor: number) => void,
): void {
  const x = new Float64Array(coefficients.length);
  const { cases, controls } = data;
  forPartners(data, own, pattern, (partner) => {
    writePairRow(
      data,
      leaderOf(cases, own === cases ? pattern : partner),
      leaderOf(controls, own === cases ? partner : pattern),
      x,
    );
    const predictor = dot(x, coefficients);
    const tail = smallerTail(link, predictor);
    visit(partner, x, predictor > 0 ? 1 - tail : tail, gain(link, predictor, tail));
  });
}

function addRow({ columns, values }: Matrix, i: number, x: Float64Array, factor: number): void {
  for (let j = 0; j < columns; j++) values[i * columns + j] += factor * x[j];
}

function addSquare(matrix: Matrix, x: Float64Array, factor: number): void {
  for (let j = 0; j < x.length; j++) addRow(matrix, j, x, factor * x[j]);
}

/** Each subject's summed score squared, less each pair's, which both its members count. By placements: no loop over pairs. */
function subjectMeat(fitted: Fitted): Matrix {
  const { cases, controls } = fitted.data;
  const size = fitted.coefficients.length;
  const [totals, ofPairs] = [zeros(fitted.isCase.length, size), zeros(size, size)];
  for (let a = 0; a < cases.cell.length; a++) {
    forFittedPartners(fitted, cases, a, (b, x, auc, factor) => {
      const rivals = sizeOf(controls, b);
      const markers = controls.markers.subarray(controls.starts[b], controls.starts[b + 1]);
      let squares = 0;
      for (let k = cases.starts[a]; k < cases.starts[a + 1]; k++) {
        const below = countBelow(markers, cases.markers[k]);
        const tied = countAtMost(markers, cases.markers[k]) - below;
        addRow(totals, cases.subjects[k], x, factor * (below + tied / 2 - rivals * auc));
        squares += below * (1 - auc) ** 2 + tied * (0.5 - auc) ** 2 + (rivals - below - tied) * auc ** 2;
      }
      for (let k = controls.starts[b]; k < controls.starts[b + 1]; k++)
        addRow(
          totals,
          controls.subjects[k],
          x,
          factor * (sizeOf(cases, a) * (1 - auc) - placement(cases, a, controls.markers[k])),
        );
      addSquare(ofPairs, x, factor ** 2 * squares);
    });
  }
  return subtract(crossProduct(totals), ofPairs);
}

/** The same for clusters, a cluster at a time. O(pairs × p) time, O(clusters × p) memory. */
function clusteredMeat(fitted: Fitted, clusters: Grouping): Matrix {
  const { data, isCase, marker } = fitted;
  const size = fitted.coefficients.length;
  const [pattern, membersOf] = [patternsOf(fitted), unitsOf(fitted)];
  const [meat, shared] = [zeros(size, size), zeros(clusters.count, size)];
  for (let c = 0; c < clusters.count; c++) {
    shared.values.fill(0);
    for (const i of membersOf(c)) {
      const [own, other, sign] = isCase[i] ? [data.cases, data.controls, 1] : [data.controls, data.cases, -1];
      forFittedPartners(fitted, own, pattern[i], (partner, x, auc, factor) => {
        for (let k = other.starts[partner]; k < other.starts[partner + 1]; k++) {
          const cluster = clusters.index[other.subjects[k]];
          const won = (1 + sign * Math.sign(marker[i] - other.markers[k])) / 2;
          // A pair within the cluster is met from both its sides.
          addRow(shared, cluster, x, (factor * (won - auc)) / (cluster === c ? 2 : 1));
        }
      });
    }
    const touching = new Float64Array(size);
    for (let other = 0; other < clusters.count; other++) {
      for (let j = 0; j < size; j++) touching[j] += shared.values[other * size + j];
      if (other < c) addSquare(meat, row(shared, other), -1);
    }
    addSquare(meat, touching, 1);
  }
  return meat;
}
