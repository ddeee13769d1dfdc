import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { fitCox } from "../../../dist/engine/classic/cox/fit.js";
import { baselineAt, coxModel, predictHazard } from "../../../dist/engine/classic/cox/predict.js";
import {
  proportionalityTests,
  smoothCoefficients,
  timeTrend,
} from "../../../dist/engine/classic/cox/proportionality.js";
import { robustCovariance } from "../../../dist/engine/classic/cox/residuals.js";
import { linearPredictor } from "../../../dist/engine/regression/standardize.js";
import { cholesky, inverse, quadraticTest } from "../../../dist/math/cholesky.js";
import { quadraticForm, sandwich, tabulateMatrix, zeros } from "../../../dist/math/matrix.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";
import { atRisk, distinctTimes, ending, followUps, groupingOf, outcomeOf, total } from "../../support/follow-up.js";

const TOLERANCE = { rtol: 1e-7, atol: 1e-8 };
const COLUMNS = [0, 1];
const isEvent = (status) => status === 1;
const matrixOf = (rows) => tabulateMatrix(rows.length, rows[0].x.length, (i, j) => rows[i].x[j]);
const fitRows = (rows, ties) =>
  fitCox(outcomeOf(rows), matrixOf(rows), { ties, strata: groupingOf(rows, "stratum", 2) });

/** Each event's own denominator, with the weight that every row has in it. */
function denominators(rows, beta, ties) {
  const risk = (row) => Math.exp(total(row.x, (value, j) => value * beta[j]));
  return [0, 1].flatMap((stratum) => {
    const own = rows.filter((row) => row.stratum === stratum);
    return distinctTimes(own).flatMap((time) => {
      const tied = ending(own, time, isEvent);
      const exposed = atRisk(own, time);
      return tied.map((failing, k) => {
        const gone = ties === "efron" ? k / tied.length : 0;
        const weight = (row) => (exposed.includes(row) ? risk(row) * (tied.includes(row) ? 1 - gone : 1) : 0);
        const sum = total(exposed, weight);
        const mean = COLUMNS.map((j) => total(exposed, (row) => weight(row) * row.x[j]) / sum);
        const spread = (j, m) =>
          total(exposed, (row) => weight(row) * (row.x[j] - mean[j]) * (row.x[m] - mean[m])) / sum;
        return { stratum, time, failing, tied, weight, sum, mean, spread };
      });
    });
  });
}

/** A property of the fits that have finite coefficients. */
function forFiniteFits(ties, check) {
  const predicate = (rows) => {
    const fit = fitRows(rows, ties);
    fc.pre(fit.converged && !fit.aliased.includes(true) && !fit.infinite.includes(true));
    check(rows, fit, denominators(rows, fit.estimate, ties));
  };
  return forAll([followUps({ minLength: 20 })], predicate, 40);
}

describe.each(["efron", "breslow"])("with %s ties", (ties) => {
  test("the likelihood, its maximum and the information equal their definitions", () =>
    forFiniteFits(ties, (_, fit, events) => {
      const score = COLUMNS.map((j) => total(events, ({ failing, mean }) => failing.x[j] - mean[j]));
      const information = tabulateMatrix(2, 2, (j, m) => total(events, ({ spread }) => spread(j, m)));
      const logLik = total(
        events,
        ({ failing, sum }) => total(failing.x, (x, j) => x * fit.estimate[j]) - Math.log(sum),
      );
      expectClose(score, [0, 0], TOLERANCE);
      expectClose(fit, { logLik, covariance: inverse(cholesky(information)) }, TOLERANCE);
    }));

  test("the robust variance is the sandwich of the clusters' score residuals", () =>
    forFiniteFits(ties, (rows, fit, events) => {
      const residual = (row, j) =>
        total(
          events,
          ({ tied, weight, sum, mean }) =>
            (row.x[j] - mean[j]) * (tied.includes(row) / tied.length - weight(row) / sum),
        );
      const totals = [0, 1, 2].map((g) =>
        COLUMNS.map((j) => total(rows, (row) => (row.group === g ? residual(row, j) : 0))),
      );
      const meat = tabulateMatrix(2, 2, (j, m) => total(totals, (sums) => sums[j] * sums[m]));
      expectClose(robustCovariance(fit, groupingOf(rows, "group", 3)), sandwich(fit.covariance, meat), TOLERANCE);
    }));

  test("a profile's cumulative hazard, its variance and its risk equal their sums", () =>
    forFiniteFits(ties, (_, fit, events) => {
      const x = Float64Array.of(1, 0.5);
      const risk = Math.exp(fit.estimate[0] + 0.5 * fit.estimate[1]);
      const curve = predictHazard(fit, x, 1);
      curve.times.forEach((time, k) => {
        const passed = events.filter((event) => event.stratum === 1 && event.time <= time);
        const q = x.map((value, j) => total(passed, ({ mean, sum }) => (value - mean[j]) / sum));
        const hazard = risk * total(passed, ({ sum }) => 1 / sum);
        const variance = risk ** 2 * (total(passed, ({ sum }) => sum ** -2) + quadraticForm(fit.covariance, q));
        const model = coxModel(fit);
        const offered = baselineAt(model, time, 1) * Math.exp(linearPredictor(model, matrixOf([{ x }]))[0]);
        expectClose([curve.estimate[k], curve.variance[k], offered], [hazard, variance, hazard], TOLERANCE);
      });
    }));

  test("the test of proportionality is the score test for adding x·g(t)", () =>
    forFiniteFits(ties, (rows, fit, events) => {
      const g = (time) =>
        1 -
        distinctTimes(rows).reduce(
          (s, u) => (u < time ? s * (1 - ending(rows, u, isEvent).length / atRisk(rows, u).length) : s),
          1,
        );
      const clock = events.map(({ time }) => [1, 1, g(time), g(time)]);
      const score = Float64Array.from([0, 1, 2, 3], (j) =>
        total(events, ({ failing, mean }, e) => clock[e][j] * (failing.x[j % 2] - mean[j % 2])),
      );
      const information = tabulateMatrix(4, 4, (j, m) =>
        total(events, ({ spread }, e) => clock[e][j] * clock[e][m] * spread(j % 2, m % 2)),
      );
      const { statistic, df } = quadraticTest(score, information, 1e-6);
      fc.pre(df === 4);
      const [global] = proportionalityTests(fit, timeTrend(fit, outcomeOf(rows)), [COLUMNS]);
      expectClose(global, { statistic, df: 2 }, TOLERANCE);
    }));

  test("splitting rows in two, or reversing their order, changes no estimate", () =>
    forFiniteFits(ties, (rows, { estimate, covariance, logLik }) => {
      const split = rows.flatMap((row, i) => {
        const entry = row.entry ?? -1;
        const cut = i % 2 ? (entry + row.time) / 2 : Math.max(row.time - 1, entry + 0.5);
        return [
          { ...row, entry, time: cut, status: 0 },
          { ...row, entry: cut },
        ];
      });
      expectClose(fitRows(split.reverse(), ties), { estimate, covariance, logLik }, TOLERANCE);
    }));
});

test("a huge risk that enters late, or a tiny one that leaves early, does not swamp the other risk sets", () => {
  const random = new Random(["drift"]);
  // Each period's covariate is 20 above the last's. Within a period that shift cancels.
  const rows = (shift) =>
    Array.from({ length: 90 }, (_, i) => ({ ...base[i], x: [base[i].x + shift * (i % 3)], stratum: 0 }));
  const base = Array.from({ length: 90 }, (_, i) => {
    const x = random.normal();
    return { entry: 100 * (i % 3), time: 100 * (i % 3) + random.exponential() / Math.exp(x / 2), status: 1, x };
  });
  const { estimate, covariance } = fitRows(rows(0));
  expectClose(fitRows(rows(20)), { estimate, covariance, converged: true }, TOLERANCE);
});

test("without covariates, the baseline under Breslow's rule is the Nelson-Aalen estimate", () => {
  const outcome = { time: Float64Array.of(2, 1, 2, 3), status: Uint8Array.of(1, 1, 1, 0) };
  expectClose(coxModel(fitCox(outcome, zeros(4, 0), { ties: "breslow" })).baseline, [1 / 4, 1 / 4 + 2 / 3]);
  expectClose(coxModel(fitCox(outcome, zeros(4, 0))).baseline, [1 / 4, 1 / 4 + 1 / 3 + 1 / 2]);
});

test("the smoothed residuals follow a coefficient that changes with time", () => {
  const random = new Random(["changing"]);
  // The hazard is 1 for x = 0 and 0.5 + t for x = 10.
  const rows = Array.from({ length: 20_000 }, (_, i) => {
    const e = random.exponential();
    const time = i % 2 ? Math.sqrt(0.25 + 2 * e) - 0.5 : e;
    return { time: Math.min(time, 1), status: Number(time < 1), x: [10 * (i % 2)], stratum: 0 };
  });
  const fit = fitRows(rows);
  const at = [1000, 6000, 11_000];
  const { estimate, se } = smoothCoefficients(fit, timeTrend(fit, outcomeOf(rows)), at);
  at.forEach((set, t) => {
    const truth = Math.log(0.5 + fit.likelihood.sets.times[set]) / 10;
    expect(Math.abs(estimate.values[t] - truth)).toBeLessThan(3 * se.values[t]);
    expect(se.values[t]).toBeLessThan(0.005);
  });
});
