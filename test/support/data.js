import { readFileSync } from "node:fs";
import { cellText } from "../../dist/data/column.js";
import { readCsv } from "../../dist/data/read/csv.js";

/** A file of data/ as a record of columns, ready for `analyze`. */
export function dataset(name) {
  const { columns, rowCount } = readCsv(readFileSync(new URL(`../../data/${name}.csv`, import.meta.url)), name);
  const cells = (column) =>
    column.kind === "number"
      ? Array.from(column.values)
      : Array.from({ length: rowCount }, (_, i) => cellText(column, i));
  return Object.fromEntries([...columns].map(([key, column]) => [key, cells(column)]));
}

/** A record of columns as the text of a CSV file. */
export function csvOf(columns) {
  const names = Object.keys(columns);
  const cell = (value) => {
    if (typeof value === "string") return `"${value.replaceAll('"', '""')}"`;
    return value === null || Number.isNaN(value) ? "" : String(value);
  };
  const rows = Array.from(columns[names[0]], (_, i) => names.map((name) => cell(columns[name][i])).join(","));
  return `${[names.map(cell).join(","), ...rows].join("\n")}\n`;
}
