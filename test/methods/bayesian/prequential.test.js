import { expect, test } from "vitest";
import { analyze } from "../../../dist/index.js";
import { sum, tabulate } from "../../../dist/math/arrays.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose } from "../../support/checks.js";

const random = new Random(["prequential"]);
const entry = tabulate(24, (i) => (i % 3 === 0 ? random.uniform() : 0));
const data = {
  entry,
  time: entry.map((start) => start + random.exponential()),
  status: tabulate(24, (i) => Number(i % 5 > 0)),
  arm: tabulate(24, (i) => i % 2),
  x: tabulate(24, () => random.normal()),
};
const base = {
  method: "prequential",
  outcome: { time: "time", status: "status", entry: "entry" },
  prior: { shape: 2, rate: 2 },
};
const run = (keys, rows = data) => analyze(rows, { ...base, ...keys }, { threads: 1 });
const estimates = (rows, model) => rows.filter((row) => row.model === model).map((row) => row.estimate ?? row.total);

test("two events have the closed form of a conjugate rate", async () => {
  const { tables } = await run({}, { entry: [0, 0], time: [1, 3], status: [1, 1] });
  const increments = [2 * Math.log(4 / 2), 3 * Math.log(6 / 4)];
  expectClose(
    tables.path,
    increments.map((increment) => ({ increment })),
  );
  expectClose(tables.models[0].logScore, Math.log(2 / 4) + Math.log(3 / 6) - sum(increments));
});

test("a mixture of a model with its twin is that model, in every group and row", async () => {
  const model = { strata: "arm", breaks: [0.5], prior: { shape: 0.1, rate: 0.001 } };
  const { tables } = await run({ by: "arm", models: { a: model, b: model, both: { mixture: { a: 0.3, b: 0.7 } } } });
  for (const rows of [tables.path, tables.residuals])
    expectClose(estimates(rows, "both"), estimates(rows, "a"), { rtol: 1e-7 });
  expectClose(estimates(tables.weights, "both"), [0.3, 0.7]);
});

test("particles that are renewed keep the rows' residuals equal to the whole compensator", async () => {
  const models = {
    slope: { covariates: ["x"], prior: { sd: 3 } },
    flat: {},
    both: { mixture: { slope: 0.5, flat: 0.5 } },
  };
  const { tables } = await run({ models, particles: 500 }, { ...data, status: data.status.map(() => 1) });
  for (const { model, total } of tables.tests)
    expectClose(sum(estimates(tables.residuals, model)), total, { rtol: 1e-8 });
});

test("importance sampling and tempering agree, with a covariate, breaks and entry", async () => {
  const model = { covariates: ["x"], breaks: [0.7] };
  const models = { particles: model, tempered: { ...model, engine: "tempering" } };
  const { tables } = await run({ by: "arm", models, iterations: 12_000 });
  expectClose(estimates(tables.tests, "tempered"), estimates(tables.tests, "particles"), { rtol: 0.03 });
});

test("a plug-in forecast names the least skip that works", async () => {
  const rows = { entry: [0, 0, 0, 0, 0], time: [1, 2, 3, 4, 5], status: [1, 1, 1, 1, 1], arm: [0, 0, 1, 0, 1] };
  const models = { split: { strata: "arm", forecast: "plug-in" } };
  await expect(run({ models }, rows)).rejects.toThrow(/`skip: 3`/);
  expectClose((await run({ models, skip: 3 }, rows)).tables.path[0].total, 2 / 6 + 1 / 6);
});

test("no events and tied events are told", async () => {
  const none = await run({}, { ...data, status: data.status.map(() => 0) });
  expect([none.tables.tests[0].p, none.warnings.join()]).toEqual([null, expect.stringMatching(/no test/)]);
  const tied = await run({}, { entry: [0, 0, 0, 0], time: [0.5, 1, 1, 1], status: [1, 1, 1, 1] });
  expect([tied.tables.fit[0].ties, tied.tables.path[3].increment]).toEqual([2, 0]);
  expect(tied.warnings.join()).toMatch(/approximate/);
});

test("the default prior depends on the unit of time and says so, and a rate in that unit does neither", async () => {
  const inDays = { ...data, entry: entry.map((time) => 365 * time), time: data.time.map((time) => 365 * time) };
  const [years, days] = await Promise.all([data, inDays].map((rows) => run({ prior: {} }, rows)));
  expectClose(days.tables.path[0].total - years.tables.path[0].total, 0.1 * Math.log(365), { atol: 0.01 });
  expect(days.warnings.join()).toMatch(/unit of time. Give `prior.rate`/);
  const stated = await run({ prior: {}, models: { constant: { prior: { rate: 0.365 } } } }, inDays);
  expectClose(stated.tables.tests, years.tables.tests, { rtol: 1e-7 });
  expect(stated.warnings).toEqual([]);
});

test("a row's event is published only on request, and its residual can be withheld", async () => {
  const [usual, full, none] = await Promise.all(
    [{}, { individuals: "full" }, { individuals: "none" }].map(async (keys) => (await run(keys)).tables),
  );
  expect(full.residuals.map(({ event }) => event)).toEqual(Array.from(data.status));
  expect(usual.residuals).toEqual(full.residuals.map((row) => ({ ...row, event: null })));
  expect(none).toEqual({ ...usual, residuals: [] });
});

test.each([
  [{ a: { covariates: ["x"], engine: "exact" } }, /Say `importance`/],
  [{ a: { previousGap: 1 } }, /timescale: gaps/],
  [{ a: { breaks: [1], forecast: "normal" } }, /forecast: bayes/],
  [{ a: { mixture: { b: 1 } } }, /no model/],
  [{ a: { mixture: { a: 1 } } }, /cannot be mixed/],
  [{ a: {}, b: { mixture: { a: 0.4 } } }, /sum to 1/],
  [{ a: { prior: { rate: 0 } } }, /rate/],
])("the models %j are refused", (models, message) => expect(run({ models })).rejects.toThrow(message));
