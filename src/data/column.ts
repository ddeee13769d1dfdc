import { formatDate } from "./cells/dates.js";
import { isIdentifier, parseNumber } from "./cells/numerals.js";

/** The file that rows came from, and the line on which each starts. A file without lines has its row numbers. */
export interface Origin {
  /** In a workbook. */
  sheet?: string;
  file: string;
  lines?: Int32Array;
}

interface Described {
  /** The label that the file gives it. */
  label?: string;
  /** For a joined column, where its cells came from. */
  origin?: Origin;
}

/** NaN is missing. */
export interface NumberColumn extends Described {
  kind: "number";
  values: Float64Array;
  /** The values are days since 1970. */
  isDate?: boolean;
}

/** Row i holds `texts[codes[i]]`; a code of -1 is missing. */
export interface TextColumn extends Described {
  kind: "text";
  codes: Int32Array;
  texts: string[];
  /** Why it cannot be used without guessing: what follows its name in a sentence, and the texts that show it. */
  doubt?: { message: string; codes: number[] };
  /** The spec lists its levels, so those that differ in letter case alone are meant to. */
  caseMatters?: boolean;
}

export type Column = NumberColumn | TextColumn;

export function numberColumn(values: Float64Array): NumberColumn {
  return { kind: "number", values };
}

/** A column from its cells' texts, "" being missing: numbers if every text spells one. */
export function columnFromTexts(length: number, cell: (row: number) => string): Column {
  const codes = new Int32Array(length);
  const known = new Map<string, number>();
  for (let i = 0; i < length; i++) {
    const text = cell(i);
    if (text !== "" && !known.has(text)) known.set(text, known.size);
    codes[i] = known.get(text) ?? -1;
  }
  const column: TextColumn = { kind: "text", codes, texts: [...known.keys()] };
  return column.texts.every(isPlainNumber) ? numbersBy(column, parseNumber) : column;
}

function isPlainNumber(text: string): boolean {
  return !Number.isNaN(parseNumber(text)) && !isIdentifier(text);
}

/** The number that `value` gives for each cell's text. */
export function numbersBy({ codes, texts }: TextColumn, value: (text: string, code: number) => number): NumberColumn {
  const byCode = Float64Array.from(texts, value);
  const values = new Float64Array(codes.length);
  for (let i = 0; i < codes.length; i++) values[i] = codes[i] < 0 ? Number.NaN : byCode[codes[i]];
  return numberColumn(values);
}

/** Every cell as a number: NaN where it is missing or spells none. */
export function asNumbers(column: Column): Float64Array {
  return (column.kind === "number" ? column : numbersBy(column, parseNumber)).values;
}

export function isMissing(column: Column, row: number): boolean {
  return column.kind === "number" ? Number.isNaN(column.values[row]) : column.codes[row] < 0;
}

export function hasMissing(column: Column): boolean {
  if (column.kind === "text") return column.codes.includes(-1);
  const { values } = column;
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) return true;
  return false;
}

/** The cell as text; a missing one is empty. */
export function cellText(column: Column, row: number): string {
  if (isMissing(column, row)) return "";
  return column.kind === "number" ? numberText(column, column.values[row]) : column.texts[column.codes[row]];
}

export function numberText({ isDate }: NumberColumn, value: number): string {
  return isDate ? formatDate(value) : String(value);
}

/** A cell as typed, without its surrounding space and in one Unicode form, full-width letters and digits made plain. */
export function cleanText(text: string): string {
  if (/^[!-~]([ -~]*[!-~])?$/.test(text)) return text;
  return text
    .replace(/[\u200b\ufeff]/g, "")
    .replace(/\r\n?/g, "\n")
    .replace(/[\u00a0\uff01-\uff5e]/g, (character) => character.normalize("NFKC"))
    .trim()
    .normalize("NFC");
}
