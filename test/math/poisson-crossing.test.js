import fc from "fast-check";
import { test } from "vitest";
import { sum, tabulate } from "../../dist/math/arrays.js";
import { poissonCrossing } from "../../dist/math/poisson-crossing.js";
import { expectClose, forAll } from "../support/checks.js";

/** One time after another, with every count up to the last point that has a bound. */
function literalCrossing(lower, upper) {
  const count = lower.length;
  const times = [...new Set([...lower, ...upper])].filter((time) => time > 0 && time < Infinity).sort((a, b) => a - b);
  let law = new Float64Array(count).with(0, 1);
  let finished = 0;
  for (const [k, time] of times.entries()) {
    const mean = time - (times[k - 1] ?? 0);
    const next = new Float64Array(count);
    for (
      let added = 0, term = Math.exp(-mean);
      added < count && (added < mean || term > 1e-20);
      term *= mean / ++added
    ) {
      for (let c = 0; c + added < count; c++) next[c + added] += term * law[c];
    }
    if (lower[count - 1] < time) finished += sum(law) - sum(next);
    law = next.map((mass, c) => (upper[c] <= time || (c > 0 && lower[c - 1] >= time) ? 0 : mass));
  }
  return 1 - finished - sum(law);
}

test("passing far counts through whole blocks changes nothing, with either bound or both", () =>
  forAll(
    [fc.integer({ min: 1, max: 300 }), fc.constantFrom(1, 2, 3, 12, Infinity), fc.constantFrom(1, 3, 12, Infinity)],
    (count, below, above) => {
      const lower = tabulate(count, (i) => Math.max(i + 1 - below * Math.sqrt(i + 1), 0));
      const upper = tabulate(count, (i) => i + 1 + above * Math.sqrt(i + 1));
      expectClose(poissonCrossing(lower, upper, 1e-16), literalCrossing(lower, upper), { atol: 1e-11 });
    },
  ));

test("a unit process ever reaches the line t/load with the chance load, by the ballot theorem", () => {
  for (const load of [0.5, 1e-30]) {
    const lower = tabulate(2000, (i) => load * (i + 1));
    expectClose(poissonCrossing(lower, new Float64Array(2000).fill(Infinity), 1e-14 * load), load, { atol: 0 });
  }
});
