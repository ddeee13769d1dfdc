import { numbers } from "../../data/inputs/columns.js";
import { combine, type Input, mapInput } from "../../data/inputs/input.js";
import type { Outcome, OutcomeSettings } from "../../data/inputs/outcome.js";
import { formatCount } from "../../document/numbers.js";
import { type Survival, subsetOf } from "../../engine/survival/outcome.js";
import { indexes } from "../../math/arrays.js";
import { order, orderByGroup } from "../../math/sort.js";

/** Long data: a row for each visit of a subject. */
export interface FollowedSubjects {
  /** A row a visit. */
  outcome: Outcome;
  subject: Int32Array;
  visit: Float64Array;
  visitLabel: string;
  /** Subject i has the `rows` from `starts[i]` up to `starts[i + 1]`, in order of visit. */
  rows: Int32Array;
  starts: Int32Array;
  /** A row a subject. */
  followUp: Survival;
}

/** Without a `visit` column each subject has one row, known from time 0. */
export function followedSubjects(
  outcomeInput: Input<Outcome>,
  { outcome: settings, visit: column }: { outcome: OutcomeSettings; visit?: string },
): Input<FollowedSubjects> {
  const both = combine({ outcome: outcomeInput, visits: column === undefined ? undefined : numbers(column, "visit") });
  return mapInput(both, ({ outcome, visits }, data) => {
    if (visits && !outcome.subjects)
      data.fail("visit", "With `visit`, name the subject's column as `id` in `outcome`.");
    const { index: subject, count } = outcome.subjects ?? { index: indexes(data.count), count: data.count };
    const visit = visits?.values ?? new Float64Array(data.count);
    const { rows, starts } = orderByGroup(order(visit), subject, count);
    const first = starts.subarray(0, count).map((start) => rows[start]);
    const repeated = new Uint8Array(data.count);
    for (let at = 1; at < rows.length; at++) {
      const [i, before] = [rows[at], rows[at - 1]];
      if (subject[i] === subject[before] && visit[i] === visit[before]) repeated[i] = repeated[before] = 1;
    }
    const named = (...names: (string | undefined)[]) => [settings.id, ...names].filter((name) => name !== undefined);
    const twice = visits
      ? "A subject has two rows for one visit. Keep one of each:"
      : "A subject has several rows. Name the column that says when each became known as `visit`, or keep one with `where`:";
    data.refuse(visits ? "visit" : ["outcome", "id"], named(column), (i) => repeated[i] === 1, twice);
    const { time, status } = outcome;
    data.refuse(
      "outcome",
      named(settings.time, settings.status),
      (i) => time[i] !== time[first[subject[i]]] || status[i] !== status[first[subject[i]]],
      "The time and the status must be the same on all rows of a subject. These differ from the subject's first visit:",
    );
    const lost = settings.id === undefined ? 0 : data.codesDropped(settings.id).length;
    if (lost > 0) {
      data.warn(
        `Dropped ${formatCount(lost, "subject")} with no complete row. The results hold for all only if those are like the others.`,
      );
    }
    return {
      outcome,
      subject,
      visit,
      visitLabel: visits?.label ?? "",
      rows,
      starts,
      followUp: subsetOf(outcome, first),
    };
  });
}

/** The subject's latest row with a visit at or before the time; −1 if there is none. */
export function latestRow({ rows, starts, visit }: FollowedSubjects, subject: number, time: number): number {
  for (let at = starts[subject + 1] - 1; at >= starts[subject]; at--) if (visit[rows[at]] <= time) return rows[at];
  return -1;
}
