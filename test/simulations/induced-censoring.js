import { analyze } from "../../dist/index.js";
import { costStudy, durationStudy } from "../support/induced-censoring.js";
import { ACCURACY, accuracyCells, printTable, replicate } from "../support/simulation.js";

const outcome = { time: "time", status: "status" };

/** The tables of `count` data sets. `keys(k)` is the analysis of the k-th. */
const fitsOf = (name, count, draw, keys) =>
  replicate(
    name,
    count,
    async (random, k) => (await analyze(draw(random), { id: `set${k}`, outcome, ...keys(k) }, { threads: 1 })).tables,
  );

/** Qian (2009), Tables 2.1 and 2.2. */
async function lifetime() {
  const lines = [];
  for (const [correlation, margin, resampled] of [
    [0.8, "lognormal", 150],
    [0.8, "exponential", 0],
    [0, "lognormal", 0],
  ]) {
    const name = `ρ = ${correlation}, ${margin}`;
    const keys = { method: "lifetime-cost", cost: "cost", covariates: "z", profiles: { half: { z: 0.5 } } };
    const draw = (random) => costStudy(random, 100, correlation, margin);
    const fits = await fitsOf(name, 500, draw, (k) => ({ ...keys, resamples: k < resampled ? 100 : 0 }));
    const add = (label, rowOf, truth) => lines.push([name, label, ...accuracyCells(fits.map(rowOf), truth)]);
    const logged = (row) => ({ ...row, lower: Math.log(row.lower), upper: Math.log(row.upper) });
    for (const [k, label] of ["α", "β, compound", "β"].entries())
      add(label, ({ coefficients }) => logged(coefficients[k]), 1);
    add("ρ", ({ association }) => association[1], correlation);
    add("mean", ({ costs }) => costs[2], Math.exp(margin === "lognormal" ? 1 : 0.5));
    add("median", ({ costs }) => costs[3], Math.exp(0.5) * (margin === "lognormal" ? 1 : Math.LN2));
  }
  printTable(["setting", "quantity", ...ACCURACY], lines);
}

/** Table 3.1. */
async function durations() {
  const lines = [];
  const chances = [0.05, 0.4, 0.6, 0.8];
  const times = chances.map((chance) => Math.max(Math.log(0.95 / (1 - chance)), 0));
  for (const [correlation, resampled] of [
    [0.8, 0],
    [0.4, 200],
    [-0.4, 0],
  ]) {
    const name = `ρ = ${correlation}`;
    const keys = { method: "successive-durations", first: { time: "firstTime", status: "relapse" }, times };
    const draw = (random) => durationStudy(random, 200, correlation);
    const fits = await fitsOf(name, 500, draw, (k) => ({ ...keys, resamples: k < resampled ? 100 : 0 }));
    const add = (label, rowOf, truth) => lines.push([name, label, ...accuracyCells(fits.map(rowOf), truth)]);
    add("ρ", ({ association }) => association[0], correlation);
    for (const [k, chance] of chances.entries()) add(`F₂ = ${chance}`, ({ second }) => second[k], chance);
    add("naive, 0.6", ({ second }) => ({ estimate: second[2].naive }), 0.6);
  }
  printTable(["setting", "quantity", ...ACCURACY], lines);
}

/** Exponential survival, censoring uniform up to 3, a horizon of 2, and a rate of spending that is uniform up to 2. */
async function restricted() {
  const draw = (random) =>
    Array.from({ length: 200 }, () => {
      const [death, end] = [random.exponential(), 3 * random.uniform()];
      return {
        time: Math.min(death, end),
        status: Number(death <= end),
        cost: 2 * random.uniform() * Math.min(death, end, 2),
      };
    });
  const fits = await fitsOf("restricted", 1000, draw, () => ({ method: "restricted-cost", cost: "cost", horizon: 2 }));
  const lines = fits[0].costs.map(({ model }, k) => [
    model,
    ...accuracyCells(
      fits.map(({ costs }) => costs[k]),
      1 - Math.exp(-2),
    ),
  ]);
  printTable(["mean", ...ACCURACY], lines);
}

export default async function simulate() {
  await lifetime();
  await durations();
  await restricted();
}
