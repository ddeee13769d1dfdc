import type { Ranks } from "../../math/ranks.js";

/** How much each row weighs as a case and as a control. */
export interface Roles {
  cases: Float64Array;
  controls: Float64Array;
}

/**
 * The weighted share of case-control pairs in which the case ranks higher, a tie counting half; NaN without a case or a
 * control. `influence` receives wᵢ ∂AUC/∂wᵢ: the row's share of its group times its placement less the AUC (DeLong,
 * DeLong and Clarke-Pearson 1988). O(n).
 */
export function weightedAuc({ rank, distinct }: Ranks, { cases, controls }: Roles, influence?: Float64Array): number {
  // Two cells a rank, side by side so that a row touches one cache line: first the masses, then what they outrank.
  const cells = new Float64Array(2 * distinct.length);
  for (let i = 0; i < rank.length; i++) {
    cells[2 * rank[i]] += cases[i];
    cells[2 * rank[i] + 1] += controls[i];
  }
  let casesBelow = 0;
  let controlsBelow = 0;
  let area = 0;
  for (let at = 0; at < cells.length; at += 2) {
    const caseMass = cells[at];
    const controlMass = cells[at + 1];
    cells[at] = controlsBelow + controlMass / 2;
    cells[at + 1] = casesBelow + caseMass / 2;
    area += caseMass * cells[at];
    casesBelow += caseMass;
    controlsBelow += controlMass;
  }
  const auc = area / (casesBelow * controlsBelow);
  const perPair = 1 / (casesBelow * controlsBelow);
  for (let i = 0; influence && i < rank.length; i++) {
    const asCase = cases[i] * (cells[2 * rank[i]] - auc * controlsBelow);
    const asControl = controls[i] * ((1 - auc) * casesBelow - cells[2 * rank[i] + 1]);
    influence[i] = (asCase + asControl) * perPair;
  }
  return auc;
}

export function binaryRoles(isCase: Uint8Array, caseWeights?: Float64Array): Roles {
  const cases = new Float64Array(isCase.length);
  const controls = new Float64Array(isCase.length);
  for (let i = 0; i < isCase.length; i++) {
    const weight = caseWeights ? caseWeights[i] : 1;
    cases[i] = weight * isCase[i];
    controls[i] = weight - cases[i];
  }
  return { cases, controls };
}

/** Point k calls positive the rows above the k-th lowest value; at point 0 all are positive. */
export interface RocCurve {
  /** The marker's values, ascending. */
  distinct: Float64Array;
  /** The weight of the cases that are positive, and of the controls that are negative. */
  truePositives: ArrayLike<number>;
  trueNegatives: ArrayLike<number>;
}

/** O(n). */
export function rocCurve({ rank, distinct }: Ranks, { cases, controls }: Roles): RocCurve {
  const count = distinct.length;
  const truePositives = new Float64Array(count + 1);
  const trueNegatives = new Float64Array(count + 1);
  for (let i = 0; i < rank.length; i++) {
    truePositives[rank[i]] += cases[i];
    trueNegatives[rank[i] + 1] += controls[i];
  }
  for (let k = count - 1; k >= 0; k--) truePositives[k] += truePositives[k + 1];
  for (let k = 0; k < count; k++) trueNegatives[k + 1] += trueNegatives[k];
  return { distinct, truePositives, trueNegatives };
}
