import { gather } from "../../math/arrays.js";
import { CENSORED, type Grouping, type Survival } from "./outcome.js";
import { orderWithin } from "./risk-table.js";
import { type TimeCells, timeCells } from "./ties.js";

/** The counts of every group at one time. The arrays are reused from one time to the next. */
export interface GroupCounts {
  time: number;
  atRisk: Float64Array;
  /** The events of the cause in question, and those of the other causes. */
  events: Float64Array;
  competing: Float64Array;
  /** The sums of `atRisk` and `events` over the groups. */
  allAtRisk: number;
  allEvents: number;
}

/** Visits, in order, each time at which a stratum has an event of any cause. */
export type GroupSweep = (stratum: number, cause: number, visit: (counts: GroupCounts) => void) => void;

/**
 * Sorts once, for tests that compare groups within strata. A sweep then costs O(rows + groups × event times), and
 * holds no more than one time's counts.
 */
export function groupSweep({ time, status, entry }: Survival, groups: Grouping, strata?: Grouping): GroupSweep {
  const { rows, times, starts, groupStarts } = timeCells(time, strata);
  const endings = gather(status, rows);
  const leaving = gather(groups.index, rows);
  const byEntry = entry && orderWithin(entry, strata);
  const entries = byEntry && gather(entry, byEntry);
  const entering = byEntry ? gather(groups.index, byEntry) : leaving;
  const [atRisk, events, competing] = [0, 1, 2].map(() => new Float64Array(groups.count));
  const sorted = { times, starts, groupStarts, endings, leaving, entries, entering };
  const counts = { time: Number.NaN, atRisk, events, competing, allAtRisk: 0, allEvents: 0 };
  return (stratum, cause, visit) => sweep(sorted, counts, stratum, cause, visit);
}

/** The status and group of each row in order of leaving, and the time and group of each in order of entering. */
interface SortedRows extends Omit<TimeCells, "rows"> {
  endings: Uint8Array;
  leaving: Int32Array;
  entries?: Float64Array;
  entering: Int32Array;
}

function sweep(
  { times, starts, groupStarts, endings, leaving, entries, entering }: SortedRows,
  counts: GroupCounts,
  stratum: number,
  cause: number,
  visit: (counts: GroupCounts) => void,
): void {
  const { atRisk, events, competing } = counts;
  const endCell = groupStarts[stratum + 1];
  const endRow = starts[endCell];
  let entered = starts[groupStarts[stratum]];
  for (let cell = groupStarts[stratum]; cell < endCell; cell++) {
    const first = starts[cell];
    const end = starts[cell + 1];
    for (; entered < endRow && (!entries || entries[entered] < times[cell]); entered++) atRisk[entering[entered]]++;
    let ofAnyCause = 0;
    let ofCause = 0;
    for (let i = first; i < end; i++) {
      // Sums in place of branches, which the processor could not foresee.
      const isAny = Number(endings[i] !== CENSORED);
      const isCause = Number(endings[i] === cause);
      events[leaving[i]] += isCause;
      competing[leaving[i]] += isAny - isCause;
      ofAnyCause += isAny;
      ofCause += isCause;
    }
    counts.time = times[cell];
    counts.allAtRisk = entered - first;
    counts.allEvents = ofCause;
    if (ofAnyCause > 0) visit(counts);
    for (let i = first; i < end; i++) {
      atRisk[leaving[i]]--;
      events[leaving[i]] = 0;
      competing[leaving[i]] = 0;
    }
  }
}
