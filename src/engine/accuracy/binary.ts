import { gather, sum } from "../../math/arrays.js";
import { order } from "../../math/sort.js";
import type { RocCurve } from "./auc.js";

/** The ROC curve of an outcome that is known for everyone, in whole counts. */
interface BinaryRoc extends RocCurve {
  /** NaN without a case or a control. */
  auc: number;
  /** The rows in ascending order of the marker, and 1 for each of those that is a case. */
  sorted: Int32Array;
  isCase: Uint8Array;
}

/** One sort, and then passes in that order, which keep to the processor's cache. O(n). */
export function binaryRoc(marker: Float64Array, outcome: Uint8Array): BinaryRoc {
  const sorted = order(marker);
  const [values, isCase] = [gather(marker, sorted), gather(outcome, sorted)];
  const truePositives = new Int32Array(marker.length + 1);
  const trueNegatives = new Int32Array(marker.length + 1);
  const count = countByValue(values, isCase, truePositives, trueNegatives);
  const curve = {
    distinct: values.subarray(0, count),
    truePositives: truePositives.subarray(0, count + 1),
    trueNegatives: trueNegatives.subarray(0, count + 1),
  };
  const auc = twiceArea(curve.truePositives, curve.trueNegatives) / (2 * truePositives[0] * trueNegatives[count]);
  return { auc, sorted, isCase, ...curve };
}

/** Fills in the curve's points, and moves the distinct values to the front. Returns how many there are. */
function countByValue(values: Float64Array, isCase: Uint8Array, positives: Int32Array, negatives: Int32Array): number {
  let casesAbove = sum(isCase);
  let controlsBelow = 0;
  let count = 0;
  positives[0] = casesAbove;
  for (let at = 0; at < values.length; at++) {
    if (count === 0 || values[at] !== values[count - 1]) values[count++] = values[at];
    casesAbove -= isCase[at];
    controlsBelow += 1 - isCase[at];
    positives[count] = casesAbove;
    negatives[count] = controlsBelow;
  }
  return count;
}

function twiceArea(truePositives: Int32Array, trueNegatives: Int32Array): number {
  let twice = 0;
  for (let k = 1; k < truePositives.length; k++)
    twice += (truePositives[k - 1] - truePositives[k]) * (trueNegatives[k - 1] + trueNegatives[k]);
  return twice;
}

/**
 * The AUC, with a term for each row whose squares, and products, sum to the covariance of DeLong, DeLong and
 * Clarke-Pearson (1988): the row's placement among the other group less the AUC, over √(m(m − 1)) in a group of m. O(n).
 */
export function delong(curve: BinaryRoc): { estimate: number; errors: Float64Array } {
  const errors = new Float64Array(curve.sorted.length);
  writePlacements(curve, errors);
  return { estimate: curve.auc, errors };
}

/** From twice the number of `others` that a row outranks to its term, in a group of this `size`. */
function placementScale(size: number, others: number): number {
  return size > 1 ? 1 / (2 * others * Math.sqrt(size * (size - 1))) : Number.NaN;
}

function writePlacements({ truePositives, trueNegatives, auc, sorted, isCase }: BinaryRoc, errors: Float64Array): void {
  const cases = truePositives[0];
  const controls = sorted.length - cases;
  const ofCases = placementScale(cases, controls);
  const ofControls = placementScale(controls, cases);
  // By outcome, since a branch on it would be a coin toss.
  const terms = new Float64Array(2);
  for (let k = 0, at = 0; at < sorted.length; k++) {
    terms[0] = ofControls * (truePositives[k] + truePositives[k + 1] - 2 * cases * auc);
    terms[1] = ofCases * (trueNegatives[k] + trueNegatives[k + 1] - 2 * controls * auc);
    const end = cases - truePositives[k + 1] + trueNegatives[k + 1];
    for (; at < end; at++) errors[sorted[at]] = terms[isCase[at]];
  }
}

/** The point at an observed value with the largest Youden index, compared in whole counts; of equals, the most sensitive. */
export function youdenPoint({ truePositives, trueNegatives }: RocCurve): number {
  const [cases, controls] = [truePositives[0], trueNegatives[trueNegatives.length - 1]];
  let best = 1;
  let highest = -Infinity;
  for (let k = 1; k < truePositives.length; k++) {
    const merit = truePositives[k] * controls + trueNegatives[k] * cases;
    if (merit <= highest) continue;
    best = k;
    highest = merit;
  }
  return best;
}

/** Wilson's (1927) score interval for a proportion, without continuity correction. */
export function wilson(successes: number, trials: number, z: number) {
  const estimate = successes / trials;
  const centre = successes + z ** 2 / 2;
  const margin = z * Math.sqrt(successes * (1 - estimate) + z ** 2 / 4);
  return {
    estimate,
    lower: estimate === 0 ? 0 : (centre - margin) / (trials + z ** 2),
    upper: estimate === 1 ? 1 : (centre + margin) / (trials + z ** 2),
  };
}
