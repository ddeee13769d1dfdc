import { expect, test } from "vitest";
import { followUpOf } from "../../../dist/engine/change-points/follow-up.js";
import { resampledChange } from "../../../dist/engine/change-points/kernel/change-point.js";
import { changeLocator, contrastAt, ONE_SIDED } from "../../../dist/engine/change-points/kernel/contrast.js";
import { incrementsOf } from "../../../dist/engine/change-points/kernel/smooth.js";
import { drawCaseWeights, drawnRows } from "../../../dist/engine/resampling/bootstrap.js";
import { subsetOf } from "../../../dist/engine/survival/outcome.js";
import { sum, tabulate } from "../../../dist/math/arrays.js";
import { boundaryKernel, KERNELS, KernelSums } from "../../../dist/math/kernels.js";
import { polynomialAt, polynomialIntegral } from "../../../dist/math/polynomial.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";
import { awkwardRows, fit, sample, seeds, told } from "./support.js";

const moments = (kernel, from, to) =>
  [kernel, [0, ...kernel]].map((polynomial) => polynomialIntegral(polynomial, from, to));
const outcomeOf = (rows) => ({
  time: Float64Array.from(rows, ({ time }) => time),
  status: Uint8Array.from(rows, ({ status }) => status),
  entry: Float64Array.from(rows, ({ entry }) => entry),
});

test("the kernels have the moments that define them", () => {
  for (const name of KERNELS)
    for (const reach of [0, 0.3, 1]) expectClose(moments(boundaryKernel(name, reach), -1, reach), [1, 0]);
  const own = Object.values(ONE_SIDED).map((kernel) => moments(kernel, 0, 1));
  expectClose(own.slice(0, 4), [
    [1, 1 / 2],
    [1, 1 / 3],
    [1, 0],
    [1, 0],
  ]);
  expectClose(
    own.slice(4).map(([, first]) => first),
    [0.5, 0.5],
  );
});

test("prefix sums of powers equal direct sums, far from the origin", () =>
  forAll([seeds], (random) => {
    const points = tabulate(200, () => 1e6 + 50 * random.uniform()).sort();
    const weights = points.map(() => random.uniform());
    const centre = points[random.integer(200)];
    const near = [...points.keys()].filter((i) => Math.abs(points[i] - centre) < 2);
    const kernel = boundaryKernel("triweight", random.uniform());
    const direct = sum(near.map((i) => weights[i] * polynomialAt(kernel, (centre - points[i]) / 2)));
    expectClose(new KernelSums(points, 2, 6).weigh(weights).sum(kernel, centre, -1, near[0], near.at(-1) + 1), direct, {
      atol: 1e-8,
    });
  }));

test("the fast search finds the largest of the direct contrasts, and so does a resample", () =>
  forAll([seeds], (random) => {
    const outcome = outcomeOf(awkwardRows(random, 40));
    const search = {
      kernel: Object.keys(ONE_SIDED)[random.integer(6)],
      bandwidth: 15.5,
      range: { from: 20, to: 60 },
      grid: 11,
      direction: "either",
    };
    const locate = (own) => {
      const increments = incrementsOf(followUpOf(own));
      return { increments, split: changeLocator(increments.times, search)(increments.jumps) };
    };
    const { increments, split } = locate(outcome);
    const size = (at) => Math.abs(contrastAt(increments, search, at).contrast);
    const candidates = [
      ...tabulate(11, (k) => 20 + 4 * k),
      ...increments.times.filter((time) => time >= 20 && time <= 60),
    ];
    expectClose(
      size(split),
      Math.max(...candidates.flatMap((time) => ["before", "at"].map((side) => size({ time, side })))),
      { rtol: 1e-8 },
    );
    const resample = subsetOf(outcome, drawnRows(drawCaseWeights(new Random([1]), new Float64Array(40))));
    expect(resampledChange.prepare({ outcome, times: increments.times, search })(new Random([1]))).toBe(
      locate(resample).split.time,
    );
  }));

test("a change of time unit rescales the smoothed hazard and its chosen bandwidths", async () => {
  const rows = sample("unit", 200);
  const [years, days] = await Promise.all(
    [1, 365].map((unit) =>
      fit(
        rows.map((row) => ({ ...row, time: row.time * unit })),
        "kernel-hazard",
        { bandwidth: "local", grid: 7 },
      ),
    ),
  );
  const scaled = years.tables.curve.map(({ estimate, se, bandwidth }) => ({
    estimate: estimate / 365,
    se: se / 365,
    bandwidth: bandwidth * 365,
  }));
  expectClose(days.tables.curve, scaled, { rtol: 1e-8 });
});

test("the default window starts when ten are at risk, and times outside it are null", async () => {
  const rows = Array.from({ length: 30 }, (_, i) => ({ entry: i + 1, time: 50 + i, status: 1 }));
  const result = await fit(rows, "kernel-hazard", { bandwidth: 5, times: [2, 60] });
  expectClose(result.tables, { fit: [{ from: 10, to: 70 }], hazard: [{ estimate: null }, { bandwidth: 5 }] });
  expect(told(result)).toMatch(/no hazard at 2, outside the `window`/);
});

test("a constant hazard is reported as perhaps having no change", async () => {
  const result = await fit(sample("flat", 400, { cuts: [], rates: [0.5] }), "kernel-change-point", {
    interval: "none",
  });
  expect(told(result)).toMatch(/There may be no change|No change was located/);
});

test.each([{ resamples: 50 }, { interval: "asymptotic", kernel: "smooth-derivative" }])(
  "a vague change-point's interval stays inside the window: %j",
  async (keys) => {
    for (const name of ["a", "b", "c", "d", "e", "f"]) {
      const flat = sample(name, 100, { cuts: [], rates: [0.5] });
      const { tables } = await fit(flat, "kernel-change-point", { window: [0, 2], bandwidth: 0.25, ...keys });
      expect(tables.changePoints[0].lower).toBeGreaterThanOrEqual(0);
      expect(tables.changePoints[0].upper).toBeLessThanOrEqual(2);
    }
  },
);

test.each([
  ["kernel-hazard", 9, { window: [0, 2] }, /cannot choose a `bandwidth`/],
  ["kernel-hazard", 9, { bandwidth: 1 }, /Give a `window`/],
  ["kernel-hazard", 50, { window: [20, 30] }, /No event lies in the `window`/],
  ["kernel-change-point", 50, { interval: "asymptotic" }, /needs `kernel: smooth`/],
  ["kernel-change-point", 50, { window: [0, 2], bandwidth: 1 }, /nowhere to search/],
  ["kernel-change-point", 50, { window: [0, 2], search: [1, 3] }, /`search` must lie inside/],
])("%s on %d rows refuses %j", (method, count, keys, message) =>
  expect(fit(sample("few", count), method, keys)).rejects.toThrow(message),
);
