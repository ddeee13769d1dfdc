import { InputError } from "../faults/errors.js";
import { quote } from "../faults/suggest.js";
import { interpret } from "./cells/interpret.js";
import { missingCodes } from "./cells/missing.js";
import { type Column, cleanText, columnFromTexts, numberColumn } from "./column.js";
import { Names } from "./names.js";
import type { Table } from "./table.js";

export type Cell = number | string | boolean | Date | null | undefined;

/** Data in memory: a record of columns, or a list of rows. */
export type Data = Readonly<Record<string, ArrayLike<Cell>>> | readonly Readonly<Record<string, Cell>>[];

export function tableOf(data: Data): Table {
  if (typeof data !== "object" || data === null) {
    throw new InputError("The data must be a record of columns or a list of rows.");
  }
  const named: [string, ArrayLike<Cell>][] = Array.isArray(data) ? columnsOfRows(data) : Object.entries(data);
  const rowCount = named[0]?.[1]?.length ?? 0;
  for (const [name, cells] of named) {
    if (!Array.isArray(cells) && !ArrayBuffer.isView(cells)) {
      throw new InputError(`The column ${quote(name)} must be an array or a typed array.`);
    }
    if (cells.length !== rowCount) {
      const lengths = `${quote(name)} has ${cells.length} values and ${quote(named[0][0])} has ${rowCount}`;
      throw new InputError(`The column ${lengths}. Give all columns one length, with null for a missing value.`);
    }
  }
  return { rowCount, columns: new Names(named.map(([name, cells]) => [name, columnOf(cells)])) };
}

function columnsOfRows(rows: readonly Record<string, Cell>[]): [string, Cell[]][] {
  const names = new Set<string>();
  for (const [i, row] of rows.entries()) {
    if (typeof row !== "object" || row === null) throw new InputError(`Row ${i + 1} of the data must be an object.`);
    for (const name of Object.keys(row)) names.add(name);
  }
  return [...names].map((name) => [name, rows.map((row) => (Object.hasOwn(row, name) ? row[name] : null))]);
}

function columnOf(cells: ArrayLike<Cell>): Column {
  if (cells instanceof Float64Array) return numberColumn(cells);
  const values = new Float64Array(cells.length);
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i] ?? Number.NaN;
    if (typeof cell === "string" || typeof cell === "object") return columnOfTexts(cells);
    values[i] = Number(cell);
  }
  return numberColumn(values);
}

function columnOfTexts(cells: ArrayLike<Cell>): Column {
  const missing = missingCodes();
  const column = columnFromTexts(cells.length, (row) => {
    const cell = cells[row];
    const text = cleanText(String((cell instanceof Date ? cell.toJSON() : cell) ?? ""));
    return missing.isText(text) ? "" : text;
  });
  return column.kind === "text" ? interpret(column) : column;
}
