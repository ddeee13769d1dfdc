import type { Groups } from "../../data/inputs/columns.js";
import type { Outcome } from "../../data/inputs/outcome.js";
import type { Curve } from "../../engine/survival/curve.js";
import type { RiskTable } from "../../engine/survival/risk-table.js";
import { minimum } from "../../math/arrays.js";
import type { Context } from "../define.js";
import { inSentence } from "./blocks.js";
import { groupWords } from "./groups.js";
import { formatTime, roundTimes } from "./times.js";

// What the time-to-event methods say alike of their follow-up.

/** Round times at which every curve is known, but spanning at least half of the follow-up. */
export function defaultTimes(curves: readonly Pick<Curve, "knownUntil">[], last: number, unit?: string): number[] {
  const common = minimum(curves.map(({ knownUntil }) => knownUntil));
  return roundTimes(Math.min(Math.max(common, last / 2), last), unit);
}

/** With delayed entry, an early risk set can be used up, or be empty, while others have yet to enter. */
export function warnOfEmptyRiskSets(
  context: Pick<Context, "warn">,
  tables: readonly RiskTable[],
  groups: Groups,
  outcome: Outcome,
): void {
  if (!outcome.entry) return;
  tables.forEach(({ times, atRisk, events, censored }, g) => {
    const k = atRisk.findIndex((count, at) => count === events[at] + censored[at]);
    if (k === times.length - 1) return;
    const effect = censored[k] === 0 ? "later rows cannot change the curve" : "the curve misses any events in the gap";
    context.warn(
      `Nobody in ${groupWords(groups, g)} is at risk just after ${formatTime(times[k], outcome)}, although others enter later: ${effect}. Start from a later time, by raising the times of entry with \`derive\`.`,
    );
  });
}

/** `death`, `recurrence or death`, `any event`, `the event`. */
export function eventWords({ eventLabel, cause, causes }: Outcome): string {
  if (!cause && causes.length === 2) return causes.map(({ label }) => inSentence(label)).join(" or ");
  return eventLabel === "Event" ? "the event" : inSentence(eventLabel);
}

export function survivalWord({ eventLabel }: Outcome): string {
  return /^(event|death|dead|died)$/i.test(eventLabel) ? "Survival" : "Event-free survival";
}

export function censorsOtherCauses({ cause, causes }: Outcome): boolean {
  return cause !== undefined && causes.length > 1;
}

export const OVERSTATED_RISK =
  "Events of other causes count as censored, so one minus the survival overstates the probability of the event if they preclude it. For that probability use `cumulative-incidence` or `fine-gray`.";

export function outcomeChoices(outcome: Outcome): string[] {
  return [
    ...(censorsOtherCauses(outcome) ? [`The event is ${eventWords(outcome)}; other causes count as censored.`] : []),
    ...entryChoices(outcome),
  ];
}

export function entryChoices({ entry }: Outcome): string[] {
  return entry ? ["A row is at risk after its time of entry, up to and including its own time."] : [];
}

/** More curves than this cannot be told apart. */
export const MOST_CURVES = 12;

export const TOO_MANY_CURVES = {
  kind: "paragraph",
  text: `There is no figure, as more than ${MOST_CURVES} curves cannot be told apart.`,
} as const;

/** Says why a test between groups has no value, or fewer degrees of freedom than the groups suggest. */
export function warnOfRank(
  context: Pick<Context, "warn">,
  test: string,
  { df }: { df: number },
  { count }: Groups,
): void {
  if (count < 2) context.warn(`${test} needs two groups, and the analysed rows have one.`);
  else if (df === 0) context.warn(`${test} has no value: no event tells the groups at risk apart.`);
  else if (df < count - 1) {
    context.warn(
      `${test} has ${df} df in place of ${count - 1}: some groups are never at risk with the others at an event.`,
    );
  }
}
