import fc from "fast-check";
import { expect, test } from "vitest";
import { bcaLimits } from "../../../dist/engine/resampling/bca.js";
import { analyze } from "../../../dist/index.js";
import { tabulate } from "../../../dist/math/arrays.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { total } from "../../support/follow-up.js";
import { classesAt, meanCredit, shareOfTop, top } from "../../support/tuples.js";

const outcome = { time: "time", status: "status" };

/** Risks in eighths, so that they tie often and exactly. No class is empty at time 3. */
function sample(seed, causes) {
  const random = new Random(["tuples", seed]);
  return Array.from({ length: 24 }, (_, i) => {
    const risks = Array.from({ length: causes }, () => random.integer(4) / 8);
    const time = i < causes ? random.integer(4) : i === causes ? 5 : random.integer(6);
    return {
      time,
      status: i < causes ? i + 1 : random.integer(causes + 1),
      scores: [...risks, 1 - total(risks, (risk) => risk)],
    };
  });
}

function given(rows, keys) {
  const names = rows[0].scores.slice(1).map((_, l) => `risk${l + 1}`);
  const flat = rows.map(({ scores, ...row }) => ({
    ...row,
    ...Object.fromEntries(names.map((name, l) => [name, scores[l]])),
  }));
  const models = { given: Object.fromEntries(names.map((name, l) => [l + 1, name])) };
  return analyze(
    flat,
    { method: "competing-concordance", outcome, times: [3], models, resamples: 0, ...keys },
    { threads: 1 },
  );
}

function literal(rows, { measure, class: code }) {
  const free = rows[0].scores.length - 1;
  const classes = classesAt(rows, 3, free);
  const all = [...classes.keys()];
  const l = code === "event-free" ? free : code - 1;
  const others = classes.filter((_, k) => k !== l).flat();
  const hits = (subjects, k) => meanCredit([subjects], ([{ scores }]) => shareOfTop(scores[k], scores));
  const above = (a, b, k) => shareOfTop(a.scores[k], [a.scores[k], b.scores[k]]);
  const definitions = {
    "pdi all": () => total(all, (k) => meanCredit(classes, (tuple) => top(tuple, k))) / all.length,
    "excStar all": () => meanCredit(classes, (tuple) => all.reduce((product, k) => product * top(tuple, k), 1)),
    "exc all": () => all.reduce((product, k) => product * hits(classes[k], k), 1),
    pdi: () => meanCredit(classes, (tuple) => top(tuple, l)),
    excStar: () => meanCredit([classes[l], classes[free]], ([i, j]) => above(i, j, l) * above(j, i, free)),
    exc: () => hits(classes[l], l) * hits(classes[free], free),
    excAugmented: () => hits(classes[l], l) * (1 - hits(others, l)),
    auc: () => meanCredit([classes[l], classes[free]], ([i, j]) => above(i, j, l)),
    aucAugmented: () => meanCredit([classes[l], others], ([i, j]) => above(i, j, l)),
    brier: () =>
      total(classes, (own, k) => total(own, ({ weight, scores }) => weight * ((k === l) - scores[l]) ** 2)) /
      rows.length,
  };
  return definitions[code === "all" ? `${measure} all` : measure]();
}

test.each([1, 2, 3])("with %d causes every measure equals its loop over tuples", (causes) =>
  forAll(
    [fc.nat()],
    async (seed) => {
      const rows = sample(seed, causes);
      for (const row of (await given(rows)).tables.measures)
        expectClose(row.estimate, literal(rows, row), { rtol: 1e-8 }, `${row.measure} ${row.class}`);
    },
    40,
  ),
);

test("the classes' shares are the Aalen-Johansen estimates", async () => {
  const rows = sample(1, 2);
  const incidence = await analyze(
    rows.map(({ time, status }) => ({ time, status })),
    { method: "cumulative-incidence", outcome, times: [3] },
  );
  expectClose(
    (await given(rows)).tables.classes.slice(0, 2).map(({ share }) => share),
    incidence.tables.estimates.map(({ estimate }) => estimate),
    { rtol: 1e-8 },
  );
});

const melanoma = dataset("melanoma");
const followUp = { ...outcome, censored: 2 };
const fits = (method, keys) =>
  [1, 3].map((cause) => ({
    id: `fit${cause}`,
    method,
    outcome: followUp,
    cause,
    covariates: ["age", "thickness"],
    ...keys,
  }));
const judge = (data, keys, models) =>
  analyze(
    data,
    {
      method: "competing-concordance",
      outcome: followUp,
      times: [2500],
      models: { fitted: { 1: { model: "fit1" }, 3: { model: "fit3" } } },
      resamples: 0,
      ...keys,
    },
    { models, threads: 1 },
  );

test.each([
  ["cox", { strata: "ulcer", ties: "breslow" }],
  ["fine-gray", { censoringBy: "sex", timeEffects: { thickness: "t / 1000" } }],
])("%s: cross-validation is the mean of fitting on one half and judging the other", async (method, keys) => {
  // Without censoring before the horizon, a half's weights are those of the whole.
  const kept = melanoma.time.map((_, i) => i).filter((i) => melanoma.status[i] !== 2 || melanoma.time[i] > 2500);
  const data = {
    ...Object.fromEntries(Object.entries(melanoma).map(([name, values]) => [name, kept.map((i) => values[i])])),
    half: kept.map((i) => i % 2),
  };
  const crossed = await judge(data, { folds: "half" }, fits(method, keys));
  const [a, b] = await Promise.all(
    [0, 1].map((half) =>
      judge(data, { where: `half == ${half}` }, fits(method, { ...keys, where: `half != ${half}` })),
    ),
  );
  expectClose(
    crossed.tables.measures.map(({ estimate }) => estimate),
    a.tables.measures.map(({ estimate }, k) => (estimate + b.tables.measures[k].estimate) / 2),
    { rtol: 1e-7 },
  );
});

test("folds and resamples that lack a cause are counted, and nested models warned of", async () => {
  const models = { small: { multinomial: ["age"] }, large: { multinomial: ["age", "ulcer"] } };
  const { tables, warnings } = await judge(melanoma, { models, times: [100], where: "year >= 1968", measures: "pdi" });
  expect([tables.measures[0].estimate, warnings.join()]).toEqual([
    null,
    expect.stringContaining('nobody is in the class "Cause 1"'),
  ]);
  const sparse = await judge(melanoma, {
    models,
    times: [215],
    folds: 5,
    resamples: 40,
    interval: "percentile",
    measures: "pdi",
  });
  expect(sparse.warnings.join()).toMatch(/Some folds lack a class.*are nested.*resamples were skipped/s);
});

test("BCa limits are percentiles without bias and skew, and have no value when all replicates lie on one side", () => {
  const sorted = tabulate(999, (k) => k + 1);
  expect(bcaLimits(500, sorted, Float64Array.of(1, 2, 3), 0.9)).toEqual({ lower: 50, upper: 950 });
  expect(bcaLimits(500, sorted, Float64Array.of(0, 5, 5, 5), 0.9).upper).toBeGreaterThan(950);
  expect(bcaLimits(0, sorted, Float64Array.of(1, 2), 0.9)).toBeUndefined();
});

test.each([
  [{ models: { a: { 1: "ulcer", 3: "thickness" } } }, [], /between 0 and 1.*\n\s+row 1: thickness is 6.76/],
  [{ models: { a: { 1: "ulcer" } } }, [], /lacks a risk for the cause 3/],
  [{ models: { a: { 1: { model: "fit1" }, 3: "ulcer" } } }, fits("cox"), /Give a `cox` analysis for each/],
  [{ models: { a: { 1: { model: "fit3" }, 3: { model: "fit1" } } } }, fits("cox"), /not a model of the cause 1/],
  [{ folds: 5 }, fits("cox", { where: "age > 20" }), /fitted on other rows/],
])("refusal %#", (keys, models, message) => expect(judge(melanoma, keys, models)).rejects.toThrow(message));

test("a Cox model of censoring is checked as in `time-roc`: for its fit, and for a fixed end of study", async () => {
  const rows = [...sample(1, 2), ...sample(2, 2)].map((row) => ({ ...row, failed: Number(row.status > 0) }));
  const { warnings } = await given(rows, { censoring: { model: "cox", covariates: "failed" } });
  expect(warnings).toContainEqual(expect.stringMatching(/^In the model of censoring: .*failed/));
  expect(warnings).toContainEqual(expect.stringMatching(/censorings are at the last time.*until: 5/));
  await expect(given(rows, { censoring: { model: "km", until: 9 } })).rejects.toThrow(/km takes no `until`/);
});
