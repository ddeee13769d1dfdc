import { expect, test } from "vitest";
import { fitPairs } from "../../../dist/engine/markers/regression/fit.js";
import { batchesOf, countBlocks, sidesOf } from "../../../dist/engine/markers/regression/pairs.js";
import { tabulate } from "../../../dist/math/arrays.js";
import { tabulateMatrix } from "../../../dist/math/matrix.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose } from "../../support/checks.js";

test("pairs streamed in batches give the fit of pairs kept whole, within a caliper in two dimensions", () => {
  const random = new Random([1]);
  const isCase = Uint8Array.from({ length: 60 }, (_, i) => i % 2);
  const numbers = tabulateMatrix(60, 2, () => random.normal());
  const sides = sidesOf(
    isCase,
    tabulate(60, (i) => isCase[i] + random.normal()),
    new Int32Array(60),
    numbers,
  );
  const data = { terms: numbers, numbers, differenced: [0, 1], caliper: 1.5, ...sides };
  const gap = (i, j, k) => numbers.values[2 * i + k] - numbers.values[2 * j + k];
  const near = [...sides.cases.subjects].flatMap((i) =>
    [...sides.controls.subjects].filter((j) => Math.hypot(gap(i, j, 0), gap(i, j, 1)) <= 1.5),
  );
  expect(countBlocks(data).pairs).toBe(near.length);
  const [streamed, whole] = [20, near.length].map((capacity) =>
    fitPairs(() => batchesOf(data, capacity), "probit", new Float64Array(5)),
  );
  expect(whole.status).toBe("converged");
  expectClose(streamed.coefficients, whole.coefficients);
});
