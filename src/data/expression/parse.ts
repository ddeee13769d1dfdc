import { quote } from "../../faults/suggest.js";

/** `at` is the offset in the expression's text. A `call` is of a function or an operator. */
export type Expression =
  | { type: "number"; at: number; value: number }
  | { type: "text"; at: number; value: string }
  | { type: "column"; at: number; name: string }
  | { type: "call"; at: number; name: string; operands: Expression[] };

export type Call = Extract<Expression, { type: "call" }>;

export class ExpressionError extends Error {
  readonly at: number;

  constructor(message: string, at: number) {
    super(message);
    this.at = at;
  }
}

interface Token {
  type: "number" | "name" | "quoted" | "text" | "sign" | "end";
  text: string;
  at: number;
}

const TOKEN =
  /(?<number>(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)|(?<name>[\p{L}_][\p{L}\p{M}\p{N}_.]*)|(?<quoted>`[^`]*`)|(?<text>'[^']*'|"[^"]*")|(?<sign>[=!<>]=|&&|\|\||[-+*/^<>!?:(),])|\s+/uy;

const HINTS: Record<string, string> = {
  "=": "Write == to compare.",
  "&": "Write && for and.",
  "|": "Write || for or.",
  "'": "Close the text with another.",
  '"': "Close the text with another.",
  "`": "Close the name with another.",
};

/** How tightly each operator binds. As in mathematics, -x^2 is -(x^2) and a^b^c is a^(b^c). */
const BINDING: Record<string, number> = {
  "||": 2,
  "&&": 3,
  "==": 4,
  "!=": 4,
  "<": 4,
  "<=": 4,
  ">": 4,
  ">=": 4,
  "+": 5,
  "-": 5,
  "*": 6,
  "/": 6,
  "^": 8,
};
const CONDITION = 1;
const COMPARISON = 4;
const PREFIX = 7;

const MAX_DEPTH = 500;

/** Parses by precedence climbing. The text is never run as code. */
export function parseExpression(text: string): Expression {
  const parser = new Parser(tokenize(text));
  const expression = parser.expression(CONDITION, 0);
  parser.expect("");
  return expression;
}

/** The columns that the expression reads, each once. */
export function columnsOf(expression: Expression): string[] {
  if (expression.type === "column") return [expression.name];
  return expression.type === "call" ? [...new Set(expression.operands.flatMap(columnsOf))] : [];
}

function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < text.length; at = TOKEN.lastIndex) {
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    if (!match) {
      const hint = HINTS[text[at]] ?? "Put text in 'straight quotes' and an unusual column name in `backticks`.";
      throw new ExpressionError(`The expression cannot have ${quote(text[at])} here. ${hint}`, at);
    }
    const type = Object.keys(match.groups ?? {}).find((group) => match.groups?.[group] !== undefined);
    if (type) tokens.push({ type: type as Token["type"], text: match[0], at });
  }
  return [...tokens, { type: "end", text: "", at: text.length }];
}

class Parser {
  readonly #tokens: Token[];
  #next = 0;

  constructor(tokens: Token[]) {
    this.#tokens = tokens;
  }

  expression(weakest: number, outerDepth: number): Expression {
    let depth = outerDepth + 1;
    let left = this.#operand(depth);
    for (let last = 0; ; depth++) {
      const { type, text, at } = this.#tokens[this.#next];
      const binding = type !== "sign" ? 0 : text === "?" ? CONDITION : (BINDING[text] ?? 0);
      if (binding < weakest) return left;
      if (binding === COMPARISON && last === COMPARISON) {
        throw new ExpressionError("Comparisons do not chain. Write a < x && x < b.", at);
      }
      last = binding;
      this.#next++;
      const operands = [left, this.expression(text === "?" || text === "^" ? binding : binding + 1, depth)];
      if (text === "?") {
        this.expect(":");
        operands.push(this.expression(CONDITION, depth));
      }
      left = { type: "call", at, name: text, operands };
    }
  }

  expect(text: string): void {
    if (!this.#take(text)) throw this.#unexpected(text === "" ? "an operator" : quote(text));
  }

  #operand(depth: number): Expression {
    const { type, text, at } = this.#tokens[this.#next];
    if (depth > MAX_DEPTH) {
      throw new ExpressionError(`The expression is over ${MAX_DEPTH} operators deep. Derive it in steps.`, at);
    }
    if (this.#take("(")) {
      const inner = this.expression(CONDITION, depth);
      this.expect(")");
      return inner;
    }
    if (this.#take("-") || this.#take("+") || this.#take("!")) {
      const operand = this.expression(PREFIX, depth);
      return {
        type: "call",
        at,
        name: text,
        operands: text === "!" ? [operand] : [{ type: "number", at, value: 0 }, operand],
      };
    }
    if (type === "sign" || type === "end") throw this.#unexpected("a number, a column or 'text'");
    this.#next++;
    if (type === "number") return { type, at, value: Number(text) };
    if (type === "text") return { type, at, value: text.slice(1, -1) };
    if (type === "quoted") return { type: "column", at, name: text.slice(1, -1) };
    if (this.#take("(")) return { type: "call", at, name: text, operands: this.#arguments(depth) };
    if (text === "true" || text === "false") return { type: "number", at, value: Number(text === "true") };
    return { type: "column", at, name: text };
  }

  #arguments(depth: number): Expression[] {
    const operands = [];
    do operands.push(this.expression(CONDITION, depth));
    while (this.#take(","));
    this.expect(")");
    return operands;
  }

  #take(text: string): boolean {
    const found = this.#tokens[this.#next].text === text;
    if (found) this.#next++;
    return found;
  }

  #unexpected(wanted: string): ExpressionError {
    const { type, text, at } = this.#tokens[this.#next];
    const found = type === "end" ? "ends" : `has ${quote(text)}`;
    return new ExpressionError(`The expression ${found} where it needs ${wanted}.`, at);
  }
}
