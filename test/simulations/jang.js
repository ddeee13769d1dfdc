// Jang (2019): designs from tables 2.1 to 2.3, 3.1, B.1, 4.1 to 4.3 and section 5.4.
import { expit } from "../../dist/engine/regression/logistic.js";
import { analyze } from "../../dist/index.js";
import { mean, standardDeviation } from "../../dist/math/summary.js";
import { longData, normalVectors, ONE_CURVE, smoothProcess, someTimes } from "../support/curves.js";
import { columnsOf } from "../support/markers.js";
import { meanWithError, printTable, replicate } from "../support/simulation.js";

const fit = async (data, analysis, options) => (await analyze(data, analysis, { threads: 1, ...options })).tables;
const many = (count, one) => Array.from({ length: count }, (_, i) => one(i));
const HEADINGS = ["design", "sets", "true", "bias", "SD", "mean se", "coverage", "printed bias, SD, se, coverage"];

function summary(name, rows, truth, printed) {
  const estimates = rows.map(({ estimate }) => estimate);
  const errors = rows.map(({ se }) => se).filter((se) => se !== null);
  const covered = rows.map(({ lower, upper }) => lower !== null && lower <= truth && truth <= upper);
  const bias = meanWithError(estimates.map((value) => value - truth));
  return [
    name,
    rows.length,
    truth,
    bias,
    standardDeviation(estimates).toFixed(3),
    mean(errors).toFixed(3),
    meanWithError(covered),
    printed,
  ];
}

async function agreement() {
  const errors = normalVectors(4, (j, k) =>
    j === k ? [0.3, 0.3, 0.3, 0.15][j] : Math.max(j, k) === 3 ? 0.08485 : 0.24,
  );
  const truths = { odi: 0.9855, ocp: 0.8465, rauocpc: 0.4544 };
  const rows = [];
  for (const [model, printed] of [
    ["unstructured", { odi: "0.11, 0.057, 0.948", ocp: "−0.24, 0.300, 0.950", rauocpc: "−0.16, 0.120, 0.941" }],
    ["compound", { odi: "−6.4, 0.052, 0.621" }],
    ["empirical", { rauocpc: "0.78, 0.127, 0.928" }],
  ]) {
    const keys = {
      proportions: printed.odi ? [0.9] : [],
      distances: printed.ocp ? [0.9] : [],
      maxDistance: printed.rauocpc && 1.1,
    };
    const fits = await replicate("jang agreement", 1000, (random, seed) => {
      const data = many(60, () => errors(random)).map(([a, b, c, d]) => ({ a, b, c, d: d + 0.7 }));
      return fit(data, { method: "agreement", raters: ["a", "b", "c", "d"], model, ...keys, resamples: 200, seed });
    });
    for (const [k, measure] of Object.keys(printed).entries()) {
      const [own, truth] = [fits.map(({ indices }) => indices[k]), truths[measure]];
      const linked = own.map(({ estimate }) => Math.log(measure === "odi" ? estimate : estimate / (1 - estimate)));
      const covered = own.map(({ bound }) => (measure === "odi" ? bound >= truth : bound <= truth));
      const bias = meanWithError(
        own.map(({ estimate }) => estimate / truth - 1),
        2,
        100,
      );
      rows.push([
        `${measure}, ${model}`,
        own.length,
        bias,
        standardDeviation(linked).toFixed(3),
        meanWithError(covered),
        printed[measure],
      ]);
    }
  }
  printTable(["index", "sets", "bias %", "link SD", "coverage of `bound`", "printed"], rows);
}

/** Subjects with a `status` drawn evenly from the list, read 40 times. */
function noisyCurves(random, count, statuses, shape, { grid, sd, process = true }) {
  return longData(
    many(count, () => {
      const status = statuses[random.integer(statuses.length)];
      const own = process ? smoothProcess(random) : () => 0;
      return {
        status,
        times: someTimes(random, 40, grid),
        curve: (t) => shape(status, t) + own(t) + sd * random.normal(),
      };
    }),
  );
}

async function grades() {
  const noise = { grid: 120, sd: Math.sqrt(0.1) };
  const analysis = { method: "broad-sense-agreement", response: "status", ...ONE_CURVE };
  const wave = (rates) => (k, t) => Math.sin(rates[k - 1] * Math.PI * t);
  const rows = [];
  for (const [name, shape, feature, truth, printed] of [
    ["mean k, `area`", (k) => k, { type: "area" }, 0.713, "−0.001, 0.075, 0.076, 0.940"],
    [
      "mean k sin πt, `value`",
      (k, t) => k * Math.sin(Math.PI * t),
      { type: "value", at: 0.5 },
      0.682,
      "−0.003, 0.081, 0.083, 0.935",
    ],
    ["sines, `time-of-max`", wave([2, 0.66, 1]), { type: "time-of-max" }, 0.5, "0.016, 0.018, 0.017, 0.980"],
  ]) {
    const draw = (random) => noisyCurves(random, 60, [1, 2, 3], shape, { ...noise, process: truth !== 0.5 });
    const fits = await replicate(`jang ${name}`, 300, (random) =>
      fit(draw(random), { ...analysis, features: { feature } }),
    );
    rows.push(
      summary(
        name,
        fits.map(({ bsa }) => bsa[0]),
        truth,
        printed,
      ),
    );
  }
  printTable(HEADINGS, rows);
  const features = { early: { type: "area", to: 0.5 }, late: { type: "area", from: 0.5 } };
  const tests = [];
  for (const [name, shape, printed] of [
    ["size, mean k", (k) => k, "0.031 to 0.043"],
    ["power, mean kt", (k, t) => k * t, "0.856 to 0.872"],
  ]) {
    const fits = await replicate(`jang ${name}`, 300, (random) =>
      fit(noisyCurves(random, 40, [1, 2, 3], shape, noise), { ...analysis, features }),
    );
    tests.push([
      name,
      fits.length,
      meanWithError(fits.map(({ comparisons: [{ p }] }) => p !== null && p < 0.05)),
      printed,
    ]);
  }
  printTable(["early against late area", "sets", "rejected", "printed"], tests);
}

async function areas() {
  const analysis = { method: "feature-auc", response: "status", ...ONE_CURVE, features: { area: { type: "area" } } };
  const plain = await replicate("jang auc", 500, (random, seed) =>
    fit(
      noisyCurves(random, 100, [0, 1], (d) => d + 1, { grid: 60, sd: 0.1 }),
      { ...analysis, variance: "bootstrap", resamples: 200, seed },
    ),
  );
  const rows = [
    summary(
      "`feature-auc`, means 2 and 1",
      plain.map(({ auc }) => auc[0]),
      0.777,
      "0.000, 0.045, 0.046, 0.957",
    ),
  ];
  // The areas are drawn directly, with the variance of the process's area.
  for (const [name, covariate, centre, keys, truth, printed] of [
    [
      "A, jackknife",
      (random) => random.integer(2),
      (y, x) => x + y * (0.5 + x),
      { caliper: 0 },
      0.762,
      "SD 0.224, 0.232, 0.958",
    ],
    [
      "D, sandwich",
      (random) => 10 * random.uniform(),
      (y, x) => 0.1 * x + y * (0.5 + 0.1 * x),
      { caliper: 5, variance: "sandwich" },
      0.076,
      "SD 0.039, 0.041, 0.957",
    ],
  ]) {
    const fits = await replicate(`jang ${name}`, 1000, (random) => {
      const data = many(200, () => ({ y: random.integer(2), x: covariate(random) }));
      const marked = data.map(({ y, x }) => ({ y, x, m: centre(y, x) + Math.sqrt(0.8615) * random.normal() }));
      return fit(marked, {
        method: "auc-regression",
        response: "y",
        markers: "m",
        covariates: "x",
        link: "probit",
        ...keys,
      });
    });
    rows.push(
      summary(
        `\`auc-regression\` slope, ${name}`,
        fits.map(({ coefficients }) => coefficients[1]),
        truth,
        printed,
      ),
    );
  }
  printTable(HEADINGS, rows);
}

/** Table 4.3: scenario D with the caliper fixed or chosen. */
async function calipers(count = 300) {
  const analysis = { method: "auc-regression", response: "y", markers: "m", covariates: "x", link: "probit" };
  const rows = [];
  for (const [name, covariate, printed] of [
    ["uniform", (random) => 10 * random.uniform(), "0.157, 0.148, 0.152"],
    ["normal", (random, y) => 5 + 0.1 * y + Math.sqrt(3) * random.normal(), "0.964, 0.745, 0.189"],
    ["normal, SD 3", (random, y) => 5 + 0.1 * y + 3 * random.normal(), ""],
  ]) {
    const errors = await replicate(`jang calipers ${name}`, count, async (random) => {
      const data = many(200, () => {
        const y = random.integer(2);
        const x = covariate(random, y);
        return { y, x, m: 0.1 * x + y * (0.5 + 0.1 * x) + Math.sqrt(0.8615) * random.normal() };
      });
      const own = [];
      for (const caliper of [2, "all", "auto"]) {
        const { coefficients } = await fit(data, { ...analysis, caliper, variance: "sandwich" });
        own.push(coefficients[1].estimate - 0.076);
      }
      return own;
    });
    rows.push([
      name,
      count,
      ...many(3, (k) =>
        meanWithError(
          errors.map((own) => own[k] ** 2),
          3,
          100,
        ),
      ),
      meanWithError(errors.map((own) => own[1])),
      printed,
    ]);
  }
  printTable(["covariate", "sets", "caliper 2", "`all`", "`auto`", "bias, `all`", "printed"], rows);
}

function hidden(random, count, shifts, variances) {
  const errors = normalVectors(shifts.length, (j, k) => (j === k ? variances[j] : -shifts[j] * shifts[k]));
  return many(count, (i) => {
    const [u, v] = [i % 2, (i >> 1) % 2];
    const sign = random.uniform() < expit(2 * u - 2 * v) ? 1 : -1;
    return { u, v, sign, scores: errors(random).map((error, j) => error + sign * shifts[j]) };
  });
}

const LATENT = { method: "latent-roc", covariates: ["u", "v"], intercept: false };

async function latent() {
  const fits = await replicate("jang latent", 4000, (random) => {
    const data = hidden(random, 200, [1.3, 0.7, 0.4], [4.5, 1.3, 0.9]).map(({ u, v, scores: [a, b, c] }) => ({
      u,
      v,
      a,
      b,
      c,
    }));
    return analyze(columnsOf(data), { ...LATENT, markers: ["a", "b", "c"], anchor: "a" }, { threads: 1 });
  });
  const areasOf = (some, k) => some.map(({ tables }) => tables.auc[k]);
  const isDoubtful = ({ warnings }) => warnings.some((warning) => warning.startsWith("Another maximum"));
  printTable(HEADINGS, [
    summary("first score", areasOf(fits, 0), 0.807, "SD 0.036, 0.037, 0.961"),
    summary("combined", areasOf(fits, 3), 0.984, "SD 0.009, 0.008, 0.955"),
    summary("combined, with a warning of another maximum", areasOf(fits.filter(isDoubtful), 3), 0.984, ""),
  ]);
}

async function latentCurves() {
  const times = many(60, (g) => g / 59);
  const waves = (t) => [2, 4].flatMap((rate) => [Math.sin(rate * Math.PI * t), Math.cos(rate * Math.PI * t)]);
  const rows = [];
  for (const [basis, printed] of [
    ["pca", "0.932, 88.0"],
    ["pls", "0.997, 95.5"],
  ]) {
    const results = await replicate("jang curves", 200, async (random) => {
      const subjects = hidden(random, 420, [1, 0.5, 0.4, 0.4], [4.5, 1.3, 0.8, 0.4]).map(({ scores, ...others }) => {
        const curve = (t) => Math.SQRT2 * waves(t).reduce((total, wave, j) => total + wave * scores[j], 0);
        return { ...others, rating: 0.91 * others.sign + random.normal(), times, curve };
      });
      const { auc, predictions } = await fit(longData(subjects), {
        ...LATENT,
        ...ONE_CURVE,
        basis,
        reference: "rating",
        components: 3,
        train: "id <= 320",
      });
      return [
        auc[3].estimate,
        mean(many(100, (k) => Number(2 * predictions[320 + k].predicted - 1 === subjects[320 + k].sign))),
      ];
    });
    rows.push([
      basis,
      results.length,
      meanWithError(results.map(([auc]) => auc)),
      meanWithError(
        results.map(([, right]) => right),
        1,
        100,
      ),
      printed,
    ]);
  }
  printTable(["basis", "sets", "combined AUC", "classed rightly (%)", "printed"], rows);
}

export default async function run() {
  for (const study of [agreement, areas, calipers, latent, latentCurves, grades]) await study();
}
