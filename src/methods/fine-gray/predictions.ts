import { bandDraws } from "../../engine/fine-gray/band.js";
import { impliedIncidence } from "../../engine/fine-gray/cause-specific.js";
import type { FineGrayFit } from "../../engine/fine-gray/fit.js";
import { cumulativeHazard, incidence, type Prediction, predict } from "../../engine/fine-gray/predict.js";
import { type BandRange, bandCritical, bandRange } from "../../engine/resampling/multiplier.js";
import { quote } from "../../faults/suggest.js";
import { countAtMost, sum } from "../../math/arrays.js";
import { criticalValue } from "../../math/distributions.js";
import type { Context } from "../define.js";
import { warnBeyondFollowUp } from "../shared/curves.js";
import { profilesOf } from "../shared/subdistribution/sample.js";
import type { Inputs, Row } from "./inputs.js";
import type { Options } from "./shape.js";

export function baselineRows(fit: FineGrayFit, context: Context): Row<"baseline">[] {
  const { times } = fit.design.sets;
  const hazard = cumulativeHazard(fit, { x: new Float64Array(fit.design.x.columns) });
  const isHeld = (value: number) => value > 0 && value < Infinity;
  if (fit.converged && !hazard.every(isHeld)) {
    context.warn(
      "Covariates of 0 lie so far from the data that the baseline there is too large or small for a number. Nothing else is affected. To get it, centre the covariates with `derive`.",
    );
  }
  return context.thin(times.length).map((k) => ({ time: times[k], estimate: isHeld(hazard[k]) ? hazard[k] : null }));
}

interface Fitted {
  fit: FineGrayFit;
  /** The cause-specific models, if asked for. */
  coxFits: FineGrayFit[];
  times: number[];
  lastTime: number;
}

/** The tables `predictions`, `curve` and `bands`. */
export async function predictionTables(fitted: Fitted, inputs: Inputs, options: Options, context: Context) {
  const { fit, coxFits, times, lastTime } = fitted;
  const profiles = profilesOf(inputs);
  if (profiles.length === 0) return {};
  const { times: eventTimes, events } = fit.design.sets;
  const z = criticalValue(options.level);
  const predictions = predict(fit, profiles);
  warnBeyondFollowUp(context, { knownUntil: lastTime }, times, "the sample", inputs.outcome);
  for (const [m, { name }] of profiles.entries()) {
    if (!fit.converged || !predictions[m].se.some(Number.isNaN)) continue;
    context.warn(`The profile ${quote(name)} rests on an infinite coefficient, so its incidence has no interval.`);
  }
  const range = options.band && bandRange(eventTimes, events, options.band === true ? {} : options.band);
  const critical = range ? await criticalValues(fit, predictions, range, options, context) : [];

  const atTimes = profiles.flatMap(({ name, ...covariates }, m) => {
    const implied = coxFits.length > 0 ? impliedIncidence(coxFits[0], coxFits[1], covariates) : undefined;
    const isExcess = (time: number) => time <= lastTime && (implied?.[countAtMost(eventTimes, time) - 1] ?? 0) > 1;
    if (times.some(isExcess)) {
      context.warn(
        `The profile ${quote(name)} has so high a hazard that the cause-specific models imply an incidence above 1. They overstate it at earlier times too, and give no value where it exceeds 1.`,
      );
    }
    return times.map((time): Row<"predictions"> => {
      const k = countAtMost(eventTimes, time) - 1;
      const read = (curve?: Float64Array) => (curve && time <= lastTime ? (curve[k] ?? 0) : Number.NaN);
      const { hazard, se } = predictions[m];
      const causeSpecific = isExcess(time) ? Number.NaN : read(implied);
      return { profile: name, time, ...incidence(read(hazard), read(se), z), causeSpecific };
    });
  });
  const curve = profiles.flatMap(({ name }, m) =>
    context.thin(eventTimes.length).map((k): Row<"curve"> => {
      const { hazard, se } = predictions[m];
      const band = range && k >= range.start && k < range.end ? incidence(hazard[k], se[k], critical[m]) : undefined;
      const limits = { bandLower: band?.lower ?? null, bandUpper: band?.upper ?? null };
      return { profile: name, time: eventTimes[k], ...incidence(hazard[k], se[k], z), ...limits };
    }),
  );
  const bands = range
    ? profiles.map(({ name }, m) => ({ profile: name, from: range.from, to: range.to, critical: critical[m] }))
    : undefined;
  return { predictions: atTimes, curve, bands };
}

const FEW_BEFORE_BAND = 20;

async function criticalValues(
  fit: FineGrayFit,
  predictions: Prediction[],
  range: BandRange,
  { resamples, level }: Options,
  context: Context,
): Promise<number[]> {
  if (range.start >= range.end) {
    context.warn("No event lies between the band's `from` and `to`, so there is no band. Widen its range.");
    return predictions.map(() => Number.NaN);
  }
  if (sum(fit.design.sets.events.subarray(0, range.start + 1)) < FEW_BEFORE_BAND)
    context.warn(
      `The band starts before the ${FEW_BEFORE_BAND}th event, and so covers a few points less than its level. A later \`from\` mends that.`,
    );
  const draws = await context.repeat(bandDraws, { fit, predictions, range }, resamples);
  const deviationsOf = (profile: number) => draws.map((draw) => draw[profile]);
  return predictions.map((_, m) => bandCritical(deviationsOf(m), level));
}
