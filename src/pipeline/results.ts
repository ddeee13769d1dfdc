import { significant } from "../math/rounding.js";
import { completeShapes, type TableShapes } from "../methods/tables.js";
import type { DataFile } from "./tables.js";

export type Row = Record<string, string | number | null>;

export interface AnalysisResult {
  method: string;
  /** The level of its intervals; a test is significant below one minus this. */
  level: number;
  tables: Record<string, Row[]>;
  warnings: string[];
}

export const RESULTS_FORMAT = 1;

/** What results.json holds. */
export interface Results {
  format: typeof RESULTS_FORMAT;
  title: string;
  provenance: { version: string; seed: number; data: DataFile[] };
  analyses: Record<string, AnalysisResult>;
}

export function isP(column: string): boolean {
  return /^p(Adjusted)?$/.test(column);
}

const DIGITS = 10;

/** A method's tables as they are published: the declared columns in order, ten digits, `null` for what is not finite. */
export function tidyTables(
  declared: TableShapes,
  computed: Record<string, Row[] | undefined>,
  counts: { n: number; dropped: number },
): Record<string, Row[]> {
  const given: typeof computed = { ...computed, fit: [{ ...counts, ...computed.fit?.[0] }] };
  const tables = Object.entries(completeShapes(declared)).flatMap(([name, { keys, values }]) => {
    const isAbsent = (column: string) => values[column] === "optional" && given[name]?.[0]?.[column] === undefined;
    const columns = [...Object.keys(keys), ...Object.keys(values)].filter((column) => !isAbsent(column));
    const tidyRow = (row: Row): Row => {
      const tidy: Row = {};
      for (const column of columns) tidy[column] = tidyValue(row[column]);
      return tidy;
    };
    return given[name] ? [[name, given[name].map(tidyRow)]] : [];
  });
  return Object.fromEntries(tables);
}

function tidyValue(value: Row[string] | undefined): Row[string] {
  if (typeof value !== "number") return value ?? null;
  if (!Number.isFinite(value)) return null;
  return Number.isSafeInteger(value) ? value + 0 : significant(value, DIGITS);
}
