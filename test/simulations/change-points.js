// The studies of Cooney and White (2021), of Rosenbaum, Beyersmann and Vogt, of Müller and Wang (1994) and of Fasola (2015).
// Where a study needs only a point estimate, it calls the estimator and skips the intervals and curves of a full analysis.
// STUDIES=lasso,steps npm run simulate change-points runs some only.
import { exactPosterior, exactSummaries } from "../../dist/engine/change-points/bayes/exact.js";
import { changeModel } from "../../dist/engine/change-points/bayes/model.js";
import { followUpOf } from "../../dist/engine/change-points/follow-up.js";
import { changeLocator, ONE_SIDED } from "../../dist/engine/change-points/kernel/contrast.js";
import { incrementsOf } from "../../dist/engine/change-points/kernel/smooth.js";
import { rateAt } from "../../dist/engine/change-points/step-hazard.js";
import { analyze } from "../../dist/index.js";
import { dot, maximum, tabulate } from "../../dist/math/arrays.js";
import { Random } from "../../dist/math/random.js";
import { mean, standardDeviation } from "../../dist/math/summary.js";
import { censoredTimes, stepHazardTimes, timeReaching } from "../support/hazards.js";
import { meanWithError, printTable, replicate } from "../support/simulation.js";

const outcome = { time: "time", status: "status" };
const fit = async (data, analysis, seed = 1) =>
  (await analyze(data, { outcome, seed, ...analysis }, { threads: 1 })).tables;
const spread = (values, decimals = 2) =>
  `${meanWithError(values, decimals)} (${standardDeviation(values).toFixed(decimals)})`;

async function bayes() {
  const rows = [];
  for (const [n, cuts, rates, paper, paperChange] of [
    [100, [], [0.5], 95, ""],
    [300, [0.5], [0.25, 0.75], 91, "0.52 (0.04)"],
    [300, [0.5], [0.5, 0.75], 53, "0.60 (0.15)"],
    [300, [0.5, 1], [0.75, 0.2, 0.75], 94, "1.02 (0.04)"],
  ]) {
    const runs = await replicate(`bayes ${rates}`, 1000, (random) => {
      const followUp = followUpOf(stepHazardTimes(random, n, { cuts, rates }, () => 2));
      const posterior = exactPosterior(changeModel(followUp, { shape: 1, rate: 1, changes: 1, hyper: false }, 6));
      const modeOf = (joint) => joint.indexOf(maximum(joint));
      const isRight = modeOf(posterior.logJoint) === cuts.length;
      const last = isRight && cuts.length > 0 ? exactSummaries(posterior, cuts.length, []).locations.at(-1) : undefined;
      return {
        isRight,
        inflated: modeOf(posterior.logJoint.with(0, posterior.logJoint[0] + 1)) === cuts.length,
        change: last && dot(last, posterior.model.times),
      };
    });
    const changes = runs.flatMap(({ change }) => change ?? []);
    const share = (name) =>
      meanWithError(
        runs.map((run) => run[name]),
        0,
        100,
      );
    rows.push([
      n,
      rates.join(", "),
      paper,
      share("isRight"),
      share("inflated"),
      paperChange,
      changes.length > 0 ? spread(changes, 3) : "",
    ]);
  }
  console.log("Cooney and White, Tables 1 and 2: 1,000 data sets a row\n");
  printTable(
    ["n", "rates", "right k (%): paper", "ours", "ours, odds of no change × e", "last change: paper", "ours"],
    rows,
  );
}

async function lasso() {
  const rows = [];
  const hazards = { 1: { cuts: [0.25], rates: [4, 1] }, 2: { cuts: [0.2, 0.6], rates: [4, 1.5, 0.5] } };
  for (const [name, n, paper, paperDistance] of [
    ["A1", 500, "0.102 (0.062)", "0.002 (0.003)"],
    ["A2", 500, "0.118 (0.056)", "0.016 (0.022)"],
    ["B1", 500, "0.124 (0.080)", "0.003 (0.003)"],
    ["B2", 500, "0.134 (0.071)", "0.019 (0.026)"],
    ["A1", 2000, "0.031 (0.017)", "0.001 (0.001)"],
    ["A2", 2000, "0.038 (0.017)", "0.004 (0.005)"],
  ]) {
    const [hazard, covariates] = [hazards[name[1]], name[0] === "B" ? ["w1", "w2"] : []];
    const runs = await replicate(name, 500, async (random, k) => {
      const [w1, w2] = [tabulate(n, () => 2 * random.integer(2) - 1), tabulate(n, () => 2 * random.uniform() - 1)];
      const risk = (i) => (covariates.length > 0 ? Math.exp(0.25 * w1[i] + w2[i]) : 1);
      const data = censoredTimes(
        n,
        (i) => timeReaching(hazard, random.exponential() / risk(i)),
        () => 2 * random.exponential(),
      );
      const analysis = { method: "fused-lasso-hazard", covariates, window: [0, 1], resamples: 100 };
      const { segments } = await fit({ ...data, w1, w2 }, analysis, k);
      const atMedian = await fit({ ...data, w1, w2 }, { ...analysis, quantile: 0.5 }, k);
      const cutsOf = (rows) => rows.slice(1).map(({ start }) => start);
      const cuts = cutsOf(segments);
      const error = (column, rows = segments) => {
        const fitted = { cuts: cutsOf(rows), rates: rows.map((row) => row[column]) };
        return mean(tabulate(n, (j) => (rateAt(fitted, (j + 0.5) / n) - rateAt(hazard, (j + 0.5) / n)) ** 2));
      };
      return [
        error("estimate"),
        error("estimate", atMedian.segments),
        error("refit"),
        Math.max(...hazard.cuts.map((cut) => Math.min(1, ...cuts.map((own) => Math.abs(own - cut))))),
      ];
    });
    const [shrunk, median, refit, distance] = [0, 1, 2, 3].map((j) =>
      spread(
        runs.map((run) => run[j]),
        3,
      ),
    );
    rows.push([`${name}, ${n}`, paper, shrunk, median, refit, paperDistance, distance]);
  }
  console.log("Rosenbaum, Beyersmann and Vogt, Tables 2 and 3: 500 data sets a row\n");
  printTable(
    [
      "scenario, n",
      "squared error: paper",
      "ours",
      "`quantile: 0.5`",
      "`refit`",
      "distance to a change: paper",
      "ours",
    ],
    rows,
  );
}

async function falseChanges() {
  const rows = [];
  for (const [n, effect] of [
    [100, 0],
    [500, 0],
    [100, 1],
    [500, 1],
  ]) {
    const runs = await replicate(`flat ${n} ${effect}`, 500, async (random, k) => {
      const w = tabulate(n, () => random.normal());
      const data = censoredTimes(
        n,
        (i) => random.exponential() / Math.exp(effect * w[i]),
        () => 2 * random.exponential(),
      );
      const analysis = {
        method: "fused-lasso-hazard",
        outcome,
        covariates: effect ? ["w"] : [],
        resamples: 100,
        seed: k,
      };
      const { tables, warnings } = await analyze({ ...data, w }, analysis, { threads: 1 });
      const hasChange = tables.penalty[0].changes > 0;
      return [hasChange, hasChange && !warnings.some((warning) => warning.includes("no change at all"))];
    });
    rows.push([
      n,
      effect ? "one, of coefficient 1" : "none",
      ...[0, 1].map((j) =>
        meanWithError(
          runs.map((run) => run[j]),
          0,
          100,
        ),
      ),
    ]);
  }
  console.log("The fused lasso on a constant hazard: 500 data sets a row\n");
  printTable(["n", "covariate", "fits with a change (%)", "and without the warning (%)"], rows);
}

const CASES = {
  A: (total) => timeReaching({ cuts: [3], rates: [0.3, 0.05] }, total),
  B: (total) => (total <= 0.45 ? Math.sqrt(20 * total) : 2.5 + Math.sqrt(0.25 + 20 * (total - 0.45))),
};
const jumpSample = (random, name, n = 200) =>
  censoredTimes(
    n,
    () => CASES[name](random.exponential()),
    () => 10 * random.exponential(),
  );

async function kernels() {
  const names = ["derivative", "smooth-derivative", ...Object.keys(ONE_SIDED).slice(0, 4)];
  const rows = [];
  for (const [name, bandwidth, ...paper] of [
    ["A", 0.75, ".066", ".090", ".061", ".098", ".281", ".269"],
    ["A", 1.75, ".086", ".052", ".058", ".056", ".143", ".219"],
    ["A", 2.75, ".077", ".069", ".024", ".037", ".086", ".175"],
    ["B", 1.75, "none", ".024", ".061", ".020", ".024", ".168"],
  ]) {
    const runs = await replicate(`kernel ${name} ${bandwidth}`, 1000, (random) => {
      const { times, jumps } = incrementsOf(followUpOf(jumpSample(random, name)));
      return names.map(
        (kernel) =>
          changeLocator(times, { kernel, bandwidth, range: { from: 2, to: 4 }, grid: 401, direction: "down" })(jumps)
            .time,
      );
    });
    const errors = names.map((_, j) => runs.filter((run) => run[j] > 2 && run[j] < 4).map((run) => (run[j] - 3) ** 2));
    rows.push([`${name}, ${bandwidth}`, ...errors.map((own, j) => `${paper[j]} / ${meanWithError(own)}`)]);
  }
  console.log("Müller and Wang, mean squared error of the change-point, paper / ours: 1,000 data sets a row\n");
  printTable(["case, bandwidth", ...names], rows);
}

async function coverage() {
  const covers = ({ changePoints: [{ lower, upper }] }) => lower <= 3 && 3 <= upper;
  const kernel = {
    method: "kernel-change-point",
    bandwidth: 1.75,
    window: [0, 7],
    search: [2, 4],
    direction: "down",
    resamples: 200,
    grid: 101,
  };
  const rows = [];
  for (const [label, name, n, analysis] of [
    ["`likelihood-change-points`", "A", 200, { method: "likelihood-change-points", minEvents: 5 }],
    ...["A", "B"].flatMap((name) => [
      ["`linear`, bootstrap", name, 200, kernel],
      ["`smooth`, asymptotic", name, 1000, { ...kernel, kernel: "smooth", interval: "asymptotic" }],
      [
        "`smooth-derivative`, asymptotic",
        name,
        1000,
        { ...kernel, kernel: "smooth-derivative", interval: "asymptotic" },
      ],
    ]),
  ]) {
    const runs = await replicate(`${label} ${name}`, 300, async (random, k) =>
      covers(await fit(jumpSample(random, name, n), analysis, k)),
    );
    rows.push([label, name, n, meanWithError(runs, 0, 100)]);
  }
  console.log("Coverage of 95% intervals for the change-point: 300 data sets a row\n");
  printTable(["interval", "case", "n", "coverage (%)"], rows);

  const sizes = [];
  for (const [label, n, minEvents, end] of [
    ["50, uncensored", 50, 5, Infinity],
    ["60, censored by U(0, 2.5)", 60, 4, 2.5],
  ]) {
    const runs = await replicate(label, 2000, async (random) => {
      const data = censoredTimes(
        n,
        () => random.exponential(),
        () => end * random.uniform(),
      );
      return (await fit(data, { method: "likelihood-change-points", minEvents })).tests;
    });
    sizes.push([label, ...[0, 1, 2].map((j) => meanWithError(runs.map((tests) => tests[j].p < 0.05)))]);
  }
  console.log("Size of the 5% tests of a constant hazard: 2,000 data sets a row\n");
  printTable(["sample", "likelihood ratio", "score", "trend"], sizes);
}

/** The design of the calibration table, and the same with more subjects or a slighter fall. */
async function peaks() {
  const analysis = {
    method: "kernel-change-point",
    outcome,
    window: [0, 1.5],
    bandwidth: 0.3,
    resamples: 100,
    grid: 101,
  };
  const rows = [];
  for (const [n, after] of [
    [200, 0.5],
    [1000, 0.5],
    [200, 1.2],
  ]) {
    const runs = await replicate(`peaks ${n} ${after}`, 500, async (random, seed) => {
      const data = stepHazardTimes(random, n, { cuts: [0.4], rates: [2, after] }, () => random.exponential() / 0.3);
      const { tables, warnings } = await analyze(data, { ...analysis, seed }, { threads: 1 });
      const [{ lower, upper }] = tables.changePoints;
      return { covers: lower <= 0.4 && 0.4 <= upper, isWarned: /other peaks|no change/i.test(warnings.join()) };
    });
    const shares = [({ covers }) => covers, ({ isWarned }) => isWarned, ({ covers, isWarned }) => !covers && !isWarned];
    rows.push([n, `2 to ${after}`, ...shares.map((share) => meanWithError(runs.map(share), 1, 100))]);
  }
  console.log("The bootstrap interval of the kernel change-point: 500 data sets a row\n");
  printTable(["n", "fall of the hazard", "coverage (%)", "with a warning (%)", "missed without one (%)"], rows);
}

function evenStep(count, [from, to], threshold, jump, noise) {
  const x = tabulate(count, (i) => from + (i * (to - from)) / (count - 1));
  return (random) => ({ x, y: x.map((at) => 2 + jump * (at > threshold) + noise * random.normal()) });
}

function thresholdLine(random) {
  const [v, x] = [tabulate(200, () => 22 + 3 * random.normal()), tabulate(200, () => 25 + 6 * random.normal())];
  return { v, x, y: x.map((at, i) => -0.4 - 1.2 * (at > 5 + v[i]) + random.normal()) };
}

function subjects(random) {
  return Array.from({ length: 20 }).flatMap((_, id) => {
    const [level, jump, threshold] = [2 + 0.7 * random.normal(), 4 + 0.8 * random.normal(), 10 + 2 * random.normal()];
    const guess = 7 + 6 * new Random(["start", threshold]).uniform();
    return Array.from({ length: 20 }, (_, k) => ({
      id,
      threshold,
      guess,
      x: k + 1,
      y: level + jump * (k + 1 > threshold) + 0.4 * random.normal(),
    }));
  });
}

async function steps() {
  const iterative = (start, rescale, keys) => ({ algorithm: "iterative", start: { x: start }, rescale, ...keys });
  const threshold = ["threshold", ({ changePoints }) => changePoints[0].estimate];
  const slope = ["slope", (tables) => tables.threshold[1].estimate];
  const mixed = (mean, variance) => [
    [...threshold, mean],
    ["its variance", ({ variances }) => variances[2].estimate, variance],
  ];
  const bySubject = { random: "id", reduce: 0.8 };
  const rows = [];
  for (const [design, count, sample, keys, measures] of [
    [
      "5.1, 51 points",
      1000,
      evenStep(51, [0, 100], 50, 1.5, 0.5),
      iterative([50], 0.03, { tolerance: 0.01 }),
      [[...threshold, "50.95 (1.23)"]],
    ],
    [
      "5.1, 201 points",
      1000,
      evenStep(201, [0, 100], 50, 1.5, 1),
      iterative([50], 0.03, { tolerance: 0.01 }),
      [[...threshold, "50.25 (1.12)"]],
    ],
    [
      "5.2, rescale 0.03",
      1000,
      evenStep(100, [1, 100], 30, 1, 0.4),
      iterative([70], 0.03, { tolerance: 0.1 }),
      [[...threshold, "31.47 (5.85)"]],
    ],
    [
      "5.2, rescale 0.05",
      1000,
      evenStep(100, [1, 100], 30, 1, 0.4),
      iterative([70], 0.05, { tolerance: 0.1 }),
      [[...threshold, "30.54 (2.83)"]],
    ],
    ["5.5, a line", 500, thresholdLine, iterative([5, 1], 0.03, { along: "v" }), [[...slope, "0.988 (0.160)"]]],
    ["5.4, iterations", 40, subjects, iterative([8], 0.05, bySubject), mixed("9.83 (0.57)", "4.03 (1.50)")],
    [
      "5.4, from the true thresholds",
      40,
      subjects,
      iterative("threshold", 0.03, bySubject),
      mixed("9.95 (0.47)", "4.05 (1.37)"),
    ],
    ["5.4, from random starts", 40, subjects, iterative("guess", 0.05, bySubject), mixed("9.86 (0.45)", "4.03 (1.35)")],
    ["5.4, exact likelihood", 300, subjects, { random: "id" }, mixed("9.83 (0.57)", "4.03 (1.50)")],
  ]) {
    const analysis = { method: "step-regression", response: "y", steps: { x: 1 }, resamples: 1, ...keys };
    const all = await replicate(design, count, (random) =>
      fit(sample(random), analysis).catch((error) => {
        if (!/left the range/.test(error.message)) throw error;
      }),
    );
    const runs = all.filter(Boolean);
    for (const [label, value, paper] of measures)
      rows.push([
        design,
        label,
        `${runs.length} of ${count}`,
        paper,
        spread(runs.map(value), label === "slope" ? 3 : 2),
      ]);
  }
  console.log("Fasola, chapter 5\n");
  printTable(["table", "estimate", "fits", "thesis", "ours"], rows);
}

export default async function run() {
  console.log("Means ± their Monte Carlo error, with standard deviations in brackets.\n");
  const studies = { bayes, lasso, falseChanges, kernels, coverage, peaks, steps };
  for (const name of process.env.STUDIES?.split(",") ?? Object.keys(studies)) await studies[name]();
}
