import { expect, test } from "vitest";
import { mergeNearTies, sortTimes, timeCells } from "../../../dist/engine/survival/ties.js";
import { tabulate } from "../../../dist/math/arrays.js";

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

test("a remembered order is given up once the times have changed, and cannot be spoilt by its user", () => {
  const plainOrder = (time) => [...time.keys()].sort((a, b) => time[a] - time[b]);
  const time = mergeNearTies(tabulate(5000, (i) => ((i * 7919) % 701) / 7 + (i % 3) * 1e-13));
  for (const change of [
    () => {},
    () => sortTimes(time).rows.reverse(),
    () => time.reverse(),
    () => time.fill(2, 10, 20),
  ]) {
    change();
    expect([...sortTimes(time).rows]).toEqual(plainOrder(time));
    expect(sortTimes(time).sorted).toEqual(time.toSorted());
  }
});
