import { numberColumn } from "../../data/column.js";
import { evaluateNumbers } from "../../data/expression/evaluate.js";
import { columnsOf, ExpressionError, parseExpression } from "../../data/expression/parse.js";
import { Names } from "../../data/names.js";
import type { Key, Rows } from "../../data/rows.js";
import { formatGiven } from "../../document/numbers.js";
import { quote } from "../../faults/suggest.js";

// Keys whose value is an expression in the time `t`.

export const withoutSpaces = (text: string) => text.replace(/\s/g, "");

/** The expression at each of the times. Other names stand for the numbers in `fixed`. */
export function functionOfTime(expression: string, times: Float64Array, fixed: [string, number][] = []): Float64Array {
  const others = fixed.map(
    ([name, value]) => [name, numberColumn(new Float64Array(times.length).fill(value))] as const,
  );
  const columns = new Names([["t", numberColumn(times)], ...others]);
  return evaluateNumbers(parseExpression(expression), { rowCount: times.length, columns });
}

/** Tells of an expression that is wrong, uses more than `t`, or is not finite at one of the event times. */
export function checkFunctionOfTime(rows: Rows, key: Key, expression: string, times: Float64Array): void {
  try {
    if (columnsOf(parseExpression(expression)).join() !== "t") {
      rows.fault(key, `${quote(expression)} must be a function of the time \`t\` alone, such as log(t) or t > 365.`);
      return;
    }
    const bad = functionOfTime(expression, times).findIndex((value) => !Number.isFinite(value));
    if (bad < 0) return;
    const cure = "Choose a function that is finite at every event time, such as log(t + 1) for log(t).";
    rows.fault(key, `${quote(expression)} is not finite at the event time ${formatGiven(times[bad])}. ${cure}`);
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    rows.fault(key, `In ${quote(expression)}: ${error.message}`);
  }
}
