import { expect, test } from "vitest";
import { cellsOf, evaluateCells, paysByCells } from "../../../dist/engine/markers/regression/all-pairs.js";
import { evaluate, fitPairs } from "../../../dist/engine/markers/regression/fit.js";
import { fitterOf } from "../../../dist/engine/markers/regression/model.js";
import { batchesOf, countBlocks, sidesOf } from "../../../dist/engine/markers/regression/pairs.js";
import { deleteUnit } from "../../../dist/engine/markers/regression/refits.js";
import { sandwichCovariance } from "../../../dist/engine/markers/regression/sandwich.js";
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
    fitPairs((at) => evaluate(batchesOf(data, capacity), "probit", at), new Float64Array(5)),
  );
  expect(whole.status).toBe("converged");
  expectClose(streamed.coefficients, whole.coefficients);
});

/** Two number covariates and three cells, of which the last has no control. A quarter of the markers tie. */
function unmatched(count, shift = 1) {
  const random = new Random(["unmatched", count]);
  const isCase = Uint8Array.from({ length: count }, (_, i) => i % 2);
  const cell = Int32Array.from(isCase, (own, i) => (own && i < 4 ? 2 : random.integer(2)));
  const numbers = tabulateMatrix(count, 2, () => random.normal());
  const terms = tabulateMatrix(count, 3, (i, j) => (j < 2 ? numbers.values[2 * i + j] : cell[i]));
  const marker = tabulate(count, (i) => {
    const value = shift * isCase[i] + terms.values[3 * i] + random.normal();
    return i % 8 < 2 ? Math.round(value) : value;
  });
  const data = { terms, numbers, differenced: [0, 1], caliper: Infinity, ...sidesOf(isCase, marker, cell, numbers) };
  return { data, isCase, marker, ...countBlocks(data) };
}

test.each(["logit", "probit"])(
  "%s: sums by interpolation equal those over all pairs, however steep the model",
  (link) => {
    const { data, blocks, pairs } = unmatched(80);
    expect({ blocks, pairs }).toEqual(countBlocks({ ...data, caliper: 1e9 }));
    const weights = tabulate(80, (i) => i % 3);
    for (const steepness of [0, 1e-15, 0.1, 1, 3]) {
      const at = Float64Array.of(0.5, 0.3, -0.2, 0.4, 1, -0.5).map((value) => steepness * value);
      const { extreme, ...listed } = evaluate(batchesOf(data, blocks, weights), link, at);
      const found = evaluateCells(cellsOf(data), link, at, weights);
      expectClose(found, listed, { rtol: 1e-11, atol: 1e-10 });
      expect(found.extreme).toBeGreaterThanOrEqual(extreme - 1e-12);
    }
  },
);

test.each(["logit", "probit"])("%s: a caliper that keeps every pair changes no fit, sandwich or deletion", (link) => {
  const study = { ...unmatched(600), link };
  const [interpolated, listed] = [Infinity, 1e9].map((caliper) => {
    const model = { ...study, data: { ...study.data, caliper } };
    const fitted = { ...model, ...fitterOf(model)(new Float64Array(6)) };
    const without = deleteUnit.prepare(fitted);
    return [fitted.coefficients, sandwichCovariance(fitted).values, without(null, 8), without(null, 9)];
  });
  expect(paysByCells(study.data, study.blocks)).toBe(true);
  expectClose(interpolated, listed, { atol: 1e-10 });
});

test.each(["logit", "probit"])("%s: interpolation tells an AUC of nearly 1 from separation", (link) => {
  const statusAt = (shift) => fitterOf({ ...unmatched(600, shift), link })(new Float64Array(6)).status;
  expect([statusAt(4), statusAt(50)]).toEqual(["converged", "separated"]);
});
