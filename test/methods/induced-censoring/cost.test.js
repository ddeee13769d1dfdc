import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PairEquations, residualDistribution } from "../../../dist/engine/induced-censoring/cost-copula.js";
import { analyze } from "../../../dist/index.js";
import { tabulate } from "../../../dist/math/arrays.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { total } from "../../support/follow-up.js";
import { costStudy, literalLifetimeCost, literalRestrictedCost, pairSum } from "../../support/induced-censoring.js";

const outcome = { time: "time", status: "status" };
const study = (seed, n = 100, correlation = 0.6) => costStudy(new Random(["cost", seed]), n, correlation);
const estimates = (rows) => rows.map(({ estimate }) => estimate);

describe("lifetime-cost", () => {
  const fit = (rows, keys) =>
    analyze(rows, { method: "lifetime-cost", outcome, cost: "cost", resamples: 0, ...keys }, { threads: 1 });
  const regression = { covariates: "z", profiles: { one: { z: 0 } } };

  test("ranks against expected ranks are the sum over pairs", () =>
    forAll(
      [fc.nat(), fc.double({ min: -7, max: 7, noNaN: true })],
      (seed, theta) => {
        const random = new Random([seed]);
        const [scores, z] = [0, 1].map(() => tabulate(200, () => random.normal()));
        const residuals = scores.map((score) => Math.round(4 * (score + random.normal())));
        const equations = new PairEquations(scores, { rows: 200, columns: 1, values: z });
        const fast = equations.observed(residuals).map((observed, j) => 2 * (observed - equations.expected(theta)[j]));
        expectClose(
          fast,
          [z, scores].map((factor) => pairSum(factor, residuals, scores, theta)),
          { atol: 1e-6 },
        );
      },
      25,
    ));

  test("without covariates it is the literal estimator, ties and all", () =>
    forAll(
      [fc.nat(), fc.constantFrom(-0.8, 0, 0.9)],
      async (seed, correlation) => {
        const rows = study(seed, 70, correlation).map((row) => ({
          ...row,
          time: Math.ceil(row.time * 40),
          cost: Math.ceil(row.cost * 20),
        }));
        const { association, costs } = (await fit(rows)).tables;
        expectClose([association[0].theta, costs[0].estimate], literalLifetimeCost(rows), { rtol: 1e-7, atol: 1e-8 });
      },
      10,
    ));

  test("without association the margin is the empirical distribution", () => {
    const { below } = residualDistribution(Float64Array.of(3, 1, 2, 2), Float64Array.of(-1, 0, 0.5, 1), 0);
    expectClose(below, [0.25, 0.75, 1]);
  });

  test("Gehan's estimate minimises the sum over pairs", async () => {
    const rows = study(1);
    const [{ estimate, model }] = (await fit(rows, { ...regression, weight: "gehan" })).tables.coefficients;
    const loss = (alpha) => {
      const residual = ({ time, z }) => Math.log(time) - alpha * z;
      return total(rows, (one) => one.status * total(rows, (other) => Math.max(residual(other) - residual(one), 0)));
    };
    expect(model).toBe("time");
    expect(loss(estimate)).toBeLessThan(Math.min(loss(estimate - 0.003), loss(estimate + 0.003)));
  });

  test("under heavy ties it lands on the tie that solves the equations, and warns", async () => {
    const veteran = dataset("veteran");
    const months = { ...veteran, time: veteran.time.map((days) => Math.ceil(days / 30)), cost: veteran.age };
    const onTime = async (keys) => {
      const { tables, warnings } = await fit(months, keys);
      expect(warnings.join()).toMatch(/32% of the events share one time/);
      return estimates(tables.coefficients.filter(({ model }) => model === "time"));
    };
    // Both are the solutions of quantreg's linear programmes on the pairs.
    expectClose(await onTime({ covariates: ["trt", "prior"] }), [0, 0], { atol: 1e-10 });
    const [trt, prior] = await onTime({ covariates: ["trt", "prior", "celltype"], weight: "gehan" });
    expectClose([trt, 10 * prior], [Math.log(6 / 7), Math.log(6 / 7)], { atol: 1e-10 });
  });

  test("a change of currency scales the costs, and a factor exp(bz) adds b", async () => {
    const before = (await fit(study(2), regression)).tables;
    const after = (
      await fit(
        study(2).map((row) => ({ ...row, cost: 1000 * row.cost * Math.exp(0.5 * row.z) })),
        regression,
      )
    ).tables;
    expectClose(
      estimates(after.coefficients),
      estimates(before.coefficients).map((value, k) => value + (k ? 0.5 : 0)),
    );
    expectClose(
      estimates(after.costs),
      estimates(before.costs).map((value) => 1000 * value),
    );
    expectClose(after.association, before.association);
  });

  test("on another scale there is no ratio, and the limits bound the estimate", async () => {
    const { coefficients } = (await fit(study(3), { ...regression, transform: { cost: "sqrt" }, resamples: 30 }))
      .tables;
    expectClose(coefficients[0].ratio, Math.exp(coefficients[0].estimate));
    expectClose(
      coefficients[2],
      { ratio: null, upper: coefficients[2].estimate + 1.959964 * coefficients[2].se },
      { rtol: 1e-6 },
    );
  });

  test("a censored row needs no cost, and an event without one is left out", async () => {
    const rows = study(4);
    const first = rows.findIndex(({ status }) => status);
    const { tables, warnings } = await fit(rows.with(first, { ...rows[first], cost: null }));
    expect(tables.fit[0]).toMatchObject({ n: 99, dropped: 1 });
    expect(warnings.join()).toMatch(/cost is missing in 1 row.*can bias/);
  });

  test("costs in the order of the times have a correlation of 1 and no distribution", async () => {
    const { tables, warnings } = await fit(study(5).map((row) => ({ ...row, cost: row.time ** 2 })));
    expect([tables.association[0].estimate, tables.costs[0].estimate]).toEqual([1, null]);
    expect(warnings.join()).toMatch(/same or the opposite order/);
  });

  test.each([
    [/no log.*identity/s, (row) => ({ ...row, cost: 0 }), {}],
    [/Nobody with "late"/, (row) => ({ ...row, arm: row.status ? "early" : "late" }), { covariates: "arm" }],
    [/twice is constant or a combination/, (row) => ({ ...row, twice: 2 * row.z }), { covariates: ["z", "twice"] }],
    [/at least 3 events/, (row) => ({ ...row, status: 0 }), {}],
    [/delayed entry/, (row) => ({ ...row, entry: 0 }), { outcome: { ...outcome, entry: "entry" } }],
  ])("refuses: %s", (message, change, keys) => expect(fit(study(6).map(change), keys)).rejects.toThrow(message));
});

describe("restricted-cost", () => {
  const fit = (rows, keys) => analyze(rows, { method: "restricted-cost", outcome, cost: "cost", ...keys });

  test("it is the literal formula, with ties between deaths and censorings", () => {
    const row = fc.record({ time: fc.nat(6), status: fc.nat(1), cost: fc.nat(100) });
    return forAll([fc.array(row, { maxLength: 30 })], async (some) => {
      const rows = [...some, { time: 5, status: 0, cost: 7 }, { time: 9, status: 1, cost: 70 }];
      const [{ estimate, se }] = (await fit(rows, { horizon: 5 })).tables.costs;
      const cut = rows.map((one) => (one.time >= 5 ? { ...one, time: 5, status: 1 } : one));
      expectClose([estimate, se], literalRestrictedCost(cut));
    });
  });

  test("with time as the cost it is the Kaplan–Meier restricted mean", async () => {
    const veteran = dataset("veteran");
    const { costs } = (
      await fit({ ...veteran, cost: veteran.time.map((time) => Math.min(time, 300)) }, { horizon: 300 })
    ).tables;
    expectClose(costs[0].estimate, 108.8068, { atol: 1e-4 });
  });

  test("censored rows need no cost, and a horizon that nobody reaches gives none", async () => {
    const rows = study(7).map((row) => ({ ...row, cost: row.time >= 2 ? 1 : row.cost }));
    const { tables } = await fit(rows, { horizon: 2 });
    expect([tables.fit[0].n, tables.costs[1].estimate]).toEqual([100, null]);
    const late = await fit(rows, { horizon: 3 });
    expect(late.tables.costs[0].estimate).toBeNull();
    expect(late.warnings.join()).toMatch(/largest usable `horizon` is time 2.2/);
  });
});
