import type { Layout } from "../../data/layout.js";
import type { Coefficients } from "../../engine/regression/standardize.js";
import { listOf } from "../../faults/suggest.js";
import type { Context } from "../define.js";
import { number, type RowOf, text } from "../tables.js";
import { ratioRow } from "./wald.js";

export const coefficientsShape = {
  about: "A coefficient, its Wald test, and its exponential `ratio`, which `lower` and `upper` bound.",
  keys: { term: text },
  values: { estimate: number, se: number, statistic: number, p: number, ratio: number, lower: number, upper: number },
} as const;

export type CoefficientRow = RowOf<typeof coefficientsShape>;

export interface TermName {
  name: string;
  label: string;
}

export const INTERCEPT: TermName = { name: "(intercept)", label: "Intercept" };

/** An aliased coefficient has no values, an infinite one no error, and a fit that did not converge nothing at all. */
export function coefficientRows(terms: readonly TermName[], fit: Coefficients, level: number): CoefficientRow[] {
  return terms.map(({ name }, j) => {
    const estimate = fit.converged && !fit.aliased[j] ? fit.estimate[j] : Number.NaN;
    const se =
      Number.isNaN(estimate) || fit.infinite[j] ? Number.NaN : Math.sqrt(fit.covariance.values[j * terms.length + j]);
    return { term: name, ...ratioRow(estimate, se, level) };
  });
}

/** Says why `coefficientRows` has gaps. `why` is what makes a coefficient infinite in this model. */
export function warnOfFit(
  context: Pick<Context, "warn">,
  terms: readonly TermName[],
  fit: Coefficients,
  why = "as when a level has no events",
): void {
  if (!fit.converged) {
    context.warn(
      `The fit did not converge in ${fit.iterations} iterations, so it gives no estimates. Try fewer covariates.`,
    );
    return;
  }
  const aliased = terms.filter((_, j) => fit.aliased[j]).map(({ name }) => name);
  if (aliased.length > 0) {
    const reason = "is constant where it counts, or a combination of earlier terms";
    context.warn(
      `No coefficient can be estimated for ${listOf(aliased)}: ${aliased.length > 1 ? "each" : "it"} ${reason}.`,
    );
  }
  for (const { name } of terms.filter((_, j) => fit.infinite[j])) {
    context.warn(
      `The coefficient of ${name} runs to infinity (${why}). Its estimate shows only the direction, and it has no interval. Merge levels or drop the term.`,
    );
  }
}

/** A categorical covariate with one level gives no term, and would vanish from the table unremarked. */
export function warnOfLayout(context: Pick<Context, "warn">, { variables }: Layout): void {
  for (const { name, levels } of variables) {
    if (levels?.length === 1)
      context.warn(`${name} is ${levels[0].code} in every analysed row, so it has no coefficient.`);
  }
}
