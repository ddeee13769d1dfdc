import { maximum, minimum, sum, tabulate } from "../../../math/arrays.js";
import { cholesky } from "../../../math/cholesky.js";
import { crossProduct, multiplyVector, tabulateMatrix } from "../../../math/matrix.js";
import type { Random } from "../../../math/random.js";
import { interpolatedQuantile } from "../../../math/summary.js";
import { defineTask } from "../../task.js";
import { type Climb, climb } from "./climb.js";
import { Em } from "./em.js";
import type { Observed } from "./mixture.js";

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
      const split = new Uint8Array(values.map((value) => Number(value > cut)));
      // A split and its complement lead to the same fit.
      if (split.includes(1) && split.includes(0)) splits.set(split.map((side) => side ^ split[0]).join(""), split);
    }
  }
  return [...splits.values()];
}

/** The centred scores, mapped to have the identity as their covariance: so EM keeps its digits however they correlate. */
function whitened({ scores, design }: Observed): Observed {
  const { rows, columns } = scores;
  const { lower, pivots } = cholesky(crossProduct(scores));
  const values = scores.values.slice();
  for (let at = 0; at < values.length; at += columns) {
    for (let j = 1; j < columns; j++)
      for (let k = 0; k < j; k++) values[at + j] -= lower.values[j * columns + k] * values[at + k];
  }
  const factors = pivots.map((pivot) => Math.sqrt(rows / pivot));
  return { design, scores: { rows, columns, values: values.map((value, at) => value * factors[at % columns]) } };
}

/** Whether neither whitened class has shrunk onto a few subjects, or onto a plane, where the likelihood has no bound. */
function isSound(fit: Climb | undefined): fit is Climb {
  if (!fit || !Number.isFinite(fit.logLik)) return false;
  const [count, weight] = [fit.posterior.length, sum(fit.posterior)];
  const size = fit.mixture.classes[0].mean.length;
  const isWide = fit.mixture.classes.every(({ covariance: { values } }) => {
    const excess = tabulateMatrix(size, size, (j, k) => values[j * size + k] - (j === k ? 1e-4 : 0));
    return cholesky(excess).rank === size;
  });
  return isWide && Math.min(weight, count - weight) >= Math.max(size + 1, 0.05 * count);
}

function randomSplit({ scores }: Observed, random: Random): Uint8Array | undefined {
  const direction = tabulate(scores.columns, () => random.normal());
  const choices = splitsOf([multiplyVector(scores, direction)]);
  return choices.length > 0 ? choices[random.integer(choices.length)] : undefined;
}

/** One start of EM on standardised scores: a given split, or, once those are used, one along a random direction. */
export const trySplit = defineTask(
  import.meta.url,
  "trySplit",
  ({ data, splits }: { data: Observed; splits: Uint8Array[] }) => {
    const em = new Em(whitened(data));
    return (random, index): Climb | undefined => {
      const split = splits[index] ?? randomSplit(data, random);
      if (!split) return undefined;
      const start = tabulate(split.length, (i) => (split[i] ? 0.9 : 0.1));
      const fit = climb(em, start, 1e-6, 2000);
      return isSound(fit) ? fit : undefined;
    };
  },
);

interface Search {
  /** On the scale of the data. */
  best: Climb;
  /** The log-likelihoods of the distinct maxima, less the highest. */
  heights: number[];
  /** The BIC of one normal class less that of the two. Below 0 the data show no second class. */
  evidence: number;
}

/** The highest of the starts' fits that stays sound when taken to full precision. */
export function bestOf(data: Observed, fits: readonly Climb[]): Search | undefined {
  const white = new Em(whitened(data));
  const ranked = fits.toSorted((a, b) => b.logLik - a.logLik);
  const distinct = ranked.filter((fit, k) => k === 0 || ranked[k - 1].logLik - fit.logLik > 1e-3);
  for (const [k, highest] of distinct.entries()) {
    // The first start that reaches it, or else rounding, and so the order of the rows, would choose among them.
    const fit = fits.find(({ logLik }) => Math.abs(logLik - highest.logLik) < 1e-6) ?? highest;
    const finished = climb(white, fit.posterior, 1e-10, 10_000, fit.mixture.coefficients);
    if (!isSound(finished)) continue;
    const { posterior, converged } = finished;
    const em = new Em(data);
    const mixture = em.maximise(posterior, finished.mixture.coefficients);
    const gain = finished.logLik - white.logLikOfOne();
    const { rows: count, columns: size } = data.scores;
    return {
      best: {
        mixture,
        posterior,
        logLik: em.logLikOfOne() + gain,
        iterations: fit.iterations + finished.iterations,
        converged,
      },
      heights: distinct.slice(k).map(({ logLik }) => logLik - highest.logLik),
      evidence: 2 * gain - (data.design.columns + (size * (size + 3)) / 2) * Math.log(count),
    };
  }
  return undefined;
}
