import { describe, expect, test } from "vitest";
import { analyze } from "../../../dist/index.js";
import { expectClose, forAll } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { atRisk, followUps } from "../../support/follow-up.js";

const Z = 1.959963984540054;
const outcome = { time: "time", status: "status" };
const km = (data, keys) => analyze(data, { method: "kaplan-meier", outcome, ...keys });
const incidence = (data, keys) => analyze(data, { method: "cumulative-incidence", outcome, ...keys });

// In order: 1, 2, 2+, 2 (cause 2), 4, 5+. So Y = 6, 5, 2, 1 and S = 5/6, 1/2, 1/4, 1/4.
const six = { time: [4, 2, null, 1, 2, 5, 2], status: [1, 0, 1, 1, 2, 0, 1], arm: ["b", "a", "a", "a", "b", "b", "a"] };

describe("kaplan-meier", () => {
  test("six rows, in closed form", async () => {
    const { tables, warnings } = await km(six, { times: [0, 3, 6], horizon: 5 });
    const greenwood = 1 / 30 + 2 / 15;
    const power = Math.exp((Z * Math.sqrt(greenwood)) / Math.LN2);
    expect(tables.fit).toEqual([{ n: 6, dropped: 1, events: 4 }]);
    expectClose(tables.curve, [
      { time: 1, atRisk: 6, events: 1, censored: 0, estimate: 5 / 6, cumulativeHazard: 1 / 6 },
      { time: 2, atRisk: 5, events: 2, censored: 1, estimate: 1 / 2, cumulativeHazard: 1 / 6 + 2 / 5 },
      { time: 4, atRisk: 2, events: 1, censored: 0, estimate: 1 / 4 },
      { time: 5, atRisk: 1, events: 0, censored: 1, estimate: 1 / 4 },
    ]);
    expectClose(tables.estimates, [
      { atRisk: 6, estimate: 1, se: 0, lower: 1, upper: 1 },
      { atRisk: 2, estimate: 0.5, se: Math.sqrt(greenwood) / 2, lower: 0.5 ** power, upper: 0.5 ** (1 / power) },
      { atRisk: 0, estimate: null, se: null, lower: null, upper: null },
    ]);
    // S is exactly 1/2 from 2 to the next event, and exactly 1/4 from 4 with no event to follow.
    expect(tables.quantiles.map(({ estimate }) => estimate)).toEqual([2, 3, null]);
    const areas = [5 / 6 + 5 / 4, 5 / 4, 1 / 4];
    const variance = areas[0] ** 2 / 30 + (areas[1] ** 2 * 2) / 15 + areas[2] ** 2 / 2;
    expectClose(tables.restrictedMean, [{ estimate: 1 + areas[0], se: Math.sqrt(variance) }]);
    expect(tables.groups).toEqual([{ group: "all", n: 6, events: 4, censored: 2, followUp: 5 }]);
    expect(warnings).toEqual(["Follow-up of the sample ends at time 5, so there is no estimate at 6."]);
  });

  test("plain limits are cut at 1", async () => {
    const { tables } = await km(six, { times: [1], interval: "plain", level: 0.95 });
    expectClose(tables.estimates, [{ lower: (5 / 6) * (1 - Z / Math.sqrt(30)), upper: 1 }]);
  });

  test("without censoring, restricted means are sample means, contrasted second against first", async () => {
    const data = { time: [1, 3, 2, 6, 10], status: [1, 1, 1, 1, 1], arm: [1, 1, 2, 2, 2] };
    const { tables } = await km(data, { by: "arm", horizon: 7 });
    const [first, second] = [2 / 4, 14 / 9];
    const logSe = Math.sqrt(first / 4 + second / 25);
    expectClose(tables.restrictedMean, [
      { estimate: 2, se: Math.sqrt(first) },
      { estimate: 5, se: Math.sqrt(second) },
    ]);
    expectClose(tables.contrasts, [
      { measure: "difference", estimate: 3, se: Math.sqrt(first + second) },
      { measure: "ratio", estimate: 2.5, lower: 2.5 * Math.exp(-Z * logSe), statistic: Math.log(2.5) / logSe },
    ]);
  });

  test("a horizon beyond a group's follow-up gives no mean, and says so", async () => {
    const { tables, warnings } = await km(six, { by: "arm", horizon: 4, times: [1] });
    expect(tables.restrictedMean[0].estimate).toBeNull();
    expect(tables.contrasts[0].estimate).toBeNull();
    expect(warnings.join()).toMatch(/group a ends at time 2, so it has no restricted mean/);
  });

  test("the numbers beneath the figure are those of the definition, with delayed entry too", () =>
    forAll(
      [followUps({ minLength: 3 })],
      async (rows) => {
        const data = rows.map(({ x, ...row }) => row);
        const keys = { by: "group", outcome: { ...outcome, entry: "entry" in rows[0] ? "entry" : undefined } };
        const { tables } = await km(data, keys);
        const expected = tables.numbersAtRisk.map(({ group, time }) => {
          const own = rows.filter((row) => String(row.group) === group);
          const ended = own.filter((row) => row.time <= time);
          const events = ended.filter(({ status }) => status > 0).length;
          return { group, time, atRisk: atRisk(own, time).length, events, censored: ended.length - events };
        });
        expect(expected.length).toBeGreaterThan(0);
        expect(tables.numbersAtRisk).toEqual(expected);
        expect((await incidence(data, keys)).tables.numbersAtRisk).toEqual(expected);
      },
      40,
    ));

  test("a subject's follow-up counts once, however it is split into rows", async () => {
    const heart = dataset("heart");
    const last = heart.id.flatMap((id, i) => (heart.id[i + 1] === id ? [] : [i]));
    const whole = last.map((i) => ({ time: heart.stop[i], status: heart.event[i], surgery: heart.surgery[i] }));
    const keys = { by: "surgery", times: [100, 500], horizon: 1000 };
    const split = await km(heart, { ...keys, outcome: { entry: "start", time: "stop", status: "event", id: "id" } });
    const { fit, numbersAtRisk, ...tables } = (await km(whole, keys)).tables;
    expect(split.tables).toMatchObject(tables);
    expect(split.warnings).toEqual([]);
  });

  test("warns when a risk set runs out before others enter, when rows are dependent, and when causes compete", async () => {
    const data = { entry: [0, 2, 2], time: [1, 3, 4], status: [1, 2, 0], id: [1, 1, 2] };
    const { warnings } = await km(data, { cause: 1, outcome: { ...outcome, entry: "entry", id: "id" } });
    expect(warnings.join()).toMatch(/at risk just after time 1, although others enter later/);
    expect(warnings.join()).toMatch(/again after an event/);
    expect(warnings.join()).toMatch(/overstates the probability/);
  });

  test("long curves are thinned, and values at chosen times stay exact", async () => {
    const time = Array.from({ length: 5000 }, (_, i) => i + 1);
    const data = { time, status: time.map(() => 1) };
    const { tables } = await km(data, { times: [1234.5] });
    expect(tables.curve).toHaveLength(1000);
    expectClose(
      [tables.curve[0].time, tables.curve[999].time, tables.estimates[0].estimate],
      [1, 5000, 1 - 1234 / 5000],
    );
    expect((await km(data, { curves: "full" })).tables.curve).toHaveLength(5000);
    await expect(km(data, { by: "time", where: "time <= 500" })).rejects.toThrow(/makes 500 groups/);
  });
});

describe("cumulative-incidence", () => {
  test("six rows, in closed form", async () => {
    const { tables } = await incidence(six, { times: [2, 4] });
    // At time 2 the gain since time 1 is 1/6, which is 1/5 of those event-free after time 1.
    const se = Math.sqrt((1 / 6) ** 2 * (4 / 5) ** 2 + (1 / 6) ** 2);
    expectClose(tables.estimates, [
      { cause: "1", atRisk: 5, estimate: 1 / 3, se, lower: (1 / 3) ** Math.exp((3 * Z * se) / Math.log(3)) },
      { cause: "1", atRisk: 2, estimate: 7 / 12 },
      { cause: "2", estimate: 1 / 6 },
      { cause: "2", estimate: 1 / 6 },
    ]);
    expectClose(tables.groups, [
      { n: 6, events: 3 },
      { n: 6, events: 1 },
    ]);
  });

  test("showing one cause leaves the others competing", async () => {
    const [all, one] = await Promise.all([{}, { cause: 2 }].map((keys) => incidence(six, { by: "arm", ...keys })));
    for (const name of ["curve", "estimates", "tests"]) {
      expect(one.tables[name]).toEqual(all.tables[name].filter(({ cause }) => cause === "2"));
    }
  });

  test("Gray's test is left out with delayed entry", async () => {
    const data = { ...six, entry: six.time.map(() => 0.5) };
    const { tables, warnings } = await incidence(data, { by: "arm", outcome: { ...outcome, entry: "entry" } });
    expect(tables.tests).toBeUndefined();
    expect(warnings.join()).toMatch(/not defined with delayed entry/);
  });

  test("strata without groups are refused", () =>
    expect(incidence(six, { strata: "arm" })).rejects.toThrow(/Give `by`, or remove it/));
});

describe("log-rank", () => {
  const logRank = (data, keys) => analyze(data, { method: "log-rank", outcome, by: "arm", ...keys });

  test("six rows, in closed form", async () => {
    // Arm a has 3 of 6 at risk at time 1, and 2 of 5 at the two events of time 2.
    const expected = 1 / 2 + 4 / 5;
    const variance = 1 / 4 + 2 * (2 / 5) * (3 / 5) * (3 / 4);
    const { tables } = await logRank(six);
    expectClose(tables.groups, [
      { n: 3, observed: 2, expected },
      { n: 3, observed: 2, expected: 4 - expected },
    ]);
    expectClose(tables.tests, [{ statistic: (2 - expected) ** 2 / variance, df: 1 }]);
  });

  test("a group that is never at risk at an event costs a degree of freedom", async () => {
    const data = { time: [...six.time, 0.5], status: [...six.status, 0], arm: [...six.arm, "c"] };
    const { tables, warnings } = await logRank(data);
    expect(tables.tests).toEqual((await logRank(six)).tables.tests);
    expect(warnings.join()).toMatch(/1 df in place of 2/);
  });

  test("one group has no test", async () => {
    const { tables, warnings } = await logRank(six, { where: "arm == 'a'" });
    expectClose(tables.tests, [{ statistic: null, df: 0, p: null }]);
    expect(warnings.join()).toMatch(/needs two groups/);
  });

  test("a tiny p-value is not 0", async () => {
    const time = Array.from({ length: 200 }, (_, i) => i);
    const [{ p }] = (await logRank({ time, status: time.map(() => 1), arm: time.map((i) => i < 100) })).tables.tests;
    expect(p).toBeGreaterThan(0);
    expect(p).toBeLessThan(1e-40);
  });
});
