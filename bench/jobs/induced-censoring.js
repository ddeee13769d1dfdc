import { increasingRoot } from "../../dist/math/roots.js";
import {
  costStudy,
  durationStudy,
  literalLifetimeCost,
  literalProbitSweep,
  literalRestrictedCost,
  scoredRows,
} from "../../test/support/induced-censoring.js";
import { columnsOf } from "../../test/support/markers.js";

const outcome = { time: "time", status: "status" };
const lifetime = { method: "lifetime-cost", outcome, cost: "cost", resamples: 0 };
const rowsOf = (data) =>
  Array.from(data.time, (_, i) => Object.fromEntries(Object.keys(data).map((name) => [name, data[name][i]])));
const literal = (rows, run) => [{ name: "its literal formula", rows, target: 10, run: (data) => run(rowsOf(data)) }];

/** Censored rows get a cost too, which only the restricted mean reads. */
const costs = (rows, random) =>
  columnsOf(
    costStudy(random, rows, 0.8).map((row) => ({
      ...row,
      cost: row.cost ?? row.time,
      arm: random.integer(2),
      age: random.normal(),
    })),
  );

export default [
  {
    name: "`lifetime-cost`, 3 covariates, both estimators",
    data: costs,
    analysis: { ...lifetime, covariates: ["z", "arm", "age"], profiles: { one: { z: 0.5, arm: 1, age: 0 } } },
    values: ({ coefficients }) => coefficients.map(({ estimate }) => estimate),
    growth: [1000, 10_000],
  },
  {
    name: "`lifetime-cost`, one sample",
    data: costs,
    analysis: lifetime,
    values: (tables) => [tables.association[0].theta, tables.costs[0].estimate],
    peers: literal(1000, literalLifetimeCost),
  },
  {
    name: "`successive-durations`",
    data: (rows, random) => columnsOf(durationStudy(random, rows, 0.4)),
    analysis: {
      method: "successive-durations",
      outcome,
      first: { time: "firstTime", status: "relapse" },
      resamples: 0,
    },
    values: ({ association }) => [association[0].theta],
    peers: literal(500, (rows) => {
      const scored = scoredRows(rows);
      return [increasingRoot((theta) => literalProbitSweep(scored, theta).score, 0, 50, 1e-8)];
    }),
    growth: [10_000, 100_000],
  },
  {
    name: "`restricted-cost`",
    data: costs,
    analysis: { method: "restricted-cost", outcome, cost: "cost", horizon: 2 },
    values: ({ costs: [{ estimate, se }] }) => [estimate, se],
    peers: literal(10_000, (rows) =>
      literalRestrictedCost(rows.map((row) => (row.time >= 2 ? { ...row, time: 2, status: 1 } : row))),
    ),
    growth: [50_000, 500_000],
  },
];
