import { analyze } from "../../dist/index.js";
import { competingRisks } from "../data.js";

// The same analysis on two threads and on one. No digit may differ.

const outcome = { time: "time", status: "event" };

function onThreads(name, rows, analysis, table) {
  const on = (threads) => async (data) =>
    (await analyze(data, analysis, { threads })).tables[table].map(({ se }) => se);
  return {
    name: `${name} on two threads`,
    data: (count, random) => competingRisks(count, random, 2),
    run: on(2),
    peers: [{ name: "one thread", rows, target: 1.8, run: on(1), rtol: 0, atol: 0 }],
  };
}

export default [
  onThreads(
    "1,000 resamples of `concordance`",
    20_000,
    { method: "concordance", outcome, markers: ["x1", "x2"], variance: "bootstrap", resamples: 1000 },
    "concordance",
  ),
  onThreads(
    "four chains of `bayes-cox`",
    2000,
    {
      method: "bayes-cox",
      outcome,
      covariates: ["x1", "x2"],
      baseline: "gamma-process",
      sensitivity: [1],
      iterations: 1000,
    },
    "coefficients",
  ),
];
