import { multiplyEach } from "../../../math/arrays.js";
import { gatherRows, zeros } from "../../../math/matrix.js";
import type { RiskSets } from "../../classic/cox/risk-sets.js";
import { sumOverSets, sumWhileAtRisk } from "../../classic/cox/risk-sums.js";

/** Cox's model with Breslow's (1974) ties, at one linear predictor. Rows are in the order of the risk sets. */
export interface Breslow {
  logLik: number;
  /** Of the cumulative hazard, at each set. */
  jumps: Float64Array;
  /** Each row's relative risk, and its expected events. */
  risk: Float64Array;
  expected: Float64Array;
}

/** O(n). */
export function breslowAt(sets: RiskSets, predictor: Float64Array): Breslow {
  const { from, to, fails, events } = sets;
  const risk = new Float64Array(predictor.length);
  let logLik = 0;
  for (let i = 0; i < risk.length; i++) {
    if (to[i] > from[i]) risk[i] = Math.exp(predictor[i]);
    logLik += fails[i] * predictor[i];
  }
  const jumps = new Float64Array(events.length);
  const none = zeros(risk.length, 0);
  sumOverSets(sets, risk, { x: none, xByEntry: none }, jumps, none);
  for (let k = 0; k < jumps.length; k++) {
    logLik -= events[k] * Math.log(jumps[k]);
    jumps[k] = events[k] / jumps[k];
  }
  return { logLik, jumps, risk, expected: multiplyEach(sumWhileAtRisk(sets, jumps), risk) };
}

/** The information in the rows' predictors, times a column: each row's expected events by its distance from the sets' means. O(n). */
export function informationTimes(
  sets: RiskSets,
  { jumps, risk, expected }: Breslow,
  values: Float64Array,
): Float64Array {
  const x = { rows: values.length, columns: 1, values };
  const means = zeros(jumps.length, 1);
  sumOverSets(
    sets,
    risk,
    { x, xByEntry: sets.byEntry ? gatherRows(x, sets.byEntry) : x },
    new Float64Array(jumps.length),
    means,
  );
  const product = sumWhileAtRisk(sets, multiplyEach(means.values, jumps));
  for (let i = 0; i < product.length; i++) product[i] = expected[i] * values[i] - risk[i] * product[i];
  return product;
}
