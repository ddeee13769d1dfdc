import { InputError } from "../faults/errors.js";
import { quote, suggest } from "../faults/suggest.js";
import { type Column, cellText, columnFromTexts, numberColumn } from "./column.js";

export interface Table {
  rowCount: number;
  columns: Map<string, Column>;
  /** The file that it was read from, and the line on which each row starts. */
  origin?: { file: string; lines: Int32Array };
}

export type Cell = number | string | boolean | null | undefined;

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
  return { rowCount, columns: new Map(named.map(([name, cells]) => [name, columnOf(cells)])) };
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
    if (typeof cells[i] === "string") return columnFromTexts(cells.length, (row) => textOf(cells[row]));
    values[i] = Number(cells[i] ?? Number.NaN);
  }
  return numberColumn(values);
}

function textOf(cell: Cell): string {
  return Number.isNaN(cell) ? "" : String(cell ?? "");
}

export function unknownColumn(table: Table, name: string): string {
  const data = table.origin?.file ?? "the data";
  return `There is no column ${quote(name)} in ${data}. ${suggest(name, [...table.columns.keys()], "columns")}`;
}

const CELLS_SHOWN = 5;

/** The first few of the rows, a line each: where it is in the data, and what the named columns hold there. */
export function describeCells(table: Table, rows: ArrayLike<number>, names: readonly string[]): string {
  const lines = Array.from({ length: Math.min(rows.length, CELLS_SHOWN) }, (_, k) => {
    const cells = names.map((name) => {
      const column = table.columns.get(name) as Column;
      const text = cellText(column, rows[k]);
      return `${name} is ${text === "" ? "missing" : column.kind === "text" ? quote(text) : text}`;
    });
    const line = table.origin?.lines[rows[k]];
    return `${table.origin ? `${table.origin.file}:${line}` : `row ${rows[k] + 1}`}: ${cells.join(", ")}`;
  });
  if (rows.length > CELLS_SHOWN) lines.push(`and ${rows.length - CELLS_SHOWN} more rows`);
  return lines.map((line) => `\n    ${line}`).join("");
}
