import { formatCount } from "../../../document/numbers.js";
import { type FineGrayFit, fitFineGray } from "../../../engine/fine-gray/fit.js";
import type { Covariates } from "../../../engine/fine-gray/paths.js";
import { incidence } from "../../../engine/fine-gray/predict.js";
import {
  fitTransformation,
  MAX_ITERATIONS,
  type TransformationFit,
} from "../../../engine/subdistribution/transformation/fit.js";
import { coefficientsOf, untransformedHazard } from "../../../engine/subdistribution/transformation/inference.js";
import { firstDerivative, transform } from "../../../engine/subdistribution/transformation/link.js";
import { AnalysisError } from "../../../faults/errors.js";
import { quote } from "../../../faults/suggest.js";
import { countAtMost, countOf, evenIndexes, maximum } from "../../../math/arrays.js";
import { criticalValue } from "../../../math/distributions.js";
import { type Context, defineMethod } from "../../define.js";
import { coefficientRows, warnOfFit, warnOfLayout } from "../../shared/coefficients.js";
import { warnBeyondFollowUp } from "../../shared/curves.js";
import { levelRows } from "../../shared/subdistribution/levels.js";
import {
  changingTerms,
  checkSample,
  modelledOutcome,
  outcomeCounts,
  profilesOf,
  type Sample,
  sampleInputs,
  varianceOf,
  warnOfData,
} from "../../shared/subdistribution/sample.js";
import { roundTimes } from "../../shared/times.js";
import { choices, present } from "./present.js";
import { linksOf, linkWords, type Options, options, type Row, tables } from "./shape.js";

const CURVE_POINTS = 200;
/** With time effects, each distinct value of their columns keeps three numbers for each event time. */
const MOST_PAIRS = 1e7;

export default defineMethod({
  title: "Transformation model for the subdistribution",
  summary: "How do covariates change the probability of one cause, when their effects fade or grow with time?",
  options,
  tables,
  inputs: sampleInputs,
  check: checkSample,

  run(inputs, options, context) {
    const { design, censoringGroups } = inputs;
    const { names, ...changing } = changingTerms(inputs, options);
    const terms = [...design.layout.terms, ...names];
    const fineGray = fitFineGray(modelledOutcome(inputs), design.x, {
      variance: "model",
      censoringGroups,
      ...changing,
    });
    const { fit, models } = chooseLink(fineGray, options, context);
    const coefficients = coefficientsOf(fit, varianceOf(options));
    warnOfLayout(context, design.layout);
    warnOfFit(context, terms, coefficients, "as when a level, or one side of a step in time, has no events");
    warnOfData(context, inputs, fineGray, "a transformation model for a single cause");
    return {
      coefficients: coefficientRows(terms, coefficients, options.level),
      models,
      ...curveTables(fit, inputs, options, context),
      levels: comparedLevels(fit, fineGray, inputs, context),
      fit: [{ ...outcomeCounts(inputs), ...fit.link, ...criteria(fit), iterations: fit.iterations }],
    };
  },

  present,
  choices,
});

function criteria(fit?: TransformationFit) {
  if (!fit) return { logLik: null, aic: null };
  const { logLik } = fit.maximum;
  return { logLik, aic: 2 * countOf(fit.aliased.map(Number), 0) - 2 * logLik };
}

function chooseLink(fineGray: FineGrayFit, options: Options, context: Context) {
  const { parts, times } = fineGray.design.sets;
  if (parts.length * times.length > MOST_PAIRS) {
    throw new AnalysisError(
      `The columns of \`timeEffects\` and \`timeCovariates\` take ${formatCount(parts.length, "distinct value")}, too many for ${formatCount(times.length, "event time")}. Round or group them with \`derive\`, or use \`fine-gray\`.`,
    );
  }
  const links = linksOf(options.link);
  let best: TransformationFit | undefined;
  const models: Row<"models">[] = [];
  for (const link of links) {
    const fit = fineGray.converged ? fitTransformation(fineGray, link) : undefined;
    models.push({ ...link, ...criteria(fit) });
    context.progress(models.length / links.length);
    if (!fit) context.warn(`The ${linkWords(link)} did not converge in ${MAX_ITERATIONS} steps, and is left out.`);
    // Two names for one link, such as r = 1 and ρ = 0, differ by rounding alone: the first stands.
    else if (!best || fit.maximum.logLik > best.maximum.logLik + 1e-7) best = fit;
  }
  if (!best) {
    throw new AnalysisError(
      "No link converged. Try fewer covariates, or a `link` nearer to Fine-Gray, which is `{ logarithmic: 0 }`.",
    );
  }
  const { family } = best.link;
  const ofFamily = links.filter((link) => link.family === family);
  if (ofFamily.length > 1 && ofFamily.at(-1) === best.link) {
    context.warn(
      `The ${linkWords(best.link)} fits best and is the largest of its list, so a larger one may fit better. Extend \`link\`.`,
    );
  }
  return { fit: best, models };
}

function curveTables(fit: TransformationFit, inputs: Sample, options: Options, context: Context) {
  const { outcome, design } = inputs;
  const eventTimes = fit.design.sets.times;
  const lastTime = maximum(outcome.time);
  const times = options.times ?? roundTimes(lastTime, outcome.unit);
  warnBeyondFollowUp(context, { knownUntil: lastTime }, times, "the sample", outcome);
  const curveOf = (profile: Covariates, wanted: number[]) => {
    const indexOf = (time: number) => countAtMost(eventTimes, time) - 1;
    const read = untransformedHazard(fit, profile, wanted.map(indexOf), varianceOf(options));
    return (time: number) => (time <= lastTime ? read(indexOf(time)) : { estimate: Number.NaN, se: Number.NaN });
  };
  const atZero = curveOf({ x: new Float64Array(design.x.columns) }, times);
  const baseline = times.map((time) => ({ time, ...atZero(time) }));
  if (baseline.some(({ time, se }) => time <= lastTime && !Number.isFinite(se))) {
    context.warn(
      "Covariates of 0 lie too far from the data for the baseline to have an error. Nothing else is affected.",
    );
  }

  const z = criticalValue(options.level);
  const shown = evenIndexes(eventTimes.length, CURVE_POINTS).map((k) => eventTimes[k]);
  const profiles = profilesOf(inputs).map(({ name, ...covariates }) => {
    const read = curveOf(covariates, [...times, ...shown]);
    if (shown.some((time) => Number.isNaN(read(time).se))) {
      context.warn(`The profile ${quote(name)} rests on an infinite coefficient, so its incidence has no interval.`);
    }
    return (time: number) => {
      const { estimate, se } = read(time);
      const limits = incidence(transform(fit.slope, estimate), firstDerivative(fit.slope, estimate) * se, z);
      return { profile: name, time, ...limits };
    };
  });
  const rowsAt = (list: number[]) => (profiles.length > 0 ? profiles.flatMap((rowAt) => list.map(rowAt)) : undefined);
  return { baseline, predictions: rowsAt(times), curve: rowsAt(shown) };
}

function comparedLevels(fit: TransformationFit, fineGray: FineGrayFit, inputs: Sample, context: Context) {
  const { at, predictor } = fit.maximum;
  const moments = { beta: at.beta, risk: predictor.map(Math.exp), jumps: at.logJumps.map(Math.exp) };
  const link = (x: number) => transform(fit.slope, x);
  const proportional = levelRows(fineGray, inputs, context);
  const rows = levelRows({ design: fit.design, moments, link }, inputs, context);
  return rows.length > 0 ? rows.map((row, k) => ({ ...row, fineGray: proportional[k].predicted })) : undefined;
}
