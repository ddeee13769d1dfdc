import { gather } from "../../math/arrays.js";

export const CENSORED = 0;
export const EVENT = 1;
export const COMPETING = 2;

/** Follow-up, a row a subject or a stretch of one. A row is at risk at u if entry < u ≤ time. */
export interface Survival {
  time: Float64Array;
  /** CENSORED, EVENT or COMPETING; where every cause is kept apart, 1 + the index of the cause. */
  status: Uint8Array;
  /** Without it, every row is at risk from before time 0. */
  entry?: Float64Array;
}

export function subsetOf({ time, status, entry }: Survival, rows: ArrayLike<number>): Survival {
  return { time: gather(time, rows), status: gather(status, rows), entry: entry && gather(entry, rows) };
}

/** Rows split into groups or strata: row i is in group `index[i]`, one of 0 to count - 1. */
export interface Grouping {
  index: Int32Array;
  count: number;
}

export function oneGroup(rows: number): Grouping {
  return { index: new Int32Array(rows), count: 1 };
}

/** The same groups among some of the rows. Some may then be empty. */
export function groupsAmong({ index, count }: Grouping, rows: ArrayLike<number>): Grouping {
  return { index: gather(index, rows), count };
}
