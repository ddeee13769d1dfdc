import type { Curve } from "./curve.js";
import { EVENT } from "./outcome.js";
import { knownUntil, productLimit, tieCorrection } from "./product-limit.js";
import type { RiskTable } from "./risk-table.js";

export type IncidenceVariance = "aalen" | "delta";

/**
 * F(t) = Σ S(u−) d₁/Y at each time of the table, for the cause with the status `cause`, which the table must have
 * counted apart (Aalen and Johansen 1978). O(distinct times).
 */
export function cumulativeIncidence({ atRisk, events, byCause }: RiskTable, cause = EVENT): Float64Array {
  const ofCause = byCause[cause - 1];
  const incidence = new Float64Array(events.length);
  let eventFree = 1;
  let total = 0;
  let alone = true;
  for (let k = 0; k < events.length; k++) {
    total += (eventFree * ofCause[k]) / atRisk[k];
    alone &&= eventFree === 0 || ofCause[k] === events[k];
    eventFree *= 1 - events[k] / atRisk[k];
    // A sum that should end at 1 may miss it by rounding, to either side.
    incidence[k] = alone ? 1 - eventFree : total;
  }
  return incidence;
}

/**
 * The cumulative incidence with Aalen's (1978) variance, or that of the delta method. O(distinct times).
 *
 * Either is a sum over u ≤ t of quadratics in the later gain D = F(t) − F(u). So the whole sum is one quadratic in the
 * gain still to come, and its value, slope and curvature are carried forward from each time to the next.
 */
export function aalenJohansen(table: RiskTable, cause = EVENT, method: IncidenceVariance = "aalen"): Curve {
  const { times } = table;
  const eventFree = productLimit(table);
  const estimate = cumulativeIncidence(table, cause);
  const variance = incidenceVariance(table, table.byCause[cause - 1], eventFree, method);
  // Once all have had this cause, the delta method's terms cancel, but for rounding.
  if (method === "delta" && estimate.at(-1) === 1) variance.fill(0, estimate.indexOf(1));
  return { times, estimate, variance, initial: 0, knownUntil: knownUntil(times, eventFree) };
}

function incidenceVariance(
  { atRisk, events }: RiskTable,
  ofCause: Float64Array,
  eventFree: Float64Array,
  method: IncidenceVariance,
): Float64Array {
  const variance = new Float64Array(events.length);
  const addTerm = method === "aalen" ? addAalenTerm : addDeltaTerm;
  const sum: Quadratic = { value: 0, slope: 0, curvature: 0 };
  let before = 1;
  for (let k = 0; k < events.length; k++) {
    if (events[k] > 0) {
      const gain = (before * ofCause[k]) / atRisk[k];
      sum.value += gain * (2 * sum.slope + gain * sum.curvature);
      sum.slope += gain * sum.curvature;
      addTerm(sum, before, atRisk[k], ofCause[k], events[k] - ofCause[k]);
    }
    variance[k] = Math.max(sum.value, 0);
    before = eventFree[k];
  }
  return variance;
}

/** value + 2 · slope · D + curvature · D². */
interface Quadratic {
  value: number;
  slope: number;
  curvature: number;
}

/** S(u−)²/Y² · [d₁τ₁ (1 − G)² + d₂τ₂ G²], with G = D/S(u), or 0 where S(u) = 0. */
function addAalenTerm(sum: Quadratic, before: number, atRisk: number, events: number, competing: number): void {
  const after = before * (1 - (events + competing) / atRisk);
  const perSurvivor = after > 0 ? 1 / after : 0;
  const eventWeight = (before / atRisk) ** 2 * events * tieCorrection(events, atRisk);
  const competingWeight = (before / atRisk) ** 2 * competing * tieCorrection(competing, atRisk);
  sum.value += eventWeight;
  sum.slope -= eventWeight * perSurvivor;
  sum.curvature += (eventWeight + competingWeight) * perSurvivor ** 2;
}

/** D² d/(Y(Y − d)) + S(u−)² d₁(Y − d₁)/Y³ − 2 D S(u−) d₁/Y². Where Y = d, nothing is gained later. */
function addDeltaTerm(sum: Quadratic, before: number, atRisk: number, events: number, competing: number): void {
  const survivors = atRisk - events - competing;
  sum.value += (before ** 2 * events * (atRisk - events)) / (atRisk * atRisk * atRisk);
  sum.slope -= (before * events) / atRisk ** 2;
  if (survivors > 0) sum.curvature += (events + competing) / (atRisk * survivors);
}
