import { gather } from "../../../math/arrays.js";
import { EVENT, type Grouping, groupsAmong, type Survival } from "../../survival/outcome.js";
import { orderWithin } from "../../survival/risk-table.js";
import { type TimeCells, timeCells } from "../../survival/ties.js";

/**
 * A risk set is one event time of one stratum. Rows and sets are both in order of stratum and time, so each row is in
 * an unbroken run of sets. Arrays with a value for each row are in that sorted order.
 */
export interface RiskSets {
  /** The original row at each sorted position. */
  rows: Int32Array;
  /** 1 for a row that ends in the event. It does so in its last set. */
  fails: Uint8Array;
  /** Row i is in the sets from `from[i]` up to `to[i]`. */
  from: Int32Array;
  to: Int32Array;
  /** With delayed entry, the sorted positions in order of `from`. */
  byEntry?: Int32Array;
  /** The time of each set, and its number of events. */
  times: Float64Array;
  events: Float64Array;
  /** Stratum s holds the sets from `setStarts[s]` up to `setStarts[s + 1]`, and likewise its rows. */
  setStarts: Int32Array;
  rowStarts: Int32Array;
  /** The last observed time of each stratum. */
  lastTimes: Float64Array;
}

/** Any status but EVENT is censored. O(n). */
export function riskSets({ time, status, entry }: Survival, strata?: Grouping): RiskSets {
  const cells = timeCells(time, strata);
  const { rows, starts, groupStarts } = cells;
  const sets: RiskSets = {
    rows,
    fails: new Uint8Array(rows.length),
    from: new Int32Array(rows.length),
    to: new Int32Array(rows.length),
    byEntry: undefined,
    times: new Float64Array(cells.times.length),
    events: new Float64Array(cells.times.length),
    setStarts: new Int32Array(groupStarts.length),
    rowStarts: gather(starts, groupStarts),
    lastTimes: new Float64Array(groupStarts.length - 1).fill(-Infinity),
  };
  const { setStarts, lastTimes } = sets;
  for (let s = 0; s < lastTimes.length; s++) setStarts[s + 1] = addStratum(sets, cells, status, s);
  sets.times = sets.times.subarray(0, setStarts[lastTimes.length]);
  sets.events = sets.events.subarray(0, setStarts[lastTimes.length]);
  if (entry) {
    const entries = gather(entry, rows);
    sets.byEntry = orderWithin(entries, strata && groupsAmong(strata, rows));
    delayEntry(sets, entries, sets.byEntry);
  }
  return sets;
}

/** Fills in the rows and sets of stratum s, and returns the count of sets so far. */
function addStratum(
  { fails, from, to, times, events, setStarts, lastTimes }: RiskSets,
  cells: TimeCells,
  status: Uint8Array,
  s: number,
): number {
  const { rows, starts, groupStarts } = cells;
  let count = setStarts[s];
  for (let cell = groupStarts[s]; cell < groupStarts[s + 1]; cell++) {
    for (let i = starts[cell]; i < starts[cell + 1]; i++) {
      fails[i] = status[rows[i]] === EVENT ? 1 : 0;
      events[count] += fails[i];
    }
    if (events[count] > 0) times[count++] = cells.times[cell];
    for (let i = starts[cell]; i < starts[cell + 1]; i++) {
      from[i] = setStarts[s];
      to[i] = count;
    }
    lastTimes[s] = cells.times[cell];
  }
  return count;
}

/** Takes each row out of the sets up to its entry. */
function delayEntry({ times, setStarts, rowStarts, from }: RiskSets, entry: Float64Array, byEntry: Int32Array): void {
  for (let s = 0; s + 1 < setStarts.length; s++) {
    let set = setStarts[s];
    for (let i = rowStarts[s]; i < rowStarts[s + 1]; i++) {
      while (set < setStarts[s + 1] && times[set] <= entry[byEntry[i]]) set++;
      from[byEntry[i]] = set;
    }
  }
}
