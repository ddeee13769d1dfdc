import { parseNumber } from "../../data/cells/numerals.js";
import { completeShapes, type TableShapes } from "../../methods/tables.js";
import type { Results, Row } from "../results.js";

/** JSON with each row on a line of its own, so that a change of one number is a change of one line. */
export function resultsJson(results: Results): string {
  return `${json(results, "", false)}\n`;
}

function json(value: unknown, indent: string, isRow: boolean): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const items = isList
    ? value.map((item) => json(item, inner, true))
    : Object.entries(value)
        .filter(([, item]) => item !== undefined)
        .map(([key, item]) => `${JSON.stringify(key)}: ${isRow ? JSON.stringify(item) : json(item, inner, false)}`);
  const [open, close] = isList ? "[]" : "{}";
  if (items.length === 0) return open + close;
  return isRow
    ? `${open} ${items.join(", ")} ${close}`
    : `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}

export function tableFile(id: string, table: string): string {
  return `tables/${id}-${table}.csv`;
}

export function tableCsv(shapes: TableShapes, table: string, rows: readonly Row[]): string {
  const { keys, values } = completeShapes(shapes)[table];
  const columns = Object.keys(rows[0] ?? { ...keys, ...values });
  return [columns, ...rows.map((row) => columns.map((column) => csvCell(row[column])))]
    .map((cells) => `${cells.join(",")}\n`)
    .join("");
}

/** A spreadsheet runs text that starts like a formula, even in quotes; an apostrophe before it keeps it text. */
function csvCell(value: Row[string]): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) && Number.isNaN(parseNumber(value)) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
