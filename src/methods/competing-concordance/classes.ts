import type { Level } from "../../data/factor.js";
import type { Outcome } from "../../data/inputs/outcome.js";
import type { Table } from "../../document/blocks.js";
import { formatCount, formatFixed, formatPercent } from "../../document/numbers.js";
import type { Classes } from "../../engine/competing-concordance/classes.js";
import { listOf, quote } from "../../faults/suggest.js";
import { maximum } from "../../math/arrays.js";
import type { Context } from "../define.js";
import { warnOfWeight } from "../shared/accuracy/censoring.js";
import { plainTable } from "../shared/blocks.js";
import { formatTime } from "../shared/times.js";
import { known, number, type RowOf, text } from "../tables.js";

export const EVENT_FREE: Level = { code: "event-free", label: "Event-free" };

export const classesShape = {
  about: "The subjects seen in a class at a time, and its share of all once censoring is allowed for.",
  keys: { time: known, class: text },
  values: { n: known, share: number },
} as const;

type Scale = Pick<Outcome, "unit" | "time">;

const FEW = 10;

/** The classes' rows at one time, with a warning for each that is empty or small. */
export function classRows(classes: Classes, levels: readonly Level[], time: number, outcome: Scale, context: Context) {
  const { sizes, totals, share, classOf } = classes;
  const when = formatTime(time, outcome);
  const last = maximum(outcome.time);
  const empty = levels.filter((_, k) => sizes[k] === 0).map(({ label }) => quote(label));
  if (time >= last)
    context.warn(
      `Nobody is followed beyond ${when}, so nothing can be estimated there. Follow-up ends at ${formatTime(last, outcome)}.`,
    );
  else if (empty.length > 0)
    context.warn(
      `At ${when} nobody is in the class ${listOf(empty, "or")}, so what needs it has no value. Choose another time.`,
    );
  for (const [k, { label }] of levels.entries()) {
    if (sizes[k] > 0 && sizes[k] < FEW)
      context.warn(
        `At ${when} the class ${quote(label)} has only ${formatCount(sizes[k], "subject")}. The smallest class sets the precision.`,
      );
  }
  const largest = maximum(share.map((value, m) => value * totals[classOf[m]]));
  warnOfWeight(context, largest, ` at ${when}`);
  return levels.map(({ code }, k) => ({
    time,
    class: code,
    n: sizes[k],
    share: time >= last && outcome.time.length > classOf.length ? null : totals[k] / outcome.time.length,
  }));
}

export function classesTable(
  rows: readonly RowOf<typeof classesShape>[],
  levels: readonly Level[],
  outcome: Scale,
): Table {
  const times = [...new Set(rows.map(({ time }) => time))];
  const lines = times.map((time) => [
    formatTime(time, outcome),
    ...rows.filter((row) => row.time === time).map(({ n, share }) => `${formatFixed(n, 0)} (${formatPercent(share)})`),
  ]);
  const footnotes = [
    "The subjects seen in each class, and in per cent its share once those censored earlier are allowed for.",
  ];
  return plainTable("Outcomes by each time", ["At", ...levels.map(({ label }) => label)], lines, { footnotes });
}
