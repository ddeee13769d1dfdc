import fc from "fast-check";
import { expect, test } from "vitest";
import { normalCumulativeHazard, probitSweep } from "../../../dist/engine/induced-censoring/probit-sweep.js";
import { analyze } from "../../../dist/index.js";
import { normalCopula } from "../../../dist/math/bivariate-normal.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";
import { durationStudy, literalProbitSweep, scoredRows } from "../../support/induced-censoring.js";

const study = (seed, n = 80, correlation = 0.5) => durationStudy(new Random(["durations", seed]), n, correlation);
const keys = { outcome: { time: "time", status: "status" }, first: { time: "firstTime", status: "relapse" } };
const fit = (rows, more) =>
  analyze(rows, { method: "successive-durations", ...keys, resamples: 0, ...more }, { threads: 1 });

test("the sweep on nodes is the literal one, with ties, and with or without an atom", () =>
  forAll(
    [fc.nat(), fc.double({ min: -3, max: 3, noNaN: true }), fc.nat(1)],
    (seed, theta, shift) => {
      const rows = scoredRows(study(seed))
        .map((row) => ({ ...row, time: shift + Math.ceil(30 * row.time) }))
        .sort((a, b) => a.time - b.time);
      const [time, status, scores] = ["time", "status", "score"].map((name) =>
        Float64Array.from(rows, (row) => row[name]),
      );
      expectClose(probitSweep({ time, status, scores }, theta), literalProbitSweep(rows, theta), { atol: 1e-6 });
    },
    25,
  ));

test.each([-0.8, 0, 0.8])("θ solves the literal equation when ρ is %s", async (correlation) => {
  const rows = study(1, 120, correlation);
  const [{ theta }] = (await fit(rows)).tables.association;
  expect(Math.abs(literalProbitSweep(scoredRows(rows), theta).score)).toBeLessThan(1e-6);
});

test("only the order of the first durations matters", async () => {
  const squared = study(2).map((row) => ({
    ...row,
    firstTime: row.firstTime ** 2,
    time: row.firstTime ** 2 + (row.time - row.firstTime),
  }));
  const [before, after] = [await fit(study(2), { times: [0, 0.5] }), await fit(squared, { times: [0, 0.5] })];
  expectClose(after.tables.second, before.tables.second);
});

test("without censoring the weighted joint estimate is a share", async () => {
  const rows = study(3, 200).filter(({ status }) => status);
  const [{ nonparametric }] = (await fit(rows, { times: 0.4, firstTimes: 0.5 })).tables.joint;
  expectClose(
    nonparametric,
    rows.filter(({ time, firstTime }) => firstTime <= 0.5 && time - firstTime <= 0.4).length / rows.length,
  );
});

test("the copula has its closed forms, and the normal hazard is continuous where its formula changes", () => {
  for (const correlation of [-0.999, -0.3, 0, 0.9998]) {
    expectClose(normalCopula(0.5, 0.5, correlation), 0.25 + Math.asin(correlation) / (2 * Math.PI));
    expectClose(normalCopula(0.2, 0.7, correlation) + normalCopula(0.2, 0.3, -correlation), 0.2);
  }
  expectClose(normalCumulativeHazard(35), normalCumulativeHazard(35 - 1e-12));
});

test("what cannot be estimated is null, and the report says why", async () => {
  const ordered = study(4)
    .filter(({ status }) => status)
    .map((row) => ({ ...row, relapse: 1, time: 2 * row.firstTime }));
  const direct = study(4).map((row) => ({ ...row, relapse: 0, firstTime: row.time }));
  for (const rows of [ordered, direct]) {
    const { tables, warnings } = await fit(rows, { resamples: 5 });
    expect(tables.association[0].estimate).toBeNull();
    expect(warnings.join()).toMatch(/There is no estimate for the sample/);
  }
  const late = await fit(study(4), { times: 5 });
  expect(late.tables.second[0].estimate).toBeNull();
  expect(late.warnings.join()).toMatch(/no estimate at 5/);
});

test("an intermediate event after the terminal one is refused, and a death after the watch is censored", async () => {
  await expect(fit([...study(5), { firstTime: 2, relapse: 1, time: 1, status: 1 }])).rejects.toThrow(/cannot be later/);
  const [died, lost] = await Promise.all(
    [1, 0].map((status) => fit([...study(5), { firstTime: 0.5, relapse: 0, time: 1, status }])),
  );
  expect(died.tables.second).toEqual(lost.tables.second);
  expect(died.warnings.join()).toMatch(/In 1 subject the terminal event came after/);
});

test("a watch that stops before follow-up does is told to bias the weighted joint estimate", async () => {
  const stopped = { firstTime: 0.2, relapse: 0, time: 1, status: 0 };
  const warningsOf = async (rows, more) => (await fit(rows, { times: 0.4, ...more })).warnings.join();
  const told = /intermediate event stopped before follow-up did in 1 subject, so .* too high/;
  expect(await warningsOf([...study(5), stopped], { firstTimes: 0.5 })).toMatch(told);
  expect(await warningsOf([...study(5), stopped], { firstTimes: 0.1 })).not.toMatch(/too high/);
  expect(await warningsOf(study(5), { firstTimes: 0.5 })).not.toMatch(/too high/);
});
