import { isIdentifier, parseNumber } from "./cells/numerals.js";

/** A value of the data as a spec writes it: a status, a level. */
export type Code = string | number | boolean;

/** A value as the name of a level: 1, "1" and "1.0" are one code, but an identifier keeps its leading zeros. */
export function codeOf(value: Code): string {
  if (typeof value !== "string" || isIdentifier(value)) return String(value);
  return String(Number.isNaN(parseNumber(value)) ? value : Number(value));
}

/**
 * The one among the data's `codes` that a spec's value means: the same, or else the only one of that number, since YAML
 * reads 007 as 7 and the reader TRUE as 1. Failing both, the value's own code.
 */
export function codeAmong(codes: readonly string[], value: Code): string {
  const code = codeOf(value);
  if (codes.includes(code)) return code;
  const alike = codes.filter((known) => parseNumber(known) === numberOf(code));
  return alike.length === 1 ? alike[0] : code;
}

/** The number that a code stands for, or NaN. */
export function numberOf(code: string): number {
  return /^(true|false)$/i.test(code) ? Number(/^t/i.test(code)) : parseNumber(code);
}

/** The first two texts that differ in letter case alone. */
export function caseTwins(texts: readonly string[]): [string, string] | undefined {
  const seen = new Map<string, string>();
  for (const text of texts) {
    const twin = seen.get(text.toLowerCase());
    if (twin !== undefined) return [twin, text];
    seen.set(text.toLowerCase(), text);
  }
  return undefined;
}

/** Orders by code point, the same in every locale. (`<` compares UTF-16 units, which differs beyond U+FFFF.) */
export function compareText(a: string, b: string): number {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}
