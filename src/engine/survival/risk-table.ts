import { countBelow, gather, indexes } from "../../math/arrays.js";
import { order, orderByGroup } from "../../math/sort.js";
import { CENSORED, type Grouping, type Survival } from "./outcome.js";
import { timeCells } from "./ties.js";

/** The counts at each distinct time at which a row of one group ends. */
export interface RiskTable {
  times: Float64Array;
  /** The rows with entry < u ≤ time. */
  atRisk: Float64Array;
  /** The events of all causes. */
  events: Float64Array;
  censored: Float64Array;
  /** `byCause[status - 1]` counts the events of one status, for as many causes as were asked for. */
  byCause: Float64Array[];
  /** The times of entry, ascending; none without delayed entry. */
  entries: Float64Array;
}

/** A table for each group, with the statuses 1 to `causes` also counted apart. O(n). */
export function riskTables({ time, status, entry }: Survival, groups?: Grouping, causes = 0): RiskTable[] {
  const { rows, times, starts, groupStarts } = timeCells(time, groups);
  const allEntries = entry ? gather(entry, orderWithin(entry, groups)) : new Float64Array(0);
  return Array.from(indexes(groupStarts.length - 1), (g) => {
    const [first, end] = [groupStarts[g], groupStarts[g + 1]];
    const entries = allEntries.subarray(starts[first], starts[end]);
    const counts = () => new Float64Array(end - first);
    const [atRisk, events, censored] = [counts(), counts(), counts()];
    const byCause = Array.from({ length: causes }, counts);
    let entered = 0;
    for (let cell = first, k = 0; cell < end; cell++, k++) {
      while (entered < entries.length && entries[entered] < times[cell]) entered++;
      atRisk[k] = starts[end] - starts[cell] - (entries.length - entered);
      for (let i = starts[cell]; i < starts[cell + 1]; i++) {
        const ending = status[rows[i]];
        if (ending === CENSORED) censored[k]++;
        else events[k]++;
        if (ending !== CENSORED && ending <= causes) byCause[ending - 1][k]++;
      }
    }
    return { times: times.subarray(first, end), atRisk, events, censored, byCause, entries };
  });
}

/** The table of all rows together. */
export function riskTable(outcome: Survival, causes = 0): RiskTable {
  return riskTables(outcome, undefined, causes)[0];
}

/** The rows in order of group, and of `values` within a group. O(n). */
export function orderWithin(values: Float64Array, groups?: Grouping): Int32Array {
  const ascending = order(values);
  return groups && groups.count > 1 ? orderByGroup(ascending, groups.index, groups.count).rows : ascending;
}

/** The number at risk at any time: those at risk when the next row ends, less those who enter in between. O(log n). */
export function atRiskAt({ times, atRisk, entries }: RiskTable, time: number): number {
  const next = countBelow(times, time);
  if (next === times.length) return 0;
  return atRisk[next] - (countBelow(entries, times[next]) - countBelow(entries, time));
}
