import { describe, expect, test } from "vitest";
import { fitFineGray } from "../../../dist/engine/fine-gray/fit.js";
import { incidenceBy, modelOf } from "../../../dist/engine/fine-gray/model.js";
import { analyze, build } from "../../../dist/index.js";
import { expectClose } from "../../support/checks.js";
import { csvOf, dataset } from "../../support/data.js";
import { project } from "../../support/project.js";

const melanoma = dataset("melanoma");
const outcome = { time: "time", status: "status", censored: 2 };
const variables = { ulcer: { levels: [0, 1] } };
const run = (keys, data = melanoma, options = {}) =>
  analyze(data, { method: "fine-gray", outcome, cause: 1, covariates: ["ulcer", "age"], ...keys }, options);
const withColumn = (name, value) => ({ ...melanoma, [name]: melanoma.time.map((_, i) => value(i)) });
const profiles = { old: { ulcer: 1, age: 70 } };

describe("results", () => {
  test("without covariates, the curve is worked out by hand", async () => {
    // The censoring at 2 leaves G = 3/4, so the risk sets at 1, 3 and 4 weigh 6, 3 + 3/4 and 2 + 3/4.
    const data = { time: [4, 1, 1.5, 2, 3, 5, null], status: [1, 1, 3, 2, 1, 2, 1] };
    const { tables, warnings } = await run({ covariates: [], times: [0.5, 3, 5, 6] }, data);
    const hazards = [1 / 6, 1 / 6 + 1 / 3.75, 1 / 6 + 1 / 3.75 + 1 / 2.75];
    expectClose(
      tables.baseline,
      hazards.map((estimate) => ({ estimate })),
    );
    expectClose(tables.predictions, [
      { profile: "all", estimate: 0, se: 0, lower: 0, upper: 0 },
      { estimate: 1 - Math.exp(-hazards[1]) },
      { estimate: 1 - Math.exp(-hazards[2]) },
      { estimate: null, se: null, lower: null, upper: null },
    ]);
    expect(tables.fit[0]).toMatchObject({ n: 6, dropped: 1, events: 3, competing: 1, censored: 2 });
    expect(warnings).toEqual([expect.stringContaining("ends at time 5")]);
  });

  test("the cause-specific models never report an incidence above 1", async () => {
    // The hazard's jumps 1/4, 1/3, 1/2 and 1 would give 1.13 by the last time.
    const data = { time: [1, 2, 3, 4], status: [1, 1, 1, 1] };
    const { tables, warnings } = await run({ covariates: [], causeSpecific: true, times: [1, 4] }, data);
    expectClose(tables.predictions, [{ causeSpecific: 1 / 4 }, { causeSpecific: null }]);
    expect(warnings.join()).toMatch(/incidence above 1/);
  });

  test("one cause gives Cox's model with Breslow ties and the robust variance, time effects apart", async () => {
    const data = {
      ...withColumn("status", (i) => (melanoma.status[i] === 2 ? 2 : 1)),
      time: melanoma.time.map((t) => t >> 7),
    };
    const { tables, warnings } = await run({}, data);
    const cox = await run({ method: "cox", ties: "breslow", variance: "robust" }, data);
    expectClose(tables.coefficients, cox.tables.coefficients, { rtol: 1e-7 });
    expect(warnings).toEqual([expect.stringContaining("this is the Cox model")]);
  });

  test("the likelihood-ratio test needs a true likelihood and its variance", async () => {
    const hasRatioTest = async (keys) =>
      (
        await run(
          keys,
          withColumn("end", () => 6000),
        )
      ).tables.tests.some(({ test }) => test === "likelihood-ratio");
    expect(await hasRatioTest({ variance: "model" })).toBe(false);
    expect(await hasRatioTest({ variance: "model", where: "status != 2" })).toBe(true);
    expect(await hasRatioTest({ censoringTime: "end" })).toBe(true);
    expect(await hasRatioTest({ censoringTime: "end", variance: "sandwich" })).toBe(false);
  });

  test("a censoring time reaches an event that it misses by rounding alone", async () => {
    const data = (end) => ({ time: [0.1, 0.3, 0.5], status: [3, 1, 2], end: [end, null, null] });
    const baseline = async (end) => (await run({ covariates: [], censoringTime: "end" }, data(end))).tables.baseline;
    expectClose(await baseline(0.7 - 0.4), [{ estimate: 1 / 3 }]);
    expectClose(await baseline(0.29), [{ estimate: 1 / 2 }]);
  });

  test("a band holds the interval inside its range, is absent outside, and is the same on any number of threads", async () => {
    const keys = { profiles, band: { from: 500, to: 2000 }, resamples: 30 };
    const { tables } = await run(keys, melanoma, { threads: 1 });
    for (const { time, lower, upper, bandLower, bandUpper } of tables.curve) {
      if (time < 500 || time > 2000) expect([bandLower, bandUpper]).toEqual([null, null]);
      else expect(bandLower < lower && upper < bandUpper).toBe(true);
    }
    expect((await run(keys, melanoma, { threads: 2 })).tables.bands).toEqual(tables.bands);
  });

  test("a level's curves are its Aalen-Johansen estimate and, with no other covariate, its profile's curve", async () => {
    const keys = {
      covariates: "ulcer",
      timeEffects: { ulcer: "log(t)" },
      profiles: { one: { ulcer: 1 } },
      times: 1055,
    };
    const { tables } = await run(keys, melanoma, { variables });
    const alone = await analyze(melanoma, {
      method: "cumulative-incidence",
      outcome,
      cause: 1,
      where: "ulcer == 1",
      times: 1055,
    });
    expectClose(
      tables.levels.find(({ level, time }) => level === "1" && time === 1055),
      { observed: alone.tables.estimates[0].estimate, predicted: tables.predictions[0].estimate },
    );
  });

  test("the effect at a time is the coefficient of a model whose function of time is 0 there", async () => {
    const { tables } = await run({ timeEffects: { ulcer: "t" }, times: 1000 });
    const [{ term, ...moved }] = (await run({ timeEffects: { ulcer: "t - 1000" } })).tables.coefficients;
    expectClose(
      tables.effects.find(({ time }) => time === 1000),
      { term, ...moved },
      { rtol: 1e-7 },
    );
  });

  test("the offered model gives other rows the incidence of their profiles", async () => {
    const { tables } = await run({ timeEffects: { age: "sqrt(t)" }, profiles, times: 2000 });
    const values = Float64Array.from(melanoma.age.flatMap((age, i) => [melanoma.ulcer[i], age]));
    const status = Uint8Array.from(melanoma.status, (code) => [1, 0, 2][code - 1]);
    const timeTerms = [{ column: 1, at: (times) => times.map(Math.sqrt) }];
    const fit = fitFineGray(
      { time: Float64Array.from(melanoma.time), status },
      { rows: 205, columns: 2, values },
      { timeTerms },
    );
    const risk = (time) =>
      incidenceBy(modelOf(fit, 5565), { rows: 1, columns: 2, values: Float64Array.of(1, 70) }, time)[0];
    expectClose([1, 2000, 6000].map(risk), [0, tables.predictions[0].estimate, Number.NaN]);
  });
});

describe("warnings", () => {
  const noEvents = withColumn("spared", (i) => Number(melanoma.status[i] !== 1 && i % 2 === 0));
  test.each([
    [/spared runs to infinity/, { covariates: ["spared"] }, noEvents],
    [/"one" rests on an infinite/, { covariates: ["spared"], profiles: { one: { spared: 1 } }, band: true }, noEvents],
    [/ulcer:t>3100 runs to infinity/, { timeEffects: { ulcer: "t > 3100" } }],
    [/No coefficient can be estimated for ulcer:t>9000/, { timeEffects: { ulcer: "t > 9000" } }],
    [/14 events for 3 coefficients/, { cause: 3, covariates: ["ulcer", "age", "sex"] }],
    [/group "1" ends with a failure/, { censoringBy: "early" }, withColumn("early", (i) => Number(i < 10))],
    [/No event lies between/, { profiles, band: { from: 4000 } }],
    [/centre the covariates/, { covariates: "stamp" }, withColumn("stamp", (i) => 1e9 + melanoma.thickness[i])],
  ])("%s", async (message, keys, data = melanoma) => {
    expect((await run(keys, data)).warnings.join("\n")).toMatch(message);
  });

  test("an ordinary fit has none", async () => {
    expect((await run({ profiles, causeSpecific: true, timeEffects: { ulcer: "t" } })).warnings).toEqual([]);
  });
});

describe("faults", () => {
  const data = {
    ...withColumn("end", (i) => (i === 0 ? null : 6000)),
    early: melanoma.time.map((time) => time - 1),
    id: melanoma.time.map((_, i) => i >> 1),
    start: melanoma.time.map(() => 0),
  };
  test.each([
    [/No analysed row has the cause "1"/, { where: "status != 1" }],
    [/"2" is a code for censoring/, { cause: 2 }],
    [/Remove `censoringBy`/, { censoringBy: "sex", censoringTime: "time" }],
    [/row 1: time is 10, end is missing/, { censoringTime: "end" }],
    [/row 1: time is 10, early is 9/, { censoringTime: "early" }],
    [/timeEffects.ulcr.*Did you mean "ulcer"/, { timeEffects: { ulcr: "t" } }],
    [/not finite at the event time 185/, { timeEffects: { age: "log(t - 185)" } }],
    [/not finite at the event time 10\b/, { timeEffects: { age: "log(t - 10)" }, causeSpecific: true }],
    [/function of the time `t` alone/, { timeEffects: { age: "t * sex" } }],
    [/Did you mean "sqrt"/, { timeEffects: { age: "sqr(t)" } }],
    [/given twice/, { timeEffects: { age: ["t>1", "t > 1"] } }],
    [/lacks age/, { profiles: { one: { ulcer: 1 } } }],
    [/Add `profiles`/, { band: true }],
    [/must not be after/, { profiles, band: { from: 2, to: 1 } }],
    [/delayed entry/, { outcome: { ...outcome, entry: "start" } }],
    [/one row for each subject/, { outcome: { ...outcome, id: "id" } }],
  ])("%s", async (message, keys) => {
    await expect(run(keys, data)).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringMatching(message),
    });
  });
});

describe("covariates that change with time", () => {
  test("a column times a function of time is that time effect, in predictions and subgroups too", async () => {
    const keys = { covariates: ["age", "ulcer"], profiles, times: 2000, causeSpecific: true, subgroups: "sex" };
    const { tables: effect } = await run({ ...keys, timeEffects: { ulcer: "log(t)" } });
    const { tables } = await run({ ...keys, timeCovariates: { "ulcer:log(t)": "ulcer * log(t)" } });
    for (const name of ["coefficients", "predictions", "baseline", "causeSpecific", "subgroups", "residuals"]) {
      expectClose(tables[name], effect[name], { rtol: 1e-6, atol: 1e-8 });
    }
  });

  test("a profile follows its own path", async () => {
    const timeCovariates = { late: "year + t / 365.25 > 1974" };
    const two = { early: { ...profiles.old, year: 1962 }, late: { ...profiles.old, year: 1975 } };
    const { coefficients, predictions } = (await run({ timeCovariates, profiles: two, times: 2000 })).tables;
    const [early, late] = predictions.map(({ estimate }) => Math.log1p(-estimate));
    expectClose(late / early, coefficients[2].ratio);
  });

  test.each([
    [{ timeCovariates: { a: "t > " } }, /In "t > "/],
    [{ timeCovariates: { a: "t > 100" } }, /must use the time `t` and a column/],
    [{ timeCovariates: { a: "t > yaer" } }, /yaer/],
    [{ timeCovariates: { a: "foo(t) > year" } }, /foo/],
    [{ timeCovariates: { age: "age + t" } }, /is the name of a covariate/],
    [{ timeCovariates: { a: "log(t - year)" } }, /not finite at the event time 185/],
    [{ timeCovariates: { a: "t > year" }, profiles }, /needs a number for year/],
    [{ causeSpecific: { other: "sex" } }, /"sex" is not a covariate/],
  ])("%j is refused", (keys, message) =>
    expect(run(keys)).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) }),
  );
});

test("the model for the other causes may keep some covariates, and the implied incidence follows it", async () => {
  const keys = { profiles: { ...profiles, young: { ulcer: 1, age: 30 } }, times: 3000 };
  const { tables, warnings } = await run({ ...keys, causeSpecific: { other: "age" } });
  const [alone] = (await run({ method: "cox", cause: 3, covariates: "age", ties: "breslow" })).tables.coefficients;
  expectClose(tables.causeSpecific.slice(2), [{ cause: "other", ...alone }]);
  expect(warnings).toEqual([]);
  const { predictions } = (await run({ ...keys, causeSpecific: true })).tables;
  expect(Math.abs(tables.predictions[0].causeSpecific - predictions[0].causeSpecific)).toBeGreaterThan(1e-3);
});

test("the report has all five figures, and survives degenerate fits", async () => {
  const common = { method: "fine-gray", cause: 1, band: true, resamples: 50, causeSpecific: true };
  const sections = [
    { id: "all", ...common, covariates: ["ulcer", "age"], timeEffects: { ulcer: "t" }, profiles },
    { id: "none", ...common },
    { id: "single", ...common, where: "time < 200", covariates: ["ulcer", "age"], timeEffects: { age: "t" }, profiles },
    {
      id: "cox",
      ...common,
      where: "status != 3",
      covariates: ["ulcer", "age"],
      timeEffects: { ulcer: "t > 3100" },
      profiles,
    },
  ];
  const spec = { title: "Melanoma", data: "melanoma.csv", variables, outcome, sections };
  const folder = project({ "melanoma.csv": csvOf(melanoma), "spec.json": JSON.stringify(spec) });
  await build(folder.path("spec.json"), { out: folder.path("out"), formats: ["md"] });
  const files = folder.snapshot("out/spec");
  for (const name of ["forest", "profiles", "residuals", "levels", "effects"]) {
    expect(files).toHaveProperty([`figures/all-${name}.svg`]);
  }
  for (const [file, text] of Object.entries(files)) expect(text, file).not.toMatch(/NaN|undefined|Infinity/);
});
