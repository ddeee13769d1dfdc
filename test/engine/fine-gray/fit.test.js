import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bandDraws } from "../../../dist/engine/fine-gray/band.js";
import { fineGrayDesign } from "../../../dist/engine/fine-gray/design.js";
import { censoringComplete, fitFineGray, schoenfeldResiduals } from "../../../dist/engine/fine-gray/fit.js";
import { squaresBySubject, squaresBySums } from "../../../dist/engine/fine-gray/influence-squares.js";
import { pseudoLikelihood } from "../../../dist/engine/fine-gray/likelihood.js";
import { predict } from "../../../dist/engine/fine-gray/predict.js";
import { groupsEndingEarly } from "../../../dist/engine/fine-gray/risk-sets.js";
import { bandCritical, bandRange } from "../../../dist/engine/resampling/multiplier.js";
import { quadraticTest } from "../../../dist/math/cholesky.js";
import { weightedRowSum } from "../../../dist/math/matrix.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose } from "../../support/checks.js";
import { literalFineGray } from "./literal.js";

/** Simulated subjects with times of 0, `ticks` distinct times a unit, and groups that end at different times. */
function sample(seed, { n = 30, groups = 1, ticks = 3 } = {}) {
  const random = new Random([seed]);
  return Array.from({ length: n }, () => {
    const group = random.integer(groups);
    const time = Math.floor((ticks * 2 * random.exponential()) / (1 + group)) / ticks;
    return { time, status: [0, 1, 1, 2][random.integer(4)], group, x: [random.integer(2), 3 + random.normal()] };
  });
}

const matrixOf = (rows) => ({ rows: rows.length, columns: rows[0].length, values: Float64Array.from(rows.flat()) });
const outcomeOf = (subjects) => ({
  time: Float64Array.from(subjects, (s) => s.time),
  status: Uint8Array.from(subjects, (s) => s.status),
});

function fitOf(subjects, options) {
  const index = Int32Array.from(subjects, (s) => s.group);
  const censoringGroups = { index, count: Math.max(...index) + 1 };
  return fitFineGray(outcomeOf(subjects), matrixOf(subjects.map((s) => s.x)), { censoringGroups, ...options });
}

const expectNear = (actual, expected, tolerance = 1e-8) =>
  expectClose(actual, expected, { rtol: tolerance, atol: tolerance });

const TIME_TERMS = {
  "no time terms": [],
  "a binary column by time": [
    { column: 0, at: (times) => times },
    { column: 0, at: (times) => times.map((t) => Number(t > 0.5)) },
  ],
  "a continuous column by time": [{ column: 1, at: (times) => times.map(Math.log1p) }],
  "a time term and an external covariate": [
    { column: 0, at: (times) => times },
    { value: (x, t) => Math.sin(x[1] + t) },
  ],
  "an interpolated column beside a binary one": [
    { column: 0, at: (times) => times },
    { column: 1, at: (times) => times },
    { column: 1, at: (times) => times.map((t) => Number(t > 0.5)) },
  ],
};

describe.each(Object.entries(TIME_TERMS))("with %s", (name, terms) => {
  const isInterpolated = name.includes("interpolated");
  const timeTerms = terms.filter(({ at }) => at);
  const value = terms.at(-1)?.value;
  const external = value && {
    pathOf:
      ([source]) =>
      (times) =>
        matrixOf(Array.from(times, (t) => [value([0, source], t)])),
  };
  const settings = fc.record({
    seed: fc.nat(),
    groups: fc.integer({ min: 1, max: 3 }),
    ticks: fc.constantFrom(1, 3, 1000),
    variance: fc.constantFrom("sandwich", "full", "model"),
  });
  const forFits = (check) =>
    fc.assert(
      fc.property(settings, ({ seed, variance, ...shape }) => {
        const subjects = sample(seed, { ...shape, n: isInterpolated ? 80 : 30 });
        const fit = fitOf(subjects, {
          variance,
          timeTerms,
          mayInterpolate: true,
          external: external && { ...external, sources: matrixOf(subjects.map(({ x }) => [x[1]])) },
        });
        fc.pre(fit.converged && ![...fit.infinite, ...fit.aliased].includes(true));
        expect(fit.design.interpolated).toBe(isInterpolated ? 1 : undefined);
        check(fit, (beta = fit.estimate) => literalFineGray(subjects, terms, beta, variance), variance);
      }),
      { seed: 1, numRuns: isInterpolated ? 6 : 15 },
    );
  const profile = Float64Array.of(1, 2.5);

  test("the fit, its variance, residuals and score test are the literal ones", () => {
    forFits((fit, literalAt) => {
      const literal = literalAt();
      const zero = fit.estimate.map(() => 0);
      expectNear(literal.score, zero);
      expectNear(fit.covariance.values, literal.covariance.flat());
      expectNear(schoenfeldResiduals(fit).values, literal.residuals.flat());
      const atZero = literalAt(zero);
      const { statistic } = quadraticTest(atZero.score, matrixOf(atZero.scoreVariance));
      expectNear([fit.logLik, fit.nullLogLik, fit.scoreTest.statistic], [literal.logLik, atZero.logLik, statistic]);
    });
  });

  test("a profile's curve, its errors by either route, and a draw for its band are the literal ones", () => {
    forFits((fit, literalAt, variance) => {
      const literal = literalAt().predict([...profile]);
      const [prediction] = predict(fit, [{ x: profile, external: external?.pathOf([profile[1]]) }]);
      expectNear(
        [...prediction.hazard, ...prediction.se],
        [...literal.map((at) => at.hazard), ...literal.map((at) => at.se)],
      );
      expectNear(squaresBySums(fit, prediction.relativeRisk), squaresBySubject(fit, prediction.relativeRisk));
      if (variance === "model") return;
      const random = new Random(["draw"]);
      const multipliers = Array.from(fit.design.sets.rows, (row) => [row, random.normal()]);
      literal.forEach(({ influence, se }, k) => {
        const draw = bandDraws.prepare({ fit, predictions: [prediction], range: { start: k, end: k + 1 } });
        const process = multipliers.reduce((total, [row, multiplier]) => total + multiplier * influence[row], 0);
        expectNear(draw(new Random(["draw"])), [Math.abs(process) / se]);
      });
    });
  });
});

describe("identities", () => {
  const subjects = sample("identities", { n: 120, groups: 3 });
  const pooled = subjects.map((s) => ({ ...s, group: 0 }));
  const summary = (fit) => [...fit.estimate, ...fit.covariance.values];

  test("in one censoring group the full variance is the sandwich, and in several it is not", () => {
    expectNear(summary(fitOf(pooled, { variance: "full" })), summary(fitOf(pooled)), 1e-13);
    const ratio = fitOf(subjects, { variance: "full" }).covariance.values[0] / fitOf(subjects).covariance.values[0];
    expect(Math.abs(ratio - 1)).toBeGreaterThan(1e-6);
  });

  test("the subjects' scores add to 0", () => {
    const { scores } = fitOf(subjects).standardized;
    expectNear(weightedRowSum(scores, new Float64Array(scores.rows).fill(1)), [0, 0]);
  });

  test("doubling every row keeps the coefficients and halves their variance", () => {
    const { estimate, covariance } = fitOf(subjects);
    expectNear(summary(fitOf([...subjects, ...subjects])), [...estimate, ...covariance.values.map((v) => v / 2)]);
  });

  test.each([
    ["the order of the rows", new Random(["order"]).shuffle([...subjects])],
    ["a shift of a covariate", subjects.map((s) => ({ ...s, x: [s.x[0] + 1e9, s.x[1]] }))],
    ["an increasing change of time", subjects.map((s) => ({ ...s, time: Math.expm1(s.time) }))],
    ["a censoring group without rows", subjects.map((s) => ({ ...s, group: 2 * s.group }))],
  ])("%s changes nothing", (_, changed) => {
    expectNear(summary(fitOf(changed)), summary(fitOf(subjects)));
  });

  test("without censoring, competing subjects are at risk to the end", () => {
    const complete = pooled.filter((s) => s.status !== 0);
    const moved = censoringComplete(outcomeOf(complete), new Float64Array(complete.length).fill(1e3));
    expectNear(summary(fitFineGray(moved, matrixOf(complete.map((s) => s.x)))), summary(fitOf(complete)));
  });

  test("at one time alone, a band from the model is the interval", () => {
    const fit = fitOf(subjects, { variance: "model" });
    const range = bandRange(fit.design.sets.times, fit.design.sets.events, { from: 1, to: 1 });
    const draw = bandDraws.prepare({ fit, predictions: predict(fit, [{ x: Float64Array.of(1, 6) }]), range });
    const random = new Random(["band"]);
    const deviations = Array.from({ length: 20000 }, () => draw(random)[0]);
    expect(bandCritical(deviations, 0.95)).toBeCloseTo(1.96, 1);
  });
});

describe("degenerate data", () => {
  const subjects = sample("degenerate", { n: 80 });

  test("a level without events has an infinite coefficient, and only its own profile loses its errors", () => {
    const fit = fitOf(subjects.map((s) => (s.x[0] === 1 && s.status === 1 ? { ...s, status: 2 } : s)));
    expect(fit.infinite).toEqual([true, false]);
    const [other, empty] = predict(fit, [{ x: Float64Array.of(0, 3) }, { x: Float64Array.of(1, 3) }]);
    expect(other.se.every((se) => se > 0)).toBe(true);
    expect(empty.se.every(Number.isNaN)).toBe(true);
  });

  test("a time term that is constant is aliased with its column", () => {
    const fit = fitOf(subjects, { timeTerms: [{ column: 0, at: (times) => times.map(() => 2) }] });
    expect(fit.aliased).toEqual([false, false, true]);
    expectNear(fit.estimate.subarray(0, 2), fitOf(subjects).estimate);
    expect(fit.scoreTest.df).toBe(2);
  });

  test("a group ends early only if a failure ends it, with competing subjects, before the last event", () => {
    const group = (number, ...rows) => rows.map(([time, status]) => ({ time, status, group: number, x: [time % 2] }));
    const { design } = fitOf([
      ...group(0, [1, 2], [2, 1]),
      ...group(1, [1, 2], [2, 0]),
      ...group(2, [1, 0], [2, 1]),
      ...group(3, [1, 2], [3, 1]),
    ]);
    expect(groupsEndingEarly(design.sets)).toEqual([0]);
  });
});

test.each([0, 0.01, 0.5, 3])("interpolation keeps the likelihood at a time effect of %s, with an outlier", (effect) => {
  const subjects = sample(5, { n: 400, ticks: 1000 });
  subjects[0] = { ...subjects[0], time: 0.1, status: 0, x: [0, 15] };
  const [exact, interpolated] = [false, true].map((mayInterpolate) => {
    const timeTerms = [{ column: 1, at: (times) => times }];
    const design = fineGrayDesign(outcomeOf(subjects), matrixOf(subjects.map(({ x }) => x)), {
      timeTerms,
      mayInterpolate,
    });
    expect(design.sets.parts.length).toBe(mayInterpolate ? 1 : 400);
    const { logLik, score, information } = pseudoLikelihood(design)(Float64Array.of(0.3, -0.4, effect));
    return [logLik, ...score, ...information.values];
  });
  expectNear(interpolated, exact, 1e-10);
});
