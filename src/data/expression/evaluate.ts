import { quote, suggest } from "../../faults/suggest.js";
import { indexesWhere, tabulate } from "../../math/arrays.js";
import { roundDecimal } from "../../math/rounding.js";
import { readDate } from "../cells/dates.js";
import { numberOf } from "../codes.js";
import { asNumbers, type Column, cellText, columnFromTexts, isMissing, numberColumn } from "../column.js";
import { describeCells, doubtAbout, type Table, unknownColumn } from "../table.js";
import { compareTexts } from "./compare.js";
import { type Call, type Expression, ExpressionError } from "./parse.js";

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

/** These take any column, and `apply` is not used. */
const ON_CELLS = ["missing", "lower", "upper"];
const FUNCTIONS = [...OPERATIONS.keys(), ...ON_CELLS].filter((name) => /^[a-z]/.test(name));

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
      const doubt = doubtAbout(table, expression.name);
      if (doubt) throw new ExpressionError(doubt, expression.at);
      return column;
    }
    case "call":
      return expression.name === "?" ? choose(expression, table) : call(expression, table);
  }
}

/** As `evaluate`, where text will not do. */
export function evaluateNumbers(expression: Expression, table: Table): Float64Array {
  return numbersOf(evaluate(expression, table), expression, table);
}

function call(expression: Call, table: Table): Column {
  const { name, operands, at } = expression;
  const operation = ON_CELLS.includes(name) ? unary(Number) : OPERATIONS.get(name);
  if (!operation) {
    throw new ExpressionError(`There is no function ${quote(name)}. ${suggest(name, FUNCTIONS, "functions")}`, at);
  }
  if (operands.length < operation.least || operands.length > operation.most) {
    const wanted = operands.length < operation.least ? `at least ${operation.least}` : `at most ${operation.most}`;
    throw new ExpressionError(`${name}() has ${operands.length} arguments and takes ${wanted}.`, at);
  }
  const columns = alignDates(
    operands,
    operands.map((operand) => evaluate(operand, table)),
    table,
  );
  const { rowCount } = table;
  if (name === "missing") return numberColumn(tabulate(rowCount, (i) => Number(isMissing(columns[0], i))));
  if (name === "lower") return columnFromTexts(rowCount, (i) => cellText(columns[0], i).toLowerCase());
  if (name === "upper") return columnFromTexts(rowCount, (i) => cellText(columns[0], i).toUpperCase());
  const order = COMPARISONS.has(name) ? compareTexts(expression, columns, rowCount) : undefined;
  const [first, ...rest] = order ? [order] : columns.map((column, k) => numbersOf(column, operands[k], table));
  const values =
    rest.length === 0
      ? first.map((a) => (Number.isNaN(a) ? a : operation.apply(a, 0)))
      : rest.reduce(
          (left, right) =>
            left.map((a, i) => (Number.isNaN(a) || Number.isNaN(right[i]) ? Number.NaN : operation.apply(a, right[i]))),
          first,
        );
  return { ...numberColumn(values), isDate: givesDate(expression, columns) };
}

const isDate = (column: Column) => column.kind === "number" && column.isDate === true;

/** Beside a date, a text such as '2020-01-15' is one too. */
function alignDates(operands: Expression[], columns: Column[], { rowCount }: Table): Column[] {
  if (!columns.some(isDate)) return columns;
  return operands.map((operand, k) => {
    if (operand.type !== "text") return columns[k];
    const { dmy, mdy, ymd } = readDate(operand.value) ?? {};
    if (ymd === undefined || ymd !== dmy || ymd !== mdy)
      throw new ExpressionError("Write a date as '2020-01-15'.", operand.at);
    return { ...numberColumn(new Float64Array(rowCount).fill(ymd)), isDate: true };
  });
}

/** One date minus another is days, and days may be added to a date. To mix them otherwise is a mistake. */
function givesDate({ name, at }: Call, columns: Column[]): boolean {
  const dates = columns.filter(isDate).length;
  if (dates === 0) return false;
  // A column without any value, such as the dates of death when nobody has died, fits as either.
  const allDates = columns.every(
    (column) => isDate(column) || (column.kind === "number" && column.values.every(Number.isNaN)),
  );
  if (allDates && (name === "-" || COMPARISONS.has(name))) return false;
  if (allDates && ["min", "max", "floor", "?"].includes(name)) return true;
  if (dates === 1 && (name === "+" || (name === "-" && isDate(columns[0])))) return true;
  const allowed = "A date can be compared with a date, subtracted from one, or moved by a number of days";
  throw new ExpressionError(
    `This mixes dates and numbers. ${allowed}; \`riskset inspect\` shows which columns are dates.`,
    at,
  );
}

/** `c ? a : b`. The branch that is not taken may be missing. */
function choose(expression: Call, table: Table): Column {
  const [test, ...branches] = expression.operands;
  const condition = evaluateNumbers(test, table);
  const [yes, no] = alignDates(
    branches,
    branches.map((branch) => evaluate(branch, table)),
    table,
  );
  if (yes.kind === "number" && no.kind === "number") {
    const values = condition.map((c, i) => (Number.isNaN(c) ? c : (c ? yes : no).values[i]));
    return { ...numberColumn(values), isDate: givesDate(expression, [yes, no]) };
  }
  return columnFromTexts(table.rowCount, (i) =>
    Number.isNaN(condition[i]) ? "" : cellText(condition[i] ? yes : no, i),
  );
}

function numbersOf(column: Column, expression: Expression, table: Table): Float64Array {
  if (column.kind === "number") return column.values;
  const values = asNumbers(
    expression.type === "text" ? { ...column, texts: [String(numberOf(expression.value))] } : column,
  );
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
