import { type Categories, categories } from "../../data/inputs/columns.js";
import type { Design } from "../../data/inputs/design.js";
import { all, type Input } from "../../data/inputs/input.js";
import type { Rows } from "../../data/rows.js";
import { formatCount } from "../../document/numbers.js";
import type { Coefficients } from "../../engine/regression/standardize.js";
import { waldTest } from "../../engine/regression/wald.js";
import { EVENT } from "../../engine/survival/outcome.js";
import { quote } from "../../faults/suggest.js";
import { countOf, gather, indexesWhere } from "../../math/arrays.js";
import { gatherRows, type Matrix, tabulateMatrix } from "../../math/matrix.js";
import type { Context } from "../define.js";
import { known, testColumns, text } from "../tables.js";
import { coefficientsShape } from "./coefficients.js";
import { columns } from "./options.js";
import { chiSquaredRow, ratioRow } from "./wald.js";

export const subgroups = columns
  .optional()
  .describe("Columns within whose levels the first covariate's effect is shown, each with a test of interaction.");

export const subgroupTables = {
  subgroups: {
    about: "A term of the first covariate, from the model refitted to one level of a column of `subgroups`.",
    keys: { variable: text, level: text, term: text },
    values: { n: known, events: known, ...coefficientsShape.values },
  },
  interactions: {
    about: "Wald's test that the first covariate's effect is the same at all levels of a column of `subgroups`.",
    keys: { variable: text },
    values: testColumns,
  },
} as const;

export const SUBGROUP_CHOICE =
  "Each subgroup's ratio comes from the model refitted to that subgroup. The interaction test is Wald's, in the model with the subgroup and its interaction with the first covariate added; it is not adjusted for the number of subgroups.";

const MOST_LEVELS = 30;

/** A row that lacks one of these columns stays in the main analysis. */
export function subgroupsInput(names: readonly string[] = []): Input<Categories[]> {
  return all(names.map((name, k) => categories(name, ["subgroups", k], { optional: true })));
}

/** `varying` names the covariates whose effects change with time. */
export function checkSubgroups(
  factors: readonly Categories[],
  { layout }: Design,
  rows: Rows,
  varying: readonly string[] = [],
): void {
  if (factors.length === 0) return;
  const [first, ...others] = layout.covariates;
  if (!first)
    rows.fail(
      "subgroups",
      "Subgroups show the effect of the first covariate. Add `covariates`, with the treatment first.",
    );
  const [variable] = first.variables;
  if (
    first.variables.length > 1 ||
    others.some(({ variables }) => variables.includes(variable)) ||
    varying.includes(first.name)
  ) {
    rows.fault(
      "subgroups",
      `${quote(first.name)} is in an interaction or changes with time, so it has no one effect to show. Give the subgroups an analysis of their own.`,
    );
  }
  for (const [k, { name, levels }] of factors.entries()) {
    if (name === first.name || factors.findIndex((other) => other.name === name) < k) {
      rows.fault(["subgroups", k], `${quote(name)} is the first covariate, or is named twice. Remove it here.`);
    } else if (levels.length > MOST_LEVELS) {
      rows.fault(
        ["subgroups", k],
        `${quote(name)} has ${levels.length} values, and the limit is ${MOST_LEVELS}. Group them with \`derive\`, as in \`older: age >= 65\`.`,
      );
    }
  }
}

interface Regression {
  design: Design;
  status: Uint8Array;
  /** Fits the analysis's model to these rows, whose covariates are `x`: the design's columns, and perhaps more after them. */
  refit(rows: Int32Array, x: Matrix): Coefficients;
}

export function subgroupRows(factors: readonly Categories[], regression: Regression, level: number, context: Context) {
  if (factors.length === 0) return {};
  for (const { name, index } of factors) {
    const lacking = countOf(index, -1);
    if (lacking > 0)
      context.warn(
        `${name} is missing in ${formatCount(lacking, "row")}, which its subgroups and its test of interaction leave out.`,
      );
  }
  return {
    subgroups: factors.flatMap((factor) =>
      factor.levels.flatMap((_, k) => effectsWithin(factor, k, regression, level, context)),
    ),
    interactions: factors.map((factor) => {
      const test = interactionTest(factor, regression);
      if (Number.isNaN(test.statistic))
        context.warn(
          `The interaction with ${factor.name} cannot be tested: too few of its subgroups have an estimate.`,
        );
      return { variable: factor.name, ...chiSquaredRow(test) };
    }),
  };
}

function effectsWithin(
  { name, levels, index }: Categories,
  k: number,
  { design, status, refit }: Regression,
  level: number,
  context: Context,
) {
  const { layout, values } = design;
  const {
    terms,
    variables: [variable],
  } = layout.covariates[0];
  const rows = indexesWhere(index.length, (i) => index[i] === k);
  const events = countOf(gather(status, rows), EVENT);
  // Without the reference level, a fit would silently compare the others with one of themselves.
  const hasReference = !layout.variables[variable].levels || rows.some((i) => values[variable][i] === 0);
  const fit = events > 0 && hasReference ? refit(rows, gatherRows(design.x, rows)) : undefined;
  return terms.map((j) => {
    const term = layout.terms[j].name;
    const isEstimable = fit?.converged && !fit.aliased[j] && !fit.infinite[j];
    if (!isEstimable)
      context.warn(
        `${term} has no estimate where ${name} is ${levels[k].code}: a level that it compares has no rows or no events there.`,
      );
    const [estimate, variance] = isEstimable
      ? [fit.estimate[j], fit.covariance.values[j * (fit.covariance.columns + 1)]]
      : [Number.NaN, Number.NaN];
    return {
      variable: name,
      level: levels[k].code,
      term,
      n: rows.length,
      events,
      ...ratioRow(estimate, Math.sqrt(variance), level),
    };
  });
}

/** The design gains an indicator of each level but the first, then each of those times each term of the first covariate. */
function interactionTest({ levels, index }: Categories, { design: { x, layout }, status, refit }: Regression) {
  const rows = indexesWhere(index.length, (i) => index[i] >= 0);
  const { terms } = layout.covariates[0];
  const indicators = levels.length - 1;
  if (indicators < 1 || !rows.some((i) => status[i] === EVENT)) return { statistic: Number.NaN, df: 0 };
  const firstProduct = x.columns + indicators;
  const wider = tabulateMatrix(rows.length, firstProduct + indicators * terms.length, (r, j) => {
    const start = rows[r] * x.columns;
    if (j < x.columns) return x.values[start + j];
    const added = j - x.columns;
    const factor = j < firstProduct ? 1 : x.values[start + terms[Math.floor(added / indicators) - 1]];
    return index[rows[r]] === (added % indicators) + 1 ? factor : 0;
  });
  return waldTest(
    refit(rows, wider),
    Array.from({ length: wider.columns - firstProduct }, (_, j) => firstProduct + j),
  );
}
