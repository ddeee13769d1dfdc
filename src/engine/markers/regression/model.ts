import { indexes } from "../../../math/arrays.js";
import type { Matrix } from "../../../math/matrix.js";
import { orderByGroup } from "../../../math/sort.js";
import type { Grouping } from "../../survival/outcome.js";
import { cellsOf, evaluateCells, paysByCells } from "./all-pairs.js";
import { evaluate, fitPairs, type Link } from "./fit.js";
import { batchesOf, type PairData } from "./pairs.js";

interface PairModel {
  data: PairData;
  blocks: number;
  link: Link;
}

const MOST_STORED = 250_000;
const BATCH = 4096;

/**
 * Fits from a start, subject i counting `weights[i]` times. Blocks are kept if they are few, else made afresh at each
 * iteration, so that memory stays bounded.
 */
export function fitterOf({ data, blocks, link }: PairModel) {
  const cells = paysByCells(data, blocks) ? cellsOf(data) : undefined;
  return (start: Float64Array, weights?: Float64Array) => {
    if (cells) return fitPairs((at) => evaluateCells(cells, link, at, weights), start);
    const stored = blocks > MOST_STORED ? undefined : [...batchesOf(data, blocks, weights)];
    return fitPairs((at) => evaluate(stored ?? batchesOf(data, BATCH, weights), link, at), start);
  };
}

export interface Fitted extends PairModel {
  coefficients: Float64Array;
  information: Matrix;
  isCase: Uint8Array;
  marker: Float64Array;
  clusters?: Grouping;
}

/** Each subject's pattern, within its side. */
export function patternsOf({ data, isCase }: Fitted): Int32Array {
  const pattern = new Int32Array(isCase.length);
  for (const { subjects, starts, cell } of [data.cases, data.controls]) {
    for (let a = 0; a < cell.length; a++) for (let k = starts[a]; k < starts[a + 1]; k++) pattern[subjects[k]] = a;
  }
  return pattern;
}

/** The subjects of each cluster; without clusters, each alone. */
export function unitsOf({ isCase, clusters }: Fitted): (unit: number) => Int32Array {
  const everyone = indexes(isCase.length);
  const { rows, starts } = orderByGroup(everyone, clusters?.index ?? everyone, clusters?.count ?? isCase.length);
  return (unit) => rows.subarray(starts[unit], starts[unit + 1]);
}
