import { expect, test } from "vitest";
import {
  countSkipped,
  drawCaseWeights,
  drawnRows,
  replicateCovariance,
} from "../../../dist/engine/resampling/bootstrap.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose } from "../../support/checks.js";

test("a stratified resample keeps the size of each stratum", () => {
  const weights = drawCaseWeights(new Random([1]), new Float64Array(6), [
    Int32Array.of(0, 5),
    Int32Array.of(1, 2, 3, 4),
  ]);
  expect(weights[0] + weights[5]).toBe(2);
  expect(drawnRows(weights).length).toBe(6);
  expect([...drawnRows(Float64Array.of(2, 0, 1))]).toEqual([0, 0, 2]);
});

test("the covariance skips the resamples that lack an estimate", () => {
  const replicates = [Float64Array.of(1, 2, 3, 9), Float64Array.of(2, 0, -2, Number.NaN)];
  expectClose(replicateCovariance(replicates).values, [1, -2, -2, 4]);
  expect(countSkipped(replicates)).toBe(1);
});
