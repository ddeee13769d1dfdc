import { designLike } from "../../data/inputs/design.js";
import { mapInput } from "../../data/inputs/input.js";
import { type FineGrayFit, fitFineGray } from "../../engine/fine-gray/fit.js";
import { modelOf } from "../../engine/fine-gray/model.js";
import { waldTest } from "../../engine/regression/wald.js";
import { groupsAmong, subsetOf } from "../../engine/survival/outcome.js";
import { maximum } from "../../math/arrays.js";
import type { Matrix } from "../../math/matrix.js";
import { gatherRows } from "../../math/matrix.js";
import { defineMethod } from "../define.js";
import { coefficientRows, warnOfFit, warnOfLayout } from "../shared/coefficients.js";
import { levelRows } from "../shared/subdistribution/levels.js";
import {
  changingTerms,
  kindOfData,
  modelledOutcome,
  outcomeCounts,
  varianceOf,
  warnOfData,
} from "../shared/subdistribution/sample.js";
import { subgroupRows } from "../shared/subgroups.js";
import { roundTimes } from "../shared/times.js";
import { chiSquaredRow } from "../shared/wald.js";
import { causeSpecificModels } from "./cause-specific.js";
import { choices } from "./choices.js";
import { effectRows, residualTables } from "./diagnostics.js";
import { check, type Inputs, inputs, type Row } from "./inputs.js";
import { baselineRows, predictionTables } from "./predictions.js";
import { present } from "./present.js";
import { type Options, options, tables } from "./shape.js";

export default defineMethod({
  title: "Fine-Gray regression",
  summary: "How do covariates change the probability of one cause by a time, when other causes can come first?",
  options,
  tables,

  inputs,
  check,
  // It offers a FineGrayModel, which scores the `x` of this Design.
  scoring: ({ design, timeCovariates }, _, key) =>
    mapInput(designLike(design.layout, key), (scored, rows) =>
      timeCovariates
        ? rows.fail(key, "A model with `timeCovariates` gives no fixed marker. Name one without them.")
        : scored,
    ),

  async run(inputs, options, context) {
    const { outcome, design, censoringGroups } = inputs;
    const { names, timeTerms, external } = changingTerms(inputs, options);
    const terms = [...design.layout.terms, ...names];
    const settings = { variance: varianceOf(options), timeTerms, mayInterpolate: true };
    const modelled = modelledOutcome(inputs);
    const fit = fitFineGray(modelled, design.x, { ...settings, censoringGroups, external });
    const refit = (rows: Int32Array, x: Matrix) =>
      fitFineGray(subsetOf(modelled, rows), x, {
        ...settings,
        censoringGroups: groupsAmong(censoringGroups, rows),
        external: external && { ...external, sources: gatherRows(external.sources, rows) },
      });
    warnOfLayout(context, design.layout);
    warnOfFit(context, terms, fit, "as when a level, or one side of a step in time, has no events");
    warnOfData(context, inputs, fit, "the Cox model, with Breslow's method for ties");
    const lastTime = maximum(outcome.time);
    context.offer(modelOf(fit, lastTime));

    const times = options.times ?? roundTimes(lastTime, outcome.unit);
    const cox = options.causeSpecific ? causeSpecificModels(inputs, options, context) : [];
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
      causeSpecific: unlessEmpty(cox.flatMap(({ rows }) => rows)),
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
  if (fit.estimate.length === 0) return [];
  const wald = (term: string, tested?: number[]) => ({ test: "wald", term, ...chiSquaredRow(waldTest(fit, tested)) });
  const timeTerms = fit.design.timeColumns.map((_, j) => terms.length + j);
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
