import { expect, test } from "vitest";
import { build } from "../../../dist/index.js";
import { csvOf } from "../../support/data.js";
import { project } from "../../support/project.js";

async function reportOf(columns, spec) {
  const folder = project({ "d.csv": csvOf(columns), "s.yaml": `data: d.csv\n${spec}` });
  await build(folder.path("s.yaml"), { out: folder.path("out"), formats: ["md"] });
  return (name) => folder.read(`out/s/${name}`);
}

const rows = (count, value) => Array.from({ length: count }, (_, i) => value(i));

/** The texts of a figure, in the order drawn. */
const textsOf = (svg) => [...svg.matchAll(/>([^<>]+)<\/(?:text|tspan)>/g)].map(([, text]) => text).join(" ");

test("the figure shows the numbers at risk, the events and the censorings at its ticks", async () => {
  // Row i enters at i − 5 and leaves at i + 1; odd rows are censored.
  const columns = {
    entry: rows(10, (i) => Math.max(i - 5, 0)),
    time: rows(10, (i) => i + 1),
    status: rows(10, (i) => 1 - (i % 2)),
  };
  const read = await reportOf(
    columns,
    "outcome: { entry: entry, time: time, status: status }\nsections: [{ id: km, method: kaplan-meier }]",
  );
  const texts = textsOf(read("figures/km-survival.svg"));
  for (const counts of ["0 2 4 6 8 10", "0 6 6 5 3 1", "0 1 2 3 4 5"]) expect(texts).toContain(counts);
});

test("with many long labels, events and censorings move from the figure to a table", async () => {
  const arm = rows(40, (i) => `A treatment whose name goes on and on ${i % 8}`);
  const columns = { time: rows(40, (i) => i + 1), status: rows(40, () => 1), arm };
  const read = await reportOf(
    columns,
    "outcome: { time: time, status: status }\nsections: [{ id: km, method: kaplan-meier, by: arm }]",
  );
  expect(textsOf(read("figures/km-survival.svg"))).not.toContain("Censored");
  expect(read("report.md")).toContain("on and on 0 | 0 (0) | 2 (0) | 3 (0) | 4 (0) | 5 (0) |");
});

test("data without events, with one row, or with all times 0 still make a report", async () => {
  const columns = { time: [0, 0, 3, 4], status: [1, 2, 0, 0], arm: [1, 2, 1, 2] };
  const methods = [
    "kaplan-meier, by: arm, horizon: 1",
    "log-rank, by: arm",
    "cumulative-incidence",
    "cumulative-incidence, by: arm",
    "cox, covariates: arm, profiles: { a: { arm: 1 } }",
  ];
  const sections = ["status == 0", "status == 1", "time == 0"].flatMap((where, w) =>
    methods.map((method, m) => `  - { id: a${w}${m}, where: ${where}, method: ${method} }`),
  );
  const report = (
    await reportOf(columns, `outcome: { time: time, status: status }\nsections:\n${sections.join("\n")}`)
  )("report.md");
  expect(report.match(/Analysed:/g)).toHaveLength(15);
  expect(report).not.toMatch(/NaN|undefined|Infinity/);
});
