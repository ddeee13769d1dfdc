import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { countAtMost, countBelow, countBelowFrom, evenIndexes, tabulate } from "../../dist/math/arrays.js";
import { cholesky, inverse, quadraticTest } from "../../dist/math/cholesky.js";
import { chiSquaredP, criticalValue, normalCdf, twoSidedP } from "../../dist/math/distributions.js";
import { crossProduct, multiply, tabulateMatrix } from "../../dist/math/matrix.js";
import { Random } from "../../dist/math/random.js";
import { roundDecimal, significant } from "../../dist/math/rounding.js";
import { order } from "../../dist/math/sort.js";
import { mean, orderStatistic, quantile, standardDeviation } from "../../dist/math/summary.js";
import { expectClose, forAll } from "../support/checks.js";

describe("order", () => {
  const kinds = {
    "of both signs and many sizes": (random) => random.normal() * 10 ** (random.integer(40) - 20),
    "full of ties, zeros of both signs among them": (random) => [0, -0, 1, -1, 2.5, Infinity][random.integer(6)],
    "that differ in their last bits alone": (random) =>
      (random.integer(2) ? 1 : -1) * (1.7e9 + random.integer(500) / 1e4),
  };
  test.each(Object.keys(kinds))("is the stable sort of values %s", (kind) =>
    forAll(
      [fc.integer({ min: 0, max: 1500 })],
      (n) => {
        const random = new Random([kind, n]);
        const values = tabulate(n, () => kinds[kind](random));
        const expected = [...values.keys()].sort((a, b) =>
          values[a] < values[b] ? -1 : values[a] > values[b] ? 1 : a - b,
        );
        expect([...order(values)]).toEqual(expected);
      },
      30,
    ),
  );
});

test("bisection counts as a scan does", () =>
  forAll([fc.array(fc.integer({ min: 0, max: 9 })), fc.integer({ min: -1, max: 10 })], (values, x) => {
    values.sort((a, b) => a - b);
    expect(countAtMost(values, x)).toBe(values.filter((value) => value <= x).length);
    expect(countBelow(values, x)).toBe(values.filter((value) => value < x).length);
  }));

test("thinning keeps the first and the last", () => {
  expect(evenIndexes(3, 5)).toEqual([0, 1, 2]);
  expect(evenIndexes(101, 5)).toEqual([0, 25, 50, 75, 100]);
});

test("the blocked cross-product is X′WX, and Cholesky inverts it", () =>
  forAll([fc.integer({ min: 8, max: 20 }), fc.integer({ min: 1, max: 5 })], (n, p) => {
    const random = new Random([n, p]);
    const x = tabulateMatrix(n, p, () => random.normal());
    const weights = tabulate(n, () => random.exponential());
    const product = crossProduct(x, weights);
    const transposed = tabulateMatrix(p, n, (j, i) => weights[i] * x.values[i * p + j]);
    expectClose(product.values, multiply(transposed, x).values);
    const identity = tabulateMatrix(p, p, (i, j) => Number(i === j));
    expectClose(multiply(inverse(cholesky(product)), product).values, identity.values, { atol: 1e-9 });
  }));

test("a quadratic test leaves out a dependent column, whatever the units", () => {
  const variance = { rows: 3, columns: 3, values: Float64Array.of(4, 8e9, 0, 8e9, 16e18, 0, 0, 0, 1e-20) };
  expectClose(quadraticTest(Float64Array.of(2, 4e9, 3e-10), variance), { statistic: 1 + 9, df: 2 });
});

test("far tails keep their digits", () => {
  const exact = { rtol: 1e-12, atol: 0 };
  expectClose(chiSquaredP(200, 2), Math.exp(-100), exact);
  expectClose(chiSquaredP(200, 4), 101 * Math.exp(-100), exact);
  expectClose(twoSidedP(13), chiSquaredP(169, 1), exact);
  expectClose(normalCdf(criticalValue(0.95)), 0.975, exact);
});

test.each([
  [1.005, 2, 1.01],
  [-1.005, 2, -1.01],
  [2.5, 0, 3],
  [0.285, 2, 0.29],
  [1.0049999, 2, 1],
  [-0.004, 2, 0],
  [1250, -2, 1300],
])("%d to %d decimals is %d", (value, decimals, rounded) => expect(roundDecimal(value, decimals)).toBe(rounded));

test("quantiles average at a jump, and an order statistic is not moved by rounding", () => {
  expect([0, 0.25, 0.3, 0.5, 1].map((p) => quantile([1, 2, 3, 4], p))).toEqual([1, 1.5, 2, 2.5, 4]);
  expect(
    orderStatistic(
      tabulate(100, (i) => i + 1),
      0.07,
    ),
  ).toBe(7);
});

describe("Random", () => {
  const n = 40_000;
  test.each([
    ["uniform", [], 0.5, Math.sqrt(1 / 12)],
    ["normal", [], 0, 1],
    ["exponential", [], 1, 1],
    ["gamma", [0.3], 0.3, Math.sqrt(0.3)],
    ["gamma", [5], 5, Math.sqrt(5)],
    ["integer", [6], 2.5, Math.sqrt(35 / 12)],
  ])("%s(%s) has its mean and spread", (name, parameters, centre, spread) => {
    const random = new Random([name]);
    const draws = tabulate(n, () => random[name](...parameters));
    expectClose(mean(draws), centre, { atol: (4 * spread) / Math.sqrt(n) });
    expectClose(standardDeviation(draws), spread, { rtol: 0.04 });
  });

  test("the first draws of neighbouring streams are uniform and unrelated", () => {
    const first = tabulate(n, (k) => new Random([1, "id", k]).uniform() - 0.5);
    expectClose(mean(first), 0, { atol: 4 / Math.sqrt(12 * n) });
    expectClose(mean(tabulate(n - 1, (k) => 12 * first[k] * first[k + 1])), 0, { atol: 4 / Math.sqrt(n) });
  });
});

test("significant digits by arithmetic are those of toPrecision", () =>
  forAll(
    [fc.integer({ min: -2e9, max: 2e9 }), fc.integer({ min: -30, max: 5 }), fc.integer({ min: 1, max: 15 })],
    (whole, power, digits) => {
      for (const value of [Number(`${whole}5e${power}`), (whole / 7) * 10 ** power, 10 ** power * (1 - 2e-16)]) {
        expect(significant(value, digits)).toBe(Number(value.toPrecision(digits)) + 0);
      }
    },
    2000,
  ));

test("a count from any earlier one is the number of values below", () =>
  forAll([fc.array(fc.nat(40), { maxLength: 60, size: "max" }), fc.integer({ min: -1, max: 41 })], (values, value) => {
    const sorted = Float64Array.from(values).sort();
    const below = values.filter((one) => one < value).length;
    for (let last = 0; last <= sorted.length; last++) expect(countBelowFrom(sorted, value, last)).toBe(below);
  }));
