// Blanche et al. (2013), section 4: bias, coverage and tests of the AUC at t = 1 in 400 subjects.
import { analyze } from "../../dist/index.js";
import { Random } from "../../dist/math/random.js";
import { twoMarkers } from "../support/markers.js";
import { meanWithError, printTable, replicate } from "../support/simulation.js";

const REPEATS = 1000;
// For each kind of control, the paper's bias with Kaplan-Meier weights, coverage, rejections, and biases of cox and nne.
const DESIGNS = [
  { gap: 0, dependence: 1, paper: ["0.0 95.7 4.7 0.0 -0.3", "0.0 93.2 5.0 0.0 -0.3"] },
  { gap: 0.45, dependence: 1, paper: ["0.1 94.9 89.8 0.1 –", "0.1 93.5 77.7 0.1 –"] },
  { gap: 0, dependence: 2, paper: ["2.0 84.4 6.7 0.0 -0.6", "2.6 74.1 9.2 0.1 -1.0"] },
];

async function tablesOf(data, keys) {
  const analysis = {
    method: "time-roc",
    outcome: { time: "time", status: "status" },
    cause: 1,
    times: 1,
    resamples: 0,
  };
  return (await analyze(data, { ...analysis, markers: ["m1", "m2"], ...keys }, { threads: 1 })).tables;
}

const ofFirst = ({ auc }) => auc.filter(({ marker }) => marker === "m1");

export default async function run() {
  const rows = [];
  for (const { paper, ...design } of DESIGNS) {
    const uncensored = twoMarkers(2_000_000, new Random(["truth"]), { ...design, censoring: 0 });
    const truth = ofFirst(await tablesOf(uncensored, { markers: "m1" })).map(({ estimate }) => estimate);
    const fits = await replicate(`blanche ${JSON.stringify(design)}`, REPEATS, async (random) => {
      const data = twoMarkers(400, random, design);
      const km = await tablesOf(data);
      const cox = ofFirst(await tablesOf(data, { censoring: { model: "cox" } }));
      const nne = ofFirst(await tablesOf(data, { markers: "m1", estimator: "nne" }));
      return ofFirst(km).map(({ estimate, lower, upper }, k) => [
        estimate - truth[k],
        lower <= truth[k] && truth[k] <= upper,
        km.contrasts[k].p < 0.05,
        cox[k].estimate - truth[k],
        nne[k].estimate - truth[k],
      ]);
    });
    for (const [k, controls] of ["all", "event-free"].entries()) {
      const cells = paper[k].split(" ").map(
        (printed, j) =>
          `${printed} / ${meanWithError(
            fits.map((fit) => fit[k][j]),
            1,
            100,
          )}`,
      );
      rows.push([`${design.gap}, ${design.dependence}`, controls, (100 * truth[k]).toFixed(1), ...cells]);
    }
  }
  console.log(`Per cent, paper / riskset, over ${REPEATS} data sets.\n`);
  printTable(["Δ, h₁", "controls", "true AUC", "bias, km", "coverage", "rejected", "bias, cox", "bias, nne"], rows);
}
