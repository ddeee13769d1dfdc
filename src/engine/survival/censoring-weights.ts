import { gather } from "../../math/arrays.js";
import { CENSORED, type Survival } from "./outcome.js";
import { sortTimes } from "./ties.js";

// Inverse probability of censoring weights at a horizon (Robins and Rotnitzky 1992). Unlike in censoring.ts, those who
// fail at a censoring time are not at risk of that censoring: only so do the weights sum to n.
//
// All arrays are in the order of `sortFollowUp`. Tied censorings can then be taken one by one, since their factors
// (Y − 1)/Y multiply to that of the whole tie, and no function here needs to know of ties.

/** Follow-up in order of time, events before the censorings of the same time. */
export interface SortedFollowUp {
  /** The original row at each position. */
  rows: Int32Array;
  time: Float64Array;
  status: Uint8Array;
}

/** O(n). */
export function sortFollowUp({ time, status }: Survival): SortedFollowUp {
  const { rows, sorted: times } = sortTimes(time);
  const sorted = { rows, time: times, status: gather(status, rows) };
  // The censorings of the current time that have been passed start at `firstCensored`.
  for (let at = 0, firstCensored = 0; at < rows.length; at++) {
    if (sorted.time[at] !== sorted.time[firstCensored]) firstCensored = at;
    const code = sorted.status[at];
    if (code === CENSORED) continue;
    const row = rows[at];
    rows[at] = rows[firstCensored];
    sorted.status[at] = CENSORED;
    rows[firstCensored] = row;
    sorted.status[firstCensored++] = code;
  }
  return sorted;
}

/** 1/G on reaching each position 0 to n, G being the product-limit chance of being uncensored; 0 once G is 0. O(n). */
export function inverseUncensored(status: Uint8Array, caseWeights?: Float64Array): Float64Array {
  const inverse = new Float64Array(status.length + 1);
  let left = caseWeights ? caseWeights.reduce((total, weight) => total + weight, 0) : status.length;
  inverse[0] = 1;
  for (let i = 0; i < status.length; i++) {
    const weight = caseWeights ? caseWeights[i] : 1;
    left -= weight;
    if (status[i] !== CENSORED || weight === 0) inverse[i + 1] = inverse[i];
    else inverse[i + 1] = left > 0 ? (inverse[i] * (left + weight)) / left : 0;
  }
  return inverse;
}

/**
 * The weights at a horizon t, by which the first `reached` rows have ended: 1/G(T−) for an event of any cause, 0 for a
 * censoring, and 1/G(t) for those followed beyond t; each times its case weight. O(n).
 */
export function weightsAtHorizon(
  status: Uint8Array,
  inverse: Float64Array,
  reached: number,
  caseWeights?: Float64Array,
): Float64Array {
  const weights = new Float64Array(status.length).fill(inverse[reached], reached);
  for (let i = 0; i < reached; i++) weights[i] = inverse[i] * Number(status[i] !== CENSORED);
  if (caseWeights) for (let i = 0; i < weights.length; i++) weights[i] *= caseWeights[i];
  return weights;
}

/**
 * Turns eᵢ = wᵢ ∂θ/∂wᵢ, the influence of each row with G held fixed, into the exact derivative of θ in that row's case
 * weight, in place. The variance of θ is the sum of its squares. A censoring adds the mean q of e over those who
 * outlast it, and takes q/Y from each of the Y at risk of it. Someone must be followed beyond the horizon. O(n).
 */
export function addWeightInfluence(status: Uint8Array, reached: number, influence: Float64Array): Float64Array {
  const n = status.length;
  let later = 0;
  for (let i = 0; i < n; i++) later += influence[i];
  let taken = 0;
  for (let i = 0; i < reached; i++) {
    later -= influence[i];
    if (status[i] === CENSORED) {
      const meanLater = later / (n - i - 1);
      influence[i] += meanLater;
      taken += meanLater / (n - i);
    }
    influence[i] -= taken;
  }
  for (let i = reached; i < n; i++) influence[i] -= taken;
  return influence;
}
