import fc from "fast-check";
import { expect, test } from "vitest";
import { analyze } from "../../../dist/index.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";
import { total } from "../../support/follow-up.js";
import { flat, literalStrataTest } from "../../support/missing-data.js";

function sample(seed, missing = 0.3) {
  const random = new Random(["strata", seed]);
  return Array.from({ length: 60 }, () => {
    const group = random.integer(3);
    const stratum = random.uniform() < missing ? null : random.integer(2);
    return {
      w: 1,
      z: [random.normal()],
      group,
      stratum,
      time: random.integer(6 + 3 * group),
      status: Number(random.uniform() < 0.6),
    };
  });
}

const outcome = { time: "time", status: "status" };
const run = (rows, keys, options) =>
  analyze(
    flat(rows),
    { method: "missing-strata-log-rank", outcome, by: "group", strata: "stratum", auxiliary: "z1", ...keys },
    { threads: 1, ...options },
  );

test("it equals its formulas on tied data, and the scores add to 0", () =>
  forAll(
    [fc.nat()],
    async (seed) => {
      const rows = sample(seed);
      const { groups } = (await run(rows)).tables;
      expectClose(groups[0], literalStrataTest(rows), { rtol: 1e-8, atol: 1e-9 });
      expectClose(
        total(groups, ({ score }) => score),
        0,
        { atol: 1e-7 },
      );
    },
    25,
  ));

test("with nothing missing and no weights, the scores are the log-rank test's", async () => {
  const rows = sample(1, 0);
  const { tables } = await run(rows, { censoringWeights: false });
  const classical = (await analyze(flat(rows), { method: "log-rank", outcome, by: "group", strata: "stratum" })).tables;
  expectClose(
    tables.groups.map(({ score }) => score),
    classical.groups.map(({ observed, expected }) => observed - expected),
    { atol: 1e-7 },
  );
  expect(tables.tests[1].p).toBe(classical.tests[0].p);
});

test("relabelling changes no test, nor do weights without censoring", async () => {
  const rows = sample(2).map((row) => ({ ...row, status: 1 }));
  const relabelled = rows.map((row) => ({
    ...row,
    group: -row.group,
    stratum: row.stratum === null ? null : 5 - row.stratum,
  }));
  expectClose((await run(relabelled, { censoringWeights: false })).tables.tests, (await run(rows)).tables.tests, {
    rtol: 1e-8,
  });
});

test("the local model is blind to units, and where its neighbours are separated it lowers its degree", async () => {
  const rows = sample(3);
  const local = async (data, keys) => run(data, { stratumModel: "local", ...keys });
  const stretched = rows.map((row) => ({ ...row, z: [1000 * row.z[0] + 5] }));
  expectClose((await local(stretched)).tables.tests, (await local(rows)).tables.tests, { rtol: 1e-7 });
  const { tables, warnings } = await local(rows, { span: 0.08 });
  expect(warnings.join()).toMatch(/lowered/);
  expectClose(
    total(tables.strata, ({ expected }) => expected),
    60,
  );
});

test("a group with no known stratum, and one never at risk, are named", async () => {
  const hidden = await run(sample(4).map((row) => (row.group === 2 ? { ...row, stratum: null } : row)));
  expect(hidden.warnings.join()).toMatch(/No stratum is known in .*2/);
  const early = await run(
    sample(4).map((row) => (row.group === 0 ? { ...row, time: 0, status: 0 } : { ...row, time: row.time + 1 })),
  );
  expect([early.tables.tests[0].df, early.warnings.length > 0]).toEqual([1, true]);
});

test.each([
  [(row) => ({ ...row, stratum: null }), /No analysed row has a value of stratum/],
  [(row) => ({ ...row, group: 1 }), /nothing to compare/],
  [(row) => ({ ...row, z: [row.stratum ?? 0.5] }), /`auxiliary`, z1 /],
])("refusal %#", (change, message) => expect(run(sample(5).map(change))).rejects.toThrow(message));
