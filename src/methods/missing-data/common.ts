import type { Design, Profile } from "../../data/inputs/design.js";
import type { Layout, Variable } from "../../data/layout.js";
import type { Figure, Table } from "../../document/blocks.js";
import type { ForestEstimate } from "../../document/chart.js";
import {
  type Estimate,
  formatFixed,
  formatInterval,
  formatLevel,
  formatNumber,
  formatP,
  formatPercent,
} from "../../document/numbers.js";
import { fitLogistic } from "../../engine/regression/logistic.js";
import type { Multinomial } from "../../engine/regression/multinomial.js";
import type { Coefficients } from "../../engine/regression/standardize.js";
import { listOf } from "../../faults/suggest.js";
import { type Matrix, weightedRowSum } from "../../math/matrix.js";
import type { Context } from "../define.js";
import { plainTable } from "../shared/blocks.js";
import { coefficientRows, INTERCEPT, type TermName } from "../shared/coefficients.js";
import { termLines } from "../shared/ratios.js";
import { waldRow } from "../shared/wald.js";
import { known, number, type RowOf, text } from "../tables.js";

export const profilesMeaning =
  "Whom to predict for: a name, then a value for each covariate. By default `baseline`, where every term is 0, and `mean`, at the terms' means.";

export function profilesOf({ profiles, x }: Design): Profile[] {
  if (profiles.length > 0) return profiles;
  const baseline = {
    name: "baseline",
    x: new Float64Array(x.columns),
    description: x.columns > 0 ? "every term 0" : "",
  };
  if (x.columns === 0) return [baseline];
  return [
    baseline,
    {
      name: "mean",
      x: weightedRowSum(x, new Float64Array(x.rows).fill(1 / x.rows)),
      description: "every term at its mean",
    },
  ];
}

export function profileFootnotes(design: Design): string[] {
  return profilesOf(design).flatMap(({ name, description }) => (description ? [`${name}: ${description}.`] : []));
}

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

export const missingnessShape = (what: string) =>
  ({
    about: `The logistic model of the chance that ${what}: its log odds.`,
    keys: { term: text },
    values: { estimate: number, se: number, statistic: number, p: number },
  }) as const;

export function missingnessFit({ terms }: Layout, x: Matrix, isKnown: Uint8Array, level: number) {
  const fit = fitLogistic(x, isKnown);
  return { fit, rows: coefficientRows([INTERCEPT, ...terms], fit, level) };
}

export function missingnessTable(
  rows: RowOf<ReturnType<typeof missingnessShape>>[],
  { terms }: Layout,
  what: string,
): Table {
  const labels = [INTERCEPT, ...terms].map(({ label }) => label);
  const lines = rows.map(({ estimate, se, p }, j) => [labels[j], formatNumber(estimate), formatNumber(se), formatP(p)]);
  return plainTable(`Log odds that ${what}`, ["Term", "Coefficient", "Standard error", "p"], lines);
}

function termNames(columns: readonly number[], { terms }: Layout): string {
  const named = columns.filter((j) => j > 0).map((j) => terms[j - 1].name);
  return listOf(named.length > 0 ? named : [INTERCEPT.name]);
}

/** Why a model of what is missing has no fit. `columns` count its intercept. */
export function separationMessage(key: string, columns: readonly number[], layout: Layout): string {
  return `In \`${key}\`, ${termNames(columns, layout)} tells the classes apart without error, as when nothing, or everything, is observed in a group. Leave it out of \`${key}\`.`;
}

export function warnOfAliased(context: Context, key: string, { aliased }: Multinomial, layout: Layout): void {
  if (aliased.length > 0)
    context.warn(
      `\`${key}\` leaves out ${termNames(aliased, layout)}, which is constant or a combination of earlier terms.`,
    );
}

export const LARGE_WEIGHT = 10;

export function warnOfWeight(context: Context, largest: number, cure: string): void {
  if (largest > LARGE_WEIGHT)
    context.warn(`One row has the weight ${formatNumber(largest)}, so the result leans on few rows. ${cure}`);
}

export const missingShape = (what: string) =>
  ({
    about: `How many ${what}: in \`all\`, and at each level of each categorical covariate.`,
    keys: { variable: text, level: text },
    values: { n: known, missing: known },
  }) as const;

type Factor = { variable: Variable; index: ArrayLike<number> };

/** The categorical variables of some designs, each once. */
export function factorsOf(...designs: (Design | undefined)[]): Factor[] {
  const all = designs.flatMap(
    (design) => design?.layout.variables.map((variable, v) => ({ variable, index: design.values[v] })) ?? [],
  );
  return all.filter(
    ({ variable }, k) => variable.levels && all.findIndex((other) => other.variable.name === variable.name) === k,
  );
}

/** Counts among `rows`, of which those with `isKnown[k] === 0` are missing. */
export function missingRows(factors: readonly Factor[], rows: Int32Array, isKnown: Uint8Array) {
  const count = (variable: string, level: string, isIn: (row: number) => boolean) => {
    const among = isKnown.filter((_, k) => isIn(rows[k]));
    return { variable, level, n: among.length, missing: among.filter((value) => value === 0).length };
  };
  return [
    count("all", "all", () => true),
    ...factors.flatMap(
      ({ variable, index }) =>
        variable.levels?.map(({ code }, l) => count(variable.name, code, (i) => index[i] === l)) ?? [],
    ),
  ];
}

export function missingTable(
  caption: string,
  counted: string,
  rows: RowOf<ReturnType<typeof missingShape>>[],
  factors: readonly Factor[],
): Table {
  const labels = [
    "All",
    ...factors.flatMap(({ variable }) => variable.levels?.map(({ label }) => `${variable.label}: ${label}`) ?? []),
  ];
  const lines = rows.map(({ n, missing }, k) => [
    labels[k],
    formatFixed(n, 0),
    n > 0 ? `${formatFixed(missing, 0)} (${formatPercent(missing / n)})` : "0",
  ]);
  return plainTable(caption, ["Group", counted, "Missing, n (%)"], lines);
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
