import { gather } from "../../math/arrays.js";
import { CENSORED, type Grouping, type Survival } from "./outcome.js";
import { orderWithin } from "./risk-table.js";
import { timeCells } from "./ties.js";

/** The counts of every group at one time. The arrays are reused from one time to the next. */
export interface GroupCounts {
  time: number;
  atRisk: Float64Array;
  /** The events of the cause in question, and those of the other causes. */
  events: Float64Array;
  competing: Float64Array;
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
  const counts = { time: Number.NaN, atRisk, events, competing };
  return (stratum, cause, visit) => {
    const end = starts[groupStarts[stratum + 1]];
    let entered = starts[groupStarts[stratum]];
    for (let cell = groupStarts[stratum]; cell < groupStarts[stratum + 1]; cell++) {
      for (; entered < end && (!entries || entries[entered] < times[cell]); entered++) atRisk[entering[entered]]++;
      let eventful = false;
      for (let i = starts[cell]; i < starts[cell + 1]; i++) {
        if (endings[i] === CENSORED) continue;
        (endings[i] === cause ? events : competing)[leaving[i]]++;
        eventful = true;
      }
      counts.time = times[cell];
      if (eventful) visit(counts);
      for (let i = starts[cell]; i < starts[cell + 1]; i++) {
        atRisk[leaving[i]]--;
        events[leaving[i]] = 0;
        competing[leaving[i]] = 0;
      }
    }
  };
}
