import { countAtMost, countBelow, dot, indexes, maximum } from "../../../math/arrays.js";
import { cholesky, inverse, solve } from "../../../math/cholesky.js";
import {
  crossProduct,
  diagonal,
  gatherRows,
  type Matrix,
  row,
  sandwich,
  subtract,
  tabulateMatrix,
  zeros,
} from "../../../math/matrix.js";
import { orderByGroup } from "../../../math/sort.js";
import type { Grouping } from "../../survival/outcome.js";
import { defineTask } from "../../task.js";
import { subjectDrawer } from "../ordering.js";
import { evaluate, fitPairs, gain, type Link, scoreOf, smallerTail, TOLERANCE } from "./fit.js";
import {
  batchesOf,
  blockSource,
  forPartners,
  leaderOf,
  type PairData,
  placement,
  type Side,
  sizeOf,
  writePairRow,
} from "./pairs.js";

export interface Fitted {
  data: PairData;
  blocks: number;
  link: Link;
  coefficients: Float64Array;
  information: Matrix;
  isCase: Uint8Array;
  marker: Float64Array;
  clusters?: Grouping;
}

function patternsOf({ data, isCase }: Fitted): Int32Array {
  const pattern = new Int32Array(isCase.length);
  for (const { subjects, starts, cell } of [data.cases, data.controls]) {
    for (let a = 0; a < cell.length; a++) for (let k = starts[a]; k < starts[a + 1]; k++) pattern[subjects[k]] = a;
  }
  return pattern;
}

/** The subjects of each cluster; without clusters, each alone. */
function unitsOf({ isCase, clusters }: Fitted): (unit: number) => Int32Array {
  const everyone = indexes(isCase.length);
  const { rows, starts } = orderByGroup(everyone, clusters?.index ?? everyone, clusters?.count ?? isCase.length);
  return (unit) => rows.subarray(starts[unit], starts[unit + 1]);
}

const QUICK_STEPS = 15;

/**
 * The exact fit without one subject or cluster, or `undefined` if there is none. Its pairs are taken off the blocks'
 * counts, and every step uses the full information less theirs. O(blocks × p) a step.
 */
export const deleteUnit = defineTask(import.meta.url, "deleteUnit", (fitted: Fitted) => {
  const { data, link, coefficients, isCase, marker } = fitted;
  const { cases, controls } = data;
  const [all] = batchesOf(data, fitted.blocks);
  const [pattern, membersOf] = [patternsOf(fitted), unitsOf(fitted)];
  const blocks = indexes(fitted.blocks);
  const lists = [
    orderByGroup(blocks, all.ofControls, controls.cell.length),
    orderByGroup(blocks, all.ofCases, cases.cell.length),
  ];
  const left = { x: all.x, pairs: all.pairs.slice(), wins: all.wins.slice() };
  const negligible = diagonal(fitted.information).map((value) => 1e-9 * value);

  const takeOff = (members: Int32Array): Int32Array => {
    const touched = new Set<number>();
    for (const i of members) {
      const { rows, starts } = lists[isCase[i]];
      for (const r of rows.subarray(starts[pattern[i]], starts[pattern[i] + 1])) {
        const [side, partner] = isCase[i] ? [controls, all.ofControls[r]] : [cases, all.ofCases[r]];
        const below = placement(side, partner, marker[i]);
        left.pairs[r] -= sizeOf(side, partner);
        left.wins[r] -= isCase[i] ? below : sizeOf(side, partner) - below;
        touched.add(r);
      }
    }
    // A pair within the cluster has been taken off twice.
    const ownControls = members.filter((j) => !isCase[j]);
    for (const i of members.filter((one) => isCase[one])) {
      const from = lists[1].starts[pattern[i]];
      const partners = all.ofControls.subarray(from, lists[1].starts[pattern[i] + 1]);
      for (const j of ownControls) {
        const k = countBelow(partners, pattern[j]);
        if (partners[k] !== pattern[j]) continue;
        left.pairs[from + k]++;
        left.wins[from + k] += (1 + Math.sign(marker[i] - marker[j])) / 2;
      }
    }
    return Int32Array.from(touched);
  };

  const refit = (touched: Int32Array): Float64Array | undefined => {
    const gone = (part: "pairs" | "wins") => Float64Array.from(touched, (r) => all[part][r] - left[part][r]);
    const removed = evaluate(
      [{ x: gatherRows(all.x, touched), pairs: gone("pairs"), wins: gone("wins") }],
      link,
      coefficients,
    );
    const factor = cholesky(subtract(fitted.information, removed.information), negligible);
    if (factor.rank < coefficients.length) return undefined;
    let point = coefficients;
    for (let k = 0; k < QUICK_STEPS; k++) {
      const step = solve(factor, k === 0 ? removed.score.map((value) => -value) : scoreOf(left, link, point));
      point = point.map((value, j) => value + step[j]);
      if (maximum(step.map(Math.abs)) < TOLERANCE && point.every(Number.isFinite)) return point;
    }
    const fit = fitPairs(() => [left], link, coefficients);
    return fit.status === "converged" ? fit.coefficients : undefined;
  };

  return (_, unit) => {
    const touched = takeOff(membersOf(unit));
    const point = refit(touched);
    for (const r of touched) {
      left.pairs[r] = all.pairs[r];
      left.wins[r] = all.wins[r];
    }
    return point;
  };
});

/** (n − p)/n times the sum of squares about the full estimate. */
export function jackknifeCovariance(coefficients: Float64Array, refits: readonly Float64Array[]): Matrix {
  const [count, size] = [refits.length, coefficients.length];
  const shifts = tabulateMatrix(count, size, (k, j) => refits[k][j] - coefficients[j]);
  return crossProduct(shifts, new Float64Array(count).fill((count - size) / count));
}

/** The coefficients in one resample; NaN if it has no fit. */
export const resamplePairs = defineTask(import.meta.url, "resamplePairs", (fitted: Fitted) => {
  const draw = subjectDrawer(fitted.isCase, fitted.clusters);
  return (random) => {
    const fit = fitPairs(blockSource(fitted.data, fitted.blocks, draw(random)), fitted.link, fitted.coefficients);
    return fit.status === "converged" ? fit.coefficients : fitted.coefficients.map(() => Number.NaN);
  };
});

/** The sandwich for pairs that are dependent when they share a subject, or a cluster. */
export function sandwichCovariance(fitted: Fitted): Matrix {
  const meat = fitted.clusters ? clusteredMeat(fitted, fitted.clusters) : subjectMeat(fitted);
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
