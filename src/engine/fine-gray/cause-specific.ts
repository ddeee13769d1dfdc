import { countBelow, cumulativeSum } from "../../math/arrays.js";
import type { Matrix } from "../../math/matrix.js";
import { CENSORED, EVENT, type Survival } from "../survival/outcome.js";
import type { DesignOptions } from "./design.js";
import { type FineGrayFit, fitFineGray } from "./fit.js";
import type { Covariates } from "./paths.js";
import { cumulativeHazard } from "./predict.js";

/** Cox's model for the hazard of the status `code`, with Breslow ties: a Fine-Gray model in which nothing competes. */
export function fitCauseSpecific(outcome: Survival, code: number, x: Matrix, terms: DesignOptions = {}): FineGrayFit {
  const status = outcome.status.map((own) => (own === code ? EVENT : CENSORED));
  return fitFineGray({ time: outcome.time, status }, x, { ...terms, variance: "model", mayInterpolate: true });
}

/**
 * The incidence that the cause-specific models imply for a profile, Σ exp(−Λ₁(s−) − Λ₂(s−)) ΔΛ₁(s), at each time of the
 * cause (Fine and Gray 1999, section 7). O(K log K).
 */
export function impliedIncidence(cause: FineGrayFit, other: FineGrayFit | undefined, profile: Covariates) {
  const { times } = cause.design.sets;
  const own = cumulativeHazard(cause, profile);
  const competing = other ? cumulativeHazard(other, profile) : [];
  const competingTimes = other?.design.sets.times ?? [];
  return cumulativeSum(times.length, (k) => {
    const ownBefore = own[k - 1] ?? 0;
    const competingBefore = competing[countBelow(competingTimes, times[k]) - 1] ?? 0;
    return Math.exp(-ownBefore - competingBefore) * (own[k] - ownBefore);
  });
}
