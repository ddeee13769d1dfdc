import { expect, test } from "vitest";
import { addCensoringInfluence, censoringCurve, perturbCensoring } from "../../../dist/engine/survival/censoring.js";
import { zeros } from "../../../dist/math/matrix.js";
import { uncensoredBefore } from "../../support/censoring.js";

// Group 0: censorings at 2 (4 at risk, one of whom fails then) and 3 (2 at risk). Group 1: one at 1 (2 at risk).
const outcome = { time: Float64Array.of(3, 2, 1, 2, 4, 1, 5), status: Uint8Array.of(0, 1, 2, 0, 1, 0, 2) };
const curve = censoringCurve(outcome, { index: Int32Array.of(0, 0, 0, 0, 0, 1, 1), count: 2 });

test("the curve is a product limit in each group, with failures at risk for a tied censoring", () => {
  expect([...curve.after]).toEqual([3 / 4, 3 / 8, 1 / 2]);
  expect([...curve.before]).toEqual([3 / 4, 1, 1, 1, 3 / 8, 1, 1 / 2]);
  expect([2, 2.5, 9].map((t) => uncensoredBefore(curve, t))).toEqual([1, 3 / 4, 3 / 8]);
  expect([1, 2].map((t) => uncensoredBefore(curve, t, 1))).toEqual([1, 1 / 2]);
});

test("influences on the cumulative hazard add to 0 in each group, and a perturbation is their weighted sum", () => {
  const influence = zeros(7, 1);
  addCensoringInfluence(curve, { rows: 3, columns: 1, values: Float64Array.of(1, 1, 1) }, influence);
  expect([...influence.values].map((value) => 16 * value)).toEqual([3, -1, 0, 3, -5, 4, -4]);
  const moves = new Float64Array(3);
  perturbCensoring(curve, Float64Array.of(1, 2, 3, 4, 5, 6, 7), moves);
  expect([16 * moves[1], 16 * moves[2]]).toEqual([3 - 2 + 12 - 25, 24 - 28]);
});
