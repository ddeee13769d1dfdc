import fc from "fast-check";
import { test } from "vitest";
import {
  addWeightInfluence,
  inverseUncensored,
  sortFollowUp,
  weightsAtHorizon,
} from "../../../dist/engine/survival/censoring-weights.js";
import { countAtMost, dot, sum } from "../../../dist/math/arrays.js";
import { expectClose, forAll } from "../../support/checks.js";

const subjects = fc.array(fc.tuple(fc.nat(5), fc.nat(2)), { maxLength: 25 }).map((rows) => [...rows, [9, 0]]);

test("the weights follow their definition, sum to n, and have the influence of a numerical derivative", () =>
  forAll([subjects], (given) => {
    const { rows, time, status } = sortFollowUp({
      time: Float64Array.from(given, ([t]) => t),
      status: Uint8Array.from(given, ([, code]) => code),
    });
    const reached = countAtMost(time, 3);
    const weigh = (counts) => weightsAtHorizon(status, inverseUncensored(status, counts), reached, counts);
    const inverseAt = (u) =>
      1 + given.filter(([t, code]) => t === u && !code).length / given.filter(([t]) => t > u).length;
    const literal = ([t, code]) =>
      t <= 3 && !code ? 0 : [0, 1, 2, 3].filter((u) => u < t).reduce((product, u) => product * inverseAt(u), 1);
    const weights = weigh();
    expectClose(
      weights,
      Array.from(rows, (row) => literal(given[row])),
    );
    expectClose(sum(weights), given.length);

    const x = time.map((t, i) => Math.sin(t + i));
    const meanOf = (w) => dot(w, x) / sum(w);
    const fixed = weights.map((w, i) => (w * (x[i] - meanOf(weights))) / given.length);
    const moved = (i, by) => meanOf(weigh(time.map((_, j) => (j === i ? 1 + by : 1))));
    const derivative = time.map((_, i) => (moved(i, 1e-5) - moved(i, -1e-5)) / 2e-5);
    expectClose(addWeightInfluence(status, reached, fixed), derivative, { atol: 1e-8 });
  }));
