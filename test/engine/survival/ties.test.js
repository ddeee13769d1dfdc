import { expect, test } from "vitest";
import { mergeNearTies, timeCells } from "../../../dist/engine/survival/ties.js";

test("a cell is one time of one group, and an empty group has none", () => {
  const cells = timeCells(Float64Array.of(3, 1, 3, 3, 0), { index: Int32Array.of(2, 2, 0, 2, 0), count: 3 });
  expect([...cells.rows]).toEqual([4, 2, 1, 0, 3]);
  expect([...cells.times]).toEqual([0, 3, 1, 3]);
  expect([...cells.starts]).toEqual([0, 1, 2, 3, 5]);
  expect([...cells.groupStarts]).toEqual([0, 2, 2, 4]);
});

test("times that differ by rounding become the decimal that was meant, and others stay as they are", () => {
  const times = Float64Array.of(55.78 - 54.88, 10.9 - 10, 0.9, 0.9000001, Math.PI, 0);
  expect(new Set(times).size).toBe(6);
  expect([...mergeNearTies(times)]).toEqual([0.9, 0.9, 0.9, 0.9000001, Math.PI, 0]);
});
