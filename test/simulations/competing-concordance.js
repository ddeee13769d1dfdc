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

/** Qu (2022), section 2.5, scenario 1. */
function scenario(random, n, count, wild) {
  const z = [];
  for (let j = 0; j < count; j++)
    z.push(tabulate(n, (i) => (j === 0 ? random.normal() : 0.5 * z[j - 1][i] + Math.sqrt(0.75) * random.normal())));
  const latent = (i, effects) =>
    Math.exp(effects.reduce((sum, effect, j) => sum + effect * z[j][i], 0.2 * Math.log(1 / random.uniform() - 1)));
  const followUp = firstOf(n, (i) => [
    4.6 * random.uniform(),
    latent(i, [1, 0.9, 0.8, 0.5]),
    latent(i, [0.5, 0.3, 0.2, 0.1]),
  ]);
  const seen = z.map((values) =>
    wild ? values.map((value) => (random.uniform() < 0.1 ? Math.tan(Math.PI * random.uniform()) : value)) : values,
  );
  return { ...followUp, ...Object.fromEntries(seen.map((values, j) => [`g${j + 1}`, values])) };
}

async function screening(count = 50) {
  const lines = [];
  for (const wild of [false, true]) {
    const analysis = {
      method: "vus-screening",
      order: [1, 2],
      markers: { prefix: "g" },
      horizon: 1,
      direction: "lower",
      compare: "kendall",
    };
    const found = await replicate(`screening ${wild}`, count, async (random) => {
      const { ranking, kendall } = await run(scenario(random, 200, 5000, wild), analysis);
      return [
        [ranking, 8],
        [ranking, 20],
        [kendall, 8],
      ].map(([rows, size]) => rows.slice(0, size).filter(({ marker }) => /^g[1-4]$/.test(marker)).length);
    });
    lines.push([
      wild ? "contaminated" : "clean",
      ...[0, 1, 2].map((k) =>
        meanWithError(
          found.map((one) => one[k]),
          2,
        ),
      ),
    ]);
  }
  console.log(`${count} samples of 200 by 5000\n`);
  printTable(["", "top 8", "top 20", "`kendall`, top 8"], lines);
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
