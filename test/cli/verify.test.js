import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { evidenceOf } from "../../dist/pipeline/verify/cases.js";
import { project, ROOT } from "../support/project.js";

const shipped = (path) => readFileSync(join(ROOT, path), "utf8");

/** Verifies a copy of one shipped case, after `spoil` has had its expected values. */
function verify(spoil, data = shipped("data/lung.csv")) {
  const expected = JSON.parse(shipped("test/fixtures/classic/lung.expected.json"));
  spoil(expected.checks[0].rows[0]);
  const folder = project({
    "test/fixtures/classic/lung.yaml": shipped("test/fixtures/classic/lung.yaml"),
    "test/fixtures/classic/lung.expected.json": JSON.stringify(expected),
    "data/lung.csv": data,
  });
  return {
    ...folder.riskset(["verify", "test", "--format", "md,json"]),
    report: folder.read("reports/verification/report.md"),
  };
}

test("a sound case passes, and the report names its source and the versions", () => {
  const { status, report } = verify(() => {});
  expect(status).toBe(0);
  expect(report).toMatch(
    /Passed: all \d+ values.*R survival 3.5-3, coxph\(\) \| Independent software.*Pass.*\| Node \| \d+/s,
  );
});

test.each([
  [
    "a value that is off by a ten-thousandth",
    (row) => Object.assign(row, { estimate: row.estimate * 1.0001 }),
    /coefficients\[age\].estimate is 0.01/,
  ],
  ["a row that is not there", (row) => Object.assign(row, { term: "height" }), /is absent/],
  ["a null where there is a number", (row) => Object.assign(row, { se: null }), /should be null/],
])("%s fails", (_, spoil, message) => {
  expect(verify(spoil)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
    report: expect.stringContaining("FAILED"),
  });
});

test("a case that cannot be computed fails", () => {
  expect(verify(() => {}, "a,b\n1,2\n")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("could not be computed"),
  });
});

test.each([
  ["R cmprsk 2.2-11, crr()", "Independent software"],
  ["Kang et al. (2015), section 5, as printed", "Printed in a paper"],
  ["own literal R implementation (equal to timeROC)", "Our own reference"],
  ["R Matrix expm() over the own fused-lasso hazards", "Our own reference"],
  ["deciles of the event times", "Our own reference"],
])("%s is of the kind: %s", (source, kind) => expect(evidenceOf(source)).toBe(kind));
