import { gather } from "../../../math/arrays.js";
import type { Matrix } from "../../../math/matrix.js";
import { EVENT, type Grouping, type Survival } from "../../survival/outcome.js";
import { orderWithin } from "../../survival/risk-table.js";
import { timeCells } from "../../survival/ties.js";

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
  const fails = new Uint8Array(rows.length);
  const from = new Int32Array(rows.length);
  const to = new Int32Array(rows.length);
  const times = new Float64Array(cells.times.length);
  const events = new Float64Array(cells.times.length);
  const setStarts = new Int32Array(groupStarts.length);
  const lastTimes = new Float64Array(groupStarts.length - 1).fill(-Infinity);
  let count = 0;
  for (let s = 0; s < lastTimes.length; s++) {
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
    setStarts[s + 1] = count;
  }
  const rowStarts = gather(starts, groupStarts);
  const sets = { rows, fails, from, to, setStarts, rowStarts, lastTimes };
  const whole = { ...sets, times: times.subarray(0, count), events: events.subarray(0, count) };
  return entry
    ? delayEntry(whole, gather(entry, rows), strata && { ...strata, index: gather(strata.index, rows) })
    : whole;
}

/** Takes each row out of the sets up to its entry. */
function delayEntry(sets: RiskSets, entry: Float64Array, strata?: Grouping): RiskSets {
  const { times, setStarts, rowStarts, from } = sets;
  const byEntry = orderWithin(entry, strata);
  for (let s = 0; s + 1 < setStarts.length; s++) {
    let set = setStarts[s];
    for (let i = rowStarts[s]; i < rowStarts[s + 1]; i++) {
      while (set < setStarts[s + 1] && times[set] <= entry[byEntry[i]]) set++;
      from[byEntry[i]] = set;
    }
  }
  return { ...sets, byEntry };
}

/**
 * For each set, S₀ = Σ r into `total` and S₁ = Σ r·x into a row of `moment`: one pass from the last time to the first.
 * O(np). A row that is in no set must have r = 0.
 *
 * With delayed entry rows also leave the sums, and the rounding error of a large r would stay behind and swamp the
 * small ones that remain. So there each sum carries its own rounding error along.
 */
export function sumOverSets(sets: RiskSets, risk: Float64Array, x: Matrix, total: Float64Array, moment: Matrix): void {
  const { from, to, byEntry, setStarts, rowStarts } = sets;
  const { columns: p, values } = x;
  const moments = moment.values;
  const sums = new Float64Array(p + 1);
  const errors = new Float64Array(p + 1);
  const addExactly = (i: number, weight: number) => {
    for (let j = 0; j <= p; j++) {
      const term = j < p ? weight * values[i * p + j] : weight;
      errors[j] += roundingError(sums[j], term);
      sums[j] += term;
    }
  };
  for (let s = 0; s + 1 < setStarts.length; s++) {
    for (let j = 0; j <= p; j++) sums[j] = errors[j] = 0;
    let joining = rowStarts[s + 1] - 1;
    let leaving = joining;
    for (let set = setStarts[s + 1] - 1; set >= setStarts[s]; set--) {
      for (; joining >= rowStarts[s] && to[joining] > set; joining--) {
        const r = risk[joining];
        if (byEntry) addExactly(joining, r);
        else {
          for (let j = 0; j < p; j++) sums[j] += r * values[joining * p + j];
          sums[p] += r;
        }
      }
      for (; byEntry && leaving >= rowStarts[s] && from[byEntry[leaving]] > set; leaving--) {
        addExactly(byEntry[leaving], -risk[byEntry[leaving]]);
      }
      total[set] = sums[p] + errors[p];
      for (let j = 0; j < p; j++) moments[set * p + j] = sums[j] + errors[j];
    }
  }
}

/** For each row, the sum of `increments` over the sets that it is in. Differences of running sums, kept exact. O(n). */
export function sumWhileAtRisk(
  { from, to, setStarts, rowStarts }: RiskSets,
  increments: Float64Array,
  into: Float64Array = new Float64Array(from.length),
): Float64Array {
  const sums = new Float64Array(increments.length + 1);
  const errors = new Float64Array(increments.length + 1);
  for (let s = 0; s + 1 < setStarts.length; s++) {
    sums[setStarts[s]] = errors[setStarts[s]] = 0;
    for (let set = setStarts[s]; set < setStarts[s + 1]; set++) {
      sums[set + 1] = sums[set] + increments[set];
      errors[set + 1] = errors[set] + roundingError(sums[set], increments[set]);
    }
    for (let i = rowStarts[s]; i < rowStarts[s + 1]; i++) {
      into[i] = sums[to[i]] - sums[from[i]] + (errors[to[i]] - errors[from[i]]);
    }
  }
  return into;
}

/** Exactly what rounding takes from a + b (Knuth's two-sum). */
function roundingError(a: number, b: number): number {
  const total = a + b;
  const keptOfB = total - a;
  return a - (total - keptOfB) + (b - keptOfB);
}
