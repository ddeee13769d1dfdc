import { expect, test } from "vitest";
import { sum } from "../../dist/math/arrays.js";
import { chiSquaredP } from "../../dist/math/distributions.js";
import { Random } from "../../dist/math/random.js";
import { quickExponential } from "../../dist/math/ziggurat.js";

test("the ziggurat's draws are exponential, in its top layer and in its tail too", () => {
  const [random, draws] = [new Random(["ziggurat"]), 2e6];
  const edges = [0, 0.02, 0.04, 0.06, 0.1, 0.3, 0.7, 1, 2, 3, 5, 7, 7.7, 8.5, 10, Infinity];
  const counts = new Float64Array(edges.length - 1);
  for (let k = 0; k < draws; k++) {
    const x = quickExponential(random);
    counts[edges.findIndex((edge) => edge > x) - 1]++;
  }
  const expected = counts.map((_, k) => draws * (Math.exp(-edges[k]) - Math.exp(-edges[k + 1])));
  const statistic = sum(counts.map((count, k) => (count - expected[k]) ** 2 / expected[k]));
  expect(chiSquaredP(statistic, counts.length - 1)).toBeGreaterThan(0.001);
});
