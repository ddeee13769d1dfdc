import { describe, expect, test } from "vitest";
import { analyze } from "../../dist/index.js";
import { project } from "../support/project.js";

const outcome = { time: "t", status: "s" };
const km = (data, keys = {}, options = {}) => analyze(data, { method: "kaplan-meier", outcome, ...keys }, options);
const groupsOf = async (...args) =>
  (await km(...args)).tables.groups.map(({ group, n, events }) => `${group}:${n}/${events}`);
const t = [1, 2, 3, 4];
const s = [1, 0, 1, 1];

test("groups are ordered as numbers, by code point, or as their levels say", async () => {
  expect(await groupsOf({ t, s, g: [10, 9, 10, -1] }, { by: "g" })).toEqual(["-1:1/1", "9:1/0", "10:2/2"]);
  const data = { t, s, g: ["b", "Z", "é", "b"], h: [2, 1, 1, 1] };
  expect(await groupsOf(data, { by: "g" })).toEqual(["Z:1/0", "b:2/2", "é:1/1"]);
  const variables = { g: { levels: ["é", "unused", "b", "Z"] } };
  expect(await groupsOf(data, { by: ["g", "h"] }, { variables })).toEqual([
    "é, 1:1/1",
    "b, 1:1/1",
    "b, 2:1/1",
    "Z, 1:1/0",
  ]);
});

test("a column is found whatever its case, spaces or Unicode form, unless two collide", async () => {
  expect(await groupsOf({ " T ": t, S: s, "Re\u0301gion": [1, 1, 2, 2] }, { by: "région" })).toEqual([
    "1:2/1",
    "2:2/2",
  ]);
  await expect(km({ t, s, Arm: s, ARM: s }, { by: "arm" })).rejects.toThrow('"arm" could be "Arm" or "ARM"');
});

test("identifiers keep their zeros, and a spec's numbers find them", async () => {
  const data = { t, s: ["01", "00", "01", "02"], site: ["007", "010", "007", "010"] };
  expect(await groupsOf(data, { by: "site", cause: 1 }, { variables: { site: { levels: [10, 7] } } })).toEqual([
    "010:2/0",
    "007:2/2",
  ]);
});

test("levels that differ in case alone pass only merged or listed", async () => {
  const data = { t, s: ["Dead", "alive", "dead", "Dead"], g: ["Aa", "aa", "Aa", "aa"] };
  const keys = { outcome: { ...outcome, censored: "alive" } };
  const derive = { s: "lower(s)" };
  await expect(km(data, keys)).rejects.toThrow(/"Dead" and "dead", which differ in letter case alone/);
  await expect(km(data, {}, { derive: { s: "s == 'Dead'" } })).rejects.toThrow(/letter case alone/);
  await expect(km(data, { ...keys, by: "g" }, { derive })).rejects.toThrow(/letter case alone/);
  expect(await groupsOf(data, { ...keys, by: "g" }, { derive, variables: { g: { levels: ["aa", "Aa"] } } })).toEqual([
    "aa:2/1",
    "Aa:2/2",
  ]);
});

test("a few words among numbers are shown, but levels such as 3a are levels", async () => {
  const cox = (x, keys) => analyze({ t, s, x }, { method: "cox", outcome, covariates: ["x"], ...keys });
  const terms = async (...args) => (await cox(...args)).tables.coefficients.map(({ term }) => term);
  await expect(cox(["0.4", "<0.1", "2.5", "1"])).rejects.toThrow(/row 2: x is "<0.1"/);
  expect(await terms(["0.4", "<0.1", "2.5", "1"], { where: "x != '<0.1'" })).toEqual(["x"]);
  expect(await terms(["1", "3a", "2", "1"])).toEqual(["x=2", "x=3a"]);
  expect(await terms(["1", "3a", "2", "1"], { where: "x != '3a'" })).toEqual(["x=2"]);
  const many = Array.from({ length: 40 }, (_, i) => i + 1);
  await expect(km({ t: many, s: many.map((i) => (i === 7 ? "1?" : String(i % 2))) })).rejects.toThrow(
    /row 7: s is "1\?"/,
  );
});

test("one date minus another is days; a date is no time, and mixes with no number", async () => {
  const data = {
    start: ["2020-02-28", "2019-12-31"],
    stop: [new Date("2020-03-01"), "15JAN2020"],
    serial: [43890, 43845],
    s: [1, 1],
  };
  const times = async (t) =>
    (await km(data, {}, { derive: { t } })).tables.curve.filter(({ events }) => events).map(({ time }) => time);
  expect(await times("stop - start")).toEqual([2, 15]);
  expect(await times("min(stop, '2020-02-29') + 1 - start")).toEqual([2, 16]);
  await expect(times("stop")).rejects.toThrow(/holds dates, not lengths of time/);
  await expect(times("serial - start")).rejects.toThrow(/mixes dates and numbers/);
});

test("a status without the censoring code is remarked on", async () => {
  expect((await km({ t, s: [1, 2, 1, 2] })).warnings.join()).toMatch(/No row is censored: s has the codes 1 and 2/);
  expect((await km({ t, s }, { where: "s == 1" })).warnings.join()).not.toMatch(/No row is censored/);
  const complete = await km({ t, s: [0, 1, 0, 1] }, { outcome: { ...outcome, censored: [] } });
  expect(complete.warnings.join()).not.toMatch(/No row is censored/);
  expect(complete.tables.fit[0].events).toBe(4);
});

test.each([
  [{ t: [1, -2, 3, 4], s }, {}, /analysis.outcome.time: A time cannot be negative.*where: t >= 0.*\n\s+row 2: t is -2/],
  [{ t: [1, Infinity, 3, 4], s }, {}, /row 2: t is Infinity/],
  [{ t, s, e: [0, 2, 0, 0] }, { outcome: { ...outcome, entry: "e" } }, /where: e < t.*\n\s+row 2: e is 2, t is 2/],
  [{ t, s }, { cause: 3 }, /The causes in the data are 1\./],
  [{ t, s }, { cause: 0 }, /code for censoring/],
  [{ t, s: [1] }, {}, /"s" has 1 values and "t" has 4/],
  [{ t, s, g: [null, null, null, null] }, { by: "g" }, /g is missing in 4/],
  [{ t, s }, { where: "t > 9" }, /None of the 4 rows/],
  [{ t, s }, { outcome: {} }, /needs an `outcome`/],
])("refusal %#", (data, keys, message) => expect(km(data, keys)).rejects.toThrow(message));

describe("join", () => {
  const spec = `
data: { file: events.csv, join: { file: subjects.csv, by: id } }
outcome: { time: time, status: status }
sections: [{ id: km, method: kaplan-meier, by: arm }, { id: who, method: baseline, columns: [age] }]`;
  const events = "id,time,status\n01,5,1\n02,6,0\n03,7,1\n04,8,1\n";
  const run = (subjects, ...flags) => {
    const folder = project({
      "a.yaml": spec,
      "events.csv": events,
      "subjects.csv": subjects,
      "new.csv": "id,arm,age\n1,C,9\n",
    });
    const { stderr } = folder.riskset(["build", "a.yaml", "--format", "json", ...flags]);
    return { stderr, results: () => JSON.parse(folder.read("reports/a/results.json")) };
  };

  test("adds the columns that the table lacks, and counts the rows without a match", () => {
    const { analyses, provenance } = run("ID,arm,age,TIME\n3,B,50,99\n1,A,60,99\n2,A,70,99\n").results();
    expect(analyses.km.tables.groups).toMatchObject([
      { group: "A", n: 2, events: 1 },
      { group: "B", n: 1, events: 1 },
    ]);
    expect(analyses.km.tables.curve.at(-1).time).toBe(7);
    expect(analyses.km.tables.fit[0].dropped).toBe(1);
    expect(provenance.data).toMatchObject([
      { file: "events.csv", notes: [expect.stringMatching(/^1 row without a match/)] },
      { file: "subjects.csv" },
    ]);
  });

  test("takes another file from --data", () => {
    expect(run("", "--data", "data.join=new.csv").results().analyses.km.tables.groups).toMatchObject([{ group: "C" }]);
  });

  test("refuses a repeated key, and places a bad cell in its own file", () => {
    expect(run("id,arm,age\n01,A,1\n01,B,2\n").stderr).toMatch(
      /one row for each id.*\n.*subjects.csv:2.*\n.*subjects.csv:3/,
    );
    expect(run("id,arm,age\n03,A,1.5\n02,A,2.5\n01,B,old\n").stderr).toMatch(/subjects.csv:4: age is "old"/);
  });
});
