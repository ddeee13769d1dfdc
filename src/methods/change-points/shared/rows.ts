import { z } from "zod";
import type { Design } from "../../../data/inputs/design.js";
import { type FollowUp, followUpOf, type Window, windowAtRisk } from "../../../engine/change-points/follow-up.js";
import { pilotBandwidth } from "../../../engine/change-points/kernel/bandwidth.js";
import { incrementsOf, type Smoother, smoothHazard } from "../../../engine/change-points/kernel/smooth.js";
import { logLimits } from "../../../engine/survival/intervals.js";
import type { Survival } from "../../../engine/survival/outcome.js";
import { nelsonAalen, productLimit } from "../../../engine/survival/product-limit.js";
import { AnalysisError } from "../../../faults/errors.js";
import { evenIndexes, evenPoints, indexesWhere } from "../../../math/arrays.js";
import { criticalValue } from "../../../math/distributions.js";
import type { Context } from "../../define.js";
import { intervalColumns, known, number, type RowOf } from "../../tables.js";

// The keys, tables and rows that several hazard methods have.

export const span = z
  .array(z.number().nonnegative())
  .refine((ends) => ends.length === 2 && ends[0] < ends[1], "Give a start and a later end, as in [0, 10].");

export const cutList = z
  .array(z.number().positive())
  .max(10_000)
  .refine((cuts) => cuts.every((cut, j) => j === 0 || cut > cuts[j - 1]), "The cuts must increase.");

export const hazardShape = { about: "The hazard at `times`.", keys: { time: known }, values: intervalColumns } as const;

export const observedShape = {
  about: "For the figures: the Kaplan-Meier and Nelson-Aalen estimates from all the follow-up.",
  keys: { time: known },
  values: { survival: number, cumulativeHazard: number },
} as const;

export const smoothedShape = {
  about:
    "For the figures: the hazard by `kernel-hazard` at three times its pilot bandwidth, where there are enough events.",
  keys: { time: known },
  values: { estimate: number },
} as const;

export type ObservedRow = RowOf<typeof observedShape>;

/** Smoothing needs this many events to choose a bandwidth, and by default stops where fewer are at risk. */
export const ENOUGH_TO_SMOOTH = 10;
/** A backdrop should show the broad shape alone, so it takes a generous bandwidth: so many times the pilot's. */
const BACKDROP_PILOTS = 3;

/** The follow-up of a sample from which a hazard can be estimated. */
export function followUpWithEvents(outcome: Survival, keys = "`outcome.censored`, `cause` and `where`"): FollowUp {
  const followUp = outcome.time.length > 0 ? followUpOf(outcome) : undefined;
  if (!followUp?.totalEvents)
    throw new AnalysisError(`There are no events, so the hazard has no shape to estimate. Check ${keys}.`);
  if (followUp.totalExposure === 0)
    throw new AnalysisError("Every time is 0, so there is no exposure. Check `outcome.time`.");
  return followUp;
}

/** `window` as given, or else where enough are at risk. */
export function smoothingWindow(followUp: FollowUp, given?: readonly number[]): Window {
  const window = given ? { from: given[0], to: given[1] } : windowAtRisk(followUp, ENOUGH_TO_SMOOTH);
  if (!window)
    throw new AnalysisError(
      `Fewer than ${ENOUGH_TO_SMOOTH} are ever at risk together. Give a \`window\` to smooth over.`,
    );
  if (followUp.times.some((time) => time >= window.from && time <= window.to)) return window;
  throw new AnalysisError("No event lies in the `window`. Widen it.");
}

/** Limits that are symmetric in the logarithm; none for a hazard of 0. */
export function hazardInterval({ estimate, se }: { estimate: number; se: number }, level: number) {
  const limits =
    estimate > 0 ? logLimits(estimate, se, criticalValue(level)) : { lower: Number.NaN, upper: Number.NaN };
  return { estimate, se, ...limits };
}

/** exp(−H), with limits that are symmetric in log H. */
export function survivalInterval({ estimate, se }: { estimate: number; se: number }, level: number) {
  const { lower, upper } = logLimits(estimate, se, criticalValue(level));
  const survival = Math.exp(-estimate);
  return { estimate: survival, se: survival * se, lower: Math.exp(-upper), upper: Math.exp(-lower) };
}

export function observedRows({ risk }: FollowUp, context: Pick<Context, "thin">): ObservedRow[] {
  const [survival, cumulative] = [productLimit(risk), nelsonAalen(risk).estimate];
  const steps = indexesWhere(risk.times.length, (k) => risk.events[k] > 0 || k === risk.times.length - 1);
  return context.thin(steps.length).map((at) => {
    const k = steps[at];
    return { time: risk.times[k], survival: survival[k], cumulativeHazard: cumulative[k] };
  });
}

export function smoothedRows(followUp: FollowUp): RowOf<typeof smoothedShape>[] {
  const window = windowAtRisk(followUp, ENOUGH_TO_SMOOTH);
  if (!window || followUp.totalEvents < ENOUGH_TO_SMOOTH) return [];
  const smoother: Smoother = { kernel: "epanechnikov", boundary: "both", window };
  const increments = incrementsOf(followUp);
  const bandwidth = BACKDROP_PILOTS * pilotBandwidth(followUp, smoother);
  return Array.from(evenPoints(window.from, window.to, 101), (time) => ({
    time,
    estimate: smoothHazard(increments, smoother, time, bandwidth).estimate,
  }));
}

/** Some of the event times, for a rug. */
export function rugRows({ times, events }: FollowUp): { time: number; events: number }[] {
  return evenIndexes(times.length, 300).map((k) => ({ time: times[k], events: events[k] }));
}

/** The profiles, or without any, one called `baseline` with covariates 0 and reference levels. */
export function profilesOf({ profiles, x }: Design): { name: string; x: Float64Array }[] {
  return profiles.length > 0 ? profiles : [{ name: "baseline", x: new Float64Array(x.columns) }];
}

/** Tests and limits that assume continuous times fail when most events are tied. */
export function warnOfTies(
  context: Pick<Context, "warn">,
  { times, totalEvents }: FollowUp,
  consequence: string,
): void {
  if (times.length >= totalEvents / 2) return;
  context.warn(
    `The ${totalEvents} events fall on only ${times.length} distinct times. ${consequence} Use finer times if there are any.`,
  );
}
