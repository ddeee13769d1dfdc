import fc from "fast-check";
import { expect, test } from "vitest";
import { cellText } from "../../dist/data/column.js";
import { evaluate } from "../../dist/data/expression/evaluate.js";
import { ExpressionError, parseExpression } from "../../dist/data/expression/parse.js";
import { tableOf } from "../../dist/data/memory.js";
import { forAll, fuzzRuns } from "../support/checks.js";

const table = tableOf({
  x: [3, -1, null],
  arm: ["A", "b", null],
  "odd name": [1, 2, 3],
  "ph.ecog": [0, 1, 2],
  stage: ["1", "3a", "1.0"],
});

function values(text) {
  const column = evaluate(parseExpression(text), table);
  return [0, 1, 2].map((row) => cellText(column, row)).join("|");
}

test.each([
  ["1 + 2 * 3 - 4 / 2", "5|5|5"],
  ["10 - 3 - 2", "5|5|5"],
  ["-x^2", "-9|-1|"],
  ["2^3^2", "512|512|512"],
  ["2^-1", "0.5|0.5|0.5"],
  ["x^0", "1|1|"],
  ["x > 0 && arm == 'A' || x == -1", "1|1|"],
  ["!missing(x)", "1|1|0"],
  ["missing(x) ? 0 : x", "3|-1|0"],
  ["x > 0 ? 'high' : x < -5 ? 'low' : 'middle'", "high|middle|"],
  ["`odd name` + ph.ecog", "1|3|5"],
  ["min(x, 2, 1) + max(abs(x), 2)", "4|1|"],
  ["round(1.005, 2) + round(-2.5) + floor(0.9)", "-1.99|-1.99|-1.99"],
  ["sqrt(x + 1) * log(exp(1))", "2|0|"],
  ['arm != "A"', "0|1|"],
  ["arm < 'a'", "1|0|"],
  ["stage == 1", "1|0|1"],
  ["(stage == '3a' ? 3 : stage) * 2", "2|6|2"],
])("%s", (text, expected) => expect(values(text)).toBe(expected));

test.each([
  ["x = 1", /Write == to compare/],
  ["1 < x < 3", /do not chain/],
  ["log(x", /ends where it needs "\)"/],
  ["lg(x)", /Did you mean "log"/],
  ["log(x, 2)", /at most 1/],
  ["amr == 'A'", /Did you mean "arm"/],
  ["arm != 'B'", /Did you mean "b"/],
  ["stage + 1", /row 2: stage is "3a"/],
  ["process.exit(1)", /no function/],
  ["constructor(1)", /no function/],
  ["x['constructor']", /cannot have "\["/],
  ["__proto__", /no column/],
  ["(".repeat(1e5), /deep/],
  ["1+".repeat(1e5), /deep/],
])("refusal %#", (text, message) => expect(() => values(text)).toThrow(message));

test("any string of tokens gives a value or an ExpressionError", () => {
  const token = fc.constantFrom(
    ..."x arm stage 1 .5 1e3 'A' ' ` ( ) , + - * / ^ ! ? : == < && || log min round missing é".split(" "),
    " ",
  );
  return forAll(
    [fc.array(token, { maxLength: 9 })],
    (tokens) => {
      try {
        expect(values(tokens.join(""))).not.toMatch(/undefined|NaN/);
      } catch (error) {
        expect(error).toBeInstanceOf(ExpressionError);
      }
    },
    fuzzRuns(2000),
  );
});
