import { formatPercent } from "../../../document/numbers.js";
import {
  fitTransformation,
  type NoFit,
  someRows,
  type TransformationData,
  type TransformationFit,
} from "../../../engine/missing-data/transformation/fit.js";
import { chengCovariance, coefficientInfluence } from "../../../engine/missing-data/transformation/variance.js";
import { type Coefficients, unscale } from "../../../engine/regression/standardize.js";
import { EVENT } from "../../../engine/survival/outcome.js";
import { productLimit } from "../../../engine/survival/product-limit.js";
import { riskTable } from "../../../engine/survival/risk-table.js";
import { AnalysisError } from "../../../faults/errors.js";
import { listOf } from "../../../faults/suggest.js";
import { countOf, indexes, maximum } from "../../../math/arrays.js";
import { histogram } from "../../../math/histogram.js";
import { crossProduct, type Matrix } from "../../../math/matrix.js";
import { type Context, defineMethod } from "../../define.js";
import { coefficientRows, warnOfFit, warnOfLayout } from "../../shared/coefficients.js";
import { differenceRows } from "../../shared/differences.js";
import { factorsOf, missingRows } from "../counts.js";
import { missingnessFit, separationMessage, warnOfAliased, warnOfWeight } from "../missingness.js";
import { bootstrap } from "./bootstrap.js";
import { curveTables } from "./curves.js";
import { choices, present } from "./present.js";
import { check, type Inputs, inputs, type Options, options, tables } from "./shape.js";

const MANY_SURVIVE = 0.2;

export default defineMethod({
  title: "Linear transformation model",
  summary:
    "How do covariates shift survival, on the scale of hazards, odds or probits, also when some outcomes are missing?",
  options,
  tables,
  inputs,
  check,

  async run(inputs, options, context) {
    const { recorded, design, missingness } = inputs;
    const { terms } = design.layout;
    const all = dataOf(inputs, options);
    const missing = design.x.rows - recorded.present.length;
    const byEstimator = { ipw: all, "complete-case": missing > 0 ? someRows(all, recorded.present) : all };
    const data = byEstimator[options.estimator];
    const fit = fitTransformation(data);
    if ("failure" in fit) throw new AnalysisError(whyNoFit(fit, inputs, missing > 0 && options.estimator === "ipw"));
    const influence = coefficientInfluence(fit);
    const sandwich = coefficientsOf(fit, crossProduct(influence));
    const resampled =
      options.variance === "bootstrap" ? await bootstrap(data, sandwich, inputs, options, context) : undefined;
    const coefficients =
      resampled?.coefficients ?? (options.variance === "cheng" ? cheng(fit, inputs, context) : sandwich);

    const finalSurvival = productLimit(riskTable(recorded.value)).at(-1) as number;
    const maxWeight = maximum(fit.weights);
    warnOfLayout(context, design.layout);
    warnOfFit(context, terms, coefficients);
    if (fit.recording) warnOfAliased(context, "missingnessModel", fit.recording, missingness.layout);
    warnOfWeight(context, maxWeight, "Try a smaller `missingnessModel`, or `estimator: complete-case`.");
    if (finalSurvival > MANY_SURVIVE) {
      context.warn(
        `Survival is still ${formatPercent(finalSurvival, 0)}% at the end of follow-up. Pairs who both outlive it are never ordered, so the coefficients are biased towards 0. \`cox\` has no such bias.`,
      );
    }
    const isRecorded = Uint8Array.from(all.outcome.time, (time) => Number(!Number.isNaN(time)));
    const comparison = () =>
      Object.entries(byEstimator).flatMap(([estimator, own]) => {
        const other = own === data ? fit : fitTransformation(own);
        if ("failure" in other)
          context.warn(`The comparison lacks the estimator ${estimator}. ${whyNoFit(other, inputs, false)}`);
        const found =
          "failure" in other
            ? undefined
            : other === fit
              ? sandwich
              : coefficientsOf(other, crossProduct(coefficientInfluence(other)));
        return differenceRows(terms, found, options.level).map((row) => ({ estimator, ...row }));
      });
    return {
      coefficients:
        options.link === "probit"
          ? differenceRows(terms, coefficients, options.level)
          : coefficientRows(terms, coefficients, options.level),
      ...curveTables(fit, influence, inputs, options, context),
      ...resampled?.tables,
      ...(missing > 0 && {
        comparison: comparison(),
        missingness: missingnessFit(missingness.layout, missingness.x, isRecorded, options.level).rows,
        missing: missingRows(factorsOf(design, missingness), indexes(isRecorded.length), isRecorded),
        weights: histogram(
          fit.weights.filter((weight) => weight > 0),
          20,
        ),
      }),
      fit: [
        {
          missing,
          events: countOf(recorded.value.status, EVENT),
          maxWeight,
          finalSurvival,
          iterations: fit.iterations,
        },
      ],
    };
  },

  present,
  choices,
});

function dataOf(
  { recorded: { present, value }, design, missingness, censoringGroups }: Inputs,
  { link }: Options,
): TransformationData {
  const outcome = { time: new Float64Array(design.x.rows).fill(Number.NaN), status: new Uint8Array(design.x.rows) };
  for (const [k, i] of present.entries()) [outcome.time[i], outcome.status[i]] = [value.time[k], value.status[k]];
  return {
    outcome,
    x: design.x,
    missingness: missingness.x,
    censoringGroups: { index: censoringGroups.index, count: censoringGroups.count },
    link,
  };
}

function whyNoFit(fit: NoFit, { missingness }: Inputs, isWeighted: boolean): string {
  if (fit.failure === "separation") return separationMessage("missingnessModel", fit.columns, missingness.layout);
  const how = fit.failure === "diverged" ? "the coefficients run to infinity" : "50 iterations did not find one";
  const cure = isWeighted
    ? "Try `estimator: complete-case`, a smaller `missingnessModel`, or fewer covariates."
    : "Try fewer covariates, or merge levels.";
  return `The estimating equations have no root: ${how}, as when one group's failures all come before another's, or a weight is large. ${cure}`;
}

function coefficientsOf(fit: TransformationFit, covariance: Matrix): Coefficients {
  const { beta, aliased, iterations } = fit;
  return unscale(
    { estimate: beta, covariance, aliased, infinite: aliased.map(() => false), converged: true, iterations },
    fit,
  );
}

function cheng(fit: TransformationFit, { design }: Inputs, context: Context): Coefficients {
  const covariance = chengCovariance(fit);
  const unusable = design.layout.terms.filter(
    (_, j) => !fit.aliased[j] && !(covariance.values[j * (covariance.columns + 1)] > 0),
  );
  if (unusable.length > 0)
    context.warn(
      `Cheng's variance is not positive for ${listOf(unusable.map(({ name }) => name))}. Use \`variance: sandwich\`.`,
    );
  return coefficientsOf(fit, covariance);
}
