import {
  COMMA,
  COMMA_OR_GROUP,
  type DecimalMark,
  POINT,
  POINT_OR_GROUP,
  provenMark,
  readNumeral,
  WHOLE,
} from "../../cells/numerals.js";
import { type Column, columnFromTexts, type TextColumn } from "../../column.js";

/** What a file shows of its decimal mark, apart from the column in question. */
export interface Evidence {
  given?: DecimalMark;
  /** The forms of all its number columns. */
  forms: number;
  delimiter: string;
}

const EITHER = POINT_OR_GROUP | COMMA_OR_GROUP;

/**
 * The decimal mark of a column that holds numerals such as `1.234` or `1,234`: as the spec says, else as the column's other
 * cells prove, else as the file's other columns do. Failing all three, only a point in a plain CSV file is taken on trust.
 */
export function decimalMark(forms: number, { given, forms: inFile, delimiter }: Evidence): DecimalMark | "unknown" {
  if (given) return given;
  if (forms & (POINT | COMMA)) return provenMark(forms) ?? "unknown";
  const proven = provenMark(inFile);
  if (proven) return proven;
  if (forms & COMMA_OR_GROUP || delimiter === ";") return "unknown";
  // Between tabs, 950 beside 1.234 is as likely to be a grouped thousand.
  return delimiter === "," || !(forms & WHOLE) ? "." : "unknown";
}

export function isAmbiguous(forms: number): boolean {
  return (forms & EITHER) > 0;
}

/** Whether the first reading, which takes every lone mark for a decimal one, was wrong. */
export function hasGroups(forms: number, mark: DecimalMark): boolean {
  return (forms & (mark === "." ? COMMA_OR_GROUP : POINT_OR_GROUP)) > 0;
}

/**
 * A column that is mostly numbers but holds words too gets its numbers in the plain spelling, so that the words alone are
 * at fault. One whose numbers could be read either way gets a doubt.
 */
export function respell(column: TextColumn, evidence: Evidence): Column {
  const { codes, texts } = column;
  const numerals = texts.map((text) => (/^[-+−–.,\d]/.test(text) ? readNumeral(text) : undefined));
  const count = numerals.reduce((total, numeral) => total + Number(numeral !== undefined), 0);
  if (count === 0 || count < texts.length / 2) return column;
  const forms = numerals.reduce((all, numeral) => all | (numeral?.form ?? 0), 0);
  const mark = isAmbiguous(forms) ? decimalMark(forms, evidence) : undefined;
  if (mark === "unknown") {
    const message =
      'holds numbers whose mark could be decimal or could group thousands. Under `data`, say `decimal: "."` or `decimal: ","`.';
    return { ...column, doubt: { message, codes: [numerals.findIndex((numeral) => isAmbiguous(numeral?.form ?? 0))] } };
  }
  const plain = texts.map((text) => String(readNumeral(text, mark)?.value ?? text));
  return columnFromTexts(codes.length, (row) => plain[codes[row]] ?? "");
}
