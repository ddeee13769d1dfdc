// Kang et al. (2015), section 4: three estimators of the variance of a difference in C.
import { analyze } from "../../dist/index.js";
import { normalCdf } from "../../dist/math/distributions.js";
import { mean, standardDeviation } from "../../dist/math/summary.js";
import { columnsOf, correlated } from "../support/markers.js";
import { meanWithError, printTable, replicate, varianceWithError } from "../support/simulation.js";

const REPEATS = 2000;
const VARIANCES = ["unbiased", "jackknife", "bootstrap"];
const DESIGNS = [
  { n: 50, correlation: 0.5, targets: [0.6, 0.6], spread: 27.9, bias: [-0.3, 11, 14], rejected: ["–", "–", "–"] },
  { n: 50, correlation: 0.95, targets: [0.6, 0.6], spread: 3.6, bias: [-0.3, 27, 44], rejected: ["–", 0.029, 0.018] },
  {
    n: 65,
    correlation: 0.95,
    targets: [0.6, 0.55],
    spread: 3.5,
    bias: [-0.4, 18, 30],
    rejected: ["0.80", 0.74, "0.70"],
  },
];

async function one({ n, correlation, targets }, random, seed) {
  const rows = Array.from({ length: n }, () => {
    const frailty = random.normal();
    const [failure, censoring] = [-Math.log(normalCdf(frailty)), random.exponential() / 0.25];
    const [a, b] = correlated(random, correlation).map(
      (noise, k) => frailty * Math.tan(Math.PI * (targets[k] - 0.5)) + noise,
    );
    return { time: Math.min(failure, censoring), status: Number(failure < censoring), a, b };
  });
  const analysis = {
    method: "concordance",
    outcome: { time: "time", status: "status" },
    markers: ["a", "b"],
    resamples: 100,
    seed,
  };
  const contrasts = [];
  for (const variance of VARIANCES) {
    contrasts.push((await analyze(columnsOf(rows), { ...analysis, variance }, { threads: 1 })).tables.contrasts[0]);
  }
  return contrasts;
}

export default async function run() {
  const rows = [];
  for (const design of DESIGNS) {
    const name = `${design.n}, ${design.correlation}, ${design.targets.join(" and ")}`;
    const fits = await replicate(`kang ${name}`, REPEATS, (random, k) => one(design, random, k));
    const estimates = fits.map(([{ estimate }]) => estimate);
    for (const [k, variance] of VARIANCES.entries()) {
      const ratio = mean(fits.map((fit) => fit[k].se ** 2)) / standardDeviation(estimates) ** 2;
      rows.push([
        k === 0 ? name : "",
        k === 0 ? `${design.spread} / ${varianceWithError(estimates, 1, 1e4)}` : "",
        variance,
        `${design.bias[k]} / ${(100 * (ratio - 1)).toFixed(0)} ± ${(100 * ratio * Math.sqrt(2 / REPEATS)).toFixed(0)}`,
        `${design.rejected[k]} / ${meanWithError(fits.map((fit) => fit[k].p < 0.05))}`,
      ]);
    }
  }
  console.log(`Paper / riskset, over ${REPEATS} data sets.\n`);
  printTable(["n, ρ, the two C", "var(ΔC) × 10⁴", "variance", "bias (%)", "rejected"], rows);
}
