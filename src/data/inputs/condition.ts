import { evaluateNumbers } from "../expression/evaluate.js";
import { columnsOf, ExpressionError, parseExpression } from "../expression/parse.js";
import type { Key } from "../rows.js";
import type { Input } from "./input.js";

/** 1 for each row of which the expression is true; 0 where it is false or has no value. */
export function condition(text: string, key: Key): Input<Uint8Array> {
  return {
    columns: namesIn(text).map((name) => ({ name, key, optional: true })),
    read(rows) {
      // Gives up if a column is unknown, which has been told.
      rows.having(namesIn(text));
      try {
        const values = evaluateNumbers(parseExpression(text), rows.table);
        return Uint8Array.from(rows.selected, (row) => (values[row] ? 1 : 0));
      } catch (error) {
        if (!(error instanceof ExpressionError)) throw error;
        return rows.fail(key, error.message);
      }
    },
  };
}

/** None if it cannot be parsed, which is told when it is read. */
function namesIn(text: string): string[] {
  try {
    return columnsOf(parseExpression(text));
  } catch (error) {
    if (error instanceof ExpressionError) return [];
    throw error;
  }
}
