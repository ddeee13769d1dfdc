import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyze } from "../../../dist/index.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { total } from "../../support/follow-up.js";
import {
  eventsUntil,
  gapEpisodes,
  literalSweep,
  poissonRegression,
  recurrentRows,
} from "../../support/time-varying.js";

/** Times are multiples of 1/grain, so that a coarse grain makes many ties. */
function sample(seed, { n = 50, grain = 8, shortest = 0 } = {}) {
  const random = new Random(["varying", seed]);
  const round = (time) => Math.ceil(time * grain) / grain;
  return Array.from({ length: n }, (_, i) => {
    const [x, v, arm] = [random.normal(), random.normal(), i % 2];
    const exit = round(shortest + 3 * random.uniform());
    return {
      x,
      v,
      arm,
      exit,
      events: eventsUntil(exit, () => round(random.exponential() / Math.exp(0.3 * x - 0.3 * v))),
    };
  });
}

const outcome = { id: "id", time: "time", status: "status" };
const fit = (rows, keys) =>
  analyze(rows, { method: "varying-frequency", outcome, resamples: 0, ...keys }, { threads: 1 });
const tablesOf = async (subjects, keys) => (await fit(recurrentRows(subjects), keys)).tables;
const estimates = (rows) => rows.map(({ estimate }) => estimate);
const close = { rtol: 1e-6, atol: 1e-6 };

describe("the fast sweep is the literal one, and the constant effect solves its equation", () => {
  const cases = { "varying-frequency": (subject) => [{ ...subject, weight: 1 }], "varying-gap": gapEpisodes };
  test.each(Object.keys(cases))("%s", (method) =>
    forAll(
      [fc.nat(), fc.constantFrom(4, 1024)],
      async (seed, grain) => {
        const subjects = sample(seed, { grain });
        const { curves, coefficients } = await tablesOf(subjects, {
          method,
          covariates: ["x", "arm"],
          constant: "v",
          times: 0.75,
        });
        const episodes = subjects
          .flatMap(cases[method])
          .map((row) => ({ ...row, z: [1, row.x, row.arm], offset: coefficients[0].estimate * row.v }));
        const { path, fitted } = literalSweep(episodes);
        expectClose(estimates(curves), path.findLast(({ time }) => time <= 0.75).beta, close);
        const score = total(
          [...episodes.entries()],
          ([r, { weight, v, events }]) => weight * v * (events.length - fitted[r]),
        );
        expect(Math.abs(score)).toBeLessThan(1e-5);
      },
      12,
    ),
  );
});

test.each([[["x"]], [["x", "v"]]])(
  "the series that stands in for many patterns of %s changes no digit",
  async (covariates) => {
    const subjects = sample(3, { n: 500, grain: 128 });
    const { curves } = await tablesOf(subjects, { covariates, times: 2.5 });
    const episodes = subjects.map((row) => ({ ...row, weight: 1, z: [1, ...covariates.map((name) => row[name])] }));
    expectClose(estimates(curves), literalSweep(episodes, 2.5).path.at(-1).beta, { rtol: 1e-8, atol: 1e-8 });
  },
);

test("the temporal estimator is a Poisson regression among those still followed", () =>
  forAll(
    [fc.nat(), fc.constantFrom(1, 1.01, 1.5)],
    async (seed, time) => {
      const subjects = sample(seed);
      const { curves } = await tablesOf(subjects, { estimator: "temporal", covariates: ["x", "arm"], times: time });
      const followed = subjects
        .filter(({ exit }) => exit >= time)
        .map((row) => ({ ...row, weight: 1, z: [1, row.x, row.arm] }));
      expectClose(
        estimates(curves),
        poissonRegression(followed, ({ events }) => events.filter((at) => at <= time).length).beta,
        close,
      );
    },
    15,
  ));

test("before the first exit the two estimators agree", async () => {
  const [subjects, keys] = [sample(1, { shortest: 1 }), { covariates: ["x", "arm"], times: [0.5, 1] }];
  expectClose(
    (await tablesOf(subjects, { ...keys, estimator: "temporal" })).curves,
    (await tablesOf(subjects, keys)).curves,
    close,
  );
});

test("with one factor, the curves are the groups' Nelson–Aalen curves, however late a group's first event", async () => {
  const subjects = sample(2, { n: 300, grain: 1024 }).map((row) => ({
    ...row,
    events: row.events.filter((time) => !row.arm || time > 1),
  }));
  const meanCount = (arm) => {
    const own = subjects.filter((row) => row.arm === arm);
    const times = own.flatMap(({ events }) => events).filter((time) => time <= 2);
    return total(times, (time) => 1 / own.filter(({ exit }) => exit >= time).length);
  };
  const { tables, warnings } = await fit(recurrentRows(subjects), { covariates: "arm", times: [0.9, 2, 4] });
  expectClose(estimates(tables.curves), [
    null,
    Math.log(meanCount(0)),
    null,
    null,
    Math.log(meanCount(1) / meanCount(0)),
    null,
  ]);
  expect(warnings.join()).toMatch(/no estimate at 0.9: before.*no estimate at 4: follow-up ends/);
});

test("with nothing varying it is Cox's model with robust errors", async () => {
  const [veteran, keys] = [dataset("veteran"), { outcome: { time: "time", status: "status" } }];
  const covariates = ["age", "karno", "celltype"];
  const cox = await analyze(veteran, { ...keys, method: "cox", covariates, ties: "breslow", variance: "robust" });
  const { tables } = await fit(veteran, { ...keys, method: "varying-survival", constant: covariates });
  expectClose(cox.tables.coefficients, tables.coefficients, close);
});

test("the first gap alone is survival to the first event", async () => {
  const subjects = sample(3);
  const keys = { covariates: "x", constant: "arm", times: [0.5, 1], resamples: 20, id: "same" };
  const firsts = subjects.map(({ exit, events, x, arm }, id) => ({
    id,
    time: events[0] ?? exit,
    status: Number(events.length > 0),
    x,
    arm,
  }));
  expectClose(
    await tablesOf(subjects, { ...keys, method: "varying-gap", gaps: "first" }),
    (await fit(firsts, { ...keys, method: "varying-survival" })).tables,
  );
});

test("adding a varying covariate to a constant one leaves its effect alone", async () => {
  const keys = { covariates: "x", constant: "v" };
  const moved = sample(4).map((row) => ({ ...row, v: row.v + 3 * row.x }));
  expectClose((await tablesOf(moved, keys)).coefficients, (await tablesOf(sample(4), keys)).coefficients, close);
});

test("the average and the slope are the integrals of the curve, and a contrast is its combination", async () => {
  const middles = Array.from({ length: 12 }, (_, k) => 0.5 + (k + 0.5) / 8);
  const keys = {
    covariates: ["x", "arm"],
    window: [0.5, 2],
    times: middles,
    contrasts: { both: { x: 2, arm: -1 } },
    power: 2,
  };
  const { curves, average, constancy } = await tablesOf(sample(5), keys);
  const own = curves.filter(({ term }) => term === "x");
  expectClose(average[1].estimate, total(own, ({ estimate }) => estimate) / 12);
  const [centre, square] = [(8 - 0.125) / 3 / 1.5, (32 - 1 / 32) / 5 / 1.5];
  const moment = total(own, ({ estimate, time }) => estimate * (time ** 2 + 1 / 768 - centre)) / 12;
  expectClose(constancy[1].estimate, moment / (square - centre ** 2));
  expectClose(average[3].estimate, 2 * average[1].estimate - average[2].estimate);
});

test("the bootstrap error of a mean count is near that of a sample mean, and the band is wider than the limits", async () => {
  const subjects = sample(6, { n: 200, shortest: 1 });
  const counts = subjects.map(({ events }) => events.filter((time) => time <= 1).length);
  const mean = total(counts, Number) / 200;
  const [row] = (await tablesOf(subjects, { times: 1, resamples: 1000, interval: "percentile" })).curves;
  expectClose(row.se, Math.sqrt(total(counts, (count) => (count - mean) ** 2)) / 200 / mean, { rtol: 0.08 });
  expectClose(row.upper - row.lower, 3.92 * row.se, { rtol: 0.1 });
  expect(row.bandLower).toBeLessThan(row.lower);
});

describe("awkward input", () => {
  const rows = recurrentRows(sample(7));
  const stretches = (...list) => list.map(([start, time, status]) => ({ id: "ann", start, time, status }));
  const withEntry = { outcome: { ...outcome, entry: "start" } };

  test("a missing value drops the whole subject", async () => {
    const { id } = rows.find(({ status }) => status === 1);
    const holed = rows.map((row) => (row.id === id && row.status === 0 ? { ...row, x: null } : row));
    const [{ tables }, without] = [
      await fit(holed, { covariates: "x" }),
      await fit(
        rows.filter((row) => row.id !== id),
        { covariates: "x" },
      ),
    ];
    expect(tables.fit[0]).toMatchObject({ n: 49, dropped: 1 });
    expectClose(tables.curves, without.tables.curves);
  });

  test("a gap leaves out time not at risk, and goes on through a split", async () => {
    const { tables } = await fit(stretches([0, 0.2, 1], [0.5, 0.6, 0], [0.6, 0.7, 1], [0.7, 9, 0]), {
      ...withEntry,
      method: "varying-gap",
      times: 0.2,
    });
    expectClose(tables.predictions[0].estimate, Math.exp(-1));
  });

  test("a constant effect without events is null, and is named", async () => {
    const barren = recurrentRows(sample(8).map((row) => ({ ...row, events: row.arm ? [] : row.events })));
    const { tables, warnings } = await fit(barren, { covariates: "x", constant: ["v", "arm"], resamples: 10 });
    expect(estimates(tables.coefficients)).toEqual([null, null]);
    expect(warnings.join()).toMatch(/constant effect of arm has no finite value/);
  });

  test.each([
    [/overlap.*ann/s, stretches([0, 2, 1], [1, 3, 0]), withEntry],
    [/without a break.*ann/s, stretches([0, 2, 1], [3, 4, 0]), withEntry],
    [/come after the row that ends.*ann/s, stretches([0, 2, 0], [2, 4, 1]), {}],
    [/changes within a subject.*ann/s, stretches([0, 2, 1], [2, 4, 0]), { covariates: "start" }],
    [/needs `outcome.id`/, rows, { outcome: { time: "time", status: "status" } }],
    [/varies or is constant/, rows, { covariates: "x", constant: "x" }],
    [
      /v is constant or a combination/,
      rows.map((row) => ({ ...row, v: 2 * row.x })),
      { covariates: "x", constant: "v" },
    ],
    [/is not a term/, rows, { covariates: "x", contrasts: { one: { y: 1 } } }],
    [/no constant effects/, rows, { estimator: "temporal", constant: "x" }],
    [/the earlier first/, rows, { window: [2, 1] }],
    [/by the `horizon`/, rows, { horizon: 0.001 }],
    [/too many to hold/, rows, { resamples: 100_000, times: Array.from({ length: 500 }, (_, k) => k / 200) }],
  ])("refuses: %s", (message, data, keys) => expect(fit(data, keys)).rejects.toThrow(message));
});

describe("the drift", () => {
  const [subjects, keys] = [sample(4, { n: 150, grain: 1024 }), { covariates: "arm", window: [0.5, 1.5] }];
  const slopes = async (more) => estimates((await tablesOf(subjects, { ...keys, ...more })).constancy);

  test("as a power of time is that `power`", async () => {
    expectClose(await slopes({ drift: "t^2" }), await slopes({ power: 2 }));
  });

  test("as a step gives the difference of the averages on its two sides", async () => {
    const average = async (window) => (await tablesOf(subjects, { ...keys, window })).average[1].estimate;
    const difference = (await average([1, 1.5])) - (await average([0.5, 1]));
    expectClose((await slopes({ drift: "t > 1" }))[1], difference, { atol: 1e-4 });
  });

  test("must vary over the window, and use the time alone", async () => {
    const { tables, warnings } = await fit(recurrentRows(subjects), { ...keys, drift: "t > 0.1", resamples: 20 });
    expect(tables.constancy[1].p).toBeNull();
    expect(tables.average[1].se).toBeGreaterThan(0);
    expect(warnings.join()).toMatch(/constant or not finite/);
    await expect(slopes({ drift: "t + arm" })).rejects.toThrow(/`t` alone/);
  });
});

test("the fully varying model beside a mixed one is that model fitted alone", async () => {
  const subjects = sample(5);
  const { fullyVarying } = await tablesOf(subjects, {
    covariates: "arm",
    constant: "v",
    fullyVarying: true,
    resamples: 10,
  });
  expectClose(fullyVarying, (await tablesOf(subjects, { covariates: ["arm", "v"], resamples: 10 })).steps);
  await expect(tablesOf(subjects, { covariates: "arm", fullyVarying: true })).rejects.toThrow(/varies already/);
});
