import { contrastVariance, NEGLIGIBLE_VARIANCE } from "../../../engine/accuracy/estimated.js";
import { indexes, pairsOf, tabulate } from "../../../math/arrays.js";
import { quadraticTest } from "../../../math/cholesky.js";
import { type Matrix, tabulateMatrix } from "../../../math/matrix.js";
import type { Ranks } from "../../../math/ranks.js";
import type { Context } from "../../define.js";
import { intervalColumns, number, testColumns, text } from "../../tables.js";
import { areNested, type Marker } from "../markers.js";
import { chiSquaredRow, waldInterval, waldRow } from "../wald.js";

export const UNIT: [number, number] = [0, 1];

export const contrastsShape = {
  about: "Each `marker` less each `reference` that comes before it in the list, with the normal test of no difference.",
  keys: { marker: text, reference: text },
  values: { ...intervalColumns, statistic: number, p: number },
} as const;

export const equalityShape = {
  about: "With two or more markers, the χ² test `equal` that all discriminate alike.",
  keys: { test: text },
  values: testColumns,
} as const;

/** Each [marker, reference], the reference being earlier in the list. */
export function markerPairs(count: number): [number, number][] {
  return pairsOf([...indexes(count)]).map(([reference, marker]) => [marker, reference]);
}

/** False, with a warning, for nested models scored where they were fitted. */
export function mayTest(context: Context, marker: Marker, reference: Marker): boolean {
  if (!areNested(marker, reference)) return true;
  context.warn(
    `${reference.name} and ${marker.name} are nested models scored on rows that they were fitted on. If the added terms are useless their difference is not normal, so it is not tested and its interval is unreliable. Test the added coefficients instead, by the likelihood-ratio test.`,
  );
  return false;
}

export function warnOfNoDifference(context: Context, marker: Marker, reference: Marker, where = ""): void {
  context.warn(
    `The difference between ${marker.name} and ${reference.name} has a standard error of 0${where}, as when two markers give the same ranking, so it has no test.`,
  );
}

/** True, with a warning, for a marker that has one value. */
export function isConstant(
  context: Context,
  { name }: Marker,
  { distinct }: Pick<Ranks, "distinct">,
  where = "",
): boolean {
  if (distinct.length > 1) return false;
  context.warn(
    `${name} is constant${where}, so it ranks nobody: its discrimination is neither estimated nor compared.`,
  );
  return true;
}

/** Warns of an interval for an AUC or C that has no width, or lies below chance. */
export function warnOfInterval(context: Context, { name, model }: Marker, row: { se: number; upper: number }): void {
  if (row.se === 0) {
    context.warn(
      `${name} has a standard error of 0, as when it orders every pair alike. That understates the uncertainty.`,
    );
  }
  if (row.upper < 0.5) {
    const cure = model ? "Check that the model is of this outcome." : "Check its `direction`.";
    context.warn(`${name} does worse than chance: an interval lies wholly below 0.5. ${cure}`);
  }
}

/** The markers' intervals, their differences and the test that all are equal. A NaN estimate takes no part. */
export function compareMarkers(
  markers: readonly Marker[],
  { estimates, covariance }: { estimates: readonly number[]; covariance: Matrix },
  level: number,
  context: Context,
) {
  const cell = (a: number, b: number) => covariance.values[a * markers.length + b];
  const errorOf = (estimate: number, variance: number) =>
    Number.isNaN(estimate) ? estimate : Math.abs(variance) < NEGLIGIBLE_VARIANCE ? 0 : Math.sqrt(variance);
  const rows = markers.map((marker, k) => {
    const row = waldInterval(estimates[k], errorOf(estimates[k], cell(k, k)), level, UNIT);
    warnOfInterval(context, marker, row);
    return { marker: marker.name, ...row };
  });
  if (markers.length < 2) return { rows };

  let allValid = true;
  const contrasts = markerPairs(markers.length).map(([a, b]) => {
    const estimate = estimates[a] - estimates[b];
    const row = waldRow(estimate, errorOf(estimate, contrastVariance(covariance, a, b)), level);
    if (row.se === 0) warnOfNoDifference(context, markers[a], markers[b]);
    const isValid = Number.isNaN(estimate) || mayTest(context, markers[a], markers[b]);
    allValid &&= isValid;
    return {
      marker: markers[a].name,
      reference: markers[b].name,
      ...row,
      ...(!isValid && { statistic: null, p: null }),
    };
  });
  const [first, ...others] = [...markers.keys()].filter((k) => !Number.isNaN(estimates[k]));
  const { statistic, df } = quadraticTest(
    tabulate(others.length, (j) => estimates[others[j]] - estimates[first]),
    tabulateMatrix(others.length, others.length, (j, k) => {
      const [a, b] = [others[j], others[k]];
      return cell(a, b) - cell(a, first) - cell(first, b) + cell(first, first);
    }),
    tabulate(others.length, (j) => 1e-13 * (cell(others[j], others[j]) + cell(first, first)) + NEGLIGIBLE_VARIANCE),
  );
  return {
    rows,
    contrasts,
    tests: [{ test: "equal", ...chiSquaredRow({ statistic: allValid ? statistic : Number.NaN, df }) }],
  };
}
