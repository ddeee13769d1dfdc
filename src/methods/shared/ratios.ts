import type { Layout } from "../../data/layout.js";
import type { Figure, Table } from "../../document/blocks.js";
import type { ForestEstimate } from "../../document/chart.js";
import { formatLevel, formatNumber, formatP, formatRatio } from "../../document/numbers.js";
import type { CoefficientRow, TermName } from "./coefficients.js";

/** The coefficients of a regression, as its table and forest plot need them. */
export interface Ratios {
  rows: readonly CoefficientRow[];
  layout: Layout;
  /** Terms beyond the layout's, such as effects of time. They come last. */
  extra?: readonly TermName[];
  /** `Hazard ratio`. */
  measure: string;
  level: number;
}

/** A line of a table of coefficients: a term, the heading of a categorical covariate, or its reference level. */
export interface TermLine {
  label: string;
  role?: "heading" | "item";
  term?: string;
}

export function termLines({ variables, covariates, terms }: Layout, extra: readonly TermName[] = []): TermLine[] {
  const plain = ({ name, label }: TermName): TermLine => ({ label, term: name });
  const lines = covariates.flatMap((covariate): TermLine[] => {
    const levels = covariate.variables.length === 1 ? variables[covariate.variables[0]].levels : undefined;
    if (!levels) return covariate.terms.map((j) => plain(terms[j]));
    const items = levels.map(
      ({ label }, k): TermLine => ({ label, role: "item", term: terms[covariate.terms[k - 1]]?.name }),
    );
    return [{ label: covariate.label, role: "heading" }, ...items];
  });
  return [...lines, ...extra.map(plain)];
}

export function ratioTable({ rows, layout, extra, measure, level }: Ratios, caption: string): Table {
  const byTerm = new Map(rows.map((row) => [row.term, row]));
  const headings = ["Coefficient", "Standard error", `${measure} (${formatLevel(level)} CI)`, "p"];
  return {
    kind: "table",
    caption,
    columns: [{ label: "Covariate", align: "left" }, ...headings.map((label) => ({ label, align: "right" as const }))],
    rows: termLines(layout, extra).map(({ label, role, term }) => {
      if (role === "heading") return { cells: [label], role };
      const row = byTerm.get(term ?? "");
      if (!row) return { cells: [label, "", "", "Reference", ""], role };
      return {
        cells: [label, formatNumber(row.estimate), formatNumber(row.se), formatRatio(row), formatP(row.p)],
        role,
      };
    }),
    footnotes: [
      ...(layout.covariates.some(({ variables }) => variables.some((v) => !layout.variables[v].levels))
        ? ["The ratio of a numeric covariate is for one unit more."]
        : []),
      ...(rows.some(({ lower }) => lower === null) ? ["NE: not estimable."] : []),
    ],
  };
}

/** With `series`, the ratios of several models side by side, in place of `rows`. */
export function forestPlot(
  { rows, layout, extra, measure, level }: Ratios,
  caption: string,
  series?: readonly { label: string; rows: readonly CoefficientRow[] }[],
): Figure {
  const estimatesOf = (term: string) =>
    (series ?? [{ rows }]).flatMap((model, k): ForestEstimate[] => {
      const row = model.rows.find((candidate) => candidate.term === term);
      if (!row) return [];
      const estimate = row.lower === null ? null : row.ratio;
      return [
        {
          estimate,
          lower: row.lower,
          upper: row.upper,
          series: series && k,
          cells: [formatRatio(row), formatP(row.p)],
        },
      ];
    });
  const reference = { estimate: 1, lower: null, upper: null, cells: ["Reference", ""] };
  return {
    kind: "figure",
    name: "forest",
    caption,
    alt: `Forest plot: each covariate's ${measure.toLowerCase()} with its ${formatLevel(level)} interval, on a logarithmic axis.`,
    chart: {
      type: "forest",
      axis: { label: measure, scale: "log" },
      reference: 1,
      columns: [`Ratio (${formatLevel(level)} CI)`, "p"],
      legend: series?.map(({ label }) => label),
      rows: termLines(layout, extra).map(({ label, role, term }) => ({
        label,
        role,
        estimates: role === "heading" ? [] : term === undefined ? [reference] : estimatesOf(term),
      })),
    },
  };
}
