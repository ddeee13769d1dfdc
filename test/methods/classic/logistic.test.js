import { expect, test } from "vitest";
import { analyze } from "../../../dist/index.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose } from "../../support/checks.js";

const fit = (data, covariates) => analyze(data, { method: "logistic", response: "y", covariates });

/** Rows from [group, cases, controls]. */
const counts = (...groups) =>
  groups.flatMap(([g, cases, controls]) =>
    Array.from({ length: cases + controls }, (_, i) => ({ g, y: Number(i < cases) })),
  );

test("a two-by-two table gives its odds ratio with Woolf's error", async () => {
  const { tables } = await fit([...counts(["a", 3, 7], ["b", 8, 2]), { g: null, y: 1 }], ["g"]);
  expectClose(tables.coefficients, [
    { term: "(intercept)", estimate: Math.log(3 / 7), se: Math.sqrt(1 / 3 + 1 / 7) },
    { term: "g=b", ratio: (8 * 7) / (2 * 3), se: Math.sqrt(1 / 3 + 1 / 7 + 1 / 8 + 1 / 2) },
  ]);
  const logLik = 3 * Math.log(0.3) + 7 * Math.log(0.7) + 8 * Math.log(0.8) + 2 * Math.log(0.2);
  expectClose(tables.fit, [{ n: 20, dropped: 1, events: 11, logLik }]);
});

test("the unit and origin of a covariate change only its coefficient's scale, and a copy of it is aliased", async () => {
  const random = new Random(["logistic"]);
  const x = Array.from({ length: 200 }, () => random.normal());
  const y = x.map((value) => Number(value + random.normal() > 0));
  const plain = (await fit({ x, y }, ["x"])).tables.coefficients[1];
  const { tables, warnings } = await fit({ stamp: x.map((value) => 1.7e9 + 1e5 * value), x, y }, ["stamp", "x"]);
  expectClose(tables.coefficients[1], { estimate: plain.estimate / 1e5, p: plain.p }, { rtol: 1e-7, atol: 0 });
  expect(tables.coefficients[2]).toMatchObject({ estimate: null, se: null });
  expect(warnings).toEqual([expect.stringContaining("for x")]);
});

test.each([1, 20_000])("a level without cases is named, and the others keep their estimates (× %d)", async (size) => {
  const { tables, warnings } = await fit(counts(["a", 3 * size, 7 * size], ["b", 0, 5], ["c", 5 * size, 5 * size]), [
    "g",
  ]);
  expectClose(
    tables.coefficients[0],
    { estimate: Math.log(3 / 7), se: Math.sqrt((1 / 3 + 1 / 7) / size) },
    { rtol: 1e-6 },
  );
  expect(tables.coefficients[1]).toMatchObject({ se: null, p: null, lower: null, upper: null });
  expectClose(tables.coefficients[2].ratio, 7 / 3, { rtol: 1e-6 });
  expect(warnings).toEqual([expect.stringMatching(/g=b runs to infinity \(separation/)]);
});

test("a reference level without cases takes every contrast with it", async () => {
  const { tables } = await fit(counts(["a", 0, 6], ["b", 4, 5], ["c", 5, 5]), ["g"]);
  expect(tables.coefficients.map(({ lower }) => lower)).toEqual([null, null, null]);
});

test("one case in a large level is a finite estimate, not separation", async () => {
  const { tables, warnings } = await fit(counts(["a", 50_000, 50_000], ["b", 1, 99_999]), ["g"]);
  expectClose(tables.coefficients[1].ratio, 1 / 99_999, { rtol: 1e-7 });
  expect(warnings).toEqual([]);
});

test("complete separation by a number is told", async () => {
  const { tables, warnings } = await fit({ x: [1, 2, 3, 4, 5, 6], y: [0, 0, 0, 1, 1, 1] }, ["x"]);
  expect(tables.coefficients[1].upper).toBeNull();
  expect(warnings.join()).toMatch(/of x runs to infinity/);
});
