import { gather } from "../../math/arrays.js";
import { CENSORED, EVENT, type Grouping, type Survival } from "./outcome.js";
import { orderWithin } from "./risk-table.js";
import { timeCells } from "./ties.js";

/**
 * The counts of every group at each time at which a stratum has an event of any cause, one time after another:
 * `sweep.start(stratum); while (sweep.next()) …`. It sorts once, after which a whole sweep is O(rows).
 */
export class GroupSweep {
  time = Number.NaN;
  readonly atRisk: Float64Array;
  /** The events of the cause in question, and those of the other causes. */
  readonly events: Float64Array;
  readonly competing: Float64Array;
  /** The sums of `atRisk` and `events` over the groups. */
  allAtRisk = 0;
  allEvents = 0;

  private readonly times: Float64Array;
  private readonly starts: Int32Array;
  private readonly stratumStarts: Int32Array;
  /** The status and group of each row in order of leaving, and the time and group of each in order of entering. */
  private readonly endings: Uint8Array;
  private readonly leaving: Int32Array;
  private readonly entries?: Float64Array;
  private readonly entering: Int32Array;
  private cause = EVENT;
  private cell = 0;
  private endCell = 0;
  private entered = 0;
  private left = 0;

  constructor({ time, status, entry }: Survival, groups: Grouping, strata?: Grouping) {
    const { rows, times, starts, groupStarts } = timeCells(time, strata);
    const byEntry = entry && orderWithin(entry, strata);
    this.atRisk = new Float64Array(groups.count);
    this.events = new Float64Array(groups.count);
    this.competing = new Float64Array(groups.count);
    this.times = times;
    this.starts = starts;
    this.stratumStarts = groupStarts;
    this.endings = gather(status, rows);
    this.leaving = gather(groups.index, rows);
    this.entries = byEntry && gather(entry, byEntry);
    this.entering = byEntry ? gather(groups.index, byEntry) : this.leaving;
  }

  /** Begins a stratum, for the events with the status `cause`. The sweep before must have run to its end. */
  start(stratum: number, cause = EVENT): void {
    this.cause = cause;
    this.cell = this.stratumStarts[stratum];
    this.endCell = this.stratumStarts[stratum + 1];
    this.entered = this.left = this.starts[this.cell];
    if (!this.entries) this.enter(Infinity);
  }

  /** Moves to the next time with an event, if there is one. */
  next(): boolean {
    const { starts, endings, leaving, atRisk, events, competing, cause } = this;
    let first = this.left;
    for (let cell = this.cell; ; cell++) {
      for (; first < starts[cell]; first++) {
        atRisk[leaving[first]]--;
        events[leaving[first]] = 0;
        competing[leaving[first]] = 0;
      }
      if (cell === this.endCell) return false;
      if (this.entries) this.enter(this.times[cell]);
      let ofAnyCause = 0;
      let ofCause = 0;
      for (let i = first; i < starts[cell + 1]; i++) {
        // Sums in place of branches, which the processor could not foresee.
        const isAny = Number(endings[i] !== CENSORED);
        const isCause = Number(endings[i] === cause);
        events[leaving[i]] += isCause;
        competing[leaving[i]] += isAny - isCause;
        ofAnyCause += isAny;
        ofCause += isCause;
      }
      if (ofAnyCause === 0) continue;
      this.cell = cell + 1;
      this.left = first;
      this.time = this.times[cell];
      this.allAtRisk = this.entered - first;
      this.allEvents = ofCause;
      return true;
    }
  }

  private enter(before: number): void {
    const { entries, entering, atRisk } = this;
    const end = this.starts[this.endCell];
    for (; this.entered < end && (!entries || entries[this.entered] < before); this.entered++) {
      atRisk[entering[this.entered]]++;
    }
  }
}
