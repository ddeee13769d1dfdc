import { z } from "zod";
import { binary } from "../../data/inputs/columns.js";
import { design, designLike } from "../../data/inputs/design.js";
import { fitLogistic } from "../../engine/regression/logistic.js";
import { sum } from "../../math/arrays.js";
import { defineMethod } from "../define.js";
import { inSentence } from "../shared/blocks.js";
import { coefficientRows, coefficientsShape, INTERCEPT, warnOfFit, warnOfLayout } from "../shared/coefficients.js";
import { caseCode, covariates, response } from "../shared/options.js";
import { forestPlot, ratioTable } from "../shared/ratios.js";
import { known, number } from "../tables.js";

/** What the method offers to later analyses. Its `scoring` reads a Design. */
export interface LogisticModel {
  /** The intercept first; 0 where aliased, NaN throughout if the fit did not converge. */
  coefficients: Float64Array;
}

export default defineMethod({
  title: "Logistic regression",
  summary: "How do covariates change the odds of a binary outcome?",
  options: z.strictObject({ response, case: caseCode, covariates: covariates.default([]) }),
  tables: {
    coefficients: coefficientsShape,
    fit: {
      about: "The cases (`events`) and the maximised log-likelihood.",
      keys: {},
      values: { events: known, logLik: number },
    },
  },

  inputs: (options) => ({ response: binary(options), design: design(options) }),
  scoring: ({ design }, _, key) => designLike(design.layout, key),

  run({ response, design }, { level }, context) {
    const fit = fitLogistic(design.x, response.isCase);
    const terms = [INTERCEPT, ...design.layout.terms];
    warnOfLayout(context, design.layout);
    warnOfFit(context, terms, fit, "separation: the covariates tell some cases from controls without error");
    context.offer({
      coefficients: fit.estimate.map((beta) => (fit.converged ? beta : Number.NaN)),
    } satisfies LogisticModel);
    return {
      coefficients: coefficientRows(terms, fit, level),
      fit: [{ events: sum(response.isCase), logLik: fit.converged ? fit.logLik : null }],
    };
  },

  present({ tables, inputs: { response, design }, options: { level } }) {
    const ratios = { rows: tables.coefficients, layout: design.layout, measure: "Odds ratio", level };
    const caption = `Odds ratios for ${inSentence(response.label)}: ${response.caseLabel}`;
    const table = ratioTable({ ...ratios, extra: [{ ...INTERCEPT, label: "Intercept (baseline odds)" }] }, caption);
    return design.layout.terms.length > 0 ? [table, forestPlot(ratios, caption)] : [table];
  },

  choices: ({ inputs: { response } }) => [
    `A case is a row in which ${inSentence(response.label)} is ${response.caseLabel}.`,
    "Intervals and p-values are Wald's, from the inverse information.",
  ],
});
