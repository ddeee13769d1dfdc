import type { Layout } from "../../data/layout.js";
import type { Figure, Table } from "../../document/blocks.js";
import type { ForestEstimate } from "../../document/chart.js";
import { type Estimate, formatInterval, formatLevel, formatP } from "../../document/numbers.js";
import type { Coefficients } from "../../engine/regression/standardize.js";
import type { TermName } from "./coefficients.js";
import { termLines } from "./ratios.js";
import { waldRow } from "./wald.js";

/** As `coefficientRows`, on the coefficients' own scale. */
export function differenceRows(terms: readonly TermName[], fit: Coefficients | undefined, level: number) {
  return terms.map(({ name }, j) => {
    const [estimate, variance] =
      !fit || fit.aliased[j]
        ? [Number.NaN, Number.NaN]
        : [fit.estimate[j], fit.covariance.values[j * terms.length + j]];
    return { term: name, ...waldRow(estimate, Math.sqrt(variance), level) };
  });
}

export interface Differences {
  label: string;
  rows: readonly (Estimate & { term: string })[];
}

/** A forest plot on a linear axis, with the series side by side. */
export function differenceForest(
  name: string,
  caption: string,
  measure: string,
  layout: Layout,
  series: readonly Differences[],
  level: number,
): Figure {
  const estimatesOf = (term?: string): ForestEstimate[] =>
    term === undefined
      ? [{ estimate: 0, lower: null, upper: null, cells: ["Reference"] }]
      : series.flatMap(({ rows }, k) =>
          rows
            .filter((row) => row.term === term)
            .map((row) => ({
              estimate: row.estimate,
              lower: row.lower,
              upper: row.upper,
              series: series.length > 1 ? k : undefined,
              cells: [formatInterval(row)],
            })),
        );
  return {
    kind: "figure",
    name,
    caption,
    alt: `Forest plot of each covariate's effect with its ${formatLevel(level)} interval.`,
    chart: {
      type: "forest",
      axis: { label: measure },
      reference: 0,
      columns: [`Estimate (${formatLevel(level)} CI)`],
      legend: series.length > 1 ? series.map(({ label }) => label) : undefined,
      rows: termLines(layout).map(({ label, role, term }) => ({
        label,
        role,
        estimates: role === "heading" ? [] : estimatesOf(term),
      })),
    },
  };
}

/** A table with a column of intervals, and of p-values where they have them, for each series. */
export function differenceTable(
  caption: string,
  layout: Layout,
  series: readonly (Differences & { rows: readonly { p?: number | null }[] })[],
  level: number,
): Table {
  const hasP = series.every(({ rows }) => "p" in rows[0]);
  const headings = [`Estimate (${formatLevel(level)} CI)`, ...(hasP ? ["p"] : [])];
  return {
    kind: "table",
    caption,
    columns: [
      { label: "Covariate", align: "left" },
      ...series.flatMap(({ label: span }) =>
        headings.map((label) => ({ label, align: "right" as const, span: series.length > 1 ? span : undefined })),
      ),
    ],
    rows: termLines(layout).map(({ label, role, term }) => {
      const cells = series.flatMap(({ rows }) => {
        const row = rows.find((one) => one.term === term) as (Estimate & { p?: number | null }) | undefined;
        return [row ? formatInterval(row) : "Reference", ...(hasP ? [row ? formatP(row.p) : ""] : [])];
      });
      return { cells: role === "heading" ? [label] : [label, ...cells], role };
    }),
  };
}
