import { analyze } from "../../dist/index.js";
import { tabulate } from "../../dist/math/arrays.js";
import { mean, standardDeviation } from "../../dist/math/summary.js";
import { meanWithError, printTable, replicate } from "../support/simulation.js";

const outcome = { time: "time", status: "status" };
const run = async (data, analysis, models) =>
  (await analyze(data, { outcome, ...analysis }, { threads: 1, models })).tables;

function firstOf(n, timesOf) {
  const status = new Float64Array(n);
  const time = tabulate(n, (i) => {
    const times = timesOf(i);
    status[i] = times.indexOf(Math.min(...times));
    return times[status[i]];
  });
  return { time, status };
}

function correlatedMarkers(random, n, count) {
  const z = [];
  for (let j = 0; j < count; j++)
    z.push(tabulate(n, (i) => (j === 0 ? random.normal() : 0.5 * z[j - 1][i] + Math.sqrt(0.75) * random.normal())));
  return z;
}

/** The markers as columns; if `wild`, with a tenth of the values replaced by Cauchy ones. */
function asSeen(random, z, wild) {
  const seen = z.map((values) =>
    wild ? values.map((value) => (random.uniform() < 0.1 ? Math.tan(Math.PI * random.uniform()) : value)) : values,
  );
  return Object.fromEntries(seen.map((values, j) => [`g${j + 1}`, values]));
}

/** Qu (2022), section 2.5, scenario 1. */
function scenario(random, n, count, wild) {
  const z = correlatedMarkers(random, n, count);
  const latent = (i, effects) =>
    Math.exp(effects.reduce((sum, effect, j) => sum + effect * z[j][i], 0.2 * Math.log(1 / random.uniform() - 1)));
  const followUp = firstOf(n, (i) => [
    4.6 * random.uniform(),
    latent(i, [1, 0.9, 0.8, 0.5]),
    latent(i, [0.5, 0.3, 0.2, 0.1]),
  ]);
  return { ...followUp, ...asSeen(random, z, wild) };
}

/** Scenario 3, in which low and middle values bring on different causes. Censoring is uniform between two times, and takes 39%. */
const opposed = (from, to) => (random, n, count, wild) => {
  const z = correlatedMarkers(random, n, count);
  const odds = (i, factors) =>
    z.slice(0, 4).reduce((product, values) => product * factors[(values[i] >= -0.5) + (values[i] > 0.5)], 1);
  const followUp = firstOf(n, (i) => {
    const [first, second] = [odds(i, [0.9, 0.1, 0.05]), odds(i, [0.1, 0.9, 0.45])];
    const time = Math.max((15 + Math.log(1 / random.uniform() - 1) - Math.log(first + second)) / 2, 0);
    const isFirst = random.uniform() < first / (first + second);
    return [from + (to - from) * random.uniform(), isFirst ? time : Infinity, isFirst ? Infinity : time];
  });
  return { ...followUp, ...asSeen(random, z, wild) };
};

async function screening(count = 50) {
  const analysis = {
    method: "vus-screening",
    order: [1, 2],
    markers: { prefix: "g" },
    direction: "lower",
    compare: "kendall",
  };
  const lines = [];
  for (const [name, design, horizon] of [
    ["1", scenario, 1],
    ["3, early censoring", opposed(0, 23), 9],
    ["3, late censoring", opposed(9, 9.5), 9],
  ]) {
    for (const wild of [false, true]) {
      const found = await replicate(`screening ${wild}`, count, async (random) => {
        const { ranking, kendall } = await run(design(random, 200, 5000, wild), { ...analysis, horizon });
        const trueAmong = (rows, size) => rows.slice(0, size).filter(({ marker }) => /^g[1-4]$/.test(marker)).length;
        return [trueAmong(ranking, 8), trueAmong(ranking, 20), trueAmong(kendall, 8)];
      });
      const cells = [0, 1, 2].map((k) =>
        meanWithError(
          found.map((one) => one[k]),
          2,
        ),
      );
      lines.push([`${name}, ${wild ? "contaminated" : "clean"}`, ...cells]);
    }
  }
  console.log(`${count} samples of 200 by 5000\n`);
  printTable(["scenario", "top 8", "top 20", "`kendall`, top 8"], lines);
}

async function volumes(count = 2000) {
  const analysis = {
    method: "vus",
    order: [1, 2],
    times: 1,
    markers: ["g4", "g30"].map((column) => ({ column, direction: "lower" })),
  };
  const [huge] = await replicate("volume truth", 1, (random) =>
    run(scenario(random, 400_000, 4, false), { ...analysis, markers: analysis.markers[0] }),
  );
  const truth = huge.estimates[0].estimate;
  const fits = await replicate(
    "volume",
    count,
    async (random) => (await run(scenario(random, 200, 30, false), analysis)).estimates,
  );
  const estimates = fits.map(([row]) => row.estimate);
  console.log(`${count} samples of 200\n`);
  printTable(
    ["volume", "mean", "SD", "mean se", "coverage %", "noise rejected at 5%", "at 1%"],
    [
      [
        truth.toFixed(3),
        meanWithError(estimates),
        standardDeviation(estimates).toFixed(4),
        mean(fits.map(([row]) => row.se)).toFixed(4),
        meanWithError(
          fits.map(([{ lower, upper }]) => lower <= truth && truth <= upper),
          1,
          100,
        ),
        ...[0.05, 0.01].map((level) =>
          meanWithError(
            fits.map(([, noise]) => noise.p < level),
            1,
            100,
          ),
        ),
      ],
    ],
  );
}

/** Qu (2022), tables 6 and 7, setting 1. The columns `risk1` and `risk2` are the true risks by time 1. */
function setting(random, n) {
  const [z1, z2, z3] = [0, 1, 2].map(() => tabulate(n, () => random.normal()));
  const z4 = z1.map((value) => 0.04 * value + Math.sqrt(1 - 0.04 ** 2) * random.normal());
  const rates = (i) => [0.3, 0.5].map((effect) => (2 / 3) * Math.exp(effect * (z1[i] + z2[i] + z3[i])));
  const [risk1, risk2] = [0, 1].map((l) =>
    tabulate(n, (i) => (rates(i)[l] / (rates(i)[0] + rates(i)[1])) * (1 - Math.exp(-rates(i)[0] - rates(i)[1]))),
  );
  return {
    z1,
    z2,
    z3,
    z4,
    risk1,
    risk2,
    ...firstOf(n, (i) => [2.6 * random.uniform(), ...rates(i).map((rate) => (random.exponential() / rate) ** (2 / 3))]),
  };
}

const SHOWN = ["pdi all", "excStar all", "exc all", "excStar 1", "excStar 2", "auc 2", "brier 2"];
const pick = (rows, name, model) => rows.find((row) => `${row.measure} ${row.class}` === name && row.model === model);

async function evaluation(count = 300) {
  const terms = { right: ["z1", "z2", "z3"], wrong: ["z2", "z3", "z4"] };
  const fits = Object.entries(terms).flatMap(([name, covariates]) =>
    [1, 2].map((cause) => ({ id: name + cause, method: "cox", outcome, cause, covariates })),
  );
  const models = Object.fromEntries(
    Object.keys(terms).map((name) => [name, { 1: { model: `${name}1` }, 2: { model: `${name}2` } }]),
  );
  const runs = await replicate(
    "evaluation",
    count,
    async (random) =>
      (
        await run(
          setting(random, 500),
          { method: "competing-concordance", times: 1, models, folds: 5, resamples: 0 },
          fits,
        )
      ).measures,
  );
  const line = (label, value) => [
    label,
    ...SHOWN.map((name) =>
      meanWithError(
        runs.map((rows) => value(...["right", "wrong"].map((model) => pick(rows, name, model).estimate), name)),
      ),
    ),
  ];
  console.log(`${count} samples of 500\n`);
  printTable(
    ["", ...SHOWN],
    [
      line("true model", (right) => right),
      line("wrong model", (_, wrong) => wrong),
      line("true one preferred", (right, wrong, name) => (name.startsWith("brier") ? right < wrong : right > wrong)),
    ],
  );
}

async function coverage(count = 300) {
  const analysis = {
    method: "competing-concordance",
    times: 1,
    models: { given: { 1: "risk1", 2: "risk2" } },
    measures: ["pdi", "auc"],
    resamples: 400,
  };
  const [huge] = await replicate("coverage truth", 1, (random) =>
    run(setting(random, 300_000), { ...analysis, resamples: 0 }),
  );
  const runs = await replicate(
    "coverage",
    count,
    async (random) => (await run(setting(random, 200), analysis)).measures,
  );
  const names = ["pdi all", "auc 2"];
  const covers = (rows, name) =>
    pick(rows, name, "given").lower <= pick(huge.measures, name, "given").estimate &&
    pick(huge.measures, name, "given").estimate <= pick(rows, name, "given").upper;
  console.log(`BCa coverage %, ${count} samples of 200\n`);
  printTable(names, [
    names.map((name) =>
      meanWithError(
        runs.map((rows) => covers(rows, name)),
        1,
        100,
      ),
    ),
  ]);
}

export default async function () {
  for (const study of [volumes, evaluation, coverage, screening]) await study();
}
