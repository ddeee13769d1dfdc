import { listOf, quote, suggest } from "../faults/suggest.js";
import { indexesWhere } from "../math/arrays.js";
import { type Column, cellText, type Origin } from "./column.js";
import type { Names } from "./names.js";

export interface Table {
  rowCount: number;
  columns: Names<Column>;
  origin?: Origin;
}

export function unknownColumn({ columns, origin }: Table, name: string): string {
  const data = origin?.file ?? "the data";
  const alike = columns.candidates(name).map(quote);
  if (alike.length > 1)
    return `${quote(name)} could be ${listOf(alike, "or")} in ${data}. Write it exactly as one of them.`;
  return `There is no column ${quote(name)} in ${data}. ${suggest(name, [...columns.keys()], "columns")}`;
}

/** Why the column cannot be used without guessing, if that is so. */
export function doubtAbout(table: Table, name: string): string | undefined {
  const column = table.columns.get(name);
  if (column?.kind !== "text" || !column.doubt) return undefined;
  const shown = new Set(column.doubt.codes);
  const rows = indexesWhere(table.rowCount, (i) => shown.has(column.codes[i]));
  return `${quote(name)} ${column.doubt.message}${describeCells(table, rows, [name])}`;
}

export function caseTwinsMessage(name: string, [one, other]: [string, string]): string {
  const merge = `If they are the same, merge them with \`derive: { ${name}: lower(${name}) }\``;
  return `${quote(name)} has ${quote(one)} and ${quote(other)}, which differ in letter case alone. ${merge}; if not, list both under its \`levels\`.`;
}

const CELLS_SHOWN = 5;

/** The first few of the rows, a line each: where it is in the data, and what the named columns hold there. */
export function describeCells(table: Table, rows: ArrayLike<number>, names: readonly string[]): string {
  const columns = names.map((name) => table.columns.get(name) as Column);
  const lines = Array.from({ length: Math.min(rows.length, CELLS_SHOWN) }, (_, k) => {
    const cells = columns.map((column, j) => {
      const text = cellText(column, rows[k]);
      return `${names[j]} is ${text === "" ? "missing" : column.kind === "text" ? quote(text) : text}`;
    });
    return `${placeOf(columns[0]?.origin ?? table.origin, rows[k])}: ${cells.join(", ")}`;
  });
  if (rows.length > CELLS_SHOWN) lines.push(`and ${rows.length - CELLS_SHOWN} more rows`);
  return lines.map((line) => `\n    ${line}`).join("");
}

function placeOf(origin: Origin | undefined, row: number): string {
  if (origin?.lines) return `${origin.file}:${origin.lines[row]}`;
  return `${origin ? `${origin.file}, ` : ""}row ${row + 1}`;
}
