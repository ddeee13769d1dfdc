import type { DateOrder } from "../cells/dates.js";
import type { DecimalMark } from "../cells/numerals.js";
import type { Table } from "../table.js";

/** What a spec may say of a file, to overrule detection. */
export interface ReadSettings {
  encoding?: string;
  delimiter?: string;
  decimal?: DecimalMark;
  /** The line that names the columns. */
  header?: number;
  /** A name, or a place from 1. */
  sheet?: string | number;
  missing?: (string | number)[];
  dateFormat?: DateOrder;
}

export interface Reading {
  table: Table;
  /** How the file was read, in a line. */
  format: string;
  /** What was assumed or skipped beyond that. */
  notes: string[];
}

/** Told the share of the work that is done. It may throw, to stop. */
export type OnProgress = (share: number) => void;
