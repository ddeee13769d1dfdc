import {
  countAtMost,
  countBelow,
  cumulativeSum,
  gather,
  indexes,
  indexesWhere,
  stepAt,
  tabulate,
} from "../../math/arrays.js";
import { CENSORED, type Survival } from "../survival/outcome.js";
import { type RiskTable, riskTable } from "../survival/risk-table.js";

/** All that a hazard without covariates depends on. */
export interface FollowUp {
  risk: RiskTable;
  /** The distinct event times, with the events and the number at risk at each. */
  times: Float64Array;
  events: Float64Array;
  atRisk: Float64Array;
  /** The events and the exposure up to and including each event time. */
  eventsSoFar: Float64Array;
  exposureSoFar: Float64Array;
  totalEvents: number;
  totalExposure: number;
  /** The last observed time. */
  last: number;
  spans: Spans;
}

/** From each of `starts` to the next, `atRisk` rows are at risk; `exposure` has accrued by that start. */
interface Spans {
  starts: Float64Array;
  atRisk: Float64Array;
  exposure: Float64Array;
}

/** One sort and running sums. */
export function followUpOf(outcome: Survival): FollowUp {
  const risk = riskTable(outcome);
  const failing = indexesWhere(risk.times.length, (k) => risk.events[k] > 0);
  const [times, events, atRisk] = [risk.times, risk.events, risk.atRisk].map((values) => gather(values, failing));
  const spans = spansOf(risk, outcome.time.length);
  const eventsSoFar = cumulativeSum(times.length, (k) => events[k]);
  return {
    risk,
    times,
    events,
    atRisk,
    eventsSoFar,
    exposureSoFar: exposureAtExits(spans, times),
    totalEvents: eventsSoFar.at(-1) ?? 0,
    totalExposure: spans.exposure.at(-1) ?? 0,
    last: risk.times.at(-1) ?? 0,
    spans,
  };
}

/** Exposure is summed span by span, so a stretch with no one at risk adds exactly 0. */
function spansOf({ times, events, censored, entries }: RiskTable, rows: number): Spans {
  const [starts, atRisk, exposure] = [0, 1, 2].map(() => new Float64Array(1 + times.length + entries.length));
  atRisk[0] = rows - entries.length;
  for (let k = 1, exit = 0, entry = 0; k < starts.length; k++) {
    const enters = entry < entries.length && entries[entry] < times[exit];
    starts[k] = enters ? entries[entry++] : times[exit++];
    atRisk[k] = atRisk[k - 1] + (enters ? 1 : -events[exit - 1] - censored[exit - 1]);
    exposure[k] = exposure[k - 1] + atRisk[k - 1] * (starts[k] - starts[k - 1]);
  }
  return { starts, atRisk, exposure };
}

/** The exposure up to each of some ascending times at which rows leave, in one sweep. */
function exposureAtExits({ starts, exposure }: Spans, times: Float64Array): Float64Array {
  const found = new Float64Array(times.length);
  for (let j = 0, k = 0; j < times.length; j++) {
    while (starts[k] < times[j]) k++;
    found[j] = exposure[k];
  }
  return found;
}

/** The time lived at risk up to any time. O(log n). */
export function exposureUpTo({ spans: { starts, atRisk, exposure } }: FollowUp, time: number): number {
  const k = countAtMost(starts, time) - 1;
  return atRisk[k] > 0 ? exposure[k] + atRisk[k] * (time - starts[k]) : exposure[k];
}

export function eventsUpTo({ times, eventsSoFar }: FollowUp, time: number): number {
  return stepAt(times, eventsSoFar, time);
}

/** The rows with entry < time ≤ their own time; at 0, those at risk from the start. O(log n). */
export function numberAtRisk({ spans: { starts, atRisk } }: FollowUp, time: number): number {
  return atRisk[Math.max(countBelow(starts, time) - 1, 0)];
}

export interface Window {
  from: number;
  to: number;
}

/** From the first to the last time with so many at risk, if there is one. */
export function windowAtRisk({ spans: { starts, atRisk } }: FollowUp, least: number): Window | undefined {
  const isFull = (count: number, k: number) => count >= least && starts[k + 1] > starts[k];
  const first = atRisk.findIndex(isFull);
  return first < 0 ? undefined : { from: starts[first], to: starts[atRisk.findLastIndex(isFull) + 1] };
}

/** Whether no one is at risk in some part of the window. */
export function hasGap({ spans: { starts, atRisk } }: FollowUp, { from, to }: Window): boolean {
  return atRisk.some((count, k) => count === 0 && Math.min(starts[k + 1] ?? Infinity, to) > Math.max(starts[k], from));
}

/** The rows that entered before `limit`, and their follow-up cut there. An event at the limit stays. */
export function censoredAt({ time, status, entry }: Survival, limit = Infinity): Survival & { rows: Int32Array } {
  if (limit === Infinity) return { rows: indexes(time.length), time, status, entry };
  const rows = indexesWhere(time.length, (i) => !entry || entry[i] < limit);
  return {
    rows,
    time: tabulate(rows.length, (k) => Math.min(time[rows[k]], limit)),
    status: gather(status, rows).map((own, k) => (time[rows[k]] > limit ? CENSORED : own)),
    entry: entry && gather(entry, rows),
  };
}
