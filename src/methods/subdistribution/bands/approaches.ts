import { formatCount, formatGiven } from "../../../document/numbers.js";
import { type FineGrayFit, fitFineGray } from "../../../engine/fine-gray/fit.js";
import { type Coefficients, unscale } from "../../../engine/regression/standardize.js";
import { type BandRange, bandRange } from "../../../engine/resampling/multiplier.js";
import { type CensoringLaw, fitCensoring } from "../../../engine/subdistribution/bands/censoring-models.js";
import { BATCH, fitImputations, imputeBatch, incompleteData } from "../../../engine/subdistribution/bands/completed.js";
import { bootstrapDraws, incidencesAt, wildDraws } from "../../../engine/subdistribution/bands/draws.js";
import { poolCoefficients, poolCurves } from "../../../engine/subdistribution/bands/pool.js";
import { CENSORED, COMPETING, type Survival } from "../../../engine/survival/outcome.js";
import { AnalysisError } from "../../../faults/errors.js";
import { listOf } from "../../../faults/suggest.js";
import { countOf, maximum } from "../../../math/arrays.js";
import type { Matrix } from "../../../math/matrix.js";
import type { Context } from "../../define.js";
import { modelledOutcome, profilesOf, type Sample } from "../../shared/subdistribution/sample.js";
import type { Options } from "./shape.js";

const FEW_CENSORINGS = 5;

/** What an approach finds. */
export interface Resampled {
  coefficients: Coefficients;
  /** The event times, and a row of the incidence at them for each profile. */
  times: Float64Array;
  estimate: Matrix;
  range: BandRange;
  /** For each resample, each profile's largest deviation. */
  draws: Float64Array[];
  imputations: number;
  law?: CensoringLaw;
}

type Approach = (inputs: Sample, options: Options, context: Context) => Promise<Resampled>;

/** The fit that an approach starts from. Nothing can be resampled around an infinite coefficient. */
function startingFit(inputs: Sample, outcome: Survival, options: Options, variance: "model" | "sandwich") {
  const fit: FineGrayFit = fitFineGray(outcome, inputs.design.x, { variance });
  if (!fit.converged) throw new AnalysisError("The Fine-Gray model did not converge. Try fewer covariates.");
  const infinite = inputs.design.layout.terms.filter((_, j) => fit.infinite[j]).map(({ name }) => name);
  if (infinite.length > 0) {
    throw new AnalysisError(
      `The coefficient of ${listOf(infinite)} runs to infinity, as when a level has no events, so there is no band. Merge levels or drop the term.`,
    );
  }
  const { times, events } = fit.design.sets;
  return { fit, times, range: bandRange(times, events, options), profiles: profilesOf(inputs).map(({ x }) => x) };
}

const wild: Approach = async (inputs, options, context) => {
  const { fit, times, range, profiles } = startingFit(inputs, modelledOutcome(inputs), options, "model");
  const estimate = incidencesAt(fit, profiles, times);
  const fits = [{ seed: 0, beta: fit.moments.beta, covariance: fit.standardized.covariance }];
  const task = { data: incompleteData(fit, profiles), fits, subset: 1, estimate, range };
  const draws = await context.repeat(wildDraws, task, options.resamples, "wild");
  return { coefficients: fit, times, estimate, range, draws, imputations: 0 };
};

const bootstrap: Approach = async (inputs, options, context) => {
  const { time, status } = inputs.outcome;
  const { fit, times, range, profiles } = startingFit(inputs, inputs.outcome, options, "sandwich");
  const estimate = incidencesAt(fit, profiles, times);
  const task = {
    outcome: { time, status },
    x: inputs.design.x,
    profiles,
    times,
    aliased: fit.aliased,
    estimate,
    range,
  };
  const draws = await context.repeat(bootstrapDraws, task, options.resamples);
  return { coefficients: fit, times, estimate, range, draws, imputations: 0 };
};

const imputation: Approach = async (inputs, options, context) => {
  const { imputations: count, subset } = options;
  const { fit, times, range, profiles } = startingFit(inputs, inputs.outcome, options, "model");
  const law = censoringLaw(inputs, options, context);
  const data = incompleteData(fit, profiles, law);
  const batches = await context.repeat(imputeBatch, { data, count }, Math.ceil(count / BATCH));
  const fits = batches.flatMap((batch) => batch.fits);
  const failed = `${formatCount(count - fits.length, "imputation")} of ${count} had no finite fit`;
  const cure = "Merge rare levels, or try fewer covariates.";
  if (fits.length < Math.max(0.8 * count, 2)) throw new AnalysisError(`${failed}. ${cure}`);
  if (fits.length < count) context.warn(`${failed}. The results rest on the others. ${cure}`);
  const pooled = poolCurves(batches);
  const draws = await context.repeat(wildDraws, { data, fits, subset, estimate: pooled, range }, options.resamples);
  const random = context.random("centre");
  const picked = Array.from({ length: subset }, () => fits[random.integer(fits.length)].seed);
  return {
    coefficients: unscale({ ...fit, ...poolCoefficients(fits) }, fit.design.scaling),
    times,
    estimate: options.centre === "all" ? pooled : poolCurves([fitImputations(data, picked)]),
    range,
    draws,
    imputations: fits.length,
    law,
  };
};

function censoringLaw({ outcome, design }: Sample, { censoringModel }: Options, context: Context): CensoringLaw {
  const censorings = countOf(outcome.status, CENSORED);
  const isEstimated = typeof censoringModel === "string";
  if (isEstimated && censorings < FEW_CENSORINGS && outcome.status.includes(COMPETING)) {
    context.warn(
      `The censoring times are imputed from ${formatCount(censorings, "observed censoring")}, too few to show their law. If the true times are known, name them in \`censoringTime\`.`,
    );
  }
  const outlasting = isEstimated ? 0 : outcome.time.filter((time) => time > censoringModel.uniform).length;
  if (outlasting > 0) {
    context.warn(
      `The follow-up of ${formatCount(outlasting, "row")} goes on beyond \`uniform\`, which that law rules out. Those with a competing event then leave too soon, and the incidence is overstated. Raise \`uniform\` to ${formatGiven(maximum(outcome.time))} or more.`,
    );
  }
  const law = fitCensoring(censoringModel, outcome, design.x);
  if (!law) throw new AnalysisError("The model for censoring did not converge. Use `censoringModel: kaplan-meier`.");
  return law;
}

export const approaches = { wild, imputation, bootstrap };
