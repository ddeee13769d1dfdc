import { expect, test } from "vitest";
import { analyze } from "../../../dist/index.js";
import { expectClose } from "../../support/checks.js";
import { dataset } from "../../support/data.js";

const outcome = { time: "time", status: "status" };
const cox = (data, keys) => analyze(data, { method: "cox", outcome, ...keys });
const veteran = dataset("veteran");

test("five rows with a tie, in closed form", async () => {
  // With r = exp(β), Breslow's likelihood is r/(2r + 3)² × r/(r + 1), greatest where 2r² − 3r − 6 = 0.
  const r = (3 + Math.sqrt(57)) / 4;
  const data = { time: [3, 1, 2, 1, 4, 3], status: [1, 1, 0, 1, 1, 0], x: [1, 0, 0, 1, null, 0] };
  const { tables } = await cox(data, {
    covariates: "x",
    ties: "breslow",
    profiles: { plain: { x: 0 } },
    times: [0.5, 3],
  });
  const information = (12 * r) / (2 * r + 3) ** 2 + r / (r + 1) ** 2;
  expectClose(tables.coefficients, [{ estimate: Math.log(r), ratio: r, se: information ** -0.5 }]);
  expectClose(tables.fit, [{ n: 5, dropped: 1, events: 3, logLik: Math.log(r ** 2 / (2 * r + 3) ** 2 / (r + 1)) }]);
  expectClose(tables.predictions, [{ estimate: 1, se: 0 }, { estimate: Math.exp(-2 / (2 * r + 3) - 1 / (r + 1)) }]);
});

test("a level without events gets a warning and no limits, and the other terms stand at their limits", async () => {
  const rare = veteran.status.map((status, i) => Number(status === 0 && i % 2 === 0));
  const profiles = { plain: { karno: 60, rare: 0 } };
  const { tables, warnings } = await cox({ ...veteran, rare }, { covariates: ["karno", "rare"], profiles, times: 30 });
  const without = (await cox({ ...veteran, rare }, { covariates: "karno", where: "rare == 0" })).tables;
  expect(warnings.join()).toMatch(/coefficient of rare runs to infinity/);
  expectClose(tables.coefficients, [without.coefficients[0], { se: null, lower: null, upper: null }], { rtol: 1e-6 });
  expect(tables.tests.map(({ p }) => p === null)).toEqual([false, true, false]);
  expect(tables.predictions[0].lower).toBeNull();
});

test("a covariate that is constant within strata has no coefficient, and takes no degree of freedom", async () => {
  const { tables, warnings } = await cox(veteran, { covariates: ["prior", "karno"], strata: "prior" });
  const alone = (await cox(veteran, { covariates: "karno", strata: "prior" })).tables;
  expectClose(tables.coefficients, [{ estimate: null }, alone.coefficients[0]]);
  expectClose(tables.tests, alone.tests);
  expectClose(tables.proportionality.slice(1), alone.proportionality);
  expect(warnings.join()).toMatch(/No coefficient can be estimated for prior/);
});

test("a stratum without events contributes nothing", async () => {
  const site = veteran.status.map((status, i) => (status === 0 && i % 2 === 0 ? "quiet" : "busy"));
  const both = await cox({ ...veteran, site }, { covariates: "karno", strata: "site" });
  const busy = await cox({ ...veteran, site }, { covariates: "karno", where: "site == 'busy'" });
  expectClose(both.tables.coefficients, busy.tables.coefficients);
});

test("no events is ordinary data", async () => {
  const { tables, warnings } = await cox(veteran, { covariates: "karno", where: "status == 0" });
  expectClose(tables.coefficients, [{ estimate: null, p: null }]);
  expect(warnings).toEqual(["No row has the event, so no coefficient can be estimated."]);
});

test("with one covariate, its joint test is the model's Wald test", async () => {
  const { tables } = await cox(veteran, { covariates: "celltype" });
  expectClose(tables.covariateTests, [{ term: "celltype", statistic: tables.tests[1].statistic, df: 3 }]);
});

test("a profile takes the baseline of its stratum, as far as that is followed", async () => {
  const keys = { times: [50, 200], ties: "breslow" };
  const { tables, warnings } = await cox(veteran, {
    ...keys,
    strata: "celltype",
    profiles: { a: { celltype: "adeno" } },
  });
  const adeno = await analyze(veteran, { method: "kaplan-meier", outcome, where: "celltype == 'adeno'" });
  const { cumulativeHazard } = adeno.tables.curve.findLast(({ time }) => time <= 50);
  expectClose(tables.predictions, [{ estimate: Math.exp(-cumulativeHazard) }, { estimate: null }]);
  expect(warnings.join()).toMatch(/ends at time 186/);
});

test("a profile must name a stratum that there is", async () => {
  const predict = (profile) => cox(veteran, { covariates: "karno", strata: "celltype", profiles: { a: profile } });
  await expect(predict({ karno: 60 })).rejects.toThrow(/lacks celltype/);
  await expect(predict({ karno: 60, celltype: "tiny" })).rejects.toThrow(/No analysed row is in the stratum "tiny"/);
});

test("recurrent events call for the robust variance, and rows that only split follow-up do not", async () => {
  const infections = { covariates: "treat", outcome: { entry: "tstart", time: "tstop", status: "status", id: "id" } };
  const transplant = { covariates: "transplant", outcome: { entry: "start", time: "stop", status: "event", id: "id" } };
  expect((await cox(dataset("cgd"), infections)).warnings.join()).toMatch(/variance: robust/);
  expect((await cox(dataset("cgd"), { ...infections, variance: "robust" })).warnings).toEqual([]);
  expect((await cox(dataset("heart"), transplant)).warnings).toEqual([]);
});

test("a number that puts the times in order is named, and gives no estimate", async () => {
  const { tables, warnings } = await cox(
    { ...veteran, later: veteran.time.map((t, i) => t + i / 1e3), time: veteran.time.map((t, i) => t + i / 1e3) },
    { covariates: ["karno", "later"] },
  );
  expectClose(tables.coefficients, [{ estimate: null }, { estimate: null }]);
  expect(warnings.join()).toMatch(/did not converge.*coefficient of later runs to infinity/);
});

test("with thousands of matched pairs as strata, the ratio is that of the discordant pairs", async () => {
  const data = Array.from({ length: 6000 }, (_, i) => {
    const [pair, treated] = [i >> 1, i % 2];
    return { pair, treated, status: 1, time: treated === Number(pair % 3 === 0) ? 1 : 2 };
  });
  const { tables } = await cox(data, { covariates: "treated", strata: "pair" });
  expectClose(tables.coefficients, [{ ratio: 1000 / 2000, se: Math.sqrt(1 / 1000 + 1 / 2000) }]);
  const logRank = await analyze(data, { method: "log-rank", outcome, by: "treated", strata: "pair" });
  expectClose(logRank.tables.tests, [{ statistic: 1000 ** 2 / 3000 }]);
});
