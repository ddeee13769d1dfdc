import { describe, expect, test } from "vitest";
import { build } from "../../../dist/index.js";
import { expectClose } from "../../support/checks.js";
import { csvOf } from "../../support/data.js";
import { project } from "../../support/project.js";
import { fit, sample, told } from "./support.js";

// For each hazard method: keys that make it quick and free of random numbers, and a table of its estimates.
const METHODS = {
  "piecewise-exponential": [{ cuts: [0.5] }, "segments"],
  "parametric-survival": [{ distributions: ["weibull", "gompertz"] }, "survival"],
  "kernel-hazard": [{ bandwidth: 0.4, window: [0, 2] }, "hazard"],
  "bayes-change-points": [{ prior: { rate: 1 }, draws: 100 }, "models"],
  "fused-lasso-hazard": [{ lambda: 0.1 }, "segments"],
  "likelihood-change-points": [{}, "changePoints"],
  "kernel-change-point": [{ window: [0, 2], interval: "none" }, "changePoints"],
};

const times = [0.25, 1];
const [first, second] = [sample("a", 80), sample("b", 70)];
const grouped = [...first.map((row) => ({ ...row, arm: "a" })), ...second.map((row) => ({ ...row, arm: "b" }))];
const withoutGroup = (rows) => rows.map(({ group, ...row }) => row);

describe.each(Object.entries(METHODS))("%s", (method, [own, table]) => {
  const keys = { ...own, times };

  test("`by` fits each group on its own, and leaves out one without events", async () => {
    const result = await fit([...grouped, { time: 1, status: 0, w: 0, arm: "c" }], method, { ...keys, by: "arm" });
    const alone = (await fit(second, method, keys)).tables;
    expectClose(
      result.tables[table].filter(({ group }) => group === "b"),
      withoutGroup(alone[table]),
    );
    expect(result.tables.groups.map(({ n }) => n)).toEqual([80, 70]);
    expect(result.tables.fit[0].events).toBe(grouped.filter(({ status }) => status).length);
    expect(told(result)).toMatch(/c: It has no results. There are no events/);
  });

  test("`cause` censors the other causes", async () => {
    const causes = first.map((row, i) => ({ ...row, status: row.status * (i % 4 === 0 ? 2 : 1) }));
    const recoded = causes.map((row) => ({ ...row, status: Number(row.status === 1) }));
    expect((await fit(causes, method, { ...keys, cause: 1 })).tables).toEqual(
      (await fit(recoded, method, keys)).tables,
    );
  });

  test("splitting each subject's follow-up in two rows changes nothing", async () => {
    const split = first.flatMap((row, id) => [
      { id, entry: 0, time: row.time / 3, status: 0 },
      { id, entry: row.time / 3, time: row.time, status: row.status },
    ]);
    const { tables } = await fit(split, method, { ...keys, outcome: { id: "id" } });
    expectClose(tables[table], (await fit(first, method, keys)).tables[table], { rtol: 1e-6 });
  });

  test("no events is an error that names the keys", async () => {
    await expect(
      fit(
        first.map((row) => ({ ...row, status: 0 })),
        method,
        keys,
      ),
    ).rejects.toThrow(/no events.*`outcome.censored`/);
  });

  test("tiny and degenerate samples give results or a reason, never a crash", async () => {
    for (const time of [[1], [0, 0], [1, 1, 1], [0, 1], [0, 0.3, 0.3, 1.7], [0.2, 0.9, 1.5]]) {
      const outcome = await fit({ time, status: time.map(() => 1) }, method, keys).catch((error) => error);
      if (outcome instanceof Error) expect(outcome.name, outcome.stack).toMatch(/AnalysisError|InputError/);
      else expect(told(outcome)).not.toMatch(/NaN|undefined|Infinity/);
    }
  });
});

test("reports by group label their blocks, and those of one cause leave out survival", async () => {
  const columns = {
    time: grouped.map(({ time }) => time),
    status: grouped.map(({ status }, i) => status * (i % 5 === 0 ? 2 : 1)),
    arm: grouped.map(({ arm }) => arm),
  };
  const spec = (keys) =>
    JSON.stringify({
      title: "Hazards",
      data: "data.csv",
      outcome: { time: "time", status: "status" },
      sections: Object.entries(METHODS).map(([method, [own]]) => ({ id: method, method, ...own, ...keys })),
    });
  const folder = project({
    "data.csv": csvOf(columns),
    "groups.json": spec({ by: "arm" }),
    "cause.json": spec({ cause: 1 }),
  });
  await build([folder.path("groups.json"), folder.path("cause.json")], {
    out: folder.path("out"),
    formats: ["md"],
    cache: false,
    threads: 1,
  });
  const captions = (name) =>
    folder
      .read(`out/${name}/report.md`)
      .match(/^\*\*(Table|Figure) \d.*/gm)
      .join("\n");
  expect(captions("groups")).toMatch(/b: Fitted survival/);
  expect(captions("groups")).toMatch(/The smoothed hazards of the groups/);
  expect(captions("cause")).not.toMatch(/survival/i);
  for (const text of Object.values(folder.snapshot("out"))) expect(text).not.toMatch(/\bNaN\b|\bundefined\b/);
});
