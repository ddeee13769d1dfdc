import { expect, test } from "vitest";
import { bandCritical, bandRange, largestDeviation } from "../../../dist/engine/resampling/multiplier.js";

const times = Float64Array.of(1, 2, 3, 4, 5);

test("a band runs between the deciles of the events, ties repeated, unless told otherwise", () => {
  expect(bandRange(times, [3, 1, 23, 2, 1])).toEqual({ from: 1, to: 3, start: 0, end: 3 });
  expect(bandRange(times, [3, 1, 23, 2, 2])).toEqual({ from: 2, to: 4, start: 1, end: 4 });
  expect(bandRange(times, [3, 1, 23, 2, 2], { to: 9 })).toEqual({ from: 2, to: 9, start: 1, end: 5 });
});

test("the largest deviation keeps to the range and passes over points without error", () => {
  const process = Float64Array.of(9, -3, 1, 2, 9);
  expect(largestDeviation(process, { start: 1, end: 4 })).toBe(3);
  expect(largestDeviation(process, { start: 1, end: 4 }, Float64Array.of(1, 2, 0, 1, 1))).toBe(2);
  expect(largestDeviation(process, { start: 2, end: 2 })).toBeNaN();
});

test("the critical value is an order statistic", () => {
  const deviations = Array.from({ length: 20 }, (_, i) => 20 - i);
  expect([0.95, 0.951].map((level) => bandCritical(deviations, level))).toEqual([19, 20]);
});
