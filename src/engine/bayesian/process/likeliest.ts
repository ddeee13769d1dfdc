import { sum } from "../../../math/arrays.js";
import { increasingRoot } from "../../../math/roots.js";
import { type Slots, sumOverRows } from "./slots.js";

/**
 * The baseline of greatest likelihood given the rows' relative hazards (Kalbfleisch and Prentice 1973), as a function of
 * a stratum and ascending times. Tied failures must share their slot. Without covariates it is −log of Kaplan-Meier's
 * curve, and like that is infinite once all at risk have failed. O(n).
 */
export function likeliestBaseline(slots: Slots, weights: Float64Array) {
  const { starts, to, failing } = slots;
  const surviving = new Float64Array(to.length);
  sumOverRows(slots, weights, surviving);
  const jumps = surviving.map((mass, k) => jumpOf(failing[k], weights, mass));
  return (stratum: number, times: readonly number[]): number[] => {
    let [k, total] = [starts[stratum], 0];
    return times.map((time) => {
      for (; k < starts[stratum + 1] && to[k] <= time; k++) total += jumps[k];
      return total;
    });
  };
}

/** The h at which Σ w/(exp(wh) − 1) over the failures is the weight of the survivors. */
function jumpOf(failing: readonly number[], weights: Float64Array, surviving: number): number {
  if (failing.length === 0) return 0;
  if (surviving === 0) return Infinity;
  if (failing.length === 1) return Math.log1p(weights[failing[0]] / surviving) / weights[failing[0]];
  const excess = (log: number) =>
    1 - sum(failing.map((i) => weights[i] / Math.expm1(weights[i] * Math.exp(log)))) / surviving;
  return Math.exp(increasingRoot(excess, Math.log(failing.length / surviving), 700));
}
