import fc from "fast-check";
import { expect, test } from "vitest";
import { dot } from "../../dist/math/arrays.js";
import { eigenpairs } from "../../dist/math/eigen.js";
import { multiplyVector, tabulateMatrix } from "../../dist/math/matrix.js";
import { expectClose, forAll } from "../support/checks.js";

function expectDecomposed(matrix, unit = 1) {
  const pairs = eigenpairs(matrix);
  const vectors = pairs.map(({ vector }) => vector());
  expect(pairs.length).toBe(matrix.rows);
  for (const [j, { value }] of pairs.entries()) {
    const stretched = vectors[j].map((element) => value * element);
    expectClose(multiplyVector(matrix, vectors[j]), stretched, { rtol: 0, atol: 1e-13 * unit });
    expectClose(
      vectors.map((other) => dot(other, vectors[j])),
      vectors.map((_, k) => Number(j === k)),
      { atol: 1e-13 },
    );
    expect(value).toBeLessThanOrEqual(pairs[j - 1]?.value ?? Infinity);
  }
}

test("the vectors are orthonormal and only stretched, with zeros, repeated values and any unit", () => {
  const cells = fc.array(fc.constantFrom(0, 0, 0, 1, -1, 2, 1e-9), { minLength: 64, maxLength: 64 });
  return forAll(
    [fc.integer({ min: 0, max: 8 }), cells, fc.constantFrom(1, 1e-200, 1e200)],
    (size, values, unit) => {
      const element = (j, k) => unit * values[8 * Math.max(j, k) + Math.min(j, k)];
      expectDecomposed(tabulateMatrix(size, size, element), unit);
    },
    500,
  );
});

test("the second difference has its known values, and a smooth kernel's tiny ones do no harm", () => {
  const difference = tabulateMatrix(50, 50, (j, k) => [2, -1][Math.abs(j - k)] ?? 0);
  expectClose(
    eigenpairs(difference).map(({ value }) => value),
    Array.from({ length: 50 }, (_, k) => 2 + 2 * Math.cos((Math.PI * (k + 1)) / 51)),
  );
  expectDecomposed(tabulateMatrix(80, 80, (j, k) => Math.exp(-(((j - k) / 80) ** 2))));
  expectDecomposed(tabulateMatrix(40, 40, () => 1));
});
