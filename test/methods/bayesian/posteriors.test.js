import { describe, expect, test } from "vitest";
import { analyze, build } from "../../../dist/index.js";
import { sum } from "../../../dist/math/arrays.js";
import { gammaQuantile } from "../../../dist/math/gamma-quantile.js";
import { expectClose } from "../../support/checks.js";
import { csvOf, dataset } from "../../support/data.js";
import { project } from "../../support/project.js";

const outcome = { time: "time", status: "status" };
const short = { chains: 2, warmup: 100, iterations: 100 };
const run = (data, keys) => analyze(data, { outcome, ...keys }, { threads: 1 });
const lung = dataset("lawless_lung");
const rescaled = {
  ...lung,
  time: lung.time.map((time) => time * 86_400),
  karno: lung.karno.map((score) => score + 1e6),
};
const separated = { time: [1, 2, 3, 4, 5, 6], status: [1, 1, 1, 0, 0, 0], x: [1, 1, 1, 0, 0, 0] };
const eventless = { ...separated, status: [0, 0, 0, 0, 0, 0] };
const awkward = {
  "heavy ties": { time: lung.time.map((time) => (time > 60 ? 2 : 1)), status: lung.status, x: lung.age },
  "times of many magnitudes": { time: lung.time.map((_, i) => 10 ** (i / 5 - 4)), status: lung.status, x: lung.age },
};
const allFinite = (rows) =>
  rows.length > 0 && rows.every(({ estimate, se }) => Number.isFinite(estimate) && Number.isFinite(se));

describe("bayes-survival", () => {
  const method = "bayes-survival";

  test("without censoring, the first survival is Beta(n, 1) under both baselines", async () => {
    for (const baseline of ["discrete", "piecewise"]) {
      const { tables } = await run({ time: [1, 2, 4, 7], status: [1, 1, 1, 1] }, { method, baseline, times: [1] });
      expectClose(tables.survival[0], { estimate: 4 / 5, variance: 4 / 150 });
      expectClose(tables.survival[0], { lower: 0.025 ** 0.25, upper: 0.975 ** 0.25 }, { atol: 0.015 });
    }
  });

  test("no failures give no posterior, and a warning", async () => {
    const { tables, warnings } = await run(eventless, { method, times: [2], resamples: 100 });
    expect(tables.survival.map(({ estimate }) => estimate)).toEqual([null, null, 1]);
    expect(warnings.join()).toMatch(/no failure/);
  });

  test("a constant hazard cannot hold a failure at time 0", () =>
    expect(run({ time: [0, 1], status: [1, 1] }, { method, baseline: "piecewise" })).rejects.toThrow(
      /baseline: discrete/,
    ));
});

describe("bayes-cox", () => {
  const cox = { method: "bayes-cox", covariates: ["karno"], ...short };
  const process = { ...cox, baseline: "gamma-process", ties: "order" };

  test("the discrete mode and baseline are Breslow's, within strata", async () => {
    const keys = { covariates: ["karno", "age"], strata: "celltype" };
    const ours = await run(dataset("veteran"), { ...cox, ...keys });
    const { tables } = await run(dataset("veteran"), { method: "cox", ties: "breslow", ...keys });
    expectClose(
      ours.tables.mode,
      tables.coefficients.map(({ estimate, se }) => ({ estimate, se })),
      { rtol: 1e-6 },
    );
  });

  test("neither the unit of time nor a covariate's origin matters", async () => {
    const keys = { ...process, guess: { rate: "estimate", shape: "fitted" } };
    const [days, seconds] = await Promise.all([lung, rescaled].map((data) => run(data, keys)));
    expectClose(seconds.tables.mode, days.tables.mode, { rtol: 1e-6, atol: 1e-7 });
  });

  test("the baseline of greatest likelihood is that of R's survfit, with ties and strata", async () => {
    // survfit(coxph(Surv(time, status) ~ karno + strata(celltype), veteran, ties = "breslow"), stype = 1)
    const { tables } = await run(dataset("veteran"), { ...cox, strata: "celltype", times: [30, 100] });
    const survival = tables.baseline.map(({ kalbfleischPrentice }) => Math.exp(-kalbfleischPrentice));
    expectClose(survival, [0.7457391, 0.1038091, 0.8765237, 0.6293763, 0.6014417, 0.2439927, 0.7788672, 0.6075775], {
      rtol: 1e-6,
    });
  });

  test("without covariates that baseline is Kaplan-Meier's, with delayed entry, until it reaches 0", async () => {
    const data = { entry: [0, 0, 0, 0, 1.5], time: [1, 2, 2, 3, 4], status: [1, 1, 1, 0, 1] };
    const keys = { ...cox, covariates: [], outcome: { ...outcome, entry: "entry" }, times: [1, 3, 4] };
    const [first, second, last] = (await run(data, keys)).tables.baseline.map((row) => row.kalbfleischPrentice);
    expectClose([first, second], [Math.log(4 / 3), Math.log(8 / 3)], { rtol: 1e-8 });
    expect(last).toBeNull();
  });

  test("a huge weight gives the parametric model", async () => {
    const { tables } = await run(lung, { ...process, weight: 1e9, guess: { rate: "estimate" } });
    const { estimate, se } = tables.sensitivity.at(-1);
    expectClose(tables.mode[0], { estimate, se }, { rtol: 1e-6 });
  });

  test("without covariates it is bayes-survival, and has no chain", async () => {
    const { tables } = await run(lung, { ...cox, covariates: [], times: [100] });
    const [{ estimate, se }] = (await run(lung, { method: "bayes-survival", times: [100], resamples: 100 })).tables
      .survival;
    expectClose(tables.predictions[0], { estimate, se }, { rtol: 1e-7 });
    expect(tables.fit[0].chains).toBeNull();
  });

  test("short chains get a warning that names the key", async () => {
    expect((await run(lung, cox)).warnings.join()).toMatch(/mixed poorly for karno.*`iterations`/);
  });

  test.each(["discrete", "piecewise", "gamma-process"])("%s: separation needs a proper prior", async (baseline) => {
    const keys = { ...cox, covariates: ["x"], baseline };
    await expect(run(separated, keys)).rejects.toThrow(/improper.*of x.*`prior`/);
    expect((await run(separated, { ...keys, prior: { sd: 1 } })).tables.mode[0].estimate).toBeGreaterThan(0);
  });

  test.each(Object.keys(awkward))("%s give finite results", async (name) => {
    for (const keys of [cox, { ...cox, baseline: "piecewise" }, process, { ...process, ties: "exact" }]) {
      const { tables } = await run(awkward[name], { ...keys, covariates: ["x"], times: [1] });
      expect(allFinite([...tables.coefficients, ...tables.predictions])).toBe(true);
    }
  });

  test.each([
    [{ weight: 5 }, /`weight` belongs to the gamma process/],
    [{ prior: { sd: 0 } }, /sd/],
    [{ prior: { sd: { karnofsky: 1 } } }, /karnofsky.*not among the terms/],
  ])("%j is refused", (keys, message) => expect(run(lung, { ...cox, ...keys })).rejects.toThrow(message));

  test("no events is an error", () =>
    expect(run(eventless, { ...cox, covariates: [] })).rejects.toThrow(/No row has the event/));
});

describe("bayes-monotone", () => {
  const monotone = { method: "bayes-monotone", covariates: ["karno"], models: ["NN"], ...short };

  test("with delayed entry and no covariates, the exponential rate is gamma", async () => {
    const data = { ...lung, entry: lung.time.map((time) => time / 2) };
    const keys = { method: "bayes-monotone", outcome: { ...outcome, entry: "entry" }, models: "EE", times: [50] };
    const hazard = (await run(data, keys)).tables.baseline.find(({ measure }) => measure === "hazard");
    const [events, exposure] = [sum(lung.status), sum(data.entry)];
    expectClose(
      hazard,
      { estimate: events / exposure, upper: gammaQuantile(0.975, events) / exposure },
      { rtol: 0.025 },
    );
  });

  test("a huge concentration gives the parametric model", async () => {
    const keys = { ...monotone, models: ["EE", "NN"], concentration: 1e8, warmup: 500, iterations: 1500 };
    const [, parametric, , { estimate, se }] = (await run(lung, keys)).tables.coefficients;
    expectClose(parametric, { estimate, se }, { atol: 0.15 * se });
  });

  test.each([
    ["flat", true],
    ["jeffreys", false],
  ])("the prior %s is drawn as a level line: %s", async (prior, isLevel) => {
    const sections = [{ ...monotone, id: "fit", models: "EE", prior }];
    const spec = { title: "Lung", data: "lung.csv", outcome, sections };
    const folder = project({ "lung.csv": csvOf(lung), "spec.json": JSON.stringify(spec) });
    await build(folder.path("spec.json"), { out: folder.path("out"), formats: ["md"] });
    expect(folder.read("out/spec/figures/fit-densities.svg").includes("at any height")).toBe(isLevel);
  });

  test("under one constant rate, both ordinates are those of its gamma posterior", async () => {
    const keys = { method: "bayes-monotone", models: "EE", individuals: "full", chains: 2, iterations: 4000 };
    const { cpo } = (await run(lung, keys)).tables;
    expect(cpo.map(({ time }) => time)).toEqual(Array.from(lung.time));
    const [events, exposure] = [sum(lung.status), sum(lung.time)];
    const predictive = (shape, rate, { time, event }) =>
      (shape / (rate + time)) ** event * (rate / (rate + time)) ** shape;
    for (const row of cpo.filter(({ time }) => time < 400)) {
      const [ordinate, left] = [
        predictive(events, exposure, row),
        predictive(events - row.event, exposure - row.time, row),
      ];
      expectClose(row, { ordinate, cpo: left }, { rtol: 0.02 });
    }
  });

  test("neither the unit of time nor a covariate's origin matters", async () => {
    const [days, seconds] = await Promise.all([lung, rescaled].map((data) => run(data, monotone)));
    expectClose(seconds.tables.coefficients, days.tables.coefficients, { rtol: 1e-5 });
  });

  test.each(Object.keys(awkward))("%s give finite results", async (name) => {
    for (const keys of [{}, { spacing: 2, shape: 0.5, prior: "jeffreys", warmup: 20, iterations: 20 }]) {
      const { tables } = await run(awkward[name], { ...monotone, covariates: ["x"], ...keys });
      expect(allFinite([...tables.coefficients, ...tables.predictions])).toBe(true);
    }
  });

  test("a row's follow-up is published only on request, and its ordinates can be withheld", async () => {
    const [usual, none] = await Promise.all(
      [{}, { individuals: "none" }].map((keys) => run(lung, { ...monotone, ...keys })),
    );
    expect(usual.tables.cpo.map(({ time, event }) => time ?? event)).toEqual(Array(40).fill(null));
    expect(none.tables).toEqual({ ...usual.tables, cpo: [] });
  });

  test("improper posteriors name the key, which cures them", async () => {
    const keys = { ...monotone, covariates: ["x"] };
    await expect(run(separated, keys)).rejects.toThrow(/improper.*of x.*`prior`/);
    await expect(run(eventless, keys)).rejects.toThrow(/`prior.intercept`/);
    const { tables } = await run(eventless, { ...keys, timeScale: 3, prior: { sd: 1, intercept: { sd: 1 } } });
    expect(allFinite(tables.predictions)).toBe(true);
  });
});

describe("bayes-competing-risks", () => {
  const smooth = { method: "bayes-competing-risks", chains: 1, warmup: 10, iterations: 30 };
  const data = {
    ...lung,
    status: lung.status.map((status, i) => status * (1 + (i % 2))),
    arm: lung.age.map((age) => age > 60),
  };

  test("the probabilities sum to 1 and the hazards to that of all, in each group", async () => {
    const { tables } = await run(data, { ...smooth, by: "arm", times: [100] });
    for (const group of new Set(tables.hazard.map((row) => row.group))) {
      const estimates = (rows) => rows.filter((row) => row.group === group).map(({ estimate }) => estimate);
      const [all, ...each] = estimates(tables.hazard);
      expectClose([sum(estimates(tables.probability)), sum(each)], [1, all], { rtol: 1e-8 });
    }
  });

  test("the default prior does not depend on the unit of time", async () => {
    const [days, other] = await Promise.all(
      [1, 1024].map((unit) =>
        run({ ...data, time: data.time.map((time) => time * unit) }, { ...smooth, times: [100 * unit] }),
      ),
    );
    expectClose(other.tables.incidence[0].estimate, days.tables.incidence[0].estimate, { rtol: 1e-6 });
  });

  test.each(Object.keys(awkward))("%s give finite results", async (name) => {
    const { tables } = await run(awkward[name], smooth);
    expect(allFinite([...tables.hazard, ...tables.incidence, ...tables.curves])).toBe(true);
  });

  test("a rare cause that the prior inflates gets a warning, whose cure works", async () => {
    const rare = { ...lung, status: lung.status.map((status, i) => status * (i % 10 === 0 ? 2 : 1)) };
    const keys = { ...smooth, warmup: 50, iterations: 200, times: [300] };
    const [usual, cured] = await Promise.all([{}, { intensity: 0.001 }].map((own) => run(rare, { ...keys, ...own })));
    expect(usual.warnings.join()).toMatch(/from the Aalen-Johansen estimate/);
    expect(cured.warnings.join()).not.toMatch(/Aalen-Johansen/);
  });

  test("no failures need a rate, which the data then lower", async () => {
    await expect(run(eventless, smooth)).rejects.toThrow(/Give `rate`/);
    const { tables } = await run(eventless, { ...smooth, rate: 1, times: [3] });
    expect(tables.cumulativeHazard[0].estimate).toBeLessThan(1.5);
  });

  test.each([
    [{ range: [0, 10] }, /must hold the follow-up/],
    [{ bandwidth: 0.001 }, /`bandwidth` must lie/],
    [{ intensity: 100 }, /`intensity` can be at most/],
    [{ times: [5000] }, /widen `range`/],
    [{ concentration: { 1: 2 } }, /lacks 2/],
  ])("%j is refused", (keys, message) => expect(run(data, { ...smooth, ...keys })).rejects.toThrow(message));
});

describe("mcmc-diagnostics", () => {
  const keys = { method: "mcmc-diagnostics", chain: "chain", parameters: ["x"] };

  test.each([
    [{ chain: [1, 1, 2], x: [1, 2, 3] }, /2 and 1 draws/],
    [{ chain: [1, 1, 2, 2], x: [1, Number.NaN, 3, 4] }, /cannot have gaps/],
    [{ chain: [1, Number.NaN, 2, 2], x: [1, 2, 3, 4] }, /its chain/],
  ])("%j is refused", (data, message) => expect(analyze(data, keys)).rejects.toThrow(message));
});
