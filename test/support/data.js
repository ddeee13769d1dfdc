import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";

/** A file of data/ as a record of columns, ready for `analyze`. Missing is NaN among numbers and "" among texts. */
export function dataset(name) {
  const [names, ...rows] = parse(readFileSync(new URL(`../../data/${name}.csv`, import.meta.url)));
  const columnOf = (j) => {
    const texts = rows.map((row) => (row[j] === "NA" ? "" : row[j]));
    return texts.some((text) => Number.isNaN(Number(text)))
      ? texts
      : texts.map((text) => (text === "" ? Number.NaN : Number(text)));
  };
  return Object.fromEntries(names.map((key, j) => [key, columnOf(j)]));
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
