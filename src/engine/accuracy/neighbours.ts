import { countBelow } from "../../math/arrays.js";
import { midranks, type Ranks } from "../../math/ranks.js";
import { CENSORED, EVENT } from "../survival/outcome.js";

// Product-limit curves among the rows whose marker is near a subject's own (Akritas 1994). Rows are in the order of
// `sortFollowUp`, so tied rows can be taken one by one, and `reached[k]` of them have ended by the k-th horizon.

interface Neighbourhoods {
  status: Uint8Array;
  ranks: Ranks;
  /** Neighbours' midranks differ by less than span × n. */
  span: number;
  caseWeights: Float64Array;
}

/** Visits each distinct value with its neighbours in order of time, and their weight, by a sliding window. O(span × n²). */
function slide(
  { ranks, span, caseWeights }: Neighbourhoods,
  visit: (value: number, members: Int32Array, weight: number) => void,
): void {
  const { rank, sorted } = ranks;
  const places = midranks(ranks, caseWeights);
  // A product such as 0.07 × 100 must not be pushed past its whole number by rounding.
  const reach = span * rank.length * (1 - 1e-12);
  const window = new Int32Array(rank.length);
  let [entered, left, size, weight] = [0, 0, 0, 0];
  for (let value = 0; value < places.length; value++) {
    for (; entered < sorted.length && places[rank[sorted[entered]]] - places[value] < reach; entered++) {
      const row = sorted[entered];
      if (caseWeights[row] === 0) continue;
      const at = countBelow(window.subarray(0, size), row);
      window.copyWithin(at + 1, at, size++)[at] = row;
      weight += caseWeights[row];
    }
    for (; places[value] - places[rank[sorted[left]]] >= reach; left++) {
      const row = sorted[left];
      if (caseWeights[row] === 0) continue;
      const at = countBelow(window.subarray(0, size), row);
      window.copyWithin(at, at + 1, size--);
      weight -= caseWeights[row];
    }
    visit(value, window.subarray(0, size), weight);
  }
}

/** The censoring weights at each horizon, with G estimated among each subject's neighbours (Beran 1981). */
export function beranWeights(around: Neighbourhoods, reached: readonly number[]): Float64Array[] {
  const { status, caseWeights, ranks } = around;
  const weights = reached.map(() => new Float64Array(status.length));
  const atHorizon = new Float64Array(reached.length);
  slide(around, (value, members, total) => {
    let inverse = 1;
    let atRisk = total;
    let passed = 0;
    for (const i of members) {
      for (; passed < reached.length && reached[passed] <= i; passed++) atHorizon[passed] = inverse;
      if (ranks.rank[i] === value) {
        const own = status[i] === CENSORED ? 0 : inverse;
        for (let k = 0; k < reached.length; k++) weights[k][i] = caseWeights[i] * (k < passed ? atHorizon[k] : own);
      }
      if (status[i] === CENSORED) inverse *= atRisk / (atRisk - caseWeights[i]);
      atRisk -= caseWeights[i];
    }
  });
  return weights;
}

/**
 * For each horizon and distinct value, the Aalen-Johansen incidence of the event and the all-cause survival among its
 * neighbours, carried forward where they run out (Saha and Heagerty 2010).
 */
export function neighbourRisks(around: Neighbourhoods, reached: readonly number[]) {
  const { status, caseWeights, ranks } = around;
  const count = ranks.distinct.length;
  const risks = reached.map(() => ({ incidence: new Float64Array(count), survival: new Float64Array(count) }));
  slide(around, (value, members, total) => {
    let incidence = 0;
    let survival = 1;
    let atRisk = total;
    for (let k = 0, at = 0; k < reached.length; k++) {
      for (; at < members.length && members[at] < reached[k]; at++) {
        const i = members[at];
        const fall = (survival * caseWeights[i]) / atRisk;
        if (status[i] === EVENT) incidence += fall;
        if (status[i] !== CENSORED) survival -= fall;
        atRisk -= caseWeights[i];
      }
      risks[k].incidence[value] = incidence;
      risks[k].survival[value] = survival;
    }
  });
  return risks;
}
