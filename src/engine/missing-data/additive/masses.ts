import { addMultiple, dot, sum, tabulate } from "../../../math/arrays.js";
import { influenceThrough, type Multinomial } from "../../regression/multinomial.js";

/** The cause of a failure whose cause is not known. */
export const UNKNOWN = -1;

/** How an estimator shares each failure among the causes. All arrays here run over the failures. */
export interface Masses {
  byCause: Float64Array[];
  /**
   * What each failure adds to the error of an estimate by way of the fitted chance of a known cause, and of the cause.
   * `slopes[j]` holds the estimate's derivatives in the masses of cause j, up to the last that is not 0;
   * all have one length, or are absent. Each call overwrites the result of the last.
   */
  influence?(slopes: readonly (Float64Array | undefined)[]): Float64Array;
}

export function completeMasses(cause: Int32Array, causes: number): Masses {
  return { byCause: Array.from({ length: causes }, (_, j) => tabulate(cause.length, (f) => Number(cause[f] === j))) };
}

export interface KnownCauseMasses extends Masses {
  /** Each failure's contribution to the share α of known causes, and for each cause ∂ log mass/∂α. */
  shareInfluence: Float64Array;
  logSlopes: number[];
}

/** Known causes, scaled up by their share. The unknown ones make a last "cause", which estimates the sum of the others. */
export function knownCauseMasses(cause: Int32Array, causes: number): KnownCauseMasses {
  const isKnown = tabulate(cause.length, (f) => Number(cause[f] !== UNKNOWN));
  const share = sum(isKnown) / cause.length;
  const known = completeMasses(cause, causes).byCause.map((indicator) => indicator.map((value) => value / share));
  const byCause = [...known, isKnown.map((value) => (1 - value) / (1 - share))];
  const shareInfluence = isKnown.map((value) => (value - share) / cause.length);
  const logSlopes = byCause.map((_, j) => (j < causes ? -1 / share : 1 / (1 - share)));
  const total = new Float64Array(cause.length);
  const influence: Masses["influence"] = (slopes) => {
    const gradient = slopes.reduce((total, slope, j) => total + (slope ? logSlopes[j] * dot(slope, byCause[j]) : 0), 0);
    addMultiple(total.fill(0), gradient, shareInfluence);
    return total;
  };
  return { byCause, influence, shareInfluence, logSlopes };
}

/**
 * Known causes weighted by 1/π, the inverse of their fitted chance of being known. With `causeModel`, the rest of each
 * failure, 1 − R/π, is shared out by its fitted chances h of each cause: right if either model is.
 */
export function weightedMasses(
  cause: Int32Array,
  causes: number,
  missingness: Multinomial,
  causeModel?: Multinomial,
): Masses {
  const count = cause.length;
  const known = missingness.probabilities[1];
  const weight = tabulate(count, (f) => (cause[f] === UNKNOWN ? 0 : 1 / known[f]));
  const chances = causeModel?.probabilities ?? Array.from({ length: causes }, () => new Float64Array(count));
  const byCause = chances.map((chance, j) =>
    tabulate(count, (f) => Number(cause[f] === j) * weight[f] + (1 - weight[f]) * chance[f]),
  );
  // The derivatives of each cause's masses in the linear predictors: that of the chance of a known cause, then the causes'.
  const inKnown = chances.map((chance, j) =>
    tabulate(count, (f) => -weight[f] * (1 - known[f]) * (Number(cause[f] === j) - chance[f])),
  );
  const inCauses = (causeModel ? chances.slice(1) : []).map((own, l) =>
    chances.map((chance, j) => tabulate(count, (f) => (1 - weight[f]) * own[f] * (Number(j === l + 1) - chance[f]))),
  );
  const [total, ofKnown, ...ofCauses] = Array.from({ length: 2 + inCauses.length }, () => new Float64Array(count));
  const influence: Masses["influence"] = (slopes) => {
    influenceThrough(missingness, [chained(slopes, inKnown, ofKnown)], total.fill(0));
    if (!causeModel) return total;
    return influenceThrough(
      causeModel,
      inCauses.map((derivatives, l) => chained(slopes, derivatives, ofCauses[l])),
      total,
    );
  };
  return { byCause, influence };
}

/** Σⱼ slopesⱼ × derivativesⱼ, as far as the slopes go. */
function chained(
  slopes: readonly (Float64Array | undefined)[],
  derivatives: Float64Array[],
  room: Float64Array,
): Float64Array {
  const sums = room.subarray(0, slopes.find(Boolean)?.length ?? 0).fill(0);
  for (const [j, slope] of slopes.entries()) if (slope) addProducts(sums, slope, derivatives[j]);
  return sums;
}

function addProducts(into: Float64Array, a: Float64Array, b: Float64Array): void {
  for (let f = 0; f < into.length; f++) into[f] += a[f] * b[f];
}
