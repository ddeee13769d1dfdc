import { expect, test } from "vitest";
import { expectClose } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { outcome, report, runner, warning, where } from "./support.js";

const whole = dataset("sim_dynamic");
const data = where(whole, (i) => whole.id[i] <= 200);
const keys = {
  method: "joint-latent-class",
  outcome: { ...outcome, id: "id" },
  visit: "visit",
  marker: "y1",
  classes: 2,
  starts: 3,
};
const joint = runner(keys);

test("the units and origins of the data change only the units of the results", async () => {
  const plain = (await joint(data, { covariates: "x", hazards: { 1: "x" } })).tables;
  const derive = { day: "365 * visit", end: "365 * time", load: "1e9 + 1e6 * y1", stamp: "2000 + x" };
  const more = {
    outcome: { ...keys.outcome, time: "end" },
    visit: "day",
    marker: "load",
    covariates: "stamp",
    hazards: { 1: "stamp" },
  };
  const { tables } = await joint(data, more, { derive });
  const [slope, effect] = [plain.trajectory[3], plain.hazards[2]];
  const tolerance = { rtol: 1e-4 };
  expectClose(tables.classes, plain.classes, tolerance);
  expectClose(tables.trajectory[3], { estimate: (slope.estimate * 1e6) / 365, se: (slope.se * 1e6) / 365 }, tolerance);
  expectClose(tables.hazards[2], { estimate: effect.estimate, se: effect.se }, tolerance);
});

test("the log rate, which moves with the unit of time, has an error and no test", async () => {
  const { tables, warnings } = await joint(data, { classes: 1, covariates: "x", hazards: { 1: "x" } });
  for (const { term, se, p } of tables.hazards) expect([se > 0, p === null]).toEqual([true, term === "(log rate)"]);
  expect(warnings).toEqual([]);
});

test("small classes with their own scales are warned of", async () => {
  const told = warning(/under 200 subjects.*scaled: false/);
  expect((await joint(data)).warnings).toContainEqual(told);
  expect((await joint(data, { scaled: false })).warnings).not.toContainEqual(told);
});

test("visits after the end of follow-up are dropped and counted", async () => {
  const { tables, warnings } = await joint(
    { ...data, visit: data.visit.with(1, 50), y1: data.y1.with(2, null) },
    { classes: 1 },
  );
  expect(tables.fit[0]).toMatchObject({ n: 200, rows: data.id.length - 2, dropped: 2 });
  expect(warnings).toEqual([warning(/1 row with a visit after/)]);
});

test("a cause with few events has no errors, and the report stands", async () => {
  const rare = { ...data, status: data.status.map((code, i) => (code === 2 && data.id[i] > 25 ? 0 : code)) };
  const { analyses, text } = await report({ d: rare }, { data: "d.csv", sections: [{ ...keys, id: "j", random: [] }] });
  for (const { cause, se } of analyses.j.tables.hazards) expect(se === null).toBe(cause === "2");
  expect(analyses.j.warnings).toContainEqual(warning(/under 5 expected events of cause 2/));
  expect(text).not.toMatch(/NaN|undefined|Infinity/);
});

test.each([
  [{ hazards: { 3: "x" } }, {}, /No analysed row has the cause/],
  [{ hazards: { 1: "y2" } }, {}, /must be a baseline covariate/],
  [{ covariates: "visit" }, {}, /in `byClass` too/],
  [{ covariates: ["x", "twice"] }, { twice: data.x.map((x) => 2 * x) }, /twice is constant or a combination/],
  [{}, { y1: data.y1.map(() => 1) }, /y1 is constant/],
  [{}, { time: data.time.map((time, i) => (data.id[i] === 1 ? 0 : time)) }, /no event at time 0/],
  [{}, { status: data.status.map(() => 0) }, /No subject has an event/],
])("refuses %j (%#)", (more, columns, message) =>
  expect(joint({ ...data, ...columns }, more)).rejects.toThrow(message),
);

test("it is a marker for dynamic-accuracy alone", () => {
  const run = runner({ method: "concordance", outcome, where: "visit == 0", markers: { model: "j" } });
  return expect(run(data, {}, { models: [{ ...keys, id: "j" }] })).rejects.toThrow(
    /no linear predictor.*dynamic-accuracy/,
  );
});
