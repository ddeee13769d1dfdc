import type { Layout } from "../../../data/layout.js";
import type { Rows } from "../../../data/rows.js";
import type { TimeTerm } from "../../../engine/fine-gray/design.js";
import { quote, suggest } from "../../../faults/suggest.js";
import type { TermName } from "../coefficients.js";
import { checkFunctionOfTime, functionOfTime, withoutSpaces } from "../time-functions.js";

/** A spec's `timeEffects`: a covariate, then expressions in `t`. */
type TimeEffects = Readonly<Record<string, readonly string[]>>;

function covariateOf({ covariates }: Layout, name: string) {
  return covariates.find((covariate) => withoutSpaces(covariate.name) === withoutSpaces(name));
}

/** Each expression times each column of its covariate, named as `group=2:t>1`. */
export function timeTermsOf(layout: Layout, effects: TimeEffects = {}): (TimeTerm & TermName)[] {
  return Object.entries(effects).flatMap(([name, expressions]) =>
    expressions.flatMap((expression) =>
      (covariateOf(layout, name)?.terms ?? []).map((column) => ({
        column,
        at: (times: Float64Array) => functionOfTime(expression, times),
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
      else checkFunctionOfTime(rows, key, expression, times);
    }
  }
}
