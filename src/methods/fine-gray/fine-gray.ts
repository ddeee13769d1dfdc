import { designLike } from "../../data/inputs/design.js";
import { fitCauseSpecific } from "../../engine/fine-gray/cause-specific.js";
import type { TimeTerm } from "../../engine/fine-gray/design.js";
import { type FineGrayFit, fitFineGray } from "../../engine/fine-gray/fit.js";
import { modelOf } from "../../engine/fine-gray/model.js";
import { waldTest } from "../../engine/regression/wald.js";
import { COMPETING, EVENT, groupsAmong, subsetOf } from "../../engine/survival/outcome.js";
import { maximum } from "../../math/arrays.js";
import type { Matrix } from "../../math/matrix.js";
import { type Context, defineMethod } from "../define.js";
import { coefficientRows, type TermName, warnOfFit, warnOfLayout } from "../shared/coefficients.js";
import { levelRows } from "../shared/subdistribution/levels.js";
import {
  kindOfData,
  modelledOutcome,
  outcomeCounts,
  varianceOf,
  warnOfData,
} from "../shared/subdistribution/sample.js";
import { timeTermsOf } from "../shared/subdistribution/time-effects.js";
import { subgroupRows } from "../shared/subgroups.js";
import { roundTimes } from "../shared/times.js";
import { chiSquaredRow } from "../shared/wald.js";
import { choices } from "./choices.js";
import { effectRows, residualTables } from "./diagnostics.js";
import { check, type Inputs, inputs, type Options, type Row } from "./inputs.js";
import { baselineRows, predictionTables } from "./predictions.js";
import { present } from "./present.js";
import { options, tables } from "./shape.js";

export default defineMethod({
  title: "Fine-Gray regression",
  summary: "How do covariates change the probability of one cause by a time, when other causes can come first?",
  options,
  tables,

  inputs,
  check,
  // It offers a FineGrayModel, which scores the `x` of this Design.
  scoring: ({ design }, _, key) => designLike(design.layout, key),

  async run(inputs, options, context) {
    const { outcome, design, censoringGroups } = inputs;
    const timeTerms = timeTermsOf(design.layout, options.timeEffects);
    const terms = [...design.layout.terms, ...timeTerms];
    const variance = varianceOf(options);
    const modelled = modelledOutcome(inputs);
    const fit = fitFineGray(modelled, design.x, { variance, censoringGroups, timeTerms });
    const refit = (rows: Int32Array, x: Matrix) =>
      fitFineGray(subsetOf(modelled, rows), x, {
        variance,
        censoringGroups: groupsAmong(censoringGroups, rows),
        timeTerms,
      });
    warnOfLayout(context, design.layout);
    warnOfFit(context, terms, fit, "as when a level, or one side of a step in time, has no events");
    warnOfData(context, inputs, fit, "the Cox model, with Breslow's method for ties");
    const lastTime = maximum(outcome.time);
    context.offer(modelOf(fit, lastTime));

    const times = options.times ?? roundTimes(lastTime, outcome.unit);
    const cox = options.causeSpecific ? causeSpecificModels(inputs, terms, timeTerms, context) : [];
    const coxFits = cox.map((model) => model.fit);
    return {
      coefficients: coefficientRows(terms, fit, options.level),
      tests: testRows(fit, inputs, options),
      baseline: baselineRows(fit, context),
      ...(await predictionTables({ fit, coxFits, times, lastTime }, inputs, options, context)),
      ...(fit.converged && {
        ...residualTables(fit, terms, context),
        levels: unlessEmpty(levelRows(fit, inputs, context)),
        effects: unlessEmpty(effectRows(fit, terms, timeTerms, times, options.level)),
      }),
      causeSpecific: unlessEmpty(
        cox.flatMap(({ cause, fit }) => coefficientRows(terms, fit, options.level).map((row) => ({ cause, ...row }))),
      ),
      ...subgroupRows(inputs.subgroups, { design, status: outcome.status, refit }, options.level, context),
      fit: [
        {
          ...outcomeCounts(inputs),
          logLik: fit.converged ? fit.logLik : null,
          nullLogLik: fit.nullLogLik,
          iterations: fit.iterations,
        },
      ],
    };
  },

  present,
  choices,
});

function unlessEmpty<Item>(rows: Item[]): Item[] | undefined {
  return rows.length > 0 ? rows : undefined;
}

function testRows(fit: FineGrayFit, inputs: Inputs, options: Options): Row<"tests">[] {
  const { covariates, terms } = inputs.design.layout;
  if (terms.length === 0) return [];
  const wald = (term: string, tested?: number[]) => ({ test: "wald", term, ...chiSquaredRow(waldTest(fit, tested)) });
  const timeTerms = [...fit.estimate.keys()].slice(terms.length);
  const hasLikelihood = varianceOf(options) === "model" && kindOfData(inputs) !== "weighted";
  const gain = fit.converged ? 2 * (fit.logLik - fit.nullLogLik) : Number.NaN;
  const ratioTest = chiSquaredRow({ statistic: gain, df: waldTest(fit).df });
  return [
    wald("(global)"),
    { test: "score", term: "(global)", ...chiSquaredRow(fit.scoreTest) },
    ...(hasLikelihood ? [{ test: "likelihood-ratio", term: "(global)", ...ratioTest }] : []),
    ...covariates.filter((covariate) => covariate.terms.length > 0).map(({ name, terms }) => wald(name, terms)),
    ...(timeTerms.length > 0 ? [wald("(time)", timeTerms)] : []),
  ];
}

/** The model of the cause, then that of the others if there are any. */
function causeSpecificModels({ outcome, design }: Inputs, terms: TermName[], timeTerms: TimeTerm[], context: Context) {
  const models = [
    { cause: outcome.cause?.code as string, status: EVENT, words: "the cause" },
    { cause: "other", status: COMPETING, words: "the other causes" },
  ];
  return models
    .filter(({ status }) => outcome.status.includes(status))
    .map(({ cause, status, words }) => {
      const fit = fitCauseSpecific(outcome, status, design.x, timeTerms);
      warnOfFit({ warn: (message) => context.warn(`Cause-specific model of ${words}: ${message}`) }, terms, fit);
      return { cause, fit };
    });
}
