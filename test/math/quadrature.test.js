import { expect, test } from "vitest";
import { integrate } from "../../dist/math/quadrature.js";
import { expectClose } from "../support/checks.js";

test.each([
  ["a polynomial", (x) => x ** 12, -1, 1, 2 / 13, 1e-14],
  ["the normal density", (x) => Math.exp((-x * x) / 2), -10, 10, Math.sqrt(2 * Math.PI), 1e-12],
  ["a singular end", (x) => 1 / Math.sqrt(x), 0, 4, 4, 1e-9],
  ["a reversed range", Math.sin, Math.PI, 0, -2, 1e-12],
])("integrates %s", (_, integrand, from, to, exact, rtol) => {
  expectClose(integrate(integrand, from, to), exact, { rtol, atol: 0 });
});

test("a divergent integral is NaN", () => {
  expect(integrate((x) => 1 / x, 0, 1)).toBeNaN();
});
