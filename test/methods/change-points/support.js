import fc from "fast-check";
import { analyze } from "../../../dist/index.js";
import { sum } from "../../../dist/math/arrays.js";
import { Random } from "../../../dist/math/random.js";
import { stepHazardTimes } from "../../support/hazards.js";

export const seeds = fc.nat().map((seed) => new Random([seed]));

export function fit(data, method, keys = {}) {
  const entry = (Array.isArray(data) ? data[0] : data).entry === undefined ? {} : { entry: "entry" };
  return analyze(
    data,
    { method, ...keys, outcome: { time: "time", status: "status", ...entry, ...keys.outcome } },
    { threads: 1 },
  );
}

/** Rows with tied times, censoring and delayed entry. */
export function awkwardRows(random, count) {
  return Array.from({ length: count }, () => {
    const time = 1 + random.integer(2 * count);
    return {
      entry: random.uniform() < 0.3 ? random.integer(time) : 0,
      time,
      status: Number(random.uniform() < 0.8),
      w: random.normal(),
    };
  });
}

export function sample(name, count, hazard = { cuts: [0.5], rates: [2, 0.5] }) {
  const random = new Random([name]);
  const { time, status } = stepHazardTimes(random, count, hazard, () => 4 * random.uniform());
  return Array.from(time, (own, i) => ({ time: own, status: status[i], w: random.normal() }));
}

export const exposureOf = (rows, from, to) =>
  sum(rows.map(({ entry = 0, time }) => Math.max(Math.min(time, to) - Math.max(entry, from), 0)));
export const eventsOf = (rows, from, to) =>
  rows.filter(({ time, status }) => status && time > from && time <= to).length;
export const eventTimesOf = (rows) =>
  [...new Set(rows.filter(({ status }) => status).map(({ time }) => time))].sort((a, b) => a - b);

/** Every ascending choice of `count` of the items. */
export function subsets(items, count) {
  if (count === 0) return [[]];
  return items.flatMap((item, k) => subsets(items.slice(k + 1), count - 1).map((rest) => [item, ...rest]));
}

export const told = ({ warnings }) => warnings.join("\n");
