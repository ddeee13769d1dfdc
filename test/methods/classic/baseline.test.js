import { expect, test } from "vitest";
import { analyze } from "../../../dist/index.js";
import { expectClose } from "../../support/checks.js";
import { csvOf } from "../../support/data.js";
import { project } from "../../support/project.js";

const data = { arm: ["b", "a", "a", "b", "a", "a"], age: [7, 4, 1, null, 2, 9], sex: ["F", "M", null, "F", "F", "F"] };
const baseline = (keys, columns = data) => analyze(columns, { method: "baseline", columns: ["age", "sex"], ...keys });

test("six rows in closed form, each column with its own missing values", async () => {
  const { tables, warnings } = await baseline({ by: "arm" });
  expect(tables.fit).toEqual([{ n: 6, dropped: 0 }]);
  expectClose(tables.numeric, [
    { group: "a", n: 4, missing: 0, mean: 4, sd: Math.sqrt(38 / 3), min: 1, q1: 1.5, median: 3, q3: 6.5, max: 9 },
    { group: "b", n: 1, missing: 1, mean: 7, sd: null, q1: 7, q3: 7 },
    { group: "all", n: 5, missing: 1, mean: 4.6, q1: 2, median: 4, q3: 7 },
  ]);
  expectClose(tables.categorical, [
    { level: "F", group: "a", count: 2, percent: 200 / 3, missing: 1 },
    { level: "F", group: "b", count: 2, percent: 100, missing: 0 },
    { level: "F", group: "all", count: 4, percent: 80 },
    { level: "M", group: "a", count: 1 },
    { level: "M", group: "b", count: 0, percent: 0 },
    { level: "M", group: "all", count: 1, percent: 20 },
  ]);
  expect(warnings).toEqual(["age has too few values in some group for all of its summaries."]);
});

test("without `by` there is one group, and no group may take its name", async () => {
  expect((await baseline()).tables.groups).toEqual([{ group: "all", n: 6 }]);
  const clash = { ...data, arm: data.arm.map((arm) => (arm === "a" ? "all" : arm)) };
  await expect(baseline({ by: "arm" }, clash)).rejects.toThrow(/A group is called "all"/);
});

test("the report has a column a group, with its N, and the missing counts", () => {
  const spec = "data: d.csv\nsections: [{ id: who, method: baseline, by: arm, columns: [age, sex] }]";
  const folder = project({ "d.csv": csvOf(data), "s.yaml": spec });
  expect(folder.riskset(["build", "s.yaml", "--format", "md"]).status).toBe(0);
  const report = folder.read("reports/s/report.md");
  expect(report).toContain("| a<br>N = 4 | b<br>N = 2 | All<br>N = 6 |");
  expect(report).toContain("Mean (SD) | 4.0 (3.6) | 7.0 (NE) | 4.6 (3.4) |");
  expect(report).toContain("F | 2 (66.7) | 2 (100.0) | 4 (80.0) |");
  expect(report).toContain("Missing | 0 | 1 | 1 |");
  expect(report).toContain("Missing | 1 | 0 | 1 |");
});
