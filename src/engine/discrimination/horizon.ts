import { countAtMost, dot, sum } from "../../math/arrays.js";
import type { Ranks } from "../../math/ranks.js";
import { type Roles, weightedAuc } from "../accuracy/auc.js";
import { type Estimated, UNKNOWN } from "../accuracy/estimated.js";
import { addWeightInfluence } from "../survival/censoring-weights.js";
import { COMPETING, EVENT, type Survival } from "../survival/outcome.js";

/** `all`: everyone who is not a case. `event-free`: only those without an event of any cause. */
export type Controls = "all" | "event-free";

/** Follow-up in the order of `sortFollowUp`, as it stands at a horizon. */
export interface Horizon {
  status: Uint8Array;
  /** How many rows have ended. */
  reached: number;
  counts: { cases: number; competing: number; eventFree: number; censored: number };
  /** Whether estimates are to have their influence terms, which hold for product-limit weights. */
  influence: boolean;
}

export function atHorizon(
  { time, status }: Survival,
  horizon: number,
  { influence = false, caseWeights }: { influence?: boolean; caseWeights?: Float64Array } = {},
): Horizon {
  const reached = countAtMost(time, horizon);
  const ended = new Float64Array(3);
  for (let i = 0; i < reached; i++) ended[status[i]] += caseWeights ? caseWeights[i] : 1;
  const eventFree = caseWeights ? sum(caseWeights.subarray(reached)) : time.length - reached;
  const [censored, cases, competing] = ended;
  return { status, reached, influence, counts: { cases, competing, eventFree, censored } };
}

export interface WeightedRoles extends Roles {
  /** What each row weighs, whatever its role. */
  everyone: Float64Array;
}

/** Splits the censoring weights between cases and controls. O(n). */
export function rolesAt({ status, reached }: Horizon, everyone: Float64Array, kind: Controls): WeightedRoles {
  const cases = new Float64Array(everyone.length);
  const controls = everyone.slice();
  const competes = Number(kind === "all");
  for (let i = 0; i < reached; i++) {
    cases[i] = everyone[i] * Number(status[i] === EVENT);
    controls[i] = everyone[i] * competes * Number(status[i] === COMPETING);
  }
  return { cases, controls, everyone };
}

/** The AUC at the horizon (Blanche et al. 2013). A constant marker ranks nobody, and has none. O(n). */
export function aucAt({ status, reached, influence }: Horizon, ranks: Ranks, roles: Roles): Estimated {
  if (ranks.distinct.length < 2) return UNKNOWN;
  const errors = influence ? new Float64Array(status.length) : undefined;
  const estimate = weightedAuc(ranks, roles, errors);
  return { estimate, errors: errors && addWeightInfluence(status, reached, errors) };
}

/** The mean of `values` under weights that are the censoring weights on some set, and 0 outside it. O(n). */
export function meanAt(
  { status, reached, influence }: Horizon,
  weights: Float64Array,
  values: Float64Array,
): Estimated {
  const total = sum(weights);
  const estimate = dot(weights, values) / total;
  if (!influence) return { estimate };
  const errors = new Float64Array(weights.length);
  for (let i = 0; i < errors.length; i++) errors[i] = (weights[i] * (values[i] - estimate)) / total;
  return { estimate, errors: addWeightInfluence(status, reached, errors) };
}
