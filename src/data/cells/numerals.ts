export type DecimalMark = "." | ",";

// What a numeral shows of the decimal mark, as bits, so that a column's can be gathered.
export const WHOLE = 1;
export const POINT = 2;
export const COMMA = 4;
/** `1.234` and `1,234`: three decimals, or a thousand and more. */
export const POINT_OR_GROUP = 8;
export const COMMA_OR_GROUP = 16;

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;
const DECIMAL_COMMA = /^[+-]?\d*,\d+([eE][+-]?\d+)?$/;
const EITHER = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;
const GROUPED_BY_SPACE = /^[+-]?[1-9]\d{0,2}([ \u00a0\u2009\u202f'’]\d{3})+([.,]\d+)?$/;
const GROUPED_BY_COMMA = /^[+-]?[1-9]\d{0,2}(,\d{2})*(,\d{3})+(\.\d*)?$/;
const GROUPED_BY_POINT = /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/;
/** Leading zeros, or more digits than a double holds: as a number it would become another identifier. */
const IDENTIFIER = /^(0\d+|\d{16,})$/;

/** The number that the text spells with a decimal point, or NaN. Unlike `Number`, it takes neither "" nor "0x1F". */
export function parseNumber(text: string): number {
  return PLAIN.test(text) ? Number(text) : Number.NaN;
}

export function isIdentifier(text: string): boolean {
  return IDENTIFIER.test(text) && (text[0] === "0" || !Number.isSafeInteger(Number(text)));
}

/** A number as people write it, or `undefined`. In `1.234` and `1,234` the mark is decimal unless `decimal` is the other. */
export function readNumeral(given: string, decimal?: DecimalMark): { value: number; form: number } | undefined {
  const text = given.replace(/^[−–]/, "-");
  const withComma = (digits: string) => Number(digits.replace(",", "."));
  const mark = EITHER.exec(text)?.[1];
  if (mark) {
    const value = decimal && decimal !== mark ? Number(text.replace(mark, "")) : withComma(text);
    return { value, form: mark === "." ? POINT_OR_GROUP : COMMA_OR_GROUP };
  }
  if (PLAIN.test(text))
    return isIdentifier(text) ? undefined : { value: Number(text), form: text.includes(".") ? POINT : WHOLE };
  if (DECIMAL_COMMA.test(text)) return { value: withComma(text), form: COMMA };
  if (GROUPED_BY_COMMA.test(text)) return { value: Number(text.replaceAll(",", "")), form: POINT };
  if (GROUPED_BY_POINT.test(text)) return { value: withComma(text.replaceAll(".", "")), form: COMMA };
  if (GROUPED_BY_SPACE.test(text)) {
    return {
      value: withComma(text.replace(/[^\d.,+-]/g, "")),
      form: text.includes(",") ? COMMA : text.includes(".") ? POINT : WHOLE,
    };
  }
  return /^[+-]?inf(inity)?$/i.test(text) ? { value: text[0] === "-" ? -Infinity : Infinity, form: WHOLE } : undefined;
}

/** The mark that these forms prove, if they prove one alone. */
export function provenMark(forms: number): DecimalMark | undefined {
  const shown = forms & (POINT | COMMA);
  return shown === POINT ? "." : shown === COMMA ? "," : undefined;
}

const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** `scanNumeral` returns a form in the bits of FORMS, and above them a length. */
export const FORMS = 31;
export const lengthScanned = (scanned: number) => scanned >> 5;

/**
 * The usual numeral, straight from the bytes at `start`, as far as it goes: a sign, up to 15 digits and a decimal mark.
 * Whole number and power of ten are then exact, so their quotient is correctly rounded. Writes `values[row]` and returns
 * the form and the length, as `readNumeral` would read that much without `decimal`; 0 for any other.
 */
export function scanNumeral(
  bytes: Uint8Array,
  start: number,
  limit: number,
  values: Float64Array,
  row: number,
  commaIsMark = true,
): number {
  if (start >= limit) return 0;
  // The sign goes by arithmetic, as a branch on it could not be foreseen.
  const negative = Number(bytes[start] === 0x2d);
  const first = start + negative;
  let whole = 0;
  let mark = -1;
  let end = first;
  for (; end < limit; end++) {
    const byte = bytes[end];
    if (byte >= 0x30 && byte <= 0x39) whole = whole * 10 + (byte - 0x30);
    else if (mark < 0 && (byte === 0x2e || (commaIsMark && byte === 0x2c))) mark = end;
    else break;
  }
  if (end === first || end - first > 16) return 0;
  const leadingZero = bytes[first] === 0x30;
  if (mark < 0 ? end - first > 15 || (leadingZero && end - first > 1) : mark === end - 1) return 0;
  const decimals = mark < 0 ? 0 : end - mark - 1;
  values[row] = (whole / POWERS_OF_TEN[decimals]) * (1 - 2 * negative);
  const length = (end - start) << 5;
  if (mark < 0) return length | WHOLE;
  const either = decimals === 3 && !leadingZero && mark > first && mark - first <= 3;
  if (bytes[mark] === 0x2e) return length | (either ? POINT_OR_GROUP : POINT);
  return length | (either ? COMMA_OR_GROUP : COMMA);
}
