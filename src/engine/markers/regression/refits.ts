import { countBelow, indexes, maximum } from "../../../math/arrays.js";
import { cholesky, solve } from "../../../math/cholesky.js";
import { crossProduct, diagonal, gatherRows, type Matrix, subtract, tabulateMatrix } from "../../../math/matrix.js";
import { orderByGroup } from "../../../math/sort.js";
import { defineTask } from "../../task.js";
import { subjectDrawer } from "../ordering.js";
import { paysByCells } from "./all-pairs.js";
import { evaluate, fitPairs, scoreOf, TOLERANCE } from "./fit.js";
import { type Fitted, fitterOf, patternsOf, unitsOf } from "./model.js";
import { batchesOf, placement, sizeOf } from "./pairs.js";

const QUICK_STEPS = 15;

/** The exact fit without one subject or cluster, or `undefined` if there is none. */
export const deleteUnit = defineTask(import.meta.url, "deleteUnit", (fitted: Fitted) => {
  const without = paysByCells(fitted.data, fitted.blocks) ? byWeights(fitted) : byBlocks(fitted);
  const membersOf = unitsOf(fitted);
  return (_, unit) => without(membersOf(unit));
});

type Deletion = (members: Int32Array) => Float64Array | undefined;

function byWeights(fitted: Fitted): Deletion {
  const refit = fitterOf(fitted);
  const weights = new Float64Array(fitted.isCase.length);
  return (members) => {
    weights.fill(1);
    for (const i of members) weights[i] = 0;
    const fit = refit(fitted.coefficients, weights);
    return fit.status === "converged" ? fit.coefficients : undefined;
  };
}

/** The members' pairs are taken off the blocks' counts, and every step uses the full information less theirs. O(blocks × p) a step. */
function byBlocks(fitted: Fitted): Deletion {
  const { data, link, coefficients, isCase, marker } = fitted;
  const { cases, controls } = data;
  const [all] = batchesOf(data, fitted.blocks);
  const pattern = patternsOf(fitted);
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
    const fit = fitPairs((at) => evaluate([left], link, at), coefficients);
    return fit.status === "converged" ? fit.coefficients : undefined;
  };

  return (members) => {
    const touched = takeOff(members);
    const point = refit(touched);
    for (const r of touched) {
      left.pairs[r] = all.pairs[r];
      left.wins[r] = all.wins[r];
    }
    return point;
  };
}

/** (n − p)/n times the sum of squares about the full estimate. */
export function jackknifeCovariance(coefficients: Float64Array, refits: readonly Float64Array[]): Matrix {
  const [count, size] = [refits.length, coefficients.length];
  const shifts = tabulateMatrix(count, size, (k, j) => refits[k][j] - coefficients[j]);
  return crossProduct(shifts, new Float64Array(count).fill((count - size) / count));
}

/** The coefficients in one resample; NaN if it has no fit. */
export const resamplePairs = defineTask(import.meta.url, "resamplePairs", (fitted: Fitted) => {
  const refit = fitterOf(fitted);
  const draw = subjectDrawer(fitted.isCase, fitted.clusters);
  return (random) => {
    const fit = refit(fitted.coefficients, draw(random));
    return fit.status === "converged" ? fit.coefficients : fitted.coefficients.map(() => Number.NaN);
  };
});
