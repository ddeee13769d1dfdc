import { describe, expect, test } from "vitest";
import { expectClose } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { outcome, report, runner, warning, where } from "./support.js";

const veteran = dataset("veteran");
const [first, second] = [1, 2].map((arm) => where(veteran, (i) => veteran.trt[i] === arm));
const cox = (id, covariates, keys) => ({ id, method: "cox", outcome, covariates, ...keys });
const concordance = runner({ method: "concordance", outcome, markers: { model: "fit" } });
const OPTIMISTIC = warning(/optimistic/);

describe("a model as a marker", () => {
  test("scores another file by the levels that it was fitted on, though it is defined later", async () => {
    const validation = where(second, (i) => second.celltype[i] !== "adeno");
    const sections = [
      { id: "c", method: "concordance", data: "b", markers: [{ model: "fit" }] },
      cox("fit", ["karno", "celltype"]),
    ];
    const { analyses } = await report(
      { a: first, b: validation },
      { data: { a: "a.csv", b: "b.csv" }, outcome, sections },
    );
    const beta = Object.fromEntries(analyses.fit.tables.coefficients.map(({ term, estimate }) => [term, estimate]));
    const score = validation.karno.map((karno, i) => beta.karno * karno + beta[`celltype=${validation.celltype[i]}`]);
    const byHand = await concordance({ ...validation, score }, { markers: "score" });
    expect(analyses.c.tables.concordance).toEqual([{ ...byHand.tables.concordance[0], marker: "fit" }]);
    expect(analyses.c.warnings).toEqual([]);
  });

  test.each([
    ["trt == 1", [OPTIMISTIC]],
    ["age > 50", [OPTIMISTIC]],
    ["trt == 2", []],
  ])("fitted where trt == 1 and scored where %s, in two tables of one file", async (condition, expected) => {
    const data = { a: { file: "d.csv", where: "trt == 1" }, b: { file: "d.csv", where: condition } };
    const sections = [
      cox("fit", ["karno"]),
      { id: "c", method: "concordance", data: "b", markers: [{ model: "fit" }] },
    ];
    expect((await report({ d: veteran }, { data, outcome, sections })).analyses.c.warnings).toEqual(expected);
  });

  test("rows that lack one of its covariates are dropped for all markers", async () => {
    const data = { ...veteran, karno: veteran.karno.with(0, null) };
    const { tables } = await concordance(
      data,
      { markers: ["age", { model: "fit" }] },
      { models: [cox("fit", ["karno"])] },
    );
    expect(tables.fit[0]).toMatchObject({ n: 136, dropped: 1 });
  });

  test("a column that the other table lacks is named", async () => {
    const sections = [
      cox("fit", ["karno"]),
      { id: "c", method: "concordance", data: "b", markers: [{ model: "fit" }] },
    ];
    const tables = { a: first, b: { time: second.time, status: second.status } };
    await expect(report(tables, { data: { a: "a.csv", b: "b.csv" }, outcome, sections })).rejects.toThrow(
      /karno.*b\.csv/,
    );
  });

  test.each([
    [cox("fit", ["celltype"], { where: "celltype != 'large'" }), /knows only the levels[\s\S]*large/],
    [cox("fit", ["karno"], { strata: "trt" }), /stratified/],
    [cox("fat", ["karno"]), /No analysis has the id.*fat/],
    [cox("fit", ["karnoo"]), /karnoo/],
    [{ id: "fit", method: "kaplan-meier", outcome }, /fits no model/],
  ])("is refused when it cannot score the rows (%#)", (model, message) =>
    expect(concordance(veteran, {}, { models: [model] })).rejects.toThrow(message),
  );

  test.each([
    { method: "concordance" },
    { method: "time-roc", times: [50, 100] },
    { method: "dynamic-accuracy", landmarks: [0, 50], horizon: 100 },
  ])("nested models are tested by $method on other rows only", async (keys) => {
    const run = runner({ outcome, markers: [{ model: "small" }, { model: "large" }], ...keys });
    const models = (more) => [cox("small", ["age:karno"], more), cox("large", ["celltype", "karno:age"], more)];
    const own = await run(veteran, {}, { models: models() });
    for (const row of [...own.tables.contrasts, ...own.tables.tests])
      expect(row).toMatchObject({ statistic: null, p: null });
    expect(own.tables.contrasts[0].se).toBeGreaterThan(0);
    expect(own.warnings).toContainEqual(warning(/nested.*likelihood-ratio/));
    const other = await run(veteran, { where: "trt == 2" }, { models: models({ where: "trt == 1" }) });
    for (const { p } of [...other.tables.contrasts, ...other.tables.tests]) expect(p).toBeGreaterThan(0);
  });
});

describe("a model's predicted risk", () => {
  const dynamic = runner({
    method: "dynamic-accuracy",
    outcome,
    markers: { model: "fit" },
    horizon: 100,
    measures: "brier",
  });
  const profiles = { 1: { trt: 1 }, 2: { trt: 2 } };
  const fitted = async (model) => (await runner(model)(veteran, { profiles, times: [50, 150] })).tables.predictions;
  const expectRisks = async (model, keys, risks) => {
    const { tables } = await dynamic(
      { ...veteran, risk: veteran.trt.map((arm) => risks[arm - 1]) },
      { markers: [{ model: "fit" }, "risk"], ...keys },
      { models: [model] },
    );
    expectClose(tables.accuracy[0].estimate, tables.accuracy[1].estimate, { rtol: 1e-8 });
  };

  test.each([cox("fit", ["trt"]), cox("fit", [], { strata: "trt" })])(
    "is Cox's, given survival to the landmark (%#)",
    async (model) => {
      const [a, b, c, d] = (await fitted(model)).map(({ estimate }) => estimate);
      await expectRisks(model, { landmarks: 50 }, [1 - b / a, 1 - d / c]);
      const late = await dynamic(veteran, { horizon: 600 }, { models: [{ ...model, where: "time < 500" }] });
      expect([late.tables.accuracy[0].estimate, late.warnings]).toEqual([
        null,
        expect.arrayContaining([warning(/gives no prediction/)]),
      ]);
    },
  );

  test("is Fine and Gray's incidence, from time 0 only", async () => {
    const model = { id: "fit", method: "fine-gray", outcome, cause: 1, covariates: ["trt"] };
    const risks = (await fitted(model)).filter(({ time }) => time === 150).map(({ estimate }) => estimate);
    await expectRisks(model, { horizon: 150 }, risks);
    await expect(dynamic(veteran, { landmarks: 50 }, { models: [model] })).rejects.toThrow(/only from time 0/);
  });

  test("is a logistic model's probability", () => {
    const share = ({ status }) => status.filter(Boolean).length / status.length;
    return expectRisks({ id: "fit", method: "logistic", response: "status", covariates: ["trt"] }, {}, [
      share(first),
      share(second),
    ]);
  });
});
