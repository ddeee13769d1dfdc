import fc from "fast-check";
import { expect, test } from "vitest";
import { fitCox, scoreTest } from "../../../dist/engine/classic/cox/fit.js";
import { grayTests } from "../../../dist/engine/classic/gray.js";
import { logRank } from "../../../dist/engine/classic/log-rank.js";
import { tabulateMatrix } from "../../../dist/math/matrix.js";
import { expectClose, forAll } from "../../support/checks.js";
import { atRisk, distinctTimes, ending, followUps, groupingOf, outcomeOf, total } from "../../support/follow-up.js";

const GROUPS = [0, 1, 2];
const isEvent = (status) => status === 1;
const inGroup = (rows, g) => rows.filter(({ group }) => group === g);
const strataOf = (rows) => [0, 1].map((s) => rows.filter(({ stratum }) => stratum === s));
const tau = (d, y) => (d > 1 ? (y - d) / (y - 1) : 1);

test("weighted, stratified log-rank sums equal their definition", () =>
  forAll([followUps(), fc.constantFrom(0, 0.5, 1), fc.constantFrom(0, 2)], (rows, rho, gamma) => {
    const steps = strataOf(rows).flatMap((own) => {
      let survival = 1;
      return distinctTimes(own).map((time) => {
        const [exposed, failing] = [atRisk(own, time), ending(own, time, isEvent)];
        const weight = survival ** rho * (1 - survival) ** gamma;
        survival *= 1 - failing.length / exposed.length;
        const share = GROUPS.map((g) => inGroup(exposed, g).length / exposed.length);
        return { weight, failing, share, d: failing.length, y: exposed.length };
      });
    });
    const covariance = (g, h) =>
      total(steps, ({ weight, d, y, share }) => weight ** 2 * d * tau(d, y) * share[g] * (Number(g === h) - share[h]));
    const strata = groupingOf(rows, "stratum", 2);
    expectClose(logRank(outcomeOf(rows), groupingOf(rows, "group", 3), { strata, rho, gamma }), {
      observed: GROUPS.map((g) => total(steps, ({ weight, failing }) => weight * inGroup(failing, g).length)),
      expected: GROUPS.map((g) => total(steps, ({ weight, d, share }) => weight * d * share[g])),
      variance: tabulateMatrix(3, 3, covariance),
    });
  }));

test("without tied times, the score test of a Cox model for the groups is the log-rank test", () =>
  forAll([followUps({ minLength: 8 })], (tied) => {
    const rows = tied.map((row, i) => ({ ...row, time: row.time + i / 64 }));
    const strata = groupingOf(rows, "stratum", 2);
    const x = tabulateMatrix(rows.length, 2, (i, j) => Number(rows[i].group === j + 1));
    const { statistic, df } = logRank(outcomeOf(rows), groupingOf(rows, "group", 3), { strata });
    expectClose(scoreTest(fitCox(outcomeOf(rows), x, { ties: "breslow", strata })), { statistic, df });
  }));

test("a group of one beside two large ones keeps its degree of freedom, and gains none by rounding", () => {
  const rows = Array.from({ length: 50_000 }, (_, i) => ({ time: i, status: 1, group: i === 1 ? 2 : i % 2 }));
  expect(logRank(outcomeOf(rows), groupingOf(rows, "group", 3)).df).toBe(2);
});

/** One stratum's score and variance, as Gray (1988) writes them. */
function literalGray(rows) {
  const state = GROUPS.map(() => ({ s: 1, f: 0 }));
  let pooled = 0;
  const steps = distinctTimes(rows).map((time) => {
    const groups = GROUPS.map((g) => {
      const own = inGroup(rows, g);
      const [y, d1, d2] = [atRisk(own, time), ending(own, time, isEvent), ending(own, time, (s) => s > 1)].map(
        ({ length }) => length,
      );
      const { s, f } = state[g];
      if (y > 0) state[g] = { s: s * (1 - (d1 + d2) / y), f: f + (s * d1) / y };
      return { y, d1, d2, before: s, after: state[g].s, h: y && y / s, r: y && (y / s) * (1 - f) };
    });
    const [d, h, r] = ["d1", "h", "r"].map((name) => total(groups, (group) => group[name]));
    const hazard = d / (h * (1 - pooled));
    pooled += d / h;
    return { groups, d, h, r, hazard, pooled, a: (i, k) => groups[i].h * (Number(i === k) - groups[k].h / h) };
  });
  const variance = (i, j) =>
    total(steps, ({ groups, d, h, a, pooled }, u) =>
      total(groups, ({ y, d2, before, after }, k) => {
        if (y === 0) return 0;
        const c = (m) => total(steps.slice(u + 1), (later) => later.d && later.a(m, k) && later.a(m, k) * later.hazard);
        const ratio = after > 0 ? (1 - pooled) / after : 0;
        const effect = (m) => a(m, k) + (1 - ratio) * c(m);
        const w1 = (tau(d, h * before) * before * d) / (h * y);
        return effect(i) * effect(j) * w1 + (ratio ** 2 * c(i) * c(j) * tau(d2, y) * before ** 2 * d2) / y ** 2;
      }),
    );
  const score = (k) => total(steps, ({ groups, d, r }) => groups[k].d1 - (d * groups[k].r) / r);
  return [score(0), score(1), variance(0, 0), variance(0, 1), variance(1, 1)];
}

test("Gray's test in two passes equals its triple sum", () =>
  forAll(
    [followUps({ entry: fc.constant(false), minLength: 20 })],
    (rows) => {
      const [first, second] = strataOf(rows).map(literalGray);
      const [z1, z2, v11, v12, v22] = first.map((value, k) => value + second[k]);
      const determinant = v11 * v22 - v12 ** 2;
      fc.pre(v11 > 0 && determinant > 1e-6);
      const [test] = grayTests(outcomeOf(rows), groupingOf(rows, "group", 3), [1], groupingOf(rows, "stratum", 2));
      expectClose(test, { statistic: (z1 ** 2 * v22 - 2 * z1 * z2 * v12 + z2 ** 2 * v11) / determinant, df: 2 });
    },
    50,
  ));
