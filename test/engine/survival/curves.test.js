import { expect, test } from "vitest";
import { aalenJohansen, cumulativeIncidence } from "../../../dist/engine/survival/aalen-johansen.js";
import { curveAt } from "../../../dist/engine/survival/curve.js";
import { kaplanMeier, productLimit } from "../../../dist/engine/survival/product-limit.js";
import { atRiskAt, riskTable, riskTables } from "../../../dist/engine/survival/risk-table.js";
import { expectClose, forAll } from "../../support/checks.js";
import { atRisk, distinctTimes, ending, followUps, groupingOf, outcomeOf, total } from "../../support/follow-up.js";

test("risk tables count what the definition says, at and between the times, in empty groups too", () =>
  forAll([followUps()], (rows) => {
    riskTables(outcomeOf(rows), groupingOf(rows, "group", 3), 2).forEach((table, g) => {
      const own = rows.filter(({ group }) => group === g);
      const times = distinctTimes(own);
      const counts = (test) => times.map((time) => ending(own, time, test).length);
      expectClose(table, {
        times,
        atRisk: times.map((time) => atRisk(own, time).length),
        events: counts((status) => status > 0),
        censored: counts((status) => status === 0),
        byCause: [1, 2].map((cause) => counts((status) => status === cause)),
      });
      const grid = Array.from({ length: 22 }, (_, k) => k / 2);
      expect(grid.map((time) => atRiskAt(table, time))).toEqual(grid.map((time) => atRisk(own, time).length));
    });
  }));

test("a curve is known up to its last time, and for ever once it has reached 0", () => {
  const curveOf = (last) => kaplanMeier(riskTable({ time: Float64Array.of(1, 2), status: Uint8Array.of(1, last) }));
  expect(curveAt(curveOf(0), 0.5)).toEqual({ estimate: 1, se: 0 });
  expectClose(curveAt(curveOf(0), 2), { estimate: 0.5, se: Math.sqrt(1 / 8) });
  expect(curveAt(curveOf(0), 2.1).estimate).toBeNaN();
  expect(curveAt(curveOf(1), 2.1).estimate).toBe(0);
});

test("the causes' incidences and survival add to 1", () =>
  forAll([followUps()], (rows) => {
    const table = riskTable(outcomeOf(rows), 3);
    const incidences = [1, 2, 3].map((cause) => cumulativeIncidence(table, cause));
    const sums = productLimit(table).map((survival, k) => survival + total(incidences, (curve) => curve[k]));
    expectClose(
      sums,
      sums.map(() => 1),
    );
  }));

test("with one cause, F = 1 − S and the delta method gives Greenwood's variance", () =>
  forAll([followUps()], (rows) => {
    const table = riskTable(outcomeOf(rows.map((row) => ({ ...row, status: Math.sign(row.status) }))), 1);
    const survival = kaplanMeier(table);
    const incidence = aalenJohansen(table, 1, "delta");
    expect(incidence.estimate).toEqual(survival.estimate.map((value) => 1 - value));
    expectClose(
      incidence.variance,
      survival.variance.map((value, k) => (survival.estimate[k] === 0 ? 0 : value)),
    );
  }));

const tau = (d, y) => (d > 1 ? (y - d) / (y - 1) : 1);

const TERMS = {
  aalen({ y, d1, d2, before, after }, gain) {
    const g = after > 0 ? gain / after : 0;
    return (before / y) ** 2 * (d1 * tau(d1, y) * (1 - g) ** 2 + d2 * tau(d2, y) * g ** 2);
  },
  delta({ y, d1, d2, before }, gain) {
    const greenwood = y > d1 + d2 ? (d1 + d2) / (y * (y - d1 - d2)) : 0;
    return gain ** 2 * greenwood + (before ** 2 * d1 * (y - d1)) / y ** 3 - (2 * gain * before * d1) / y ** 2;
  },
};

test.each(Object.keys(TERMS))("the running %s variance equals its double sum", (method) =>
  forAll([followUps()], (rows) => {
    let [after, incidence] = [1, 0];
    const steps = distinctTimes(rows).map((time) => {
      const y = atRisk(rows, time).length;
      const d1 = ending(rows, time, (status) => status === 2).length;
      const d2 = ending(rows, time, (status) => status % 2 === 1).length;
      const before = after;
      after *= 1 - (d1 + d2) / y;
      incidence += (before * d1) / y;
      return { y, d1, d2, before, after, incidence };
    });
    expectClose(aalenJohansen(riskTable(outcomeOf(rows), 3), 2, method), {
      estimate: steps.map((step) => step.incidence),
      variance: steps.map((last, k) =>
        total(steps.slice(0, k + 1), (step) => TERMS[method](step, last.incidence - step.incidence)),
      ),
    });
  }),
);
