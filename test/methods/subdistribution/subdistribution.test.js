import { describe, expect, test } from "vitest";
import { analyze } from "../../../dist/index.js";
import { normalCdf } from "../../../dist/math/distributions.js";
import { expectClose } from "../../support/checks.js";
import { dataset } from "../../support/data.js";

const read = dataset("melanoma");
const melanoma = {
  ...read,
  twice: read.age.map((age) => 2 * age),
  spared: read.status.map((status, i) => Number(status !== 1 && i % 5 === 0)),
  rare: read.status.map((_, i) => Number(i === read.status.indexOf(1) || i > 195)),
};
const outcome = { time: "time", status: "status", censored: 2 };
const model = { outcome, cause: 1, covariates: ["ulcer", "age"] };
const profiles = { old: { ulcer: 1, age: 70 } };
const runner =
  (method, shared) =>
  (keys, data = melanoma) =>
    analyze(data, { method, ...model, ...shared, ...keys });
const warningsOf = async (result) => (await result).warnings.join("\n");

describe("subdistribution-transformation", () => {
  const run = runner("subdistribution-transformation");

  test.each([{}, { censoringBy: "sex", timeEffects: { ulcer: "t / 1000" } }])(
    "the linear link is Fine-Gray: %j",
    async (keys) => {
      const { tables } = await run({ ...keys, profiles, link: { logarithmic: 0 } });
      const { tables: expected } = await runner("fine-gray")({ ...keys, profiles, variance: "full" });
      expectClose(expected.coefficients, tables.coefficients, { rtol: 1e-7 });
      expectClose(expected.curve, tables.curve, { rtol: 1e-7 });
      expectClose(tables.fit[0].logLik, expected.fit[0].logLik - 57);
    },
  );

  test("both families hold proportional odds", async () => {
    const { models } = (await run({ link: { logarithmic: 1, "box-cox": 0 } })).tables;
    expectClose(models[0].logLik, models[1].logLik);
  });

  test("an aliased term changes nothing else", async () => {
    const { tables, warnings } = await run({ covariates: ["ulcer", "age", "twice"] });
    expectClose(tables.coefficients, [...(await run({})).tables.coefficients, { estimate: null }], { rtol: 1e-7 });
    expect(warnings.join()).toMatch(/No coefficient can be estimated for twice/);
  });

  test("a level without events has no interval, and the rest keep theirs", async () => {
    const { tables, warnings } = await run({ covariates: ["ulcer", "spared"], link: { logarithmic: 3 } });
    expect(tables.coefficients.map(({ se }) => se > 0)).toEqual([true, false]);
    expect(warnings.join()).toMatch(/spared runs to infinity/);
  });

  test("it says where the list of links ends too soon, or is empty", async () => {
    expect(await warningsOf(run({ link: { logarithmic: [0, 0.5] } }))).toMatch(/largest of its list/);
    await expect(run({ link: {} })).rejects.toThrow(/between 1 and 200 links/);
  });

  test("without covariates there is one curve", async () => {
    const { predictions } = (await run({ covariates: [], times: [1, 2000, 9000] })).tables;
    expectClose(predictions, [{ estimate: 0, se: 0 }, { profile: "all" }, { estimate: null }]);
    // The Aalen-Johansen estimate, which every link approaches in large samples.
    expectClose(predictions[1].estimate, 0.2301, { atol: 0.003 });
  });
});

describe("fine-gray-bands", () => {
  const run = runner("fine-gray-bands", { profiles, imputations: 30, resamples: 200 });

  test("where nothing competes, the imputations coincide with the data", async () => {
    const where = "status != 3";
    const [imputed, wild] = await Promise.all([run({ where }), run({ where, censoringTime: "time" })]);
    expectClose(imputed.tables.coefficients, wild.tables.coefficients, { rtol: 1e-7 });
    const estimates = ({ tables }) => tables.curve.map(({ estimate }) => estimate);
    expectClose(estimates(imputed), estimates(wild), { rtol: 1e-7 });
  });

  test("centring on a subset moves the band and keeps its width", async () => {
    const [all, subset] = await Promise.all([run({}), run({ centre: "subset" })]);
    expect(subset.tables.bands).toEqual(all.tables.bands);
    expect(subset.tables.curve).not.toEqual(all.tables.curve);
    expectClose(subset.tables.curve.at(-1).estimate, all.tables.curve.at(-1).estimate, { atol: 0.02 });
  });

  test("failed resamples are counted, and too many leave no band", async () => {
    const { tables, warnings } = await run({
      approach: "bootstrap",
      covariates: ["rare"],
      profiles: { one: { rare: 0 } },
    });
    expect(tables.fit[0].failed).toBeGreaterThan(40);
    expect(tables.bands[0].halfWidth).toBeNull();
    expect(warnings.join()).toMatch(/no finite fit, so there is no band/);
  });

  test("a uniform law that ends within follow-up earns a warning", async () => {
    expect(await warningsOf(run({ censoringModel: { uniform: 4000 } }))).toMatch(/beyond `uniform`.*to 5565 or more/);
    expect(await warningsOf(run({ censoringModel: { uniform: 5565 } }))).not.toMatch(/uniform/);
  });

  test("a range without events has no band", async () => {
    expect(await warningsOf(run({ from: 5000, to: 5001 }))).toMatch(/No event lies between/);
  });

  test.each([
    [{ approach: "wild" }, /needs every censoring time/],
    [{ profiles: undefined }, /Add `profiles`/],
    [{ censoringModel: { uniform: 1000 } }, /must end after every competing event/],
    [{ from: 2, to: 1 }, /must not be after/],
    [{ covariates: ["spared"], profiles: { one: { spared: 0 } } }, /spared runs to infinity/],
  ])("%j is refused", (keys, message) => expect(run(keys)).rejects.toThrow(message));
});

describe("parametric-incidence", () => {
  const run = runner("parametric-incidence", { covariates: [], times: [1000] });

  test("a change of unit rescales κ and ρ, and shifts the likelihood", async () => {
    const { tables: days } = await run({});
    const { tables: weeks } = await run({}, { ...melanoma, time: melanoma.time.map((time) => time / 7) });
    expectClose(
      weeks.parameters,
      days.parameters.map(({ estimate, se }) => ({ estimate: 7 * estimate, se: 7 * se })),
      { rtol: 1e-5 },
    );
    expectClose(weeks.fit[0].logLik, days.fit[0].logLik + 71 * Math.log(7));
  });

  test.each([
    [0, "direct"],
    [1, "cause-specific"],
  ])("the copula at λ = %d is the %s model", async (lambda, joint) => {
    const [copula, plain] = await Promise.all([run({ joint: "clayton", lambda }), run({ joint })]);
    expectClose(copula.tables.predictions, plain.tables.predictions);
    expectClose(copula.tables.likelihood.find((row) => row.lambda === lambda).logLik, plain.tables.fit[0].logLik);
  });

  test("the peak is where the fitted hazard is highest, and a monotone hazard has none", async () => {
    const { peaks, curve } = (await run({ distribution: "gompertz3", joint: "cause-specific" })).tables;
    const hazards = curve.filter(({ cause }) => cause === "1");
    const highest = hazards.reduce((best, row) => (row.hazard > best.hazard ? row : best));
    expect(Math.abs(peaks[0].estimate - highest.time)).toBeLessThan(hazards[1].time);
    expect(peaks[0].lower).toBeLessThan(highest.time);
    expect(peaks[0].upper).toBeGreaterThan(highest.time);
    expect((await run({})).tables.peaks).toBeUndefined();
  });

  test("a cure fraction is tested one-sidedly, in the direct model alone", async () => {
    const { tests, parameters } = (await run({})).tables;
    const rho = parameters.find(({ cause, term }) => cause === "1" && term === "rho");
    expectClose(tests[0].p, normalCdf(rho.estimate / rho.se));
    expect(tests[0]).toMatchObject({ cause: "1", test: "proper-rho", adjusted: tests[0].p });
    expect((await run({ joint: "cause-specific" })).tables.tests).toBeUndefined();
  });

  test("the maximum is the same where many rows start it from a tenth of them", async () => {
    const times = (values) => Array.from({ length: 50 }, () => [...values]).flat();
    const many = Object.fromEntries(Object.entries(melanoma).map(([name, values]) => [name, times(values)]));
    const keys = { covariates: ["age", "ulcer"] };
    const expected = (await run(keys)).tables.coefficients.map(({ estimate, se }) => ({
      estimate,
      se: se / Math.sqrt(50),
    }));
    expectClose((await run(keys, many)).tables.coefficients, expected, { rtol: 1e-7 });
  });

  test("a far time does not lose the integral", async () => {
    const { predictions } = (await run({ joint: "cause-specific", times: [1e6, 1e9] })).tables;
    expectClose(predictions[1].estimate, predictions[0].estimate, { rtol: 1e-4 });
    expect(predictions[1].estimate).toBeGreaterThan(0.3);
  });

  test("a coefficient that runs off leaves the curves, without errors", async () => {
    const { tables, warnings } = await run({ covariates: ["spared"], profiles: { one: { spared: 0 } } });
    expect(warnings.join()).toMatch(/not identified/);
    expect(tables.predictions[0]).toMatchObject({ estimate: expect.any(Number), se: null });
  });

  test.each([
    [{ times: [6000] }, /extrapolation/],
    [{ where: "ulcer == 0", times: [20_000] }, /add to more than 1 at 1 of the 1 times/],
    [{ where: "ulcer == 0" }, /more than 1 in the long run/],
    [{ covariates: ["age", "twice"] }, /no coefficient can be estimated for twice/],
    [{ joint: "clayton" }, /sensitivity analysis/],
  ])("%j earns a warning", async (keys, message) => expect(await warningsOf(run(keys))).toMatch(message));

  test.each([
    [{ phi: "estimate" }, /Add `covariates`/],
    [{ lambda: 2 }, /Add `joint: clayton`/],
    [{ joint: "clayton", where: "status != 3" }, /joins two causes/],
    [{ where: "status != 2" }, /Use `joint: cause-specific`/],
    [{ where: "status != 3 || time < 20" }, /1 event for 2 parameters/],
  ])("%j is refused", (keys, message) => expect(run(keys)).rejects.toThrow(message));
});
