import { dot, tabulate } from "../../math/arrays.js";
import type { Matrix } from "../../math/matrix.js";
import type { Ranks } from "../../math/ranks.js";
import { mean } from "../../math/summary.js";
import { covarianceOf, type Estimated } from "../accuracy/estimated.js";
import {
  addLaterMembers,
  addWeightedLaterMembers,
  type Estimator,
  headWeights,
  type PairSums,
  type Pairs,
  pairSums,
  type RowSums,
} from "../accuracy/pairs.js";
import { Tally } from "../accuracy/tally.js";
import { drawCaseWeights } from "../resampling/bootstrap.js";
import { defineTask } from "../task.js";
import { signAgreement } from "./agreement.js";

export interface ConcordanceData {
  pairs: Pairs;
  /** Of the markers, in the order of the sorted follow-up. */
  ranks: Ranks[];
  estimator: Estimator;
}

export interface Concordance {
  estimate: number;
  sums: PairSums;
  rows: RowSums;
  /** Without the estimator's weights. */
  counts: PairSums;
}

const shareConcordant = ({ signed, comparable }: Omit<PairSums, "tied">) => (1 + signed / comparable) / 2;

/** Each marker's C; NaN without a comparable pair. O(n log n) a marker. */
export function concordances({ pairs, ranks, estimator }: ConcordanceData): Concordance[] {
  const weights = headWeights(pairs, estimator);
  return ranks.map((marker) => {
    const rows = { comparable: new Float64Array(weights.length), signed: new Float64Array(weights.length) };
    const tally = new Tally(marker);
    const sums = pairSums(pairs, tally, weights, rows);
    if (estimator === "harrell") addLaterMembers(pairs, tally, rows);
    else addWeightedLaterMembers(pairs, marker, weights, rows);
    const counts = estimator === "harrell" ? sums : pairSums(pairs, tally, headWeights(pairs, "harrell"));
    return { estimate: shareConcordant(sums), sums, rows, counts };
  });
}

/** The derivative of C in each row's case weight, with the estimator's own weights held fixed. */
export function withInfluence({ estimate, sums, rows }: Concordance): Estimated {
  const tau = sums.signed / sums.comparable;
  const errors = tabulate(
    rows.signed.length,
    (i) => (rows.signed[i] - tau * rows.comparable[i]) / (2 * sums.comparable),
  );
  return { estimate, errors };
}

/** Leaves out each row in turn, by subtracting its pairs (Antolini et al. 2004). NaN if one row is in every pair. */
export function withJackknife({ estimate, sums, rows }: Concordance): Estimated {
  const n = rows.signed.length;
  const without = tabulate(n, (i) => (sums.signed - rows.signed[i]) / (sums.comparable - rows.comparable[i]) / 2);
  const centre = mean(without);
  return { estimate, errors: without.map((value) => Math.sqrt((n - 1) / n) * (value - centre)) };
}

/**
 * The covariance of Harrell's C from the unbiased covariances of its U-statistics (Kang et al. 2015, lemma 3.1). Their
 * delta method collapses to the kernel h = (sign − τ)/(2N) on the N ordered comparable pairs, and the covariance to
 * n(n − 1)/((n − 2)(n − 3)) × (influence covariance − 2 Σ hᵃhᵇ). O(n log² n) for each two markers.
 */
export function unbiasedCovariance({ pairs, ranks }: ConcordanceData, fits: readonly Concordance[]): Matrix {
  const n = pairs.heads.length;
  const covariance = covarianceOf(fits.map(withInfluence));
  const factor = n < 4 ? Number.NaN : (n * (n - 1)) / ((n - 2) * (n - 3));
  for (const [a, { sums }] of fits.entries()) {
    for (let b = 0; b <= a; b++) {
      const agreement = a === b ? sums.comparable - sums.tied : signAgreement(pairs, ranks[a], ranks[b]);
      const centred = agreement - (sums.signed * fits[b].sums.signed) / sums.comparable;
      const value = factor * (covariance.values[a * fits.length + b] - centred / (4 * sums.comparable ** 2));
      covariance.values[a * fits.length + b] = value;
      covariance.values[b * fits.length + a] = value;
    }
  }
  return covariance;
}

/** Each marker's C in one resample, with Uno's weights estimated anew. */
export const resampleConcordance = defineTask(
  import.meta.url,
  "resampleConcordance",
  ({ pairs, ranks, estimator }: ConcordanceData) => {
    const caseWeights = new Float64Array(pairs.heads.length);
    const rows = { comparable: new Float64Array(caseWeights.length), signed: new Float64Array(caseWeights.length) };
    return (random) => {
      const weights = headWeights(pairs, estimator, drawCaseWeights(random, caseWeights));
      return ranks.map((marker) => {
        rows.comparable.fill(0);
        rows.signed.fill(0);
        addWeightedLaterMembers(pairs, marker, weights, rows);
        return shareConcordant({
          comparable: dot(caseWeights, rows.comparable),
          signed: dot(caseWeights, rows.signed),
        });
      });
    };
  },
);
