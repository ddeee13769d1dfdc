// The two models of Mack et al. (2026), with the scales of the second as 1.2 and 1.5: see docs/papers/.
import { analyze } from "../../dist/index.js";
import { meanWithError, printTable, replicate } from "../support/simulation.js";

const DATA_SETS = 1000;
const TESTS = ["abc", "ks", "cvm", "pepe", "lyu"];

const exponential = (share) => (random, group) => {
  const time = random.exponential() / (group + 1);
  return { time, isFirst: random.uniform() < (group === 0 ? Math.exp(-time) : share) };
};

const weibull = (laws) => (random, group) => {
  const [shape, scale] = laws[group] ?? laws[0];
  return { time: scale * random.exponential() ** (1 / shape), isFirst: random.uniform() < 0.6 };
};

const DESIGNS = [
  ["1, null", 50, exponential(0.5)],
  ["2, null", 50, weibull([[3, 1.2]])],
  ["2, null", 200, weibull([[3, 1.2]])],
  ["1, ordered", 100, exponential(0.325)],
  [
    "2, crossing",
    50,
    weibull([
      [3.8, 1.2],
      [1.5, 1.5],
    ]),
  ],
];

function sample(random, size, draw) {
  return Array.from({ length: 2 * size }, (_, i) => {
    const group = i % 2;
    const { time, isFirst } = draw(random, group);
    const end = group === 0 ? 3 * random.exponential() : 2.5 * random.uniform();
    return { group, time: Math.min(time, end), status: time > end ? 0 : 2 - Number(isFirst) };
  });
}

export default async function study() {
  const outcome = { time: "time", status: "status" };
  const analysis = { method: "incidence-comparison", outcome, cause: 1, by: "group", to: 1.5, tests: TESTS };
  const lines = [];
  for (const [name, size, draw] of DESIGNS) {
    const results = await replicate(`${name} ${size}`, DATA_SETS, async (random, seed) => {
      const keys = { ...analysis, multipliers: "rademacher", resamples: 199, seed };
      return (await analyze(sample(random, size, draw), keys, { threads: 1 })).tables.tests;
    });
    const rates = TESTS.map((_, k) => meanWithError(results.map((tests) => tests[k].p !== null && tests[k].p <= 0.05)));
    lines.push([name, `${size} + ${size}`, ...rates]);
  }
  printTable([`model, ${DATA_SETS} data sets`, "subjects", ...TESTS], lines);
}
