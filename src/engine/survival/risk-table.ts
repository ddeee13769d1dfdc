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
  const endings = gather(status, rows);
  return Array.from(indexes(groupStarts.length - 1), (g) => {
    const [first, end] = [groupStarts[g], groupStarts[g + 1]];
    const counts = () => new Float64Array(end - first);
    const table = {
      times: times.subarray(first, end),
      atRisk: counts(),
      events: counts(),
      censored: counts(),
      byCause: Array.from({ length: causes }, counts),
      entries: allEntries.subarray(starts[first], starts[end]),
    };
    countRows(table, endings, starts.subarray(first, end + 1));
    return table;
  });
}

function countRows(
  { times, atRisk, events, censored, byCause, entries }: RiskTable,
  endings: Uint8Array,
  starts: Int32Array,
): void {
  const end = starts[times.length];
  let entered = 0;
  for (let k = 0; k < times.length; k++) {
    while (entered < entries.length && entries[entered] < times[k]) entered++;
    atRisk[k] = end - starts[k] - (entries.length - entered);
    for (let i = starts[k]; i < starts[k + 1]; i++) {
      const ending = endings[i];
      if (ending === CENSORED) censored[k]++;
      else events[k]++;
      if (ending !== CENSORED && ending <= byCause.length) byCause[ending - 1][k]++;
    }
  }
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
