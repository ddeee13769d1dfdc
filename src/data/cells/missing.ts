import { parseNumber } from "./numerals.js";

const USUAL = /^(NA|na|N\/A|n\/a|#N\/A|#NA|<NA>|NULL|Null|null|NaN|nan|\\N|\.[A-Za-z_]?)?$/;

/** What marks a missing value. An empty cell always does. */
export interface Missing {
  isText(text: string): boolean;
  /** Codes such as -99, which match however they are spelt. */
  numbers: number[];
}

/** The given codes add to the usual spellings; a list that is empty or names one of those stands in their place. */
export function missingCodes(given?: readonly (string | number)[]): Missing {
  const texts = (given ?? []).map((code) => String(code).trim());
  const replaces = given !== undefined && (texts.length === 0 || texts.some((text) => USUAL.test(text)));
  return {
    isText: (text) => text === "" || texts.includes(text) || (!replaces && USUAL.test(text)),
    numbers: texts.map(parseNumber).filter((value) => !Number.isNaN(value)),
  };
}
