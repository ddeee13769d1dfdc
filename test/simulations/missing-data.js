import { expit } from "../../dist/engine/regression/logistic.js";
import { AnalysisError, analyze } from "../../dist/index.js";
import { meanWithError, printTable, replicate, varianceWithError } from "../support/simulation.js";

const outcome = { time: "time", status: "status" };
const run = async (rows, analysis) => (await analyze(rows, { outcome, ...analysis }, { threads: 1 })).tables;
const covers = ({ lower, upper }, truth) => lower <= truth && truth <= upper;
const percent = (values) => meanWithError(values, 1, 100);

/** Bordes, Dauxois and Joly (2014), section 7.1: hazards 1 + t/2 + Z and 1 + t/2 + 2Z. */
function twoCauses(random, n, chanceKnown) {
  return Array.from({ length: n }, () => {
    const z = 2 * random.uniform();
    const failure = Math.sqrt((2 + 3 * z) ** 2 + 2 * random.exponential()) - (2 + 3 * z);
    const cause = random.uniform() < (1 + failure / 2 + z) / (2 + failure + 3 * z) ? 1 : 2;
    const time = Math.min(failure, random.exponential() / 3);
    return { z, time, status: time < failure ? 0 : random.uniform() < chanceKnown(time, z) ? cause : 9 };
  });
}

const MECHANISMS = { MCAR: () => 0.8, MAR: (time, z) => expit(-0.0855 + time + z) };

async function additive(count = 2000) {
  const [coefficients, curves] = [[], []];
  for (const [mechanism, chance] of Object.entries(MECHANISMS)) {
    const chosen = mechanism === "MCAR" ? "optimal" : "doubly-robust";
    const analysis = {
      method: "additive-hazards",
      unknown: 9,
      estimator: chosen,
      covariates: "z",
      profiles: { one: { z: 1 } },
      times: 0.2,
    };
    const fits = await replicate(`additive ${mechanism}`, count, (random) =>
      run(twoCauses(random, 400, chance), analysis),
    );
    for (const estimator of ["known-cause", "optimal", "doubly-robust", "ipw"]) {
      for (const truth of [1, 2]) {
        const rows = fits.map(({ comparison }) =>
          comparison.find((row) => row.estimator === estimator && row.cause === String(truth)),
        );
        const errors = rows.map(({ estimate }) => estimate - truth);
        coefficients.push([
          mechanism,
          estimator,
          `β${truth}`,
          meanWithError(errors),
          varianceWithError(errors),
          meanWithError(rows.map(({ se }) => se ** 2)),
          percent(rows.map((row) => covers(row, truth))),
        ]);
      }
    }
    const truths = { cumulativeHazard: [0.41, 0.61], incidence: [0.2568, 0.3826] };
    curves.push([
      mechanism,
      chosen,
      ...Object.entries(truths).flatMap(([table, values]) =>
        values.map((truth, j) => percent(fits.map((fit) => covers(fit[table][j], truth)))),
      ),
    ]);
  }
  console.log(`${count} samples of 400\n`);
  printTable(["causes", "estimator", "", "bias", "variance", "mean estimated variance", "coverage %"], coefficients);
  printTable(["causes", "estimator", "Λ₁", "Λ₂", "F₁", "F₂"], curves);
}

/** Mezaouer (2016), section 2.6. */
async function transformation(count = 1000) {
  const truth = Math.log(1.5);
  const variants = {
    "nothing missing": [false, {}],
    "the same, `cheng`": [false, { variance: "cheng" }],
    "`ipw`": [true, {}],
    "`complete-case`": [true, { estimator: "complete-case" }],
  };
  const lines = [];
  for (const [label, [hides, keys]] of Object.entries(variants)) {
    const all = await replicate("transformation", count, (random) => {
      const rows = Array.from({ length: 75 }, () => {
        const z = random.normal();
        const [failure, censoring] = [random.exponential() / Math.exp(truth * z), random.exponential() / 0.167];
        const isMissing = random.uniform() > expit(2 + z);
        return {
          z,
          time: hides && isMissing ? null : Math.min(failure, censoring),
          status: Number(failure <= censoring),
        };
      });
      return run(rows, { method: "transformation-model", covariates: "z", times: 1, ...keys }).catch((error) => {
        if (!(error instanceof AnalysisError)) throw error;
      });
    });
    const rows = all.filter(Boolean).map(({ coefficients }) => coefficients[0]);
    const tame = rows.map(({ estimate }) => estimate).filter((estimate) => Math.abs(estimate - truth) <= 1);
    const lost = `${count - rows.length}, ${rows.length - tame.length}`;
    lines.push([
      label,
      meanWithError(tame),
      varianceWithError(tame),
      meanWithError(rows.map(({ p }) => p < 0.05)),
      percent(rows.map((row) => covers(row, 1.5))),
      lost,
    ]);
  }
  console.log(`${count} samples of 75\n`);
  printTable(["", "mean", "variance", "power", "coverage %", "no fit, further than 1"], lines);
}

/** Mezaouer (2016), section 3.5. */
async function strata(count = 2000) {
  const lines = [];
  for (const [size, ...ratios] of [
    [100, 1, 1],
    [500, 1, 1],
    [100, 1.5, 1.5],
    [100, 1.25, 2],
  ]) {
    const tests = await replicate(`strata ${size} ${ratios}`, count, async (random) => {
      const rows = Array.from({ length: 2 * size }, (_, i) => {
        const [group, w1, w2] = [i % 2, 2 * random.uniform() - 1, 0.5 * random.normal()];
        const stratum = random.uniform() < expit(1.5 * w1 + 0.01 * w2 ** 2) ? 0 : 1;
        const failure =
          (random.exponential() / ([0.75, 1.5][stratum] * (group ? ratios[stratum] : 1))) ** (1 / [0.5, 0.75][stratum]);
        const censoring = random.exponential() / [0.03, 0.195][group];
        return {
          group,
          w1,
          w2,
          stratum: random.uniform() < 0.4 ? null : stratum,
          time: Math.min(failure, censoring),
          status: Number(failure <= censoring),
        };
      });
      return (
        await run(rows, { method: "missing-strata-log-rank", by: "group", strata: "stratum", auxiliary: ["w1", "w2"] })
      ).tests;
    });
    lines.push([size, ratios.join(", "), ...[0, 1].map((k) => meanWithError(tests.map((rows) => rows[k].p < 0.05)))]);
  }
  console.log(`${count} samples\n`);
  printTable(["a group", "hazard ratios", "`calibrated`", "`complete-case`"], lines);
}

export default async function () {
  await additive();
  await transformation();
  await strata();
}
