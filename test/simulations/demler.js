// Demler et al. (2017), table I: the bias of the textbook standard errors when nested models are fitted.
import { analyze } from "../../dist/index.js";
import { mean, standardDeviation } from "../../dist/math/summary.js";
import { columnsOf } from "../support/markers.js";
import { printTable, replicate } from "../support/simulation.js";

const REPEATS = 1000;
const MEASURES = ["auc", "nri-continuous", "nri-event-rate", "nri-weighted", "idi"];
const PAPER = [
  [0, [8, 26, -12, -13, -37]],
  [0.2, [-1, -3, -1, -10, -45]],
  [0.7, [3, -2, 1, -26, -39]],
];
const models = [
  { id: "old", method: "logistic", response: "y", covariates: ["x1"] },
  { id: "new", method: "logistic", response: "y", covariates: ["x1", "x2"] },
];
const analysis = {
  method: "reclassification",
  response: "y",
  old: { model: "old" },
  new: { model: "new" },
  cutoffs: [0.02, 0.1],
};

async function one(effect, random, keys) {
  const rows = Array.from({ length: 2000 }, () => {
    const y = Number(random.uniform() < 0.1);
    return { y, x1: 0.7 * y + random.normal(), x2: effect * y + random.normal() };
  });
  const { tables } = await analyze(columnsOf(rows), { ...analysis, ...keys }, { models, threads: 1 });
  return MEASURES.map((name) => tables.improvement.find(({ measure }) => measure === name));
}

/** The per cent bias of the mean standard error against the spread of the estimates, with its Monte Carlo error. */
function bias(errors, estimates) {
  const [centre, spread] = [mean(estimates), standardDeviation(estimates)];
  const squares = estimates.map((value) => ((value - centre) / spread) ** 2 / 2);
  const ofSpread = standardDeviation(squares) / Math.sqrt(estimates.length);
  const ofErrors = standardDeviation(errors) / mean(errors) / Math.sqrt(errors.length);
  const ratio = mean(errors) / spread;
  return `${(100 * (ratio - 1)).toFixed(0)} ± ${(100 * ratio * Math.hypot(ofSpread, ofErrors)).toFixed(0)}`;
}

export default async function run() {
  const rows = [];
  for (const [effect, paper] of PAPER) {
    const fits = await replicate(`demler ${effect}`, REPEATS, (random) => one(effect, random, { variance: "formula" }));
    const of = (list, k, key) => list.map((fit) => fit[k][key]);
    rows.push([
      effect,
      "formula",
      ...paper.map((printed, k) => `${printed} / ${bias(of(fits, k, "seFormula"), of(fits, k, "estimate"))}`),
    ]);
    if (effect < 0.7) continue;
    const resampled = await replicate("demler bootstrap", 40, (random, seed) =>
      one(effect, random, { resamples: 50, seed }),
    );
    rows.push([
      effect,
      "bootstrap",
      ...paper.map((_, k) => bias(of(resampled, k, "seBootstrap"), of(fits, k, "estimate"))),
    ]);
  }
  console.log(
    `Per cent bias, paper / riskset, over ${REPEATS} data sets (for the bootstrap, 40 with 50 resamples each).\n`,
  );
  printTable(["δ", "error", ...MEASURES], rows);
}
