import type { Rows } from "../../data/rows.js";
import { formatGiven } from "../../document/numbers.js";
import type { GroupCurves, Window } from "../../engine/incidence-comparison/curves.js";
import { CENSORED } from "../../engine/survival/outcome.js";
import { atRiskAt } from "../../engine/survival/risk-table.js";
import { listOf, quote } from "../../faults/suggest.js";
import { countAtMost, minimum, sum } from "../../math/arrays.js";
import type { Context } from "../define.js";
import { warnOfEmptyRiskSets } from "../shared/follow-up.js";
import { groupWords } from "../shared/groups.js";
import { formatTime } from "../shared/times.js";
import type { Inputs, Options } from "./shape.js";

const FEW_AT_RISK = 5;
const MOST_LISTED = 10;

/** Each group's last event of any cause, or -Infinity. */
function lastEvents({ outcome: { time, status }, groups: { index } }: Inputs): number[] {
  const last = [-Infinity, -Infinity];
  for (let i = 0; i < time.length; i++) if (status[i] !== CENSORED) last[index[i]] = Math.max(last[index[i]], time[i]);
  return last;
}

export function windowOf(inputs: Inputs, { from, to }: Options): Window {
  return { from, to: to ?? minimum(lastEvents(inputs)) };
}

export function check(inputs: Inputs, options: Options, rows: Rows): void {
  const { count, names } = inputs.groups;
  if (count !== 2) {
    const found = count > MOST_LISTED ? "" : `: ${listOf(names.map(quote))}`;
    const cure = count > 2 ? "Keep two with `where`." : "Widen `where`, or choose another column.";
    rows.fault("by", `This method compares two groups, and \`by\` makes ${count}${found}. ${cure}`);
    return;
  }
  const { from, to } = windowOf(inputs, options);
  if (to === -Infinity) {
    const name = quote(names[lastEvents(inputs).indexOf(-Infinity)]);
    rows.fault("to", `The group ${name} has no event, so the window has no default end. Give \`to\`.`);
  } else if (from >= to) {
    const ends = `${formatGiven(from)}, which is not before its end at ${formatGiven(to)}`;
    rows.fault("from", `The window starts at ${ends}. Lower \`from\`, or give a later \`to\`.`);
  }
}

/** The events of the cause in each group, up to the end of the window. */
export function eventsBy(curves: GroupCurves[], to: number): number[] {
  return curves.map(({ table }) => sum(table.byCause[0].subarray(0, countAtMost(table.times, to))));
}

export function warnOfWindow(context: Context, curves: GroupCurves[], inputs: Inputs, options: Options): void {
  const { outcome, groups } = inputs;
  const { to } = windowOf(inputs, options);
  const end = formatTime(to, outcome);
  if (options.to === undefined) {
    context.warn(
      `The window ends at ${end}, the earlier of the groups' last events, and so depends on the data. Set \`to\` to a time that was chosen in advance.`,
    );
  }
  const events = eventsBy(curves, to);
  if (sum(events) === 0) context.warn(`Neither group has the event by ${end}, so nothing can be tested.`);
  const tables = curves.map(({ table }) => table);
  warnOfEmptyRiskSets(context, tables, groups, outcome);
  for (const [g, { table, eventFree }] of curves.entries()) {
    const whose = groupWords(groups, g);
    if (events[g] === 0 && sum(events) > 0) {
      context.warn(
        `No one in ${whose} has the event by ${end}, so its variance is 0 and the tests may reject too often.`,
      );
    }
    const last = table.times[table.times.length - 1];
    const atRisk = atRiskAt(table, to);
    if (to > last && eventFree[eventFree.length - 1] > 0) {
      context.warn(
        `Follow-up of ${whose} ends at ${formatTime(last, outcome)}. Its curve is carried forward to ${end}, which is extrapolation. Choose an earlier \`to\`.`,
      );
    } else if (atRisk < FEW_AT_RISK) {
      context.warn(
        `At ${end} the number at risk in ${whose} is ${atRisk}, so the tests and the band are unsure there. Choose an earlier \`to\`.`,
      );
    }
  }
  const isTied = tables.some(({ times, events }) => events.some((count, k) => count > 1 && times[k] <= to));
  if (options.ties === "ignore" && isTied) {
    context.warn("Events are tied within a group, so with `ties: ignore` the tests reject too often. Use `adjust`.");
  }
}
