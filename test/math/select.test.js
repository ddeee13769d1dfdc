import fc from "fast-check";
import { expect, test } from "vitest";
import { tabulate } from "../../dist/math/arrays.js";
import { sortAt } from "../../dist/math/select.js";
import { forAll } from "../support/checks.js";

test("the chosen places hold what a sort puts there, and no value is lost", () =>
  forAll(
    [fc.array(fc.integer({ min: -9, max: 30 }), { minLength: 1, maxLength: 300, size: "max" }), fc.array(fc.nat())],
    (list, picks) => {
      const values = Float64Array.from(list);
      const sorted = values.toSorted();
      const places = picks.map((pick) => pick % values.length);
      sortAt(values, places);
      expect(places.map((k) => values[k])).toEqual(places.map((k) => sorted[k]));
      expect(values.toSorted()).toEqual(sorted);
    },
  ));

test.each([
  ["ascending", (i) => i],
  ["descending", (i) => -i],
  ["constant", () => 1],
  ["binary", (i) => i % 2],
  ["rising and falling", (i) => Math.abs(i - 100_000)],
])("many %s values do not exhaust the stack", (_, value) => {
  const values = tabulate(200_000, value);
  const median = values.toSorted()[100_000];
  sortAt(values, [100_000]);
  expect(values[100_000]).toBe(median);
});
