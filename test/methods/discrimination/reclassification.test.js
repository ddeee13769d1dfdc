import { expect, test } from "vitest";
import { Random } from "../../../dist/math/random.js";
import { expectClose } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { columnsOf } from "../../support/markers.js";
import { report, runner, warning } from "./support.js";

const random = new Random(["reclassification"]);
const data = columnsOf(
  Array.from({ length: 300 }, (_, id) => {
    const y = Number(id % 3 === 0);
    const [a, b] = [0.7 * y + random.normal(), y + random.normal()];
    return {
      id,
      y,
      a,
      b,
      flag: Number(b > 0.5),
      noise: id % 2,
      p: random.uniform(),
      q: (y + 3 * random.uniform()) / 4,
    };
  }),
);
const logistic = (id, covariates, keys) => ({ id, method: "logistic", response: "y", covariates, ...keys });
const keys = {
  method: "reclassification",
  response: "y",
  old: { model: "old" },
  new: { model: "new" },
  cutoffs: 0.3,
  resamples: 40,
};
const run = runner(keys);
const between = (old, next, more, fitted) =>
  run(data, more, { models: [logistic("old", old, fitted), logistic("new", next, fitted)] });
const overall = ({ tables }, key) =>
  tables.improvement.filter(({ component }) => component === "overall").map((row) => row[key]);

test("swapping the models changes every sign, and the IDI is the change in slope", async () => {
  const [{ tables }, swapped] = [await between(["a"], ["a", "b"]), await between(["a", "b"], ["a"])];
  const negated = (rows) => rows.map(({ estimate }) => ({ estimate: -estimate }));
  expectClose(swapped.tables, {
    improvement: negated(tables.improvement),
    binormal: negated(tables.binormal),
    added: tables.added,
  });
  expectClose(overall({ tables }, "estimate").at(-1), tables.models[1].slope - tables.models[0].slope, { rtol: 1e-8 });
});

test("with one cutoff both categorical indices are the change in Youden's index, and a risk on it goes up", async () => {
  const rows = { y: [1, 1, 0, 0], p: [0.1, 0.3, 0.3, 0.5], q: [0.3, 0.4, 0.2, 0.6] };
  const result = await run(rows, { old: "p", new: "q" });
  expect(overall(result, "estimate").slice(3, 5)).toEqual([1, 1]);
  expect(result.tables.movement.map(({ n }) => n)).toEqual([0, 1, 0, 1, 0, 0, 1, 1]);
});

test("auto takes the formula only where it holds, and gives p-values only where they do", async () => {
  const expectRule = (result, formulas, isTested) => {
    expect(overall(result, "variance")).toEqual(Array(6).fill("bootstrap").fill("formula", 0, formulas));
    expect(overall(result, "p").map((p) => p !== null)).toEqual(Array(6).fill(isTested));
  };
  expectRule(await run(data, { old: "p", new: "q" }), 6, true);
  expectRule(await between(["a"], ["a", "b"], { where: "id >= 150" }, { where: "id < 150" }), 6, true);
  expectRule(await between(["a"], ["a", "b"], { where: "id >= 150" }), 6, false);
  expectRule(await between(["a"], ["b"]), 0, true);
  expectRule(await between(["a"], ["a", "b"]), 3, false);
  expectRule(await between(["a"], ["a", "flag"]), 0, false);
  const useless = await between(["a"], ["a", "noise"], { variance: "formula" });
  expect(useless.warnings).toEqual(
    expect.arrayContaining([warning(/no interval is reliable/), warning(/cannot be trusted/)]),
  );
});

test("fixed risks have much the same error by either bootstrap as by the formula", async () => {
  for (const stratified of [false, true]) {
    const result = await run(data, { old: "p", new: "q", variance: "bootstrap", resamples: 500, stratified });
    for (const k of [0, 1, 3, 5]) expect(Math.abs(overall(result, "relativeBias")[k])).toBeLessThan(0.12);
  }
});

test("an old model with an intercept alone has an AUC of a half; unnesting gives p-values", async () => {
  const sections = [logistic("old", []), logistic("new", ["b"]), { ...keys, id: "r", unnest: 0.2 }];
  const { analyses, text } = await report({ d: data }, { data: "d.csv", sections });
  const { models, improvement, unnested, binormal } = analyses.r.tables;
  expectClose(models[0], { auc: 0.5, slope: 0, brier: 2 / 9 });
  expectClose(binormal[0].estimate, improvement[0].estimate, { atol: 0.02 });
  expect(unnested[0]).toMatchObject({ variance: "bootstrap", p: expect.any(Number) });
  expect(text).not.toMatch(/NaN|undefined|Infinity/);
});

test("a separated model has no bootstrap, and says so", async () => {
  const result = await between(["a"], ["a", "y"]);
  expect(overall(result, "seBootstrap")).toEqual(Array(6).fill(null));
  expect(result.warnings).toContainEqual(warning(/40 of 40 resamples were skipped/));
});

test("bad input names its place and its cure", async () => {
  await expect(run(data, { old: "p", new: "a" })).rejects.toThrow(/analysis\.new.*between 0 and 1[\s\S]*row \d/);
  await expect(run(data, { old: "p", new: "q", cutoffs: [0.3, 0.1] })).rejects.toThrow(/must increase/);
  await expect(run(data, { old: "p", new: "q", unnest: 0.2 })).rejects.toThrow(/nested/);
  const models = [logistic("old", ["a"]), logistic("new", ["a", "b"])];
  await expect(run({ ...data, b: data.b.with(0, Number.NaN) }, {}, { models })).rejects.toThrow(
    'add to old: where: "!missing(b)"',
  );
});

test("a formula's error that the bootstrap contradicts is warned of", async () => {
  const derive = { dead: "time < 1461 && status == 2", log_bili: "log(bili)" };
  const fitted = { response: "dead", where: "id <= 312" };
  const models = [logistic("old", ["age", "albumin"], fitted), logistic("new", ["age", "albumin", "log_bili"], fitted)];
  const warningsOf = async (variance) =>
    (await run(dataset("pbc"), { ...fitted, variance, resamples: 200 }, { derive, models })).warnings;
  const told = warning(/nri-.*over a fifth below the bootstrap's/);
  expect(await warningsOf("auto")).toContainEqual(told);
  expect(await warningsOf("bootstrap")).not.toContainEqual(told);
});
