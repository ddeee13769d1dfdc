import { describe, expect, test } from "vitest";
import { prepareProblem } from "../../../dist/engine/change-points/parametric/fit.js";
import { LAWS } from "../../../dist/engine/change-points/parametric/laws.js";
import { likelihoodOf, rowLogLiksOf } from "../../../dist/engine/change-points/parametric/likelihood.js";
import { sum, tabulate } from "../../../dist/math/arrays.js";
import { tabulateMatrix } from "../../../dist/math/matrix.js";
import { integrate } from "../../../dist/math/quadrature.js";
import { numericalJacobian } from "../../../dist/math/quasi-newton.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";
import { awkwardRows, eventsOf, exposureOf, fit, sample, seeds, told } from "./support.js";

const rows = sample("rates", 120);
const [events, exposure] = [eventsOf(rows, 0, 9), exposureOf(rows, 0, 9)];

describe("piecewise-exponential", () => {
  const piecewise = (data, keys) => fit(data, "piecewise-exponential", keys);

  test("a rate is the segment's events over its exposure", () =>
    forAll(
      [seeds],
      async (random) => {
        const data = awkwardRows(random, 25);
        for (const { start, end, ...row } of (await piecewise(data, { width: 7 })).tables.segments) {
          const [count, time] = [eventsOf(data, start, end ?? 99), exposureOf(data, start, end ?? 99)];
          expectClose(row, { events: count, exposure: time, estimate: time > 0 ? count / time : null });
        }
      },
      20,
    ));

  test("with a cut at every event and no censoring, the coefficient is Cox's with Breslow's ties", async () => {
    const data = rows.map(({ time, w }) => ({ time: Math.ceil(10 * time), status: 1, w }));
    const cox = await fit(data, "cox", { covariates: ["w"], ties: "breslow" });
    expectClose((await piecewise(data, { width: 1, covariates: ["w"] })).tables.coefficients, cox.tables.coefficients, {
      rtol: 1e-7,
    });
  });

  test("a profile is the baseline of covariates shifted to it", async () => {
    const keys = { cuts: [0.5], covariates: ["w"], times: [0.3, 2] };
    const { tables } = await piecewise(rows, { ...keys, profiles: { baseline: { w: 1.5 } } });
    expectClose(
      tables.survival,
      (
        await piecewise(
          rows.map((row) => ({ ...row, w: row.w - 1.5 })),
          keys,
        )
      ).tables.survival,
      { rtol: 1e-8 },
    );
  });

  test("a segment without events has an exact limit, and one without exposure nothing", async () => {
    const result = await piecewise({ time: [1, 2, 5], status: [1, 1, 0] }, { cuts: [3, 8], times: [4, 9] });
    expectClose(result.tables.segments.slice(1), [
      { estimate: 0, se: null, lower: 0, upper: -Math.log(0.025) / 2 },
      { estimate: null, upper: null },
    ]);
    expectClose(result.tables.survival, [{ estimate: Math.exp(-1) }, { estimate: null }]);
    expect(result.tables.tests[0].df).toBe(1);
    expect(told(result)).toMatch(/No one is at risk in segment 3.*`cuts`[\s\S]*no events in segment 2/);
  });

  test.each([
    [{}, /either `cuts`/],
    [{ cuts: [2, 1] }, /must increase/],
    [{ width: 1e-9 }, /Raise it/],
  ])("%j is refused", (keys, message) => expect(piecewise(rows, keys)).rejects.toThrow(message));
});

describe("parametric-survival", () => {
  const parametric = (data, keys) => fit(data, "parametric-survival", keys);
  const valuesOf = (name, shapes, location = 0.3) =>
    [0.2, 1, 6].flatMap((time) =>
      ["logDensity", "logSurvival"].map((part) => LAWS[name].at(shapes)[part](time, Math.log(time), location)),
    );

  test("the generalised gamma holds the Weibull, the lognormal and the gamma", () => {
    expectClose(valuesOf("gengamma", [-0.4, 1]), valuesOf("weibull", [-0.4]));
    expectClose(valuesOf("gengamma", [-0.4, 0]), valuesOf("lognormal", [-0.4]));
    expectClose(valuesOf("gengamma", [Math.log(0.5), 0.5]), valuesOf("gamma", [Math.log(4)], 0.3 - Math.log(4)));
  });

  test.each([-2, -0.3, -0.05, -0.0101, -0.0099, 1e-7, 0.0099, 0.0101, 0.02, 0.06, 0.3])(
    "at q = %d its survival is the integral of its density",
    (q) => {
      const law = LAWS.gengamma.at([0, q]);
      const survival = (u) => Math.exp(law.logSurvival(Math.exp(u), u, 0));
      for (const end of [-0.5, 0.01, 2.5]) {
        expectClose(
          survival(-2) - survival(end),
          integrate((u) => Math.exp(law.logDensity(Math.exp(u), u, 0) + u), -2, end),
          { rtol: 1e-9 },
        );
      }
    },
  );

  test.each(Object.keys(LAWS))("the score and information of %s are its derivatives, with delayed entry", (name) => {
    const random = new Random([name]);
    const awkward = awkwardRows(random, 15);
    const [time, entry, status] = ["time", "entry", "status"].map((key) =>
      Float64Array.from(awkward, (row) => row[key]),
    );
    const { data } = prepareProblem(
      { time, entry, status },
      tabulateMatrix(15, 1, (i) => awkward[i].w),
    );
    const [likelihoodAt, rowLogLiks] = [likelihoodOf(data, name), rowLogLiksOf(data, name)];
    const point = tabulate(2 + LAWS[name].terms.length, () => random.normal() / 3);
    expectClose(
      likelihoodAt(point),
      {
        logLik: sum(rowLogLiks(point)),
        score: numericalJacobian((at) => [sum(rowLogLiks(at))], point).values,
        information: { values: numericalJacobian((at) => likelihoodAt(at).score, point).values.map((value) => -value) },
      },
      { rtol: 1e-5, atol: 1e-5 },
    );
  });

  test("a change of time unit leaves survival as it is, and shifts the log-likelihood", async () => {
    const [years, seconds] = await Promise.all(
      [1, 3e7].map((unit) =>
        parametric(
          rows.map((row) => ({ ...row, time: row.time * unit })),
          { covariates: ["w"], profiles: { one: { w: 1 } }, times: [unit] },
        ),
      ),
    );
    expectClose(
      seconds.tables.survival,
      years.tables.survival.map(({ estimate, se }) => ({ estimate, se })),
      { rtol: 1e-5 },
    );
    expectClose(
      seconds.tables.models,
      years.tables.models.map(({ logLik }) => ({ logLik: logLik - events * Math.log(3e7) })),
    );
  });

  test("a profile is the baseline of covariates shifted to it", async () => {
    const keys = { covariates: ["w"], times: [2], horizon: 3 };
    const { tables } = await parametric(rows, { ...keys, profiles: { baseline: { w: 1.5 } } });
    const shifted = (
      await parametric(
        rows.map((row) => ({ ...row, w: row.w - 1.5 })),
        keys,
      )
    ).tables;
    expectClose(tables, { survival: shifted.survival, restrictedMean: shifted.restrictedMean }, { rtol: 1e-5 });
  });

  test("the exponential's posterior rate is Gamma(events, exposure)", async () => {
    const { tables } = await parametric(rows, {
      estimator: "bayes",
      distributions: ["exponential"],
      times: [1],
      iterations: 1000,
      warmup: 100,
    });
    expectClose(
      tables.survival[0],
      { hazard: events / exposure, estimate: (exposure / (exposure + 1)) ** events },
      { rtol: 0.01 },
    );
    expectClose(tables.coefficients[0].se, 1 / Math.sqrt(events), { rtol: 0.05 });
  });

  test("a background hazard takes over where it is higher, and leaves the fit", async () => {
    const rate = events / exposure;
    const { tables } = await parametric(rows, {
      distributions: ["exponential"],
      background: { cuts: [2], rates: [0.01, 3] },
      times: [1, 3],
      horizon: 3,
    });
    expectClose(
      tables.survival,
      [
        { estimate: Math.exp(-rate), hazard: rate },
        { estimate: Math.exp(-2 * rate - 3), hazard: 3 },
      ],
      { rtol: 1e-7 },
    );
    expectClose(tables.models[0].rmst, -Math.expm1(-2 * rate) / rate - (Math.exp(-2 * rate) * Math.expm1(-3)) / 3, {
      rtol: 1e-6,
    });
  });

  test("a falling hazard meets a background where they cross", async () => {
    const { tables } = await parametric(rows, {
      distributions: ["gompertz"],
      background: { rates: [0.4] },
      times: [8],
    });
    const [level, shape] = tables.coefficients.map(({ estimate }) => estimate);
    expectClose(
      tables.survival[0].estimate,
      Math.exp(-integrate((time) => Math.max(Math.exp(level + shape * time), 0.4), 0, 8)),
      { rtol: 1e-6 },
    );
  });

  test("a model without a maximum is null, and the others go on", async () => {
    const result = await parametric({ time: [2, 2, 2, 1], status: [1, 1, 1, 0] }, { times: [1], horizon: 2 });
    expect(result.tables.models.filter(({ logLik }) => logLik !== null).map(({ model }) => model)).toEqual([
      "exponential",
    ]);
    expect(result.tables.survival.slice(1).every(({ estimate, hazard }) => estimate === null && hazard === null)).toBe(
      true,
    );
    expect(told(result)).toMatch(/Weibull model has no finite maximum.*`distributions`/);
  });

  test("aliased and infinite coefficients are named, and the latter stop a posterior", async () => {
    const data = rows.map((row, i) => ({ ...row, twice: 2 * row.w, rare: Number(!row.status && i % 2 === 0) }));
    const keys = { covariates: ["w", "twice", "rare"], distributions: ["weibull", "lognormal"] };
    const result = await parametric(data, keys);
    const without = await parametric(
      data.filter(({ rare }) => !rare),
      { ...keys, covariates: ["w"] },
    );
    expectClose(
      result.tables.coefficients.slice(1, 4),
      [without.tables.coefficients[1], { estimate: null }, { se: null }],
      { rtol: 1e-5 },
    );
    expect(told(result)).toMatch(/estimated for twice[\s\S]*rare runs to infinity/);
    await expect(parametric(data, { ...keys, estimator: "bayes" })).rejects.toThrow(/improper.*rare/);
  });

  test("an event at time 0 needs a distribution that allows it", async () => {
    const data = [...rows, { time: 0, status: 1, w: 0 }];
    await expect(parametric(data)).rejects.toThrow(/event at time 0.*`distributions`/);
    expectClose(
      (await parametric(data, { distributions: ["exponential"] })).tables.survival[0].hazard,
      (events + 1) / exposure,
      { rtol: 1e-7 },
    );
  });
});
