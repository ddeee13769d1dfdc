import { formatCount } from "../../document/numbers.js";
import type { Episodes } from "../../engine/time-varying/episodes.js";
import { multiplierRefits, type Plan, placesOf, reader } from "../../engine/time-varying/readings.js";
import { sandwichErrors } from "../../engine/time-varying/sandwich.js";
import { type Estimator, stepIndex } from "../../engine/time-varying/sweep.js";
import { AnalysisError } from "../../faults/errors.js";
import { listOf } from "../../faults/suggest.js";
import { countBelow, largestSize } from "../../math/arrays.js";
import { interpolatedQuantile } from "../../math/summary.js";
import type { Context } from "../define.js";
import { warnOfLayout } from "../shared/coefficients.js";
import { countFailed, finiteReplicates, resampledRow, resamplesForFigure, withoutTest } from "../shared/resampled.js";
import { timeTicks } from "../shared/times.js";
import { ratioRow } from "../shared/wald.js";
import type { Computed } from "../tables.js";
import type { Sample } from "./inputs.js";
import { curvesOf, fitModel, type Model } from "./model.js";
import { rangeOf } from "./range.js";
import type { Kind, Options, tables } from "./shape.js";

type Row = ReturnType<typeof resampledRow>;

interface Fitted {
  sample: Sample;
  episodes: Episodes;
  kind: Kind;
  estimator?: Estimator;
}

const FEW_SUBJECTS = 200;

/** Every table of a model with varying effects, whichever episodes it is fitted to. */
export async function runVarying(
  { sample, episodes, kind, estimator = "dynamic" }: Fitted,
  options: Options,
  context: Context,
): Promise<Computed<typeof tables>> {
  if (episodes.eventTime.length === 0)
    throw new AnalysisError("No event happens by the `horizon`. Choose a later one.");
  warnOfLayout(context, sample.layout);
  const model = fitModel(sample, episodes, sample.varying, estimator);
  const { problem, fit } = model;
  if (!fit.converged) warnOfRunaway(model, sample, context);
  const { window, times, drawn, ...range } = rangeOf(model, sample, options, context);
  const { terms, profiles } = curvesOf(sample, model, options);
  const plan: Plan = {
    curves: [...terms, ...profiles].map(({ combination }) => combination),
    window,
    tabulated: times.map((time) => stepIndex(problem, time)),
    drawn: drawn.map((time) => stepIndex(problem, time)),
  };
  const places = placesOf(plan, fit.gamma.length);
  const estimates = reader(plan, fit)(fit);
  const count = fit.converged ? options.resamples : 0;
  const input = {
    problem,
    plan,
    estimate: fit,
    drawn: resamplesForFigure(count, places.short, places.long - places.short),
  };
  const resamples = count > 0 ? await context.repeat(multiplierRefits, input, count) : [];
  const failed = countFailed(context, resamples, "their equations had no finite solution");
  if (count > 0 && sample.x.rows <= FEW_SUBJECTS)
    context.warn(`With ${FEW_SUBJECTS} subjects or fewer, the limits and bands are somewhat too narrow.`);

  const rowAt = (place: number, scale = 1) =>
    resampledRow(
      estimates[place] / scale,
      finiteReplicates(resamples, place).map((value) => value / scale),
      options,
    );
  const halfWidths = terms.map((_, c) =>
    interpolatedQuantile(finiteReplicates(resamples, places.deviation(c)).sort(), options.level),
  );
  const curveRows = (at: number[], place: typeof places.drawn) =>
    terms.flatMap(({ name }, c) =>
      at.map((time, k) => {
        const row = withoutTest(rowAt(place(c, k)));
        const reach = time >= range.windowFrom && time <= range.windowTo ? halfWidths[c] : Number.NaN;
        return { term: name, time, ...row, bandLower: row.estimate - reach, bandUpper: row.estimate + reach };
      }),
    );
  const predictionRows = (at: number[], place: typeof places.drawn) =>
    profiles.flatMap(({ name }, c) =>
      at.map((time, k) => ({ profile: name, time, ...predicted(rowAt(place(terms.length + c, k)), kind) })),
    );
  const predictions = predictionRows(times, places.tabulated);
  warnOfReversal(predictions, kind, context);
  const exits = episodes.exit.toReversed();
  return {
    curves: curveRows(times, places.tabulated),
    average: terms.map(({ name }, c) => ({ term: name, ...asRatio(rowAt(places.average(c))) })),
    constancy: terms.map(({ name }, c) => {
      const { estimate, se, statistic, p } = rowAt(places.slope(c));
      return { term: name, estimate, se, statistic, p };
    }),
    band: terms.map(({ name }, c) => ({ term: name, halfWidth: halfWidths[c] })),
    coefficients: constantRows(model, sample, rowAt, options.level),
    predictions,
    steps: curveRows(drawn, places.drawn),
    profileSteps: predictionRows(drawn, places.drawn),
    fullyVarying: options.fullyVarying
      ? await fullyVaryingRows({ sample, episodes, kind }, options, context)
      : undefined,
    proportional: fit.gamma.length > 0 && sample.varying > 0 ? proportionalRows(sample, episodes, context) : [],
    numbersAtRisk: timeTicks(drawn.at(-1) ?? 0, sample.unit).map((time) => ({
      time,
      atRisk: exits.length - countBelow(exits, time),
    })),
    fit: [
      {
        n: problem.subjects,
        dropped: sample.dropped + context.dropped,
        events: episodes.eventTime.length,
        ...range,
        resamples: count,
        failed,
      },
    ],
  };
}

/** The same analysis with nothing constant, of which only the curves are wanted. */
async function fullyVaryingRows({ sample, ...fitted }: Fitted, options: Options, context: Context) {
  const { steps, fit } = await runVarying(
    { ...fitted, sample: { ...sample, varying: sample.x.columns, profiles: [] } },
    { ...options, fullyVarying: false, contrasts: {}, times: [] },
    { ...context, warn: () => {} },
  );
  const failed = fit?.[0].failed ?? 0;
  if (steps?.length === 0) {
    context.warn(
      "With every effect varying, the coefficients are not finite and unique at any time, so that model is not drawn.",
    );
  } else if (failed > 0) {
    context.warn(
      `With every effect varying, ${formatCount(failed, "resample")} had no finite solution, and its limits rest on the others.`,
    );
  }
  return steps;
}

function asRatio(row: Row) {
  return { ...row, ratio: Math.exp(row.estimate), lower: Math.exp(row.lower), upper: Math.exp(row.upper) };
}

function predicted({ estimate, lower, upper }: Row, kind: Kind) {
  if (kind === "frequency") return { estimate: Math.exp(estimate), lower: Math.exp(lower), upper: Math.exp(upper) };
  const survival = (predictor: number) => Math.exp(-Math.exp(predictor));
  return { estimate: survival(estimate), lower: survival(upper), upper: survival(lower) };
}

/** With nothing varying the errors are the sandwich's, and need no resamples. */
function constantRows(
  { problem, fit, scaling }: Model,
  { layout, varying }: Sample,
  rowAt: (place: number, scale: number) => Row,
  level: number,
) {
  const errors =
    varying === 0 && fit.gamma.length > 0 && fit.converged ? sandwichErrors(problem, fit.gamma) : undefined;
  return layout.terms.slice(varying).map(({ name }, k) => {
    const scale = scaling.scale[varying + k];
    return {
      term: name,
      ...(errors ? ratioRow(fit.gamma[k] / scale, errors[k] / scale, level) : asRatio(rowAt(k, scale))),
    };
  });
}

function proportionalRows(sample: Sample, episodes: Episodes, context: Context) {
  const { fit, scaling } = fitModel(sample, episodes, 0, "dynamic");
  if (!fit.converged)
    context.warn("The proportional model has no finite estimate, so the figure lacks that comparison.");
  return sample.layout.terms.map(({ name }, j) => ({
    term: name,
    estimate: fit.converged ? fit.gamma[j] / scaling.scale[j] : null,
  }));
}

function warnOfRunaway({ fit }: Model, { layout, varying }: Sample, context: Context): void {
  const largest = largestSize(fit.gamma);
  const names = layout.terms
    .slice(varying)
    .filter((_, k) => !(Math.abs(fit.gamma[k]) < largest / 2))
    .map(({ name }) => name);
  context.warn(
    `The constant effect of ${listOf(names)} has no finite value, as when a level has no events, so the model gives no estimates. Merge levels or drop the term.`,
  );
}

function warnOfReversal(rows: { profile: string; estimate: number }[], kind: Kind, context: Context): void {
  const sign = kind === "frequency" ? 1 : -1;
  const reversed = rows.filter(
    ({ profile, estimate }, k) => profile === rows[k - 1]?.profile && sign * (estimate - rows[k - 1].estimate) < -1e-9,
  );
  if (reversed.length === 0) return;
  const names = listOf([...new Set(reversed.map(({ profile }) => profile))]);
  context.warn(
    `The prediction for ${names} runs backwards between two of the times. The model does not force it to be monotone; the data are thin there.`,
  );
}
