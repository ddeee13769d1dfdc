import { expect, test } from "vitest";
import { numericalInformation, quasiNewton } from "../../dist/math/quasi-newton.js";
import { expectClose } from "../support/checks.js";

function ridge([x, y], gradient) {
  gradient.set([2 * (1 - x) + 400 * x * (y - x * x), -200 * (y - x * x)]);
  return -1e4 - (1 - x) ** 2 - 100 * (y - x * x) ** 2;
}

test("climbs Rosenbrock's ridge further than the value alone can show", () => {
  const { estimate, converged } = quasiNewton(ridge, Float64Array.of(-1.2, 1), { tolerance: 1e-9 });
  expect(converged).toBe(true);
  expectClose(estimate, [1, 1], { rtol: 1e-8 });
  expectClose(numericalInformation(ridge, estimate).values, [802, -400, -400, 200], { rtol: 1e-6 });
});

test("steps back from where the function is undefined, and says when it stopped short", () => {
  const gamma = ([x], gradient) => {
    gradient[0] = 1 / x - 10;
    return Math.log(x) - 10 * x;
  };
  expectClose(quasiNewton(gamma, Float64Array.of(1)).estimate, [0.1], { rtol: 1e-5 });
  expect(quasiNewton(ridge, Float64Array.of(-1.2, 1), { maxIterations: 3 }).converged).toBe(false);
});
