import {
  type Estimate,
  formatGiven,
  formatInterval,
  formatNumber,
  formatP,
  formatRatio,
} from "../../document/numbers.js";
import { isP, type Row } from "../results.js";
import type { RowChange, TableChange } from "./compare.js";

// A changed row in words.

export function hasInterval(row: Row): boolean {
  return "estimate" in row && "lower" in row && "upper" in row;
}

export function intervalOf(row: Row, format?: (value: number | null | undefined) => string): string {
  const bounds = row as unknown as Estimate & { ratio: number | null };
  if (!("ratio" in row)) return formatInterval(bounds, format);
  return format ? formatInterval({ ...bounds, estimate: bounds.ratio }, format) : formatRatio(bounds);
}

/** `coefficients[age]`. */
export function rowName({ name, keys }: TableChange, { old, now }: RowChange): string {
  const row = now ?? old ?? {};
  const values = keys.map((key) => (typeof row[key] === "number" ? formatGiven(row[key]) : row[key]));
  return values.length > 0 ? `${name}[${values.join(", ")}]` : name;
}

/** An interval speaks for these. */
const BEHIND_INTERVAL = ["estimate", "lower", "upper", "ratio"];
const DERIVED = ["se", "statistic"];

/** The row before and after: its interval and p if they moved, and the other columns that did, with digits enough to differ. */
export function beforeAndAfter({ old, now, columns }: RowChange, keys: readonly string[]): [string, string] {
  const rows = [old, now];
  const any = now ?? old ?? {};
  const moved = old && now ? columns : Object.keys(any).filter((column) => !keys.includes(column));
  const asInterval = hasInterval(any) && moved.some((column) => BEHIND_INTERVAL.includes(column));
  const others = moved.filter((column) => !asInterval || ![...BEHIND_INTERVAL, ...DERIVED].includes(column));
  const show = (row: Row | undefined, digits?: number) => {
    if (!row) return "none";
    const format = digits === undefined ? undefined : (value: number | null | undefined) => formatNumber(value, digits);
    const cells = others.map((column) => {
      const value = row[column];
      return `${column} ${typeof value === "string" ? value : (format ?? (isP(column) ? formatP : formatNumber))(value)}`;
    });
    return [...(asInterval ? [intervalOf(row, format)] : []), ...cells].join(", ");
  };
  const digits = [undefined, 5].find((tried) => show(old, tried) !== show(now, tried));
  return rows.map((row) => show(row, digits ?? (show(old) === show(now) ? 9 : undefined))) as [string, string];
}
