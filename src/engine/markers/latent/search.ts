import { maximum, minimum, sum, tabulate } from "../../../math/arrays.js";
import { cholesky } from "../../../math/cholesky.js";
import { multiplyVector, subtract } from "../../../math/matrix.js";
import { interpolatedQuantile } from "../../../math/summary.js";
import { defineTask } from "../../task.js";
import { type Climb, climb, logDensities, moments, type Observed } from "./em.js";

const QUARTILES = [0.25, 0.5, 0.75];

/**
 * The distinct splits of the subjects at each variable's quartiles; a variable of two values is split between them,
 * whichever is the commoner. A missing value counts as low.
 */
export function splitsOf(variables: readonly Float64Array[]): Uint8Array[] {
  const splits = new Map<string, Uint8Array>();
  for (const values of variables) {
    const sorted = values.filter(Number.isFinite).sort();
    const [least, most] = [minimum(sorted), maximum(sorted)];
    const isBinary = sorted.every((value) => value === least || value === most);
    for (const cut of isBinary ? [least] : QUARTILES.map((share) => interpolatedQuantile(sorted, share))) {
      const split = Uint8Array.from(values, (value) => Number(value > cut));
      // A split and its complement lead to the same fit.
      if (split.includes(1) && split.includes(0)) splits.set(split.map((side) => side ^ split[0]).join(""), split);
    }
  }
  return [...splits.values()];
}

function overall({ scores }: Observed) {
  return moments(scores, new Float64Array(scores.rows).fill(1));
}

/** Whether neither class has shrunk onto a few subjects, or onto a plane, where the likelihood has no bound. */
export function isSound(data: Observed, fit: Climb | undefined): fit is Climb {
  if (!fit || !Number.isFinite(fit.logLik)) return false;
  const { rows: count, columns: size } = data.scores;
  const weight = sum(fit.posterior);
  const { covariance: whole } = overall(data);
  const floor = { ...whole, values: whole.values.map((value) => 1e-4 * value) };
  const isWide = fit.mixture.classes.every(({ covariance }) => cholesky(subtract(covariance, floor)).rank === size);
  return isWide && Math.min(weight, count - weight) >= Math.max(size + 1, 0.05 * count);
}

/** One start of EM: a given split, or, once those are used, one along a random direction of the standardised scores. */
export const trySplit = defineTask(
  import.meta.url,
  "trySplit",
  ({ data, splits }: { data: Observed; splits: Uint8Array[] }) => {
    return (random, index): Climb | undefined => {
      let split = splits[index];
      if (!split) {
        const choices = splitsOf([
          multiplyVector(
            data.scores,
            tabulate(data.scores.columns, () => random.normal()),
          ),
        ]);
        if (choices.length === 0) return undefined;
        split = choices[random.integer(choices.length)];
      }
      const fit = climb(
        data,
        Float64Array.from(split, (side) => (side ? 0.9 : 0.1)),
        1e-6,
        2000,
      );
      return isSound(data, fit) ? fit : undefined;
    };
  },
);

/** The highest of the fits that stays sound when taken to full precision, and the heights of the distinct maxima. */
export function bestOf(data: Observed, fits: readonly Climb[]): { best: Climb; heights: number[] } | undefined {
  const ranked = fits.toSorted((a, b) => b.logLik - a.logLik);
  const distinct = ranked.filter((fit, k) => k === 0 || ranked[k - 1].logLik - fit.logLik > 1e-3);
  for (const [k, highest] of distinct.entries()) {
    // The first start that reaches it, or else rounding, and so the order of the rows, would choose among them.
    const fit = fits.find(({ logLik }) => Math.abs(logLik - highest.logLik) < 1e-6) ?? highest;
    const best = climb(data, fit.posterior, 1e-10, 10_000, fit.mixture.coefficients);
    if (isSound(data, best))
      return {
        best: { ...best, iterations: fit.iterations + best.iterations },
        heights: distinct.slice(k).map(({ logLik }) => logLik),
      };
  }
  return undefined;
}

/** The BIC of one normal class less that of the two. Below 0 the data show no second class. */
export function evidenceOfTwo(data: Observed, logLik: number): number {
  const { rows: count, columns: size } = data.scores;
  const { mean, covariance } = overall(data);
  const single = sum(logDensities(data.scores, mean, cholesky(covariance)));
  return 2 * (logLik - single) - (data.design.columns + (size * (size + 3)) / 2) * Math.log(count);
}
