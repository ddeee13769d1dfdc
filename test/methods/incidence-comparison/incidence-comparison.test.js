import { expect, test } from "vitest";
import { analyze } from "../../../dist/index.js";
import { expectClose } from "../../support/checks.js";
import { dataset } from "../../support/data.js";

const crossing = dataset("sim_crossing_incidence");
const outcome = { time: "time", status: "status" };
const run = (keys, data = crossing) =>
  analyze(data, { method: "incidence-comparison", outcome, cause: 1, by: "group", to: 1.5, resamples: 199, ...keys });
const tablesOf = async (keys, data) => (await run(keys, data)).tables;
const changed = (change) =>
  Object.fromEntries(Object.entries(crossing).map(([name, values]) => [name, change(values, name)]));

test("areas add over adjoining windows", async () => {
  const [whole, early, late] = await Promise.all([{}, { to: 0.8 }, { from: 0.8 }].map((keys) => tablesOf(keys)));
  expectClose(whole.tests[0].estimate, early.tests[0].estimate + late.tests[0].estimate);
});

test("the order of the rows changes no digit, and the unit of time no p", async () => {
  const { tests } = await tablesOf({});
  expect(
    (
      await tablesOf(
        {},
        changed((values) => values.toReversed()),
      )
    ).tests,
  ).toEqual(tests);
  const scaled = await tablesOf({ to: 18 }, { ...crossing, time: crossing.time.map((time) => 12 * time) });
  expectClose(scaled.tests[0], { estimate: 12 * tests[0].estimate, p: tests[0].p });
});

test("two copies of one sample have no area, and p = 1", async () => {
  const copies = changed((values, name) =>
    name === "group" ? [...values.map(() => 1), ...values.map(() => 2)] : [...values, ...values],
  );
  for (const row of (await tablesOf({}, copies)).tests) expectClose(row, { estimate: 0, p: 1 });
});

test("without censoring, the time lost is a mean", async () => {
  const data = { time: [1, 2, 3, 6, 1, 2, 2, 7], status: [1, 2, 1, 1, 1, 1, 2, 2], group: [1, 1, 1, 1, 2, 2, 2, 2] };
  // The first group loses 4, 0, 2 and 0.
  expectClose((await tablesOf({ to: 5 }, data)).groups[0], { estimate: 1.5, se: Math.sqrt(2.75 / 4) });
});

test.each([
  [{ from: 2 }, /not before its end/],
  [{ by: "status" }, /makes 3.*Keep two with `where`/],
  [{ to: undefined, where: "group == 1 || status == 0" }, /has no event.*Give `to`/],
])("%j is refused", (keys, message) => expect(run(keys)).rejects.toThrow(message));

test.each([
  [{ to: undefined }, /depends on the data/],
  [{ to: 50, where: "status == 0 || time < 1" }, /extrapolation/],
  [{ to: 1e-6 }, /nothing can be tested/],
  [{ resamples: 10 }, /too few for a critical value/],
  [{ tests: "lyu" }, /not valid/],
  [{ where: "group == 1 || status != 1" }, /variance is 0/],
])("%j earns a warning", async (keys, message) => expect((await run(keys)).warnings.join()).toMatch(message));
