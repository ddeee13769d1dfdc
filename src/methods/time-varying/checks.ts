import type { Design } from "../../data/inputs/design.js";
import type { Outcome } from "../../data/inputs/outcome.js";
import type { Rows } from "../../data/rows.js";
import { formatCount } from "../../document/numbers.js";
import { CENSORED, COMPETING, EVENT, type Grouping } from "../../engine/survival/outcome.js";
import { quote } from "../../faults/suggest.js";
import { indexesWhere } from "../../math/arrays.js";
import type { Kind, Options } from "./shape.js";

/** Refuses rows that cannot be one subject's history from time 0. `sorted` has the rows by subject and time. */
export function checkHistories(
  { outcome, design, sorted }: { outcome: Outcome; design: Design; sorted: Int32Array },
  options: Options,
  kind: Kind,
  rows: Rows,
): void {
  const { time, status, entry } = outcome;
  const { index, count } = outcome.subjects as Grouping;
  const names = options.outcome as Required<Options["outcome"]>;
  const previous = new Int32Array(time.length);
  const last = new Int32Array(count).fill(-1);
  const followsCensoring = new Uint8Array(time.length);
  for (const i of sorted) {
    const before = last[index[i]];
    previous[i] = before;
    followsCensoring[i] = Number(before >= 0 && (status[before] === CENSORED || followsCensoring[before] === 1));
    last[index[i]] = i;
  }

  for (const [v, { name }] of design.layout.variables.entries()) {
    const values = design.values[v];
    const message = `${quote(name)} changes within a subject, and covariates must be fixed at baseline. Give each subject's first value on all rows:`;
    rows.refuse("covariates", [names.id, name], (i) => previous[i] >= 0 && values[i] !== values[previous[i]], message);
  }

  if (entry) {
    const [key, shown] = [
      ["outcome", "entry"],
      [names.id, names.entry, names.time],
    ];
    const pause = (i: number) => entry[i] - (previous[i] >= 0 ? time[previous[i]] : 0);
    rows.refuse(
      key,
      shown,
      (i) => pause(i) < 0,
      "These rows start before the same subject's last row ends. Correct the overlap:",
    );
    const message =
      "Each subject must be followed from time 0 without a break. Correct these rows, or use `varying-gap`, which allows time not at risk:";
    if (kind === "frequency") rows.refuse(key, shown, (i) => pause(i) > 0, message);
    return;
  }
  const endsInEvent = (i: number) => last[index[i]] === i && status[i] === EVENT;
  rows.refuse(
    ["outcome", "time"],
    [names.id, names.time, names.status],
    (i) => endsInEvent(i) && followsCensoring[i] === 1,
    "These events come after the row that ends their subject's follow-up. Correct them; or, if that row only splits an interval, name `outcome.entry`:",
  );
  const late = indexesWhere(time.length, (i) => endsInEvent(i) && status[previous[i]] === COMPETING).length;
  if (late > 0) {
    rows.warn(
      `In ${formatCount(late, "subject")} the last event comes after a row with another status. If that status is death, the data are wrong.`,
    );
  }
}
