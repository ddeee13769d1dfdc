// The coverage of the classic methods' intervals and the size of their tests, where the truth is known.
import { analyze } from "../../dist/index.js";
import { meanWithError, printTable, replicate } from "../support/simulation.js";

const SIZES = [50, 200, 1000];
const REPEATS = 2000;
const BETA = 0.5;
const outcome = { time: "time", status: "status" };

const covers = ({ lower, upper }, truth) => (lower ?? -Infinity) <= truth && truth <= (upper ?? Infinity);
const rejects = ({ p }) => p !== null && p < 0.05;
const run = async (data, method, keys) => (await analyze(data, { method, outcome, ...keys }, { threads: 1 })).tables;

/** Censors uniformly on (0, 4). Of the events, 60% are of cause 1. */
function observe(random, time) {
  const censoring = 4 * random.uniform();
  return censoring < time ? { time: censoring, status: 0 } : { time, status: random.uniform() < 0.6 ? 1 : 2 };
}

/** Standard exponential times in two like arms. */
async function curves(n, random) {
  const data = Array.from({ length: n }, (_, i) => ({
    ...observe(random, random.exponential()),
    arm: i % 2,
    site: i % 3,
  }));
  const km = await run(data, "kaplan-meier", { times: 1, horizon: 1 });
  const arms = await run(data, "kaplan-meier", { by: "arm", times: 1, horizon: 1 });
  const incidence = async (variance) =>
    (await run(data, "cumulative-incidence", { times: 1, cause: 1, variance })).estimates[0];
  const logRank = async (keys) => (await run(data, "log-rank", { by: "arm", ...keys })).tests[0];
  return {
    "coverage: S(1)": covers(km.estimates[0], Math.exp(-1)),
    "coverage: median": covers(km.quantiles[1], Math.LN2),
    "coverage: mean restricted to 1": covers(km.restrictedMean[0], 1 - Math.exp(-1)),
    "coverage: F₁(1), `aalen`": covers(await incidence("aalen"), 0.6 * (1 - Math.exp(-1))),
    "coverage: F₁(1), `delta`": covers(await incidence("delta"), 0.6 * (1 - Math.exp(-1))),
    "size: difference of restricted means": rejects(arms.contrasts[0]),
    "size: log-rank": rejects(arms.tests[0]),
    "size: log-rank, three strata, ρ = 1": rejects(await logRank({ strata: "site", rho: 1 })),
    "size: log-rank, γ = 1": rejects(await logRank({ gamma: 1 })),
    "size: Gray's test": rejects((await run(data, "cumulative-incidence", { by: "arm", cause: 1 })).tests[0]),
  };
}

/** Half are followed from time 0. The others enter uniformly on (0, 1), if they last that long. */
async function delayedEntry(n, random) {
  const data = [];
  while (data.length < n) {
    const entry = data.length % 2 ? random.uniform() : 0;
    const row = observe(random, random.exponential());
    if (row.time > entry) data.push({ ...row, entry });
  }
  const keys = { outcome: { ...outcome, entry: "entry" }, times: 1 };
  const [survival] = (await run(data, "kaplan-meier", keys)).estimates;
  const [incidence] = (await run(data, "cumulative-incidence", { ...keys, cause: 1 })).estimates;
  return {
    "coverage: S(1), delayed entry": covers(survival, Math.exp(-1)),
    "coverage: F₁(1), delayed entry": covers(incidence, 0.6 * (1 - Math.exp(-1))),
  };
}

/** The hazard is exp(βx), x standard normal. For the clustered design, each row is there twice. */
async function regression(n, random) {
  const data = Array.from({ length: n }, (_, id) => {
    const x = random.normal();
    return { ...observe(random, random.exponential() / Math.exp(BETA * x)), x, arm: id % 2, id };
  });
  const keys = { covariates: ["x", "arm"], profiles: { one: { x: 1, arm: 0 } }, times: 0.5 };
  const fit = await run(data, "cox", keys);
  const robust = await run([...data, ...data], "cox", {
    ...keys,
    outcome: { ...outcome, id: "id" },
    variance: "robust",
  });
  return {
    "coverage: Cox hazard ratio": covers(fit.coefficients[0], Math.exp(BETA)),
    "coverage: the same, robust, in clusters of two": covers(robust.coefficients[0], Math.exp(BETA)),
    "coverage: Cox S(0.5) at x = 1": covers(fit.predictions[0], Math.exp(-0.5 * Math.exp(BETA))),
    "coverage: smoothed coefficient, mid follow-up": covers(fit.smoothed[fit.smoothed.length >> 2], BETA),
    "size: Cox Wald test": rejects(fit.coefficients[1]),
    "size: proportionality, global": rejects(fit.proportionality.at(-1)),
  };
}

export default async function () {
  const rows = [];
  for (const design of [curves, delayedEntry, regression]) {
    const bySize = [];
    for (const n of SIZES)
      bySize.push(await replicate(`classic ${design.name} ${n}`, REPEATS, (random) => design(n, random)));
    for (const name of Object.keys(bySize[0][0])) {
      rows.push([
        name,
        ...bySize.map((outputs) =>
          meanWithError(
            outputs.map((output) => output[name]),
            1,
            100,
          ),
        ),
      ]);
    }
  }
  printTable(
    ["per cent", ...SIZES.map((n) => `n = ${n}`)],
    rows.sort(([a], [b]) => a.charCodeAt(0) - b.charCodeAt(0)),
  );
}
