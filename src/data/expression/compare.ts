import { quote } from "../../faults/suggest.js";
import { tabulate } from "../../math/arrays.js";
import { codeAmong, codeOf, compareText } from "../codes.js";
import { type Column, cellText, isMissing, type TextColumn } from "../column.js";
import { caseTwinsMessage } from "../table.js";
import { type Call, type Expression, ExpressionError } from "./parse.js";

/**
 * For a comparison of text, each row's order: negative, 0 or positive. `undefined` if it is one of numbers. Text is
 * compared with text, and tested for equality with a number (`stage == 1` where there is also a "3a").
 */
export function compareTexts({ name, operands }: Call, columns: Column[], rowCount: number): Float64Array | undefined {
  const isEquality = name === "==" || name === "!=";
  const side = operands.findIndex(({ type }) => type === "text" || type === "number");
  const other = columns[1 - side];
  if (isEquality && side >= 0)
    return other.kind === "text" ? differsFrom(other, operands[1 - side], operands[side]) : undefined;
  if (!columns[isEquality ? "some" : "every"](({ kind }) => kind === "text")) return undefined;
  const [left, right] = columns;
  return tabulate(rowCount, (i) =>
    isMissing(left, i) || isMissing(right, i)
      ? Number.NaN
      : compareText(codeOf(cellText(left, i)), codeOf(cellText(right, i))),
  );
}

function differsFrom({ codes, texts, caseMatters }: TextColumn, source: Expression, literal: Expression): Float64Array {
  const known = texts.map(codeOf);
  const value = codeAmong(known, "value" in literal ? literal.value : "");
  // `arm != 'placebo'` must not silently keep the rows that say "Placebo".
  const twin = known.find((code) => code !== value && code.toLowerCase() === value.trim().toLowerCase());
  if (twin !== undefined && !caseMatters) {
    const name = source.type === "column" ? source.name : "it";
    const absent = `No row has the value ${quote(value)}. Did you mean ${quote(twin)}?`;
    throw new ExpressionError(known.includes(value) ? caseTwinsMessage(name, [value, twin]) : absent, literal.at);
  }
  return tabulate(codes.length, (i) => (codes[i] < 0 ? Number.NaN : Number(known[codes[i]] !== value)));
}
