import { describe, expect, test } from "vitest";
import { analyze } from "../../dist/index.js";
import { expectClose } from "../support/checks.js";
import { dataset } from "../support/data.js";

const data = dataset("melanoma");
const outcome = { time: "time", status: "status", censored: 2 };
const derive = {
  band: "age < 45 ? 'young' : age < 60 ? 'middle' : 'old'",
  depth: "thickness < 1.5 ? 'a' : thickness < 3.5 ? 'b' : 'c'",
};

describe.each([
  ["cox", {}],
  ["cox", { strata: "sex", variance: "robust" }],
  ["fine-gray", {}],
  ["fine-gray", { censoringBy: "sex", timeEffects: { year: "t" } }],
])("%s %j", (method, keys) => {
  const run = async (more) => (await analyze(data, { method, outcome, cause: 1, ...keys, ...more }, { derive })).tables;

  test("a subgroup's ratio is that of the model fitted to it alone", async () => {
    const { subgroups } = await run({ covariates: ["ulcer", "sex", "year"], subgroups: ["sex", "band"] });
    expect(subgroups.map(({ level }) => level)).toEqual(["0", "1", "middle", "old", "young"]);
    for (const { variable, level, n, events, ...row } of subgroups) {
      const alone = await run({ covariates: ["ulcer", "sex", "year"], where: `${variable} == '${level}'` });
      expectClose(row, alone.coefficients[0], { rtol: 1e-7 });
      expect(alone.fit[0]).toMatchObject({ n, events });
    }
  });

  test("the interaction test is that of the model with the interaction", async () => {
    const { interactions } = await run({ covariates: ["depth", "year"], subgroups: "band" });
    const joint = await run({ covariates: ["depth", "year", "band", "depth:band"] });
    const { statistic, p } = (joint.covariateTests ?? joint.tests).find(({ term }) => term === "depth:band");
    expectClose(interactions, [{ variable: "band", statistic, df: 4, p }], { rtol: 1e-7 });
  });
});

test("a subgroup without the reference level has no estimate, and a missing value leaves the main model alone", async () => {
  const group = data.thickness.map((thickness, i) => (i === 0 ? null : thickness >= 1.5 && i % 2 ? "thick" : "any"));
  const { tables, warnings } = await analyze(
    { ...data, group },
    { method: "cox", outcome, covariates: "depth", subgroups: "group" },
    { derive },
  );
  expect(tables.subgroups.map(({ estimate }) => estimate === null)).toEqual([false, false, true, true]);
  expect(tables.fit[0].n).toBe(205);
  expect(warnings.join()).toMatch(/group is missing in 1 row.*depth=b has no estimate where group is thick/);
});

test.each([
  [{ subgroups: "sex" }, /Add `covariates`/],
  [{ covariates: ["ulcer"], subgroups: "age" }, /Group them with `derive`/],
  [{ covariates: ["ulcer", "ulcer:age"], subgroups: "sex" }, /no one effect/],
])("refusal %#", (keys, message) =>
  expect(analyze(data, { method: "cox", outcome, ...keys })).rejects.toThrow(message),
);
