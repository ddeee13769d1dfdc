// The designs of Bellach et al. (2019, Table 3) and Dietrich et al. (2023, Table 1), and one for parametric incidence.
import { analyze } from "../../dist/index.js";
import { quantile, standardDeviation } from "../../dist/math/summary.js";
import { meanWithError, printTable, replicate } from "../support/simulation.js";

const outcome = { time: "time", status: "status" };
const sample = (count, one) => Array.from({ length: count }, one);
const fit = async (rows, analysis) => (await analyze(rows, { outcome, ...analysis }, { threads: 1 })).tables;
const censored = (time, status, end) => (time <= end ? { time, status } : { time: end, status: 0 });
const covers = ({ lower, upper }, truth) => lower !== null && lower <= truth && truth <= upper;

/** logit F₁ = 0.3 + log(1 − e⁻ᵗ) + 0.5 z1 − 0.5 z2. */
function oddsRow(random) {
  const [z1, z2, u] = [random.normal(), random.normal(), random.uniform()];
  const share = u / (1 - u) / Math.exp(0.3 + 0.5 * z1 - 0.5 * z2);
  const time = share < 1 ? -Math.log1p(-share) : random.exponential() / Math.exp(0.5 * z1 + 0.5 * z2);
  return { z1, z2, ...censored(time, share < 1 ? 1 : 2, Math.min(0.75 + 0.75 * random.uniform(), 1.4)) };
}

async function transformation(count) {
  const analysis = { method: "subdistribution-transformation", cause: 1, covariates: ["z1", "z2"], times: [1] };
  const fits = await replicate("odds", count, (random) =>
    fit(
      sample(200, () => oddsRow(random)),
      analysis,
    ),
  );
  const rows = fits.map(({ coefficients }) => coefficients[0]);
  const shares = ["events", "competing", "censored"].map((name) =>
    meanWithError(
      fits.map((one) => one.fit[0][name]),
      1,
      0.5,
    ),
  );
  printTable(
    [`proportional odds, ${count} data sets`, "bias", "SD", "mean se", "coverage", "events, competing, censored (%)"],
    [
      ["printed", 0.004, 0.147, 0.143, 0.947, "47, 29, 24"],
      [
        "ours",
        meanWithError(rows.map(({ estimate }) => estimate - 0.5)),
        standardDeviation(rows.map(({ estimate }) => estimate)).toFixed(3),
        meanWithError(rows.map(({ se }) => se)),
        meanWithError(rows.map((row) => covers(row, Math.exp(0.5)))),
        shares.join(", "),
      ],
    ],
  );
}

const riskOf = ({ z1, z2, z3 }) => Math.exp(-0.05 * z1 - 0.25 * z2 - 0.05 * z3);

/** F₁ = 1 − (1 − (1 − e^(−0.1t))/2)^risk. */
function bandRow(random) {
  const z = { z1: random.normal(), z2: Number(random.uniform() < 0.15), z3: Number(random.uniform() < 0.4) };
  const share = 2 * (1 - random.uniform() ** (1 / riskOf(z)));
  const time = 10 * (share < 1 ? -Math.log1p(-share) : random.exponential());
  const end = 45 * random.uniform();
  return { ...z, end, ...censored(time, share < 1 ? 1 : 2, end) };
}

async function bands(count) {
  const profile = { z1: -2 / 3, z2: 0, z3: 1 };
  const truth = (time) => 1 - (1 + Math.expm1(-0.1 * time) / 2) ** riskOf(profile);
  const shared = { method: "fine-gray-bands", cause: 1, covariates: ["z1", "z2", "z3"], profiles: { profile } };
  const settings = { ...shared, from: 0.84, to: 16.7, resamples: 300, imputations: 100 };
  const approaches = [
    ["wild", "94.6, 0.414", { censoringTime: "end" }],
    ["imputation", "93.6, 0.412", {}],
    ["bootstrap", "91.8, 0.390", {}],
  ];
  const lines = [];
  for (const [approach, printed, keys] of approaches) {
    const attempts = await replicate("bands", count, (random, seed) =>
      fit(
        sample(100, () => bandRow(random)),
        { ...settings, ...keys, approach, seed },
      ).catch((error) => {
        if (!/runs to infinity/.test(error.message)) throw error;
      }),
    );
    const fits = attempts.filter((tables) => tables?.bands[0].halfWidth);
    const holds = ({ time, bandLower: lower, bandUpper: upper }) =>
      lower === null || covers({ lower, upper }, truth(time));
    const widths = Float64Array.from(fits, (tables) => 2 * tables.bands[0].halfWidth).sort();
    const coverage = meanWithError(
      fits.map(({ curve }) => curve.every(holds)),
      1,
      100,
    );
    lines.push([approach, printed, fits.length, coverage, quantile(widths, 0.5).toFixed(3)]);
  }
  printTable(
    [`bands, ${count} data sets`, "printed coverage (%), width", "with a band", "coverage (%)", "median width"],
    lines,
  );
}

const GOMPERTZ = [
  { kappa: 0.15, rho: -0.4 },
  { kappa: 0.05, rho: -0.15 },
];
const gompertzIncidence = ({ kappa, rho }, time) => -Math.expm1((-kappa * Math.expm1(rho * time)) / rho);

/** Inverts each cause's incidence up to the end of follow-up. */
function gompertzRow(random) {
  const end = 5 + 10 * random.uniform();
  let u = random.uniform();
  for (const [c, { kappa, rho }] of GOMPERTZ.entries()) {
    const reached = gompertzIncidence({ kappa, rho }, end);
    if (u < reached) return { time: Math.log1p((-rho * Math.log1p(-u)) / kappa) / rho, status: c + 1 };
    u -= reached;
  }
  return { time: end, status: 0 };
}

async function parametric(count) {
  const analysis = { method: "parametric-incidence", times: [5] };
  const fits = await replicate("gompertz", count, (random) =>
    fit(
      sample(400, () => gompertzRow(random)),
      analysis,
    ),
  );
  const [first] = GOMPERTZ;
  const quantities = [
    ["κ", first.kappa, ({ parameters }) => parameters[0]],
    ["ρ", first.rho, ({ parameters }) => parameters[1]],
    ["F(5)", gompertzIncidence(first, 5), ({ predictions }) => predictions[0]],
    ["cure", Math.exp(first.kappa / first.rho), ({ cure }) => cure[0]],
  ];
  printTable(
    [`direct Gompertz, ${count} data sets`, "true", "mean", "coverage"],
    quantities.map(([name, truth, read]) => [
      name,
      truth.toFixed(3),
      meanWithError(fits.map((tables) => read(tables).estimate)),
      meanWithError(fits.map((tables) => covers(read(tables), truth))),
    ]),
  );
}

export default async function study() {
  await transformation(1000);
  await parametric(500);
  await bands(300);
}
