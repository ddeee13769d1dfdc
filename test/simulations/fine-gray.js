// Fine and Gray (1999), section 6, Tables 1 to 3, and the coverage of intervals and bands, which they do not print.
import { analyze } from "../../dist/index.js";
import { dot } from "../../dist/math/arrays.js";
import { meanWithError, printTable, replicate, varianceWithError } from "../support/simulation.js";

const NORMAL = { name: "normal", draw: (random) => random.normal(), p: 0.3, first: [0.5, 0.5], second: [-0.5, 0.5] };
const BINARY = { name: "binary", draw: (random) => random.integer(2), p: 0.6, first: [1, -1], second: [1, 1] };

/** Censoring is uniform on `range`, and without one comes after every event. */
function sample(random, { draw, p, first, second }, range, n = 200) {
  return Array.from({ length: n }, () => {
    const z = first.map(() => draw(random));
    const risk = Math.exp(dot(first, z));
    const uniform = random.uniform();
    const cause = uniform < 1 - (1 - p) ** risk ? 1 : 2;
    const time =
      cause === 1
        ? -Math.log(1 - (1 - (1 - uniform) ** (1 / risk)) / p)
        : random.exponential() / Math.exp(dot(second, z));
    const end = range ? range[0] + (range[1] - range[0]) * random.uniform() : 1e6;
    return { time: Math.min(time, end), status: time <= end ? cause : 0, end, z1: z[0], z2: z[1] };
  });
}

const ESTIMATORS = { weighted: {}, "censoring-complete": { censoringTime: "end" } };
const nameOf = (range) => (range ? `[${range.join(", ")}]` : "none");

async function fit(data, keys) {
  const common = {
    method: "fine-gray",
    outcome: { time: "time", status: "status" },
    cause: 1,
    covariates: ["z1", "z2"],
  };
  return (await analyze(data, { ...common, ...keys }, { threads: 1 })).tables;
}

/** The printed mean, variance and mean estimated variance of the first coefficient: weighted, then censoring-complete. */
const TABLES_1_AND_2 = [
  [NORMAL, undefined, ["0.507", "0.017", "0.017"], ["0.507", "0.017", "0.017"]],
  [NORMAL, [1, 2], ["0.509", "0.021", "0.021"], ["0.509", "0.021", "0.021"]],
  [NORMAL, [0.5, 1], ["0.507", "0.032", "0.029"], ["0.506", "0.032", "0.030"]],
  [NORMAL, [0, 0.77], ["0.518", "0.055", "0.052"], ["0.518", "0.056", "0.054"]],
  [BINARY, undefined, ["1.010", "0.040", "0.037"], ["1.010", "0.040", "0.038"]],
  [BINARY, [0.5, 1.7], ["1.005", "0.056", "0.055"], ["1.006", "0.057", "0.057"]],
  [BINARY, [0, 1.1], ["1.024", "0.100", "0.091"], ["1.025", "0.102", "0.094"]],
  [BINARY, [0, 0.4], ["1.048", "0.24", "0.22"], ["1.049", "0.24", "0.22"]],
];

async function estimation() {
  const rows = [];
  for (const [design, range, ...printed] of TABLES_1_AND_2) {
    for (const [k, [estimator, keys]] of Object.entries(ESTIMATORS).entries()) {
      const name = `fine-gray ${design.name} ${nameOf(range)}`;
      const all = await replicate(name, 1000, (random) => fit(sample(random, design, range), keys));
      const finite = all.filter(({ coefficients }) => coefficients.every(({ se }) => se !== null));
      const estimates = finite.map(({ coefficients }) => coefficients[0].estimate);
      const variances = finite.map(({ coefficients }) => coefficients[0].se ** 2);
      const censored = all.reduce((total, { fit }) => total + fit[0].censored / fit[0].n, 0) / all.length;
      const ours = [meanWithError(estimates), varianceWithError(estimates), meanWithError(variances, 4)];
      const both = ours.map((value, j) => `${value} (${printed[k][j]})`);
      rows.push([design.name, nameOf(range), `${Math.round(100 * censored)}%`, estimator, finite.length, ...both]);
    }
  }
  const moments = ["mean", "variance", "mean estimated variance"];
  printTable(["covariates", "censoring", "censored", "estimator", "finite", ...moments], rows);
}

/** The coefficient, the censoring, and the printed rates of rejection: weighted, then censoring-complete. */
const TABLE_3 = [
  [0, [1, 2], "0.044", "0.044"],
  [0, [0, 1], "0.048", "0.052"],
  [0.5, [1, 2], "0.66", "0.66"],
  [0.75, [0, 1], "0.75", "0.76"],
];

async function scoreTests() {
  const rows = [];
  for (const [beta, range, ...printed] of TABLE_3) {
    const design = { ...BINARY, p: 0.5, first: [beta], second: [1] };
    const cells = [];
    for (const [k, keys] of Object.values(ESTIMATORS).entries()) {
      const rejected = await replicate(`fine-gray score ${beta} ${nameOf(range)}`, 2000, async (random) => {
        const { tests } = await fit(sample(random, design, range), { ...keys, covariates: ["z1"] });
        return tests.find(({ test }) => test === "score").p < 0.05;
      });
      cells.push(`${meanWithError(rejected)} (${printed[k]})`);
    }
    rows.push([beta, nameOf(range), ...cells]);
  }
  printTable(["β", "censoring", ...Object.keys(ESTIMATORS)], rows);
}

async function coverage() {
  // At z = (0.5, −0.5) the relative risk is 1.
  const truth = (time) => NORMAL.p * (1 - Math.exp(-time));
  const holds = ({ time, bandLower, bandUpper }) =>
    bandLower === null || (bandLower <= truth(time) && truth(time) <= bandUpper);
  const rows = [];
  for (const n of [200, 1000]) {
    for (const [estimator, keys] of Object.entries(ESTIMATORS)) {
      const covered = await replicate(`fine-gray coverage ${n}`, 1000, async (random, seed) => {
        const data = sample(random, NORMAL, [1, 2], n);
        const asked = { ...keys, profiles: { one: { z1: 0.5, z2: -0.5 } }, times: 1, resamples: 500, seed };
        const { predictions, curve } = await fit(data, { ...asked, band: true });
        const whole = await fit(data, { ...asked, band: { from: 0, to: 2 } });
        const [{ lower, upper }] = predictions;
        return [lower <= truth(1) && truth(1) <= upper, curve.every(holds), whole.curve.every(holds)];
      });
      const percent = (j) =>
        meanWithError(
          covered.map((one) => one[j]),
          1,
          100,
        );
      rows.push([n, estimator, percent(0), percent(1), percent(2)]);
    }
  }
  printTable(["n", "estimator", "interval at t = 1", "band between the deciles", "band over all events"], rows);
}

export default async function run() {
  await estimation();
  await scoreTests();
  await coverage();
}
