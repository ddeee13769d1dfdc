import { tabulate } from "../../../math/arrays.js";
import type { FollowUp } from "../follow-up.js";
import { bestPartitions, changeCritical, type Partition } from "../partition.js";

/**
 * The places where a change can maximise the likelihood, with the events and the exposure up to each. Between events
 * the profile likelihood is convex in the exposure, so these are just before each event time (odd positions) and at it
 * (even ones). Position 0 is time 0, and the last is the end of follow-up.
 */
export interface Cuts {
  times: Float64Array;
  events: Float64Array;
  exposure: Float64Array;
  /** The fewest events in a segment. */
  minEvents: number;
}

export function cutsOf(followUp: FollowUp, minEvents: number): Cuts {
  const { times, eventsSoFar, exposureSoFar, last, totalExposure } = followUp;
  const count = 2 * times.length + 2;
  const twice = (values: Float64Array, atEnd: number) =>
    tabulate(count, (c) => (c === 0 ? 0 : (values[(c - 1) >> 1] ?? atEnd)));
  return {
    times: twice(times, last),
    events: tabulate(count, (c) => (c < 2 ? 0 : eventsSoFar[(c >> 1) - 1])),
    exposure: twice(exposureSoFar, totalExposure),
    minEvents,
  };
}

/** Worsley's (1988) trimming: a segment holds a tenth of the events. */
export function trimmedEvents({ totalEvents }: FollowUp): number {
  return Math.max(2, Math.ceil(totalEvents / 10));
}

export function sideOf(position: number): "before" | "at" {
  return position % 2 === 1 ? "before" : "at";
}

function segmentLogLik({ events, exposure, minEvents }: Cuts, from: number, to: number): number {
  const count = events[to] - events[from];
  const time = exposure[to] - exposure[from];
  return count >= minEvents && time > 0 ? count * (Math.log(count / time) - 1) : -Infinity;
}

/** The global maxima of the likelihood with 0 to `most` changes, as far as the data allow. */
export function bestChanges(cuts: Cuts, most: number): Partition[] {
  return bestPartitions(cuts.times.length - 1, (from, to) => segmentLogLik(cuts, from, to), most);
}

/**
 * Twice the loss of log-likelihood as one change moves between its neighbours, and its confidence limits. These go one
 * cut outside the set that passes the bound, as the true change may lie anywhere between two events.
 */
export function profileChange(cuts: Cuts, chosen: readonly number[], change: number, level: number) {
  const from = chosen[change - 1] ?? 0;
  const to = chosen[change + 1] ?? cuts.times.length - 1;
  const logLik = (at: number) => segmentLogLik(cuts, from, at) + segmentLogLik(cuts, at, to);
  const best = logLik(chosen[change]);
  const profile: { position: number; deviance: number }[] = [];
  for (let position = from + 1; position < to; position++) {
    const deviance = Math.max(2 * (best - logLik(position)), 0);
    if (deviance < Infinity) profile.push({ position, deviance });
  }
  const critical = changeCritical(level);
  const inside = profile.filter(({ deviance }) => deviance <= critical);
  return {
    profile,
    lower: cuts.times[inside[0].position - 1],
    upper: cuts.times[inside[inside.length - 1].position + 1],
  };
}
