import { dot, sum, tabulate } from "../../../math/arrays.js";
import { influenceThrough, type Multinomial } from "../../regression/multinomial.js";

/** The cause of a failure whose cause is not known. */
export const UNKNOWN = -1;

/** How an estimator shares each failure among the causes. All arrays here run over the failures. */
export interface Masses {
  byCause: Float64Array[];
  /**
   * What each failure adds to the error of an estimate by way of the fitted chance of a known cause, and of the cause.
   * `slopes[j]` holds the estimate's derivatives in the masses of cause j, and is absent where they are all 0.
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
  const influence: Masses["influence"] = (slopes) => {
    const gradient = slopes.reduce((total, slope, j) => total + (slope ? logSlopes[j] * dot(slope, byCause[j]) : 0), 0);
    return shareInfluence.map((value) => gradient * value);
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
  const influence: Masses["influence"] = (slopes) => {
    const expected = new Float64Array(count);
    for (const [j, slope] of slopes.entries())
      if (slope) for (let f = 0; f < count; f++) expected[f] += slope[f] * chances[j][f];
    const inKnown = tabulate(count, (f) => -weight[f] * (1 - known[f]) * ((slopes[cause[f]]?.[f] ?? 0) - expected[f]));
    const total = influenceThrough(missingness, [inKnown]);
    if (!causeModel || causes === 1) return total;
    const inCause = chances
      .slice(1)
      .map((chance, l) =>
        tabulate(count, (f) => (1 - weight[f]) * chance[f] * ((slopes[l + 1]?.[f] ?? 0) - expected[f])),
      );
    return influenceThrough(causeModel, inCause).map((value, f) => value + total[f]);
  };
  return { byCause, influence };
}
