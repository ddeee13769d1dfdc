import { parseNumber } from "./cells/numerals.js";
import type { TextColumn } from "./column.js";

/** Beside words, more distinct numbers than this are measurements, not the codes of levels. */
const MOST_CODES = 10;
/** The same for whole numbers that a file keeps as text, such as the numbers of sites. */
const MOST_IDENTIFIERS = 100;
const FEW_ROWS = 0.05;
const NUMBER_WITH_SIGN = /^[<>≤≥~$€£(]?=?\s*-?\d[\d.,]*\s*[%€)-]?$/;

/**
 * Tells a number column with words in it (`<0.1`, `not done`) from a set of levels (`1`, `2`, `3a`). For the first, the
 * codes of the words, which may be none; for the second, `undefined`. Words among `named` are meant.
 */
export function strayWords({ codes, texts }: TextColumn, named: readonly string[] = []): Set<number> | undefined {
  const all = [...texts.keys()].filter(
    (code) => !named.includes(texts[code]) || !Number.isNaN(parseNumber(texts[code])),
  );
  const words = new Set(all.filter((code) => Number.isNaN(parseNumber(texts[code]))));
  const numberLike = all.filter((code) => !words.has(code) || NUMBER_WITH_SIGN.test(texts[code]));
  if (numberLike.length < all.length / 2 || numberLike.length < 2) return undefined;
  const hasFractions = numberLike.some((code) => /^[^<>≤≥]*\.\d*[1-9]/.test(texts[code]));
  if (hasFractions || numberLike.length > (words.size > 0 ? MOST_CODES : MOST_IDENTIFIERS)) return words;
  const wordRows = codes.reduce((total, code) => total + Number(words.has(code)), 0);
  return words.size > 0 && wordRows <= FEW_ROWS * codes.length ? words : undefined;
}
