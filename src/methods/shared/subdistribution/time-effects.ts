import { numberColumn } from "../../../data/column.js";
import { evaluateNumbers } from "../../../data/expression/evaluate.js";
import { columnsOf, ExpressionError, parseExpression } from "../../../data/expression/parse.js";
import type { Layout } from "../../../data/layout.js";
import { Names } from "../../../data/names.js";
import type { Key, Rows } from "../../../data/rows.js";
import { formatGiven } from "../../../document/numbers.js";
import type { TimeTerm } from "../../../engine/fine-gray/design.js";
import { quote, suggest } from "../../../faults/suggest.js";
import type { TermName } from "../coefficients.js";

/** A spec's `timeEffects`: a covariate, then expressions in `t`. */
export type TimeEffects = Readonly<Record<string, readonly string[]>>;

const withoutSpaces = (text: string) => text.replace(/\s/g, "");

function covariateOf({ covariates }: Layout, name: string) {
  return covariates.find((covariate) => withoutSpaces(covariate.name) === withoutSpaces(name));
}

function valuesAt(expression: string, times: Float64Array): Float64Array {
  const columns = new Names([["t", numberColumn(times)]]);
  return evaluateNumbers(parseExpression(expression), { rowCount: times.length, columns });
}

/** Each expression times each column of its covariate, named as `group=2:t>1`. */
export function timeTermsOf(layout: Layout, effects: TimeEffects = {}): (TimeTerm & TermName)[] {
  return Object.entries(effects).flatMap(([name, expressions]) =>
    expressions.flatMap((expression) =>
      (covariateOf(layout, name)?.terms ?? []).map((column) => ({
        column,
        at: (times: Float64Array) => valuesAt(expression, times),
        name: `${layout.terms[column].name}:${withoutSpaces(expression)}`,
        label: `${layout.terms[column].label} × ${/^[\w^.]+(\(.*\))?$/.test(expression) ? expression : `(${expression})`}`,
      })),
    ),
  );
}

/** Tells of names that are not covariates, and of expressions that are wrong or not finite at one of `times`. */
export function checkTimeEffects(rows: Rows, layout: Layout, effects: TimeEffects, times: Float64Array): void {
  const names = layout.covariates.map(({ name }) => name);
  for (const [name, expressions] of Object.entries(effects)) {
    if (!covariateOf(layout, name)) {
      rows.fault(["timeEffects", name], `${quote(name)} is not a covariate. ${suggest(name, names, "covariates")}`);
    }
    for (const [k, expression] of expressions.entries()) {
      const key = ["timeEffects", name, k];
      const isRepeated = expressions.map(withoutSpaces).indexOf(withoutSpaces(expression)) < k;
      if (isRepeated) rows.fault(key, `${quote(expression)} is given twice for ${quote(name)}. Remove one.`);
      else checkExpression(rows, key, expression, times);
    }
  }
}

function checkExpression(rows: Rows, key: Key, expression: string, times: Float64Array): void {
  try {
    if (columnsOf(parseExpression(expression)).join() !== "t") {
      rows.fault(key, `${quote(expression)} must be a function of the time \`t\` alone, such as log(t) or t > 365.`);
      return;
    }
    const bad = valuesAt(expression, times).findIndex((value) => !Number.isFinite(value));
    if (bad < 0) return;
    const cure = "Choose a function that is finite at every event time, such as log(t + 1) for log(t).";
    rows.fault(key, `${quote(expression)} is not finite at the event time ${formatGiven(times[bad])}. ${cure}`);
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    rows.fault(key, `In ${quote(expression)}: ${error.message}`);
  }
}
