import { expect, test } from "vitest";
import { CoxLasso, foldLikelihoods } from "../../../dist/engine/change-points/lasso/cox-lasso.js";
import { matrixExponential } from "../../../dist/engine/change-points/lasso/occupation.js";
import { fusedPath, leastPenalty, runsAt } from "../../../dist/engine/change-points/lasso/path.js";
import { cumulativeSum, dot, sum, tabulate } from "../../../dist/math/arrays.js";
import { row, tabulateMatrix } from "../../../dist/math/matrix.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { awkwardRows, fit, sample, seeds, told } from "./support.js";

const lasso = (data, keys) => fit(data, "fused-lasso-hazard", keys);

test("the solution meets the conditions of optimality, where most cells are 0 and merges coincide", () =>
  forAll(
    [seeds],
    (random) => {
      const values = tabulate(2 + random.integer(60), () => (random.uniform() < 0.6 ? 0 : (1 + random.integer(3)) / 3));
      const path = fusedPath(values);
      for (const lambda of [0.1 * random.uniform(), leastPenalty(path, 3) || 1, 10]) {
        const fitted = runsAt(path, lambda).flatMap(({ start, end, estimate }) =>
          new Array(end - start).fill(estimate),
        );
        const slack = cumulativeSum(values.length, (j) => (2 * (fitted[j] - values[j])) / (values.length * lambda));
        expectClose(slack.at(-1), 0, { atol: 1e-8 });
        for (let j = 0; j + 1 < values.length; j++) {
          if (fitted[j] === fitted[j + 1]) expect(Math.abs(slack[j])).toBeLessThan(1 + 1e-8);
          else expectClose(slack[j], Math.sign(fitted[j + 1] - fitted[j]), { atol: 1e-8 });
        }
      }
      const pilot = leastPenalty(path, 3);
      expect(runsAt(path, pilot).length).toBeLessThan(4);
      if (pilot > 0) expect(runsAt(path, pilot * 0.9999).length).toBeGreaterThan(3);
    },
    300,
  ));

test("at any penalty the integral over the window is the rise of the Nelson-Aalen estimate", async () => {
  for (const lambda of [0, 0.05, 100]) {
    const { cumulative } = (await lasso(sample("integral", 100), { lambda, window: [0.1, 2] })).tables;
    expectClose(cumulative.at(-1).fitted, cumulative.at(-1).estimate, { rtol: 1e-8 });
  }
});

test("`align: paper` moves each cut one cell on", async () => {
  const cuts = async (align) =>
    (await lasso(sample("align", 100), { lambda: 0.1, window: [0, 2], align })).tables.segments
      .slice(1)
      .map(({ start }) => start);
  expectClose(
    await cuts("paper"),
    (await cuts("cell")).map((cut) => cut + 0.02),
  );
});

test("a constant hazard is fitted without a change, or with a warning that there may be none", async () => {
  const fits = await Promise.all(
    Array.from({ length: 20 }, (_, k) =>
      lasso(sample(`flat ${k}`, 100, { cuts: [], rates: [0.5] }), { resamples: 100 }),
    ),
  );
  const isTold = (result) => result.tables.penalty[0].changes === 0 || /no change at all/.test(told(result));
  expect(fits.filter(isTold).length).toBeGreaterThanOrEqual(17);
  expect(isTold(await lasso(sample("falling", 200), { covariates: ["w"] }))).toBe(false);
});

function regression(random, count, columns) {
  const rows = awkwardRows(random, count);
  const x = tabulateMatrix(count, columns, () => random.normal());
  const logLik = (beta, kept = [...rows.keys()]) =>
    sum(
      kept
        .filter((i) => rows[i].status)
        .map((i) => {
          const atRisk = kept.filter((k) => rows[k].entry < rows[i].time && rows[i].time <= rows[k].time);
          return dot(row(x, i), beta) - Math.log(sum(atRisk.map((k) => Math.exp(dot(row(x, k), beta)))));
        }),
    );
  const [time, entry] = ["time", "entry"].map((name) => Float64Array.from(rows, (own) => own[name]));
  return { outcome: { time, entry, status: Uint8Array.from(rows, ({ status }) => status) }, x, logLik };
}

test("the penalised Cox fit is optimal for the literal likelihood, with more columns than rows", () => {
  const { outcome, x, logLik } = regression(new Random(["wide"]), 25, 40);
  const model = new CoxLasso(outcome, x);
  const { beta, converged } = model.fit(0.1);
  expect(converged && beta.some((value) => value !== 0)).toBe(true);
  for (const [j, value] of beta.entries()) {
    const slope = (logLik(beta.with(j, value + 1e-5)) - logLik(beta.with(j, value - 1e-5))) / 2e-5 / 25;
    if (value === 0) expect(Math.abs(slope)).toBeLessThan(0.1 + 1e-6);
    else expectClose(slope, 0.1 * Math.sign(value), { atol: 1e-6 });
  }
  const [largest] = model.penalties();
  expect([1.001, 0.999].map((factor) => model.fit(factor * largest).beta.some((value) => value !== 0))).toEqual([
    false,
    true,
  ]);
});

test("a fold's term is the literal likelihood of all rows less that of the others, at their fit", () => {
  const { outcome, x, logLik } = regression(new Random(["folds"]), 40, 1);
  const folds = Int32Array.from({ length: 40 }, (_, i) => i % 10);
  const kept = [...folds.keys()].filter((i) => folds[i] !== 3);
  const grid = tabulate(801, (k) => (k - 400) / 500);
  const heights = grid.map((beta) => logLik([beta], kept) / kept.length - 0.01 * Math.abs(beta));
  const beta = [grid[heights.indexOf(Math.max(...heights))]];
  const [term] = foldLikelihoods.prepare({ outcome, standardized: x, penalties: Float64Array.of(0.01), folds })(
    undefined,
    3,
  );
  expectClose(term, logLik(beta) - logLik(beta, kept), { atol: 0.005 });
});

test("`coxPenalty: cv` keeps the real effects, and equals the fit at the penalty that it reports", async () => {
  const data = Object.fromEntries(
    Object.entries(dataset("sim_hazard_steps")).map(([name, values]) => [name, values.slice(0, 300)]),
  );
  const keys = { covariates: ["w1", "w2", "w3", "w4", "w5", "w6"], lambda: 0.2 };
  const { tables } = await lasso(data, { ...keys, coxPenalty: "cv" });
  expectClose(
    tables.coefficients.map(({ estimate }) => estimate),
    [0.25, 1, 0, 0, 0, 0],
    { atol: 0.25 },
  );
  expectClose(
    (await lasso(data, { ...keys, coxPenalty: tables.penalty[0].coxPenalty })).tables.coefficients,
    tables.coefficients,
    { atol: 1e-7 },
  );
});

test("an illness-death model written as stays, with `state`, equals `progression`", async () => {
  const { futime, death, ptime, pstat } = dataset("mgus2");
  const stays = futime.flatMap((time, id) => {
    const last = { id, time, status: death[id] ? "2" : "none" };
    if (!pstat[id] || (ptime[id] === time && death[id])) return [{ ...last, entry: 0, state: 0 }];
    return [
      { id, entry: 0, time: ptime[id], state: 0, status: "1" },
      ...(ptime[id] < time ? [{ ...last, entry: ptime[id], state: 1 }] : []),
    ];
  });
  const keys = { lambda: 0.0002, times: [12, 120] };
  const wide = await lasso(
    { time: futime, status: death, ptime, pstat },
    { ...keys, progression: { time: "ptime", status: "pstat" } },
  );
  const long = await lasso(stays, { ...keys, state: "state", outcome: { id: "id", censored: "none" } });
  expectClose(long.tables, { segments: wide.tables.segments, occupation: wide.tables.occupation });
  expectClose(sum(long.tables.occupation.map(({ estimate }) => estimate)), 2);
});

test("the matrix exponential holds where the closed form divides by 0", () => {
  const { values } = matrixExponential({ rows: 2, columns: 2, values: Float64Array.of(-7, 3, 0, -7) });
  expectClose(values, [Math.exp(-7), 3 * Math.exp(-7), 0, Math.exp(-7)], { atol: 0 });
});

test("a transition with one event gets its constant rate, and a misspelt one is refused", async () => {
  const data = sample("rare", 60).map((own, i) => ({
    ...own,
    ptime: i === 0 ? own.time / 2 : own.time,
    pstat: Number(i === 0),
  }));
  const progression = { time: "ptime", status: "pstat" };
  const result = await lasso(data, { progression, lambda: 0.1 });
  expectClose(result.tables.segments[0], { transition: "0>1", estimate: 1 / sum(data.map(({ ptime }) => ptime)) });
  expect(told(result)).toMatch(/Transition 0>1: There are fewer than two distinct event times/);
  await expect(lasso(data, { progression, lambda: { "0>3": 1 } })).rejects.toThrow(/no transition "0>3"/);
});
