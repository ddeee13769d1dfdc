// Geweke's joint test and simulation-based calibration of every sampler, and the prequential tests on the designs of
// Arjas and Gasbarra (1997). STUDIES=links,designs npm run simulate bayesian runs some only.
import { analyze } from "../../dist/index.js";
import { sum, tabulate } from "../../dist/math/arrays.js";
import { chiSquaredP } from "../../dist/math/distributions.js";
import {
  causeModel,
  gammaProcessModel,
  hazardModel,
  joint,
  monotoneModel,
  temperedModel,
} from "../support/bayesian.js";
import { BETA, proportional } from "../support/calibration-designs.js";
import { gewekeZ } from "../support/geweke.js";
import { firstEvent } from "../support/markers.js";
import { ACCURACY, accuracyCells, meanWithError, printTable, replicate } from "../support/simulation.js";

const SETS = 300;
const outcome = { time: "time", status: "status" };
const assess = async (data, keys) =>
  (await analyze(data, { method: "prequential", outcome, ...keys }, { threads: 1 })).tables;

/** The χ² test of values in [0, 1) against the uniform, on ten bins. */
function uniformP(values) {
  const counts = new Float64Array(10);
  for (const value of values) counts[Math.floor(10 * value)]++;
  return chiSquaredP(sum(counts.map((count) => (count - values.length / 10) ** 2 / (values.length / 10))), 9);
}

/** The least p-value, over what is monitored, of the truth's rank among 99 thinned draws (Talts et al. 2018). */
async function calibration(name, model) {
  const ranks = await replicate(name, SETS, (random) => {
    const truth = model.prior(random);
    const data = model.simulate(truth, random);
    const step = model.sampler(data, random);
    for (let k = 0; k < 200; k++) step(true);
    const draws = Array.from({ length: 99 }, () => {
      for (let k = 1; k < 15; k++) step();
      return model.monitor(step(), data);
    });
    return model.monitor(truth, data).map((value, j) => {
      const [below, tied] = [draws.filter((draw) => draw[j] < value), draws.filter((draw) => draw[j] === value)];
      return (below.length + random.integer(tied.length + 1)) / 100;
    });
  });
  return Math.min(...ranks[0].map((_, j) => uniformP(ranks.map((rank) => rank[j]))));
}

async function samplers() {
  const rows = [];
  for (const [name, right, part, wrong] of [
    ["gamma process", gammaProcessModel(), "prior", gammaProcessModel(([beta]) => (beta / 0.8) ** 2 / 2)],
    ["monotone functions", monotoneModel(), "Jacobian", monotoneModel({ jacobian: false })],
    ["cells of the causes", causeModel(), "jump ratio", causeModel({ jumpRatio: false })],
    ["cells of the hazard", hazardModel(), "jump ratio", hazardModel({ jumpRatio: false })],
    ["tempering", temperedModel(), "Jacobian", temperedModel({ jacobian: false })],
  ]) {
    const [z, spoilt] = [right, wrong].map((model) => gewekeZ(joint(model)).toFixed(1));
    rows.push([name, z, `${spoilt} without the ${part}`, (await calibration(name, right)).toFixed(3)]);
  }
  printTable(["sampler", "Geweke's largest z", "with a fault", `least calibration p, ${SETS} data sets`], rows);
}

/** With the parameters drawn from the prior, the increments are unit exponentials. */
async function engines() {
  const rows = [];
  for (const engine of ["importance", "tempering"]) {
    const sets = await replicate("increments", SETS, async (random) => {
      const [rate, slope] = [random.gamma(4) / 4, 0.5 * random.normal()];
      const x = tabulate(8, (i) => (i % 2) * 2 - 1);
      const time = x.map((value) => random.exponential() / (rate * Math.exp(slope * value)));
      const keys = { prior: { shape: 4, rate: 4, sd: 0.5 }, particles: 500, chains: 1, warmup: 200, iterations: 2000 };
      const { path } = await assess(
        { time, status: x.map(() => 1), x },
        { ...keys, models: { m: { covariates: ["x"], engine } } },
      );
      return path.map(({ increment }) => increment);
    });
    rows.push([engine, meanWithError(sets.flat()), uniformP(sets.flat().map((value) => Math.exp(-value))).toFixed(3)]);
  }
  printTable(["engine", `mean increment, ${SETS} data sets`, "p against the unit exponential"], rows);
}

/** The design of the calibration table, whose link is exponential, fitted with more and more freedom in the link. */
async function links() {
  const rows = [];
  for (const [models, concentration] of [
    ["EE", 1],
    ["EN", 100],
    ["EN", 1],
  ]) {
    const analysis = { method: "bayes-monotone", outcome: { time: "time", status: "dead" }, covariates: "x", times: 1 };
    const keys = { models, concentration, chains: 1, warmup: 200, iterations: 600 };
    const slopes = await replicate("links", 500, async (random, seed) => {
      const { tables } = await analyze(proportional(random), { ...analysis, ...keys, seed }, { threads: 1 });
      return tables.coefficients[1];
    });
    rows.push([models, models === "EE" ? "" : concentration, ...accuracyCells(slopes, BETA)]);
  }
  printTable(["model, 500 data sets", "`concentration`", ...ACCURACY], rows);
}

/** Two causes of constant hazard and 200 subjects, as in the calibration table, but the first cause may be rare. */
async function shrinkage() {
  const rows = [];
  for (const [share, concentration] of [
    [0.6, 1],
    [0.1, 1],
    [0.1, 0.1],
  ]) {
    const analysis = { method: "bayes-competing-risks", outcome, times: 1, chains: 1, warmup: 100, iterations: 300 };
    const truth = share * (1 - Math.exp(-1));
    const runs = await replicate(`shrinkage ${share}`, 200, async (random, seed) => {
      const data = Array.from({ length: 200 }, () => firstEvent(random, [0.3, share, 1 - share]));
      const { tables, warnings } = await analyze(data, { ...analysis, concentration, seed }, { threads: 1 });
      return { ...tables.incidence[0], isWarned: warnings.join().includes("Aalen-Johansen") };
    });
    const silent = runs.map(({ lower, upper, isWarned }) => !isWarned && !(lower <= truth && truth <= upper));
    const shares = [runs.map(({ isWarned }) => isWarned), silent].map((flags) => meanWithError(flags, 0, 100));
    rows.push([share, concentration, ...accuracyCells(runs, truth), ...shares]);
  }
  printTable(["share, 200 data sets", "`concentration`", ...ACCURACY, "warned (%)", "missed unwarned (%)"], rows);
}

function serialGaps(random) {
  const time = [random.exponential() / 0.6];
  while (time.length < 500) time.push((time.at(-1) * random.exponential()) / 0.6);
  const models = { constant: {}, serial: { previousGap: 1 } };
  return assess({ time, status: time.map(() => 1) }, { timescale: "gaps", models });
}

function twoRates(random) {
  const sex = Array.from({ length: 500 }, (_, i) => (i < 250 ? "men" : "women"));
  const [death, end] = [(one) => (one === "men" ? 1.2 : 0.8), () => 0.3].map((rate) =>
    sex.map((one) => random.exponential() / rate(one)),
  );
  const data = {
    sex,
    time: death.map((time, i) => Math.min(time, end[i])),
    status: death.map((time, i) => Number(time < end[i])),
  };
  return assess(data, { by: "sex", prior: { shape: 2, rate: 2 }, models: { pooled: {}, split: { strata: "sex" } } });
}

async function designs() {
  const rows = [];
  for (const design of [serialGaps, twoRates]) {
    const sets = await replicate(design.name, 200, async (random) => (await design(random)).tests);
    for (const [k, { model, group }] of sets[0].entries()) {
      rows.push([
        `${model}, ${group}`,
        ...["pHigh", "pLow"].map((p) =>
          meanWithError(
            sets.map((tests) => tests[k][p] < 0.05),
            2,
          ),
        ),
      ]);
    }
  }
  printTable(["model and group, 200 data sets", "pHigh below 0.05", "pLow below 0.05"], rows);
}

export default async function () {
  const studies = { samplers, engines, links, shrinkage, designs };
  for (const name of process.env.STUDIES?.split(",") ?? Object.keys(studies)) await studies[name]();
}
