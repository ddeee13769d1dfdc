// After Blanche et al. (2015), section 4: bands and tests over landmarks, and the joint model's intervals.
import { analyze } from "../../dist/index.js";
import { Random } from "../../dist/math/random.js";
import { latentClasses } from "../support/markers.js";
import { ACCURACY, accuracyCells, meanWithError, printTable, replicate } from "../support/simulation.js";

const outcome = { id: "id", time: "time", status: "status" };
const measures = ["auc", "brier", "r2"];

async function accuracyOf(data, markers) {
  const analysis = {
    method: "dynamic-accuracy",
    outcome,
    cause: 1,
    visit: "visit",
    landmarks: [0, 2, 4, 6],
    horizon: 5,
  };
  return (await analyze(data, { ...analysis, markers, measures, draws: 2000 }, { threads: 1 })).tables;
}

const ofFirst = ({ accuracy }, name) => accuracy.filter(({ marker, measure }) => marker === "p1" && measure === name);

async function bands(repeats) {
  const truth = await accuracyOf(latentClasses(200_000, new Random(["truth"]), [-0.3], { censoring: 0 }), "p1");
  const fits = await replicate("dynamic", repeats, async (random) => {
    const tables = await accuracyOf(latentClasses(1000, random, [-0.3, -0.3]), ["p1", "p2"]);
    return measures.map((name) => {
      const rows = ofFirst(tables, name);
      const holds = (lower, upper) =>
        ofFirst(truth, name).map(({ estimate }, k) => rows[k][lower] <= estimate && estimate <= rows[k][upper]);
      const tests = tables.tests.filter(({ measure }) => measure === name).map(({ p }) => p < 0.05);
      return [
        holds("lower", "upper").filter(Boolean).length / rows.length,
        holds("bandLower", "bandUpper").every(Boolean),
        ...tests,
      ];
    });
  });
  console.log(`Per cent of ${repeats} data sets of 1,000 subjects.\n`);
  printTable(
    ["measure", "intervals cover", "band covers", "`max` rejects", "`wald` rejects"],
    measures.map((name, m) => [
      name,
      ...[0, 1, 2, 3].map((j) =>
        meanWithError(
          fits.map((fit) => fit[m][j]),
          1,
          100,
        ),
      ),
    ]),
  );
}

const TRUTHS = [
  ["class 2, intercept", ({ trajectory }) => trajectory[2], -1],
  ["class 2, slope", ({ trajectory }) => trajectory[3], -0.6],
  ["class 2, log rate of cause 1", ({ hazards }) => hazards[2], Math.log(0.14)],
  ["class 2, log shape of cause 1", ({ hazards }) => hazards[3], 0],
];

async function joint(repeats) {
  const analysis = { method: "joint-latent-class", outcome, visit: "visit", marker: "y1", classes: 2, starts: 2 };
  const fits = await replicate("joint", repeats, async (random, seed) => {
    return (await analyze(latentClasses(600, random, [-0.6]), { ...analysis, seed }, { threads: 1 })).tables;
  });
  console.log(`The joint model on ${repeats} data sets of 600 subjects.\n`);
  printTable(
    ["parameter", "bias", "coverage (%)"],
    TRUTHS.map(([name, pick, truth]) => [
      name,
      meanWithError(fits.map((fit) => pick(fit).estimate - truth)),
      meanWithError(
        fits.map(pick).map(({ lower, upper }) => lower <= truth && truth <= upper),
        1,
        100,
      ),
    ]),
  );
}

/** The design of the calibration table at other sizes, and with one scale for the random effects. */
async function jointBySize(repeats) {
  const analysis = { method: "joint-latent-class", outcome, visit: "visit", marker: "y1", classes: 2, starts: 1 };
  const lines = [];
  for (const [subjects, scaled] of [
    [200, true],
    [200, false],
    [500, true],
    [1000, true],
  ]) {
    const fits = await replicate("calibration joint-latent-class", repeats, async (random, seed) => {
      const data = latentClasses(subjects, random, [-0.6]);
      const { trajectory } = (await analyze(data, { ...analysis, scaled, seed }, { threads: 1 })).tables;
      return [trajectory[1], trajectory[3]].sort((a, b) => a.estimate - b.estimate)[0];
    });
    lines.push([subjects, scaled, ...accuracyCells(fits, -0.6)]);
  }
  console.log(`The second class's slope, over ${repeats} data sets.\n`);
  printTable(["subjects", "`scaled`", ...ACCURACY], lines);
}

export default async function run() {
  await bands(1000);
  await joint(200);
  await jointBySize(1000);
}
