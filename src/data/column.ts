/** NaN is missing. */
export interface NumberColumn {
  kind: "number";
  values: Float64Array;
}

/** Row i holds `texts[codes[i]]`; a code of -1 is missing. */
export interface TextColumn {
  kind: "text";
  codes: Int32Array;
  texts: string[];
}

export type Column = NumberColumn | TextColumn;

const MISSING = new Set(["", "NA", "."]);
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;

/** The decimal number that the text spells, or NaN. Unlike `Number`, it takes neither "" nor "0x1F". */
export function parseNumber(text: string): number {
  return NUMBER.test(text) ? Number(text) : Number.NaN;
}

/** A value as the name of a level, so that 1, "1" and "1.0" are one code. */
export function codeOf(value: string | number | boolean): string {
  const number = typeof value === "string" ? parseNumber(value) : value;
  return String(Number.isNaN(number) ? value : number);
}

export function numberColumn(values: Float64Array): NumberColumn {
  return { kind: "number", values };
}

/** A column from what its cells say: numbers if all that are not missing spell one, else text. */
export function columnFromTexts(length: number, cell: (row: number) => string): Column {
  const values = new Float64Array(length);
  for (let i = 0; i < length; i++) {
    const text = cell(i).trim();
    values[i] = parseNumber(text);
    if (Number.isNaN(values[i]) && !MISSING.has(text)) return textColumn(length, cell);
  }
  return numberColumn(values);
}

function textColumn(length: number, cell: (row: number) => string): TextColumn {
  const codes = new Int32Array(length);
  const known = new Map<string, number>();
  for (let i = 0; i < length; i++) {
    const text = cell(i).trim();
    if (!MISSING.has(text) && !known.has(text)) known.set(text, known.size);
    codes[i] = known.get(text) ?? -1;
  }
  return { kind: "text", codes, texts: [...known.keys()] };
}

export function isMissing(column: Column, row: number): boolean {
  return column.kind === "number" ? Number.isNaN(column.values[row]) : column.codes[row] < 0;
}

/** The cell as text; a missing one is empty. */
export function cellText(column: Column, row: number): string {
  if (isMissing(column, row)) return "";
  return column.kind === "number" ? String(column.values[row]) : column.texts[column.codes[row]];
}

/** Every cell as a number: NaN where it is missing or spells none. */
export function asNumbers(column: Column): Float64Array {
  if (column.kind === "number") return column.values;
  const parsed = column.texts.map(parseNumber);
  return Float64Array.from(column.codes, (code) => parsed[code] ?? Number.NaN);
}

/** Orders by code point, the same in every locale. (`<` compares UTF-16 units, which differs beyond U+FFFF.) */
export function compareText(a: string, b: string): number {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}
