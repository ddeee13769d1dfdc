import { formatCount } from "../../../document/numbers.js";
import { bandCritical } from "../../../engine/resampling/multiplier.js";
import { type CensoringLaw, productLimit } from "../../../engine/subdistribution/bands/censoring-models.js";
import { CENSORED } from "../../../engine/survival/outcome.js";
import { countAtMost, maximum } from "../../../math/arrays.js";
import { row } from "../../../math/matrix.js";
import { type Context, defineMethod } from "../../define.js";
import { coefficientRows, warnOfFit, warnOfLayout } from "../../shared/coefficients.js";
import { warnBeyondFollowUp } from "../../shared/curves.js";
import { outcomeCounts, profilesOf, type Sample, sampleInputs } from "../../shared/subdistribution/sample.js";
import { roundTimes } from "../../shared/times.js";
import { approaches, type Resampled } from "./approaches.js";
import { choices, present } from "./present.js";
import { approachOf, check, options, type Row, tables } from "./shape.js";

const FEW_EVENTS = 10;
/** The shares of failed resamples that earn a warning, and that leave no band. */
const SOME_FAILED = 0.01;
const TOO_MANY_FAILED = 0.2;
const CENSORING_POINTS = 100;

export default defineMethod({
  title: "Resampled bands for the Fine-Gray model",
  summary: "Within what band does a profile's whole cumulative incidence curve lie?",
  options,
  tables,
  inputs: sampleInputs,
  check,

  async run(inputs, options, context) {
    const { outcome, design } = inputs;
    const { level, resamples, censoringModel } = options;
    const approach = approachOf(options);
    const found = await approaches[approach](inputs, options, context);
    warnOfLayout(context, design.layout);
    warnOfFit(context, design.layout.terms, found.coefficients);
    const counts = outcomeCounts(inputs);
    if (counts.events < FEW_EVENTS) {
      context.warn(`With ${formatCount(counts.events, "event")}, the band may cover less often than it claims.`);
    }
    const lastTime = maximum(outcome.time);
    const times = options.times ?? roundTimes(lastTime, outcome.unit);
    warnBeyondFollowUp(context, { knownUntil: lastTime }, times, "the sample", outcome);

    const { bands, failed, rowsAt } = bandsOf(found, inputs, level, context);
    const eventTimes = context.thin(found.times.length).map((k) => found.times[k]);
    const known = approach !== "wild" && inputs.censoringTime && (await approaches.wild(inputs, options, context));
    const aboutBenchmark = { warn: (message: string) => context.warn(`In the benchmark: ${message}`) };
    const isParametric = censoringModel !== "kaplan-meier" && censoringModel !== "cox";
    return {
      coefficients: coefficientRows(design.layout.terms, found.coefficients, level),
      bands,
      predictions: rowsAt(times),
      curve: rowsAt(eventTimes),
      benchmark: known ? bandsOf(known, inputs, level, aboutBenchmark).rowsAt(eventTimes) : undefined,
      censoring: found.law && isParametric ? censoringRows(found.law, inputs, context) : undefined,
      fit: [{ ...counts, approach, imputations: found.imputations, resamples, failed }],
    };
  },

  present,
  choices,
});

function bandsOf(found: Resampled, inputs: Sample, level: number, context: Pick<Context, "warn">) {
  const { times, estimate, range, draws } = found;
  const isEmpty = range.start >= range.end;
  // A curve that overflows is a draw that lies far out, and counts. NaN is a draw without a curve.
  const kept = draws.filter((deviations) => !deviations.some(Number.isNaN));
  const failed = isEmpty ? 0 : draws.length - kept.length;
  const hasBand = !isEmpty && failed <= TOO_MANY_FAILED * draws.length;
  if (isEmpty) context.warn("No event lies between `from` and `to`, so there is no band. Widen its range.");
  if (failed > SOME_FAILED * draws.length) {
    context.warn(
      `${formatCount(failed, "resample")} of ${draws.length} had no finite fit, so ${hasBand ? "the band rests on the others and may be too narrow" : "there is no band"}. Merge rare levels, or try fewer covariates.`,
    );
  }
  const bands = profilesOf(inputs).map(({ name }, m) => {
    const deviations = kept.map((draw) => draw[m]);
    // At a half-width of 1 the band holds every probability already.
    const halfWidth = hasBand ? Math.min(bandCritical(deviations, level), 1) : Number.NaN;
    return { profile: name, from: range.from, to: range.to, halfWidth };
  });
  const lastTime = maximum(inputs.outcome.time);
  const rowsAt = (list: number[]) =>
    bands.flatMap(({ profile, halfWidth }, m) =>
      list.map((time): Row<"curve"> => {
        const value = time <= lastTime ? (row(estimate, m)[countAtMost(times, time) - 1] ?? 0) : Number.NaN;
        const margin = time >= range.from && time <= range.to ? halfWidth : Number.NaN;
        const limits = { bandLower: Math.max(value - margin, 0), bandUpper: Math.min(value + margin, 1) };
        return { profile, time, estimate: value, ...limits };
      }),
    );
  return { bands, failed, rowsAt };
}

/** At the censoring times, and on an even grid so that the model's curve is smooth between them. */
function censoringRows(law: CensoringLaw, { outcome }: Sample, context: Context): Row<"censoring">[] {
  const observed = productLimit(outcome);
  const lastTime = maximum(outcome.time);
  const grid = Array.from({ length: CENSORING_POINTS }, (_, k) => (lastTime * k) / CENSORING_POINTS);
  const censorings = outcome.time.filter((_, i) => outcome.status[i] === CENSORED);
  const times = Float64Array.from(new Set([...grid, ...censorings, lastTime])).sort();
  return context.thin(times.length).map((k) => ({
    time: times[k],
    observed: Math.exp(-observed.hazard(times[k])),
    fitted: Math.exp(-law.hazard(times[k])),
  }));
}
