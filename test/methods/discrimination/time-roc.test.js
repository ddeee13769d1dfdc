import { expect, test } from "vitest";
import { Random } from "../../../dist/math/random.js";
import { expectClose } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { twoMarkers } from "../../support/markers.js";
import { outcome, report, runner, warning, where } from "./support.js";

const markers = ["m1", "m2"];
const timeRoc = runner({ method: "time-roc", outcome, cause: 1, markers, times: [0.5, 1], draws: 500 });
const untied = twoMarkers(200, new Random(["time-roc"]));
const data = { ...untied, time: untied.time.map((t) => Math.ceil(10 * t) / 10), m2: untied.m2.map(Math.round) };

test("the incidence is Aalen and Johansen's, and the order of the rows changes nothing", async () => {
  const { tables } = await timeRoc(data);
  const curves = await runner({ method: "cumulative-incidence", outcome, cause: 1, times: [0.5, 1] })(data);
  expectClose(
    tables.counts.map(({ incidence }) => incidence),
    curves.tables.estimates.map(({ estimate }) => estimate),
  );
  const reversed = Object.fromEntries(Object.entries(data).map(([name, values]) => [name, values.toReversed()]));
  expectClose((await timeRoc(reversed)).tables, tables, { rtol: 1e-8 });
});

test("without censoring it is the AUC of roc, and without competing events both kinds of control agree", async () => {
  const complete = where(data, (i) => data.status[i] > 0);
  const { tables } = await timeRoc(complete, { cause: undefined, times: 1, controls: ["all", "event-free"] });
  const binary = await runner({ method: "roc", response: "y", markers })(complete, {}, { derive: { y: "time <= 1" } });
  const expected = binary.tables.auc.map(({ estimate }) => ({ estimate }));
  expectClose(tables.auc, [...expected, ...expected]);
  expect(tables.fit[0].largestWeight).toBe(1);
  expect(tables.contrasts[0].pAdjusted).toBe(tables.contrasts[0].p);
  expect(tables.auc[0].bandLower).toBe(tables.auc[0].lower);
});

test("times with no event between them make one degree of freedom", async () => {
  const { tables } = await timeRoc(data, { times: { from: 0.51, to: 0.57, by: 0.03 }, controls: "all" });
  expect(tables.counts.map(({ time }) => time)).toEqual([0.51, 0.54, 0.57]);
  expectClose(tables.tests[1], { df: 1, p: tables.contrasts[0].p }, { rtol: 1e-7 });
});

test("the bootstrap agrees with the influence function, on any number of threads", async () => {
  const resampled = (resamples, threads) => timeRoc(data, { variance: "bootstrap", resamples }, { threads });
  expectClose(
    (await resampled(1000, 1)).tables.auc,
    (await timeRoc(data)).tables.auc.map(({ se }) => ({ se })),
    { rtol: 0.1 },
  );
  expect(await resampled(20, 2)).toEqual(await resampled(20, 1));
});

test.each([{}, { censoring: { model: "cox" } }, { censoring: { model: "aalen" } }, { estimator: "nne" }])(
  "times without a case or past follow-up are null, and the report stands: %j",
  async (keys) => {
    const section = {
      id: "a",
      method: "time-roc",
      cause: 1,
      markers: [...markers, "flat"],
      times: [0, 1, 99],
      resamples: 20,
    };
    const spec = {
      data: "d.csv",
      outcome,
      derive: { flat: "1" },
      sections: [{ ...section, thresholds: { m1: 0 }, ...keys }],
    };
    const { analyses, text } = await report({ d: data }, spec);
    for (const { marker, time, estimate, se } of analyses.a.tables.auc) {
      expect([estimate === null, se === null]).toEqual(Array(2).fill(time !== 1 || marker === "flat"));
    }
    const reasons = [/beyond time 99.*last usable/, /no case by time 0.*first is at time 0.1/, /flat is constant/];
    expect(analyses.a.warnings).toEqual(expect.arrayContaining(reasons.map(warning)));
    expect(text).not.toMatch(/NaN|undefined|Infinity/);
  },
);

test("a fixed end of study is pointed out", async () => {
  const ended = {
    ...data,
    time: data.time.map((t) => Math.min(t, 1.2)),
    status: data.status.map((code, i) => (data.time[i] < 1.2 ? code : 0)),
  };
  const warningsOf = async (until) =>
    (await timeRoc(ended, { censoring: { model: "cox", until }, resamples: 0 })).warnings;
  expect(await warningsOf(undefined)).toContainEqual(warning(/until: 1.2/));
  expect(await warningsOf(1.2)).toEqual([warning(/0 resamples/)]);
});

test.each([
  [{ censoring: { model: "cox" }, variance: "influence" }, /only for Kaplan-Meier/],
  [{ censoring: { model: "cox", until: 1 } }, /later than the last horizon/],
  [{ censoring: { model: "km", covariates: "m1" } }, /takes no `covariates`/],
  [{ censoring: { model: "beran" } }, /single marker/],
  [{ span: 0.1 }, /`span` belongs/],
  [{ times: { from: 0, to: 1e9, by: 1e-9 } }, /between 1 and 200 times/],
  [{ times: { from: 2, to: 1, by: 0.1 } }, /between 1 and 200 times/],
])("time-roc refuses %j", (keys, message) => expect(timeRoc(data, keys)).rejects.toThrow(message));

const whole = dataset("sim_dynamic");
const long = where(whole, (i) => whole.id[i] <= 300);
const dynamicKeys = {
  method: "dynamic-accuracy",
  outcome: { ...outcome, id: "id" },
  cause: 1,
  visit: "visit",
  markers: ["p1", "p2"],
  horizon: 5,
  draws: 500,
};
const dynamic = runner({ ...dynamicKeys, landmarks: 2.5 });

test("one landmark is time-roc on those at risk, and later visits change nothing", async () => {
  const { tables } = await dynamic(long);
  const atRisk = where(long, (i) => long.visit[i] === 2 && long.time[i] > 2.5);
  const plain = await timeRoc(atRisk, { markers: ["p1", "p2"], times: 7.5, controls: "all" });
  expectClose(
    tables.accuracy.slice(0, 2),
    plain.tables.auc.map(({ estimate, se }) => ({ estimate, se })),
  );
  const changed = { ...long, p1: long.p1.map((risk, i) => (long.visit[i] > 2.5 ? 0.5 : risk)) };
  expect((await dynamic(changed)).tables).toEqual(tables);
  const resampled = await dynamic(long, { variance: "bootstrap", resamples: 600 });
  expectClose(
    resampled.tables.accuracy,
    tables.accuracy.map(({ estimate, se }) => ({ estimate, se })),
    { rtol: 0.12 },
  );
});

test("without censoring the Brier score is a plain mean", async () => {
  const rows = { time: [1, 2, 3, 9], status: [1, 2, 1, 1], p: [0.9, 0.2, 0.4, 0.1] };
  const { tables } = await dynamic(rows, {
    outcome,
    visit: undefined,
    markers: "p",
    landmarks: undefined,
    measures: ["brier", "r2"],
  });
  const brier = (0.01 + 0.04 + 0.36 + 0.01) / 4;
  expectClose(tables.accuracy, [
    { estimate: brier },
    { marker: "(null)", estimate: 0.25 },
    { estimate: 1 - brier / 0.25 },
  ]);
});

test("a subject without any complete row is told of, and one that keeps a row is not", async () => {
  const p1 = long.p1.map((risk, i) => (long.id[i] === 7 || (long.id[i] === 8 && long.visit[i] > 0) ? null : risk));
  const { tables, warnings } = await dynamic({ ...long, p1 });
  expect(tables.fit[0].n).toBe(299);
  expect(warnings).toContainEqual(warning(/^Dropped 1 subject with no complete row/));
});

test.each(["km", "cox"])("late landmarks are null, and late first visits are counted: %s", async (model) => {
  const late = where(long, (i) => long.id[i] > 1 || long.visit[i] > 0);
  const section = { ...dynamicKeys, id: "a", landmarks: [0, 12, 20], censoring: { model }, resamples: 10 };
  const { analyses, text } = await report({ d: late }, { data: "d.csv", sections: [section] });
  for (const { landmark, estimate } of analyses.a.tables.accuracy) expect(estimate === null).toBe(landmark > 0);
  const reasons = [/landmark 0: 1 subject at risk/, /landmarks 12 and 20.*before 10/];
  expect(analyses.a.warnings).toEqual(expect.arrayContaining(reasons.map(warning)));
  expect(text).not.toMatch(/NaN|undefined|Infinity/);
});

test.each([
  [{ markers: "y1" }, {}, /measures: \[auc\][\s\S]*row 1/],
  [{ markers: { column: "p1", direction: "lower" } }, {}, /cannot have `direction: lower`/],
  [{ visit: undefined }, {}, /several rows/],
  [{ outcome }, {}, /name the subject's column/],
  [{}, { visit: long.visit.with(1, 0) }, /two rows for one visit[\s\S]*row 2/],
  [{}, { time: long.time.with(1, 8) }, /same on all rows[\s\S]*row 2/],
])("dynamic-accuracy refuses %j (%#)", (keys, columns, message) =>
  expect(dynamic({ ...long, ...columns }, keys)).rejects.toThrow(message),
);
