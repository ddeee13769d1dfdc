import fc from "fast-check";
import { expect, test } from "vitest";
import { plugInBandwidth } from "../../../dist/engine/markers/curves/bandwidth.js";
import { cellsOf, clampBandwidth, smooth } from "../../../dist/engine/markers/curves/smoother.js";
import { evenPoints } from "../../../dist/math/arrays.js";
import { derivative, polynomialAt, polynomialIntegral } from "../../../dist/math/polynomial.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";

const LEGENDRE = [
  [1],
  [0, 1],
  [-0.5, 0, 1.5],
  [0, -1.5, 0, 2.5],
  [3, 0, -30, 0, 35].map((c) => c / 8),
  [0, 15, 0, -70, 0, 63].map((c) => c / 8),
  [-5, 0, 105, 0, -315, 0, 231].map((c) => c / 16),
];

function literal({ edges, value }, order, bandwidth, t) {
  const centre = Math.min(Math.max(t, edges[0] + bandwidth), edges.at(-1) - bandwidth);
  const far = t > centre ? -1 : 1;
  const differentiated = (polynomial, times) =>
    times === 0 ? polynomial : differentiated(derivative(polynomial), times - 1);
  const weights = LEGENDRE.slice(0, order + 2).map(
    (p, j) => (j + 0.5) * polynomialAt(differentiated(p, order), (t - centre) / bandwidth),
  );
  weights.push(-(far ** order) * weights.reduce((total, weight, j) => total + weight * far ** j, 0));
  const x = edges.map((edge) => Math.min(Math.max((edge - centre) / bandwidth, -1), 1));
  const mass = (i) =>
    weights.reduce((total, weight, j) => total + weight * polynomialIntegral(LEGENDRE[j], x[i], x[i + 1]), 0);
  return value.reduce((total, y, i) => total + y * mass(i), 0) / bandwidth ** order;
}

function noisy(seed, count) {
  const random = new Random([seed]);
  const time = Float64Array.from({ length: count }, (_, j) => j + 0.9 * random.uniform());
  return { time, value: time.map((t) => Math.sin(t / 5) + 0.2 * random.normal()) };
}

test("running sums give the kernel's integral over every cell, at the ends too", () =>
  forAll(
    [fc.nat(), fc.integer({ min: 5, max: 40 }), fc.nat(4), fc.nat(200)],
    (seed, count, order, width) => {
      const cells = cellsOf(noisy(seed, count));
      const at = evenPoints(cells.time[0], cells.time.at(-1), 31);
      const bandwidth = clampBandwidth(cells, order, width / 10);
      expectClose(
        smooth(cells, order, width / 10, at),
        at.map((t) => literal(cells, order, bandwidth, t)),
        { atol: 1e-9 },
      );
    },
    40,
  ));

test("a constant is reproduced exactly, and a dense parabola's derivatives nearly", () => {
  const time = evenPoints(0, 1, 2000);
  const at = evenPoints(0, 1, 11);
  const flat = cellsOf({ time, value: time.map(() => 0.3) });
  for (const order of [0, 1, 2])
    expect(smooth(flat, order, 0.2, at).every((value) => value === (order ? 0 : 0.3))).toBe(true);
  const parabola = cellsOf({ time, value: time.map((t) => t * t) });
  expectClose(
    smooth(parabola, 1, 0.2, at),
    at.map((t) => 2 * t),
    { atol: 1e-3 },
  );
  expectClose(
    smooth(parabola, 2, 0.2, at),
    at.map(() => 2),
    { atol: 1e-2 },
  );
});

test("the plug-in bandwidth ignores the readings' unit and the direction of time, and scales with time", () => {
  const { time, value } = noisy(1, 60);
  const changed = cellsOf({
    time: time.map((t) => 100 - 3 * t).reverse(),
    value: value.map((y) => 5 - 7 * y).reverse(),
  });
  for (const order of [0, 1, 2])
    expectClose(plugInBandwidth(changed, order), 3 * plugInBandwidth(cellsOf({ time, value }), order), { rtol: 1e-7 });
});
