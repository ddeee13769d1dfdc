import { parseNumber } from "./cells/numerals.js";
import { codeAmong, codeOf, compareText } from "./codes.js";
import { type Column, numberText } from "./column.js";

/** Results name a level by its code, and reports by its label. */
export interface Level {
  code: string;
  label: string;
}

/** A column as categories: row i has `levels[index[i]]`, or -1 if it is missing. */
export interface Factor {
  levels: Level[];
  index: Int32Array;
}

/** The codes that occur in the given rows, numbers ascending or text by code point, and which of them each row has. */
export function distinctCodes(column: Column, rows: Int32Array): { codes: string[]; index: Int32Array } {
  const { cells, index } =
    column.kind === "number" ? inOrderSeen(column.values, rows, Number.NaN) : inOrderSeen(column.codes, rows, -1);
  const found = cells.map((cell) => (column.kind === "number" ? numberText(column, cell) : codeOf(column.texts[cell])));
  const numeric = found.every((code) => !Number.isNaN(parseNumber(code)));
  const codes = [...new Set(found)].sort(numeric ? (a, b) => Number(a) - Number(b) || compareText(a, b) : compareText);
  return { codes, index: recode(index, found, codes) };
}

/** Most codes are small whole numbers, which an array finds several times as fast as a map. */
const SMALL_CODES = 256;

/** The distinct cells of the rows, and which of them each row has: -1 for `missing`. */
function inOrderSeen(all: Float64Array | Int32Array, rows: Int32Array, missing: number) {
  const seen = new Map<number, number>([[missing, -1]]);
  const small = new Int32Array(SMALL_CODES).fill(-1);
  const index = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    const cell = all[rows[i]];
    const slot = cell & (SMALL_CODES - 1);
    let k = slot === cell && small[slot] >= 0 ? small[slot] : undefined;
    // The rows of one subject usually stand together.
    k ??= i > 0 && cell === all[rows[i - 1]] ? index[i - 1] : seen.get(cell);
    if (k === undefined) {
      k = seen.size - 1;
      seen.set(cell, k);
      if (slot === cell) small[slot] = k;
    }
    index[i] = k;
  }
  return { cells: [...seen.keys()].slice(1), index };
}

/** Turns indexes into `from` into indexes into `to`, with -1 for a code that `to` lacks. */
export function recode(index: Int32Array, from: readonly string[], to: readonly string[]): Int32Array {
  const places = new Map(to.map((code, k) => [code, k]));
  const moved = Int32Array.from(from, (code) => places.get(code) ?? -1);
  const recoded = new Int32Array(index.length);
  for (let i = 0; i < index.length; i++) recoded[i] = index[i] < 0 ? -1 : moved[index[i]];
  return recoded;
}

/** Gives each code its label from a spec's mapping, or itself. */
export function labelled(codes: readonly string[], labels: Readonly<Record<string, string>> = {}): Level[] {
  const byCode = new Map(Object.entries(labels).map(([code, label]) => [codeAmong(codes, code), label]));
  return codes.map((code) => ({ code, label: byCode.get(code) ?? code }));
}
