import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { methodNames } from "../../dist/methods/registry.js";
import { filesUnder, project, ROOT } from "../support/project.js";

test("init makes a project that builds at once, and overwrites nothing", () => {
  const folder = project({ "study/README.md": "mine" });
  expect(folder.riskset(["init", "study"]).stdout).toContain("Kept study/README.md");
  expect(folder.read("study/README.md")).toBe("mine");
  expect(folder.riskset(["build", "study", "--format", "md", "--quiet"])).toMatchObject({ status: 0, stderr: "" });
  expect(folder.read("reports/report/report.md")).toMatch(/data are simulated.*Hazard ratio/s);
  expect(JSON.stringify(parse(folder.read("study/.github/workflows/reports.yml")).jobs)).toMatch(
    /--check.*diff --git.*gh pr comment.*deploy-pages/,
  );
});

const shipped = (name) => readFileSync(join(ROOT, "data", name));

test.each([
  [
    "lung.csv",
    shipped("lung.csv"),
    { time: "time", status: "status", censored: 1 },
    ["baseline", "kaplan-meier", "cox"],
  ],
  [
    "colon.csv",
    shipped("colon.csv"),
    { time: "time", status: "status", censored: 0 },
    ["baseline", "kaplan-meier", "cox"],
  ],
  [
    "icu_exit.csv",
    shipped("icu_exit.csv"),
    { time: "time", status: "status", censored: "censored" },
    ["baseline", "cumulative-incidence", "fine-gray"],
  ],
  ["asah.csv", shipped("asah.csv"), undefined, ["baseline", "logistic"]],
  [
    "adam.csv",
    "USUBJID,PARAMCD,AVAL,CNSR\na,OS,5,0\nb,OS,9,1\nc,OS,4,2\na,PFS,3,0\n",
    { time: "AVAL", status: "CNSR", censored: [1, 2] },
    ["baseline", "kaplan-meier"],
  ],
  [
    "dates.csv",
    "Start date;Last seen;Vital status;a: b\n2020-01-01;2020-05-01;Dead;1\n2020-02-01;2021-01-01;Alive;2\n",
    { time: "days", status: "Vital status", censored: "Alive" },
    ["baseline", "kaplan-meier"],
  ],
])("init --data %s guesses a spec that builds", (name, content, outcome, methods) => {
  const folder = project({ [name]: content });
  folder.riskset(["init", "study", "--data", name]);
  const text = folder.read("study/analyses/report.yaml");
  expect(text).toContain("# guess");
  expect(parse(text).outcome).toEqual(outcome);
  expect(parse(text).sections.flatMap(({ method }) => method ?? [])).toEqual(methods);
  expect(folder.riskset(["build", "study", "--format", "json"])).toMatchObject({ status: 0 });
});

test("methods lists them all, and shows one's keys with an example", () => {
  const { riskset } = project();
  const { stdout } = riskset(["methods"]);
  for (const name of methodNames) expect(stdout).toContain(`  ${name} `);
  expect(riskset(["methods", "cox"]).stdout).toMatch(/ties: efron, breslow \(default efron\).*Example.*method: cox/s);
  expect(riskset(["methods", "cocks"])).toMatchObject({ status: 2, stderr: expect.stringContaining("no method") });
});

test("the schema accepts every example, and refuses a misspelt key", () => {
  const isValid = new Ajv({ strict: false }).compile(JSON.parse(project().riskset(["schema"]).stdout));
  for (const file of filesUnder(join(ROOT, "analyses")).filter((name) => name.endsWith(".yaml"))) {
    expect(isValid(parse(readFileSync(file, "utf8"), { merge: true })) || isValid.errors.slice(0, 5), file).toBe(true);
  }
  expect(isValid({ sections: [{ id: "a", method: "cox", covariats: [] }] })).toBe(false);
});

test("inspect shows how a file was read", () => {
  const folder = project({ "a.csv": "Export\nid;dose;arm;seen\n01;1,5;A;01/02/2020\n02;NA;B;03/04/2020\n" });
  const { stdout } = folder.riskset(["inspect", "a.csv"]);
  for (const shown of [
    /UTF-8 text, separated by semicolons, header on line 2/,
    /Skipped above the header: line 1/,
    /dose +number +1 +1.5/,
    /arm +text +0 +2 levels/,
    /dateFormat/,
  ]) {
    expect(stdout).toMatch(shown);
  }
  expect(folder.riskset(["inspect", "a.csv", "--date-format", "dmy"]).stdout).toMatch(
    /seen +date +0 +2020-02-01, 2020-04-03/,
  );
});

test.each([
  [["build"]],
  [["build", "none.yaml"]],
  [["build", "a.yaml", "--format", "htm"]],
  [["build", "a.yaml", "--threads", "0"]],
  [["bild"]],
  [["diff", "a"]],
])("the wrong call %j has status 2", (words) =>
  expect(project({ "a.yaml": "sections: [{ text: a }]" }).riskset(words).status).toBe(2),
);
