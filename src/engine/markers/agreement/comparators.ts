import betainc from "@stdlib/math-base-special-betainc";
import { dot, sum, tabulate } from "../../../math/arrays.js";
import { chiSquaredP, twoSidedP } from "../../../math/distributions.js";
import { eigenpairs } from "../../../math/eigen.js";
import { gammaQuantile } from "../../../math/gamma-quantile.js";
import { crossProduct, row, tabulateMatrix } from "../../../math/matrix.js";
import { mean, standardDeviation } from "../../../math/summary.js";
import type { Disagreement } from "./indices.js";

// The usual measures of agreement, which a report sets beside the overall indices.

/** Less their mean; exactly 0 if they differ by no more than `noise`. */
function centred(values: Float64Array, noise: number): Float64Array {
  const centre = mean(values);
  return standardDeviation(values) > noise ? values.map((value) => value - centre) : new Float64Array(values.length);
}

/** Bland and Altman's (1986) limits, Lin's (1989) concordance, and Pitman's (1939) test of equal variances. O(n). */
export function comparePair(first: Float64Array, second: Float64Array, z: number, noise: number) {
  const n = first.length;
  const bias = mean(second.map((value, i) => value - first[i]));
  const [a, b] = [centred(first, noise), centred(second, noise)];
  const differences = centred(
    b.map((value, i) => value - a[i]),
    noise,
  );
  const sums = centred(
    b.map((value, i) => value + a[i]),
    noise,
  );
  const sd = standardDeviation(differences);

  const [varianceA, varianceB] = [dot(a, a) / n, dot(b, b) / n];
  const scale = Math.sqrt(varianceA) * Math.sqrt(varianceB);
  const pearson = dot(a, b) / n / scale;
  const ccc = (2 * dot(a, b)) / n / (varianceA + varianceB + bias ** 2);
  // The concordance over Pearson's correlation, which stays defined where both are 0.
  const accuracy = (2 * scale) / (varianceA + varianceB + bias ** 2);
  const shift = bias ** 2 / scale;
  const variance =
    (1 - pearson ** 2) * accuracy ** 2 * (1 - ccc ** 2) +
    2 * ccc ** 2 * accuracy * (1 - ccc) * shift -
    (ccc * accuracy * shift) ** 2 / 2;
  const margin = (z * Math.sqrt(Math.max(variance, 0) / (n - 2))) / (1 - ccc ** 2);

  const linked = dot(sums, differences) / Math.sqrt(dot(sums, sums)) / Math.sqrt(dot(differences, differences));
  return {
    bias,
    sd,
    loaLower: bias - z * sd,
    loaUpper: bias + z * sd,
    ccc,
    cccLower: Math.tanh(Math.atanh(ccc) - margin),
    cccUpper: Math.tanh(Math.atanh(ccc) + margin),
    pitmanP: Number.isFinite(linked) ? betainc(Math.max(1 - linked ** 2, 0), (n - 2) / 2, 0.5) : Number.NaN,
  };
}

/** The overall concordance (Barnhart et al. 2002) and the two-way intraclass correlations (McGraw and Wong 1996). O(nk). */
export function scaledIndices(raters: readonly Float64Array[], noise: number) {
  const [n, k] = [raters[0].length, raters.length];
  const deviations = raters.map((values) => centred(values, noise));
  const totals = tabulate(n, (i) => sum(deviations.map((values) => values[i])));
  const ownVariances = sum(deviations.map((values) => dot(values, values))) / (n - 1);
  const ofSubjects = dot(totals, totals) / (k * (n - 1));
  const residual = (ownVariances - ofSubjects) / (k - 1);
  const betweenRaters = standardDeviation(raters.map(mean)) ** 2;
  const shared = ofSubjects - residual;
  return [
    { measure: "occc", estimate: shared / (ownVariances + k * betweenRaters) },
    { measure: "icc-agreement", estimate: shared / (ownVariances + k * (betweenRaters - residual / n)) },
    { measure: "icc-consistency", estimate: shared / ownVariances },
  ];
}

/**
 * Mardia's (1970) tests of the differences between raters, in the directions in which they vary, from third moments:
 * O(nk³). Also each subject's squared Mahalanobis distance, ascending.
 */
export function mardia({ contrasts, noise }: Disagreement) {
  const n = contrasts.rows;
  const pairs = eigenpairs(crossProduct(contrasts));
  const axes = pairs.filter(({ value }) => value > Math.max(1e-10 * pairs[0].value, n * noise ** 2));
  const df = axes.length;
  const vectors = axes.map(({ vector }) => vector());
  const white = tabulateMatrix(
    n,
    df,
    (i, j) => dot(row(contrasts, i), vectors[j]) / Math.sqrt(axes[j].value / (n - 1)),
  );
  const squares = tabulate(n, (i) => dot(row(white, i), row(white, i)));
  const cubes = axes.map((_, j) => {
    const { values } = crossProduct(
      white,
      tabulate(n, (i) => white.values[i * df + j]),
    );
    return dot(values, values);
  });
  const skewness = df > 0 ? sum(cubes) / (6 * n) : Number.NaN;
  const kurtosis = (dot(squares, squares) / n - df * (df + 2)) * Math.sqrt(n / (8 * df * (df + 2)));
  return {
    tests: [
      { test: "skewness", statistic: skewness, p: chiSquaredP(skewness, (df * (df + 1) * (df + 2)) / 6) },
      { test: "kurtosis", statistic: kurtosis, p: twoSidedP(kurtosis) },
    ],
    df,
    squares: squares.sort(),
  };
}

/** The quantile of χ², for the points of a plot. */
export function chiSquaredQuantile(probability: number, df: number): number {
  return 2 * gammaQuantile(probability, df / 2);
}
