import { expect, test } from "vitest";
import { AnalysisError, analyze } from "../../../dist/index.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose } from "../../support/checks.js";
import { errorsByDifferences, flat, literalAdditive } from "../../support/missing-data.js";

/** Unsorted rows with heavy ties, delayed entry and, now and then, nobody at risk. */
function sample(seed, n = 60) {
  const random = new Random(["additive", seed]);
  return Array.from({ length: n }, (_, id) => {
    const entry = random.integer(3) + (id % 5 === 0 ? 9 : 0);
    return {
      id,
      w: 1,
      entry,
      time: entry + 1 + random.integer(6),
      status: [0, 1, 1, 2, 2, 9, 9][random.integer(7)],
      z: [random.normal(), random.integer(2)],
    };
  });
}

const outcome = { entry: "entry", time: "time", status: "status", id: "id" };
const base = {
  method: "additive-hazards",
  outcome,
  unknown: 9,
  covariates: ["z1", "z2"],
  missingnessModel: ["z1", "z2"],
  causeModel: ["z1", "z2"],
};
const profiles = { one: { z1: 0.3, z2: 1 } };
const run = (rows, keys, options) => analyze(flat(rows), { ...base, profiles, times: [4.5, 12], ...keys }, options);

test.each([
  ["doubly-robust", 1],
  ["doubly-robust", 2],
  ["ipw", 3],
  ["ipw", 4],
])(
  "%s equals its formulas, and its errors are the derivatives in the case weights (sample %d)",
  async (estimator, seed) => {
    const rows = sample(seed);
    const { tables } = await run(rows, { estimator, cause: 1, times: [Math.max(...rows.map(({ time }) => time))] });
    const ours = [...tables.coefficients, ...tables.cumulativeHazard, ...tables.incidence];
    const literal = (weighted) => literalAdditive(weighted, estimator, [0.3, 1]);
    expectClose(
      ours.map(({ estimate }) => estimate),
      literal(rows),
      { rtol: 1e-8 },
    );
    expectClose(
      ours.map(({ se }) => se),
      errorsByDifferences(rows, literal),
      { rtol: 1e-6 },
    );
  },
);

test("the doubly robust causes add to the all-cause estimate, and the probabilities to 1", async () => {
  const rows = sample(5);
  const [{ tables }, pooled] = [await run(rows), await run(rows, { unknown: undefined })];
  expectClose(
    tables.coefficients[0].estimate + tables.coefficients[2].estimate,
    pooled.tables.coefficients[0].estimate,
    { rtol: 1e-8 },
  );
  expectClose(tables.predictions[0].estimate + tables.incidence[0].estimate + tables.incidence[2].estimate, 1);
});

test("the optimal estimator never has a larger error than that from known causes", async () => {
  for (let seed = 0; seed < 10; seed++) {
    const { comparison } = (await run(sample(seed), { estimator: "optimal" })).tables;
    const [optimal, known] = ["optimal", "known-cause"].map((name) =>
      comparison.filter(({ estimator }) => estimator === name),
    );
    for (const [k, { se }] of optimal.entries()) expect(se).toBeLessThanOrEqual(known[k].se);
  }
});

test.each(["doubly-robust", "optimal", "known-cause"])(
  "%s: the unit of time and the origin of a covariate change no curve",
  async (estimator) => {
    const rows = sample(6);
    const moved = rows
      .map((row) => ({ ...row, entry: 7 * row.entry, time: 7 * row.time, z: [row.z[0] + 1e6, row.z[1]] }))
      .reverse();
    const [a, b] = [
      await run(rows, { estimator }),
      await run(moved, { estimator, times: [31.5, 84], profiles: { one: { z1: 1e6 + 0.3, z2: 1 } } }),
    ];
    const values = (rowsOfTable, factor = 1) =>
      rowsOfTable.flatMap(({ estimate, se }) => [factor * estimate, factor * se]);
    expectClose(values(b.tables.coefficients, 7), values(a.tables.coefficients), { rtol: 1e-6 });
    for (const name of ["cumulativeHazard", "incidence"])
      expectClose(values(b.tables[name]), values(a.tables[name]), { rtol: 1e-6 });
  },
);

test("splitting a subject's row changes no coefficient and no cumulative hazard", async () => {
  const rows = sample(7);
  const split = rows.flatMap((row) => [
    { ...row, time: row.entry + 0.4, status: 0 },
    { ...row, entry: row.entry + 0.4 },
  ]);
  const [a, b] = [await run(rows), await run(split)];
  for (const name of ["coefficients", "cumulativeHazard"]) expectClose(b.tables[name], a.tables[name], { rtol: 1e-8 });
});

test("with nothing missing every estimator is Lin and Ying's, and without covariates Aalen and Johansen's", async () => {
  const rows = sample(8).filter(({ status }) => status !== 9);
  const classical = await run(rows, { unknown: undefined, byCause: true });
  for (const estimator of ["optimal", "ipw"]) expect((await run(rows, { estimator })).tables).toEqual(classical.tables);
  const crude = await analyze(flat(rows), { method: "additive-hazards", outcome, byCause: true, times: [4] });
  const direct = await analyze(flat(rows), { method: "cumulative-incidence", outcome, times: [4] });
  expectClose(
    crude.tables.incidence.map(({ estimate }) => estimate),
    direct.tables.estimates.map(({ estimate }) => estimate),
  );
});

test("a group in which no cause is known fails the weighted estimators by name, and only warns the others", async () => {
  const rows = sample(9).map((row) => ({ ...row, status: row.z[1] === 1 && row.status > 0 ? 9 : row.status }));
  await expect(run(rows)).rejects.toThrow(AnalysisError);
  await expect(run(rows)).rejects.toThrow(/`missingnessModel`, z2 /);
  const { tables, warnings } = await run(rows, { estimator: "known-cause" });
  expect(tables.comparison.filter(({ estimator }) => estimator === "ipw").map(({ estimate }) => estimate)).toEqual([
    null,
    null,
    null,
    null,
  ]);
  expect(warnings.join()).toMatch(/`missingnessModel`, z2 /);
});

test("a dependent column is null, a large weight is told, and so are no known causes", async () => {
  const rows = sample(10, 400);
  const copied = await run(rows, { covariates: ["z1", "copy"], profiles: undefined }, { derive: { copy: "2 * z1" } });
  expect([copied.tables.coefficients[1].estimate, copied.warnings.join()]).toEqual([
    null,
    expect.stringContaining("for copy"),
  ]);
  const rare = await run(
    rows.map((row, i) => ({ ...row, status: row.status > 0 && i % 14 > 0 ? 9 : row.status })),
    { estimator: "known-cause" },
  );
  expect(rare.tables.fit[0].maxWeight).toBeGreaterThan(10);
  expect(rare.warnings.join()).toMatch(/has the weight/);
  await expect(run(rows.map((row) => ({ ...row, status: row.status && 9 })))).rejects.toThrow(
    /No analysed row has a failure of known cause/,
  );
});
