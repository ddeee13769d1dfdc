import { quote, suggest } from "../../faults/suggest.js";
import { indexesWhere, tabulate } from "../../math/arrays.js";
import { roundDecimal } from "../../math/rounding.js";
import {
  asNumbers,
  type Column,
  cellText,
  codeOf,
  columnFromTexts,
  compareText,
  isMissing,
  numberColumn,
} from "../column.js";
import { describeCells, type Table, unknownColumn } from "../table.js";
import { type Expression, ExpressionError } from "./parse.js";

type Call = Extract<Expression, { type: "call" }>;

/** With more than two operands, `apply` folds them from the left. */
interface Operation {
  least: number;
  most: number;
  apply(a: number, b: number): number;
}

const unary = (apply: (a: number) => number): Operation => ({ least: 1, most: 1, apply });
const binary = (apply: Operation["apply"], most = 2): Operation => ({ least: 2, most, apply });

const COMPARISONS = new Map<string, Operation>([
  ["==", binary((a, b) => Number(a === b))],
  ["!=", binary((a, b) => Number(a !== b))],
  ["<", binary((a, b) => Number(a < b))],
  ["<=", binary((a, b) => Number(a <= b))],
  [">", binary((a, b) => Number(a > b))],
  [">=", binary((a, b) => Number(a >= b))],
]);

const OPERATIONS = new Map<string, Operation>([
  ...COMPARISONS,
  ["+", binary((a, b) => a + b)],
  ["-", binary((a, b) => a - b)],
  ["*", binary((a, b) => a * b)],
  ["/", binary((a, b) => a / b)],
  ["^", binary((a, b) => a ** b)],
  ["&&", binary((a, b) => Number(a !== 0 && b !== 0))],
  ["||", binary((a, b) => Number(a !== 0 || b !== 0))],
  ["!", unary((a) => Number(a === 0))],
  ["log", unary(Math.log)],
  ["exp", unary(Math.exp)],
  ["sqrt", unary(Math.sqrt)],
  ["abs", unary(Math.abs)],
  ["floor", unary(Math.floor)],
  ["round", { least: 1, most: 2, apply: roundDecimal }],
  ["min", binary(Math.min, Infinity)],
  ["max", binary(Math.max, Infinity)],
]);

const FUNCTIONS = [...OPERATIONS.keys(), "missing"].filter((name) => /^[a-z]/.test(name));

/** The expression's value in every row. A missing operand gives a missing result. */
export function evaluate(expression: Expression, table: Table): Column {
  const { rowCount } = table;
  switch (expression.type) {
    case "number":
      return numberColumn(new Float64Array(rowCount).fill(expression.value));
    case "text":
      return { kind: "text", codes: new Int32Array(rowCount), texts: [expression.value] };
    case "column": {
      const column = table.columns.get(expression.name);
      if (!column) throw new ExpressionError(unknownColumn(table, expression.name), expression.at);
      return column;
    }
    case "call":
      if (expression.name === "?") return choose(expression, table);
      return numberColumn(call(expression, table));
  }
}

/** As `evaluate`, where text will not do. */
export function evaluateNumbers(expression: Expression, table: Table): Float64Array {
  return numbersOf(evaluate(expression, table), expression, table);
}

function call(expression: Call, table: Table): Float64Array {
  const { name, operands, at } = expression;
  const operation = name === "missing" ? unary(Number) : OPERATIONS.get(name);
  if (!operation) {
    throw new ExpressionError(`There is no function ${quote(name)}. ${suggest(name, FUNCTIONS, "functions")}`, at);
  }
  if (operands.length < operation.least || operands.length > operation.most) {
    const wanted = operands.length < operation.least ? `at least ${operation.least}` : `at most ${operation.most}`;
    throw new ExpressionError(`${name}() has ${operands.length} arguments and takes ${wanted}.`, at);
  }
  const columns = operands.map((operand) => evaluate(operand, table));
  if (name === "missing") return tabulate(table.rowCount, (i) => Number(isMissing(columns[0], i)));
  if (COMPARISONS.has(name) && comparesText(expression, columns)) {
    const [left, right] = columns;
    return tabulate(table.rowCount, (i) => {
      if (isMissing(left, i) || isMissing(right, i)) return Number.NaN;
      return operation.apply(compareText(codeOf(cellText(left, i)), codeOf(cellText(right, i))), 0);
    });
  }
  const [first, ...rest] = columns.map((column, k) => numbersOf(column, operands[k], table));
  if (rest.length === 0) return first.map((a) => (Number.isNaN(a) ? a : operation.apply(a, 0)));
  return rest.reduce(
    (left, right) =>
      left.map((a, i) => (Number.isNaN(a) || Number.isNaN(right[i]) ? Number.NaN : operation.apply(a, right[i]))),
    first,
  );
}

/** Text is compared with text, and tested for equality with a number (`stage == 1` where there is also a "3a"). */
function comparesText({ name, operands }: Call, columns: Column[]): boolean {
  const literal = operands.findIndex((operand) => operand.type === "text");
  const isEquality = name === "==" || name === "!=";
  if (literal < 0 || !isEquality) return columns[isEquality ? "some" : "every"](({ kind }) => kind === "text");
  const other = columns[1 - literal];
  if (other.kind === "number") return false;
  // `arm != 'placebo'` would silently keep the rows that say "Placebo".
  const { value, at } = operands[literal] as Extract<Expression, { type: "text" }>;
  const meant = other.texts.find((text) => text.toLowerCase() === value.trim().toLowerCase());
  if (meant !== undefined && !other.texts.includes(value)) {
    throw new ExpressionError(`No row has the value ${quote(value)}. Did you mean ${quote(meant)}?`, at);
  }
  return true;
}

/** `c ? a : b`. The branch that is not taken may be missing. */
function choose({ operands }: Call, table: Table): Column {
  const condition = evaluateNumbers(operands[0], table);
  const [yes, no] = [evaluate(operands[1], table), evaluate(operands[2], table)];
  if (yes.kind === "number" && no.kind === "number") {
    return numberColumn(condition.map((c, i) => (Number.isNaN(c) ? c : (c ? yes : no).values[i])));
  }
  return columnFromTexts(table.rowCount, (i) =>
    Number.isNaN(condition[i]) ? "" : cellText(condition[i] ? yes : no, i),
  );
}

function numbersOf(column: Column, expression: Expression, table: Table): Float64Array {
  if (column.kind === "number") return column.values;
  const values = asNumbers(column);
  const words = indexesWhere(table.rowCount, (i) => Number.isNaN(values[i]) && !isMissing(column, i));
  if (words.length === 0) return values;
  if (expression.type !== "column") {
    const text = quote(cellText(column, words[0]));
    throw new ExpressionError(`A number is needed here, not the text ${text}.`, expression.at);
  }
  const cure = "Correct these cells, or compare the column with 'text':";
  const cells = describeCells(table, words, [expression.name]);
  throw new ExpressionError(
    `${quote(expression.name)} is used as a number but holds text. ${cure}${cells}`,
    expression.at,
  );
}
