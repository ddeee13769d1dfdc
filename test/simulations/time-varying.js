import { analyze } from "../../dist/index.js";
import { normalCdf } from "../../dist/math/distributions.js";
import { integrate } from "../../dist/math/quadrature.js";
import { increasingRoot } from "../../dist/math/roots.js";
import { ACCURACY, accuracyCells, meanWithError, printTable, replicate } from "../support/simulation.js";
import { eventsUntil, recurrentRows } from "../support/time-varying.js";

const outcome = { id: "id", time: "time", status: "status" };
const subjects = (draw) => Array.from({ length: 200 }, draw);

/** The time at which t × exp(effect(t) × z) reaches a value. */
const timeOf = (value, effect, z) =>
  Math.exp(increasingRoot((u) => u + effect(Math.exp(u)) * z - Math.log(value), 0, 50));

/** Soh (2019), section 2.3: Poisson events with a gamma frailty of variance 0.5. */
function counts(random, effect) {
  const one = () => {
    const [z, exit, frailty] = [random.uniform(), 3 * random.uniform(), random.gamma(2) / 2];
    const arrivals = eventsUntil(exit * Math.exp(effect(exit) * z), () => random.exponential() / frailty);
    return { z, exit, events: arrivals.map((value) => timeOf(value, effect, z)) };
  };
  return recurrentRows(subjects(one));
}

/** Section 3.3: the normal scores of a subject's gaps have a correlation of 0.25. */
function gaps(random, effect) {
  const one = () => {
    const [z, exit, shared] = [2 * random.uniform() - 1, 3 * random.uniform(), 0.5 * random.normal()];
    const gap = () => timeOf(-Math.log(normalCdf(-shared - Math.sqrt(0.75) * random.normal())), effect, z);
    return { z, exit, events: eventsUntil(exit, gap) };
  };
  return recurrentRows(subjects(one));
}

/** Section 4.3: a second covariate has the constant effect −1. */
function lives(random, effect) {
  return subjects((_, id) => {
    const [z, v, exit] = [2 * random.uniform() - 1, 2 * random.uniform() - 1, 3 * random.uniform()];
    const death = timeOf(random.exponential() * Math.exp(v), effect, z);
    return { id, z, v, time: Math.min(death, exit), status: Number(death <= exit) };
  });
}

const [decaying, fading] = [(t) => Math.exp(-t / Math.E), (t) => 1 / (1 + 2 * t)];
const frequency = { method: "varying-frequency", times: [0.5, 1.5, 2.5], window: [0.5, 2.5] };
const gap = { method: "varying-gap", times: [0.25, 1], window: [0.5, 2] };
const mixed = { method: "varying-survival", constant: "v", times: [0.25, 1, 1.75], window: [0.25, 1.75] };

/** Of `count` data sets, the first `resampled` also get the default 500 resamples. */
const DESIGNS = [
  { name: "frequency", draw: counts, effect: decaying, keys: frequency, count: 500 },
  {
    name: "frequency, constant",
    draw: counts,
    effect: () => 0.5,
    keys: { ...frequency, times: 1.5 },
    count: 200,
    resampled: 200,
  },
  {
    name: "temporal",
    draw: counts,
    effect: decaying,
    keys: { ...frequency, estimator: "temporal", times: 2.5 },
    count: 300,
  },
  { name: "gaps", draw: gaps, effect: fading, keys: gap, count: 500, resampled: 500 },
  { name: "first gap", draw: gaps, effect: fading, keys: { ...gap, gaps: "first", times: 0.25 }, count: 300 },
  { name: "survival", draw: lives, effect: fading, keys: mixed, count: 300, resampled: 150 },
];

export default async function simulate() {
  const [accuracy, bands] = [[], []];
  for (const { name, draw, effect, keys, count, resampled = 0 } of DESIGNS) {
    const fits = await replicate(name, count, async (random, k) => {
      const analysis = { id: `set${k}`, outcome, covariates: "z", resamples: k < resampled ? 500 : 0, ...keys };
      const { curves, average, constancy, coefficients, steps } = (
        await analyze(draw(random, effect), analysis, { threads: 1 })
      ).tables;
      const band = steps.filter(({ term, bandLower }) => term === "z" && bandLower !== null);
      const holds = (row, time) => row.bandLower <= effect(time) && effect(time) <= row.bandUpper;
      const isHeld = band.every((row, j) => holds(row, row.time) && holds(row, band[j + 1]?.time ?? row.time));
      return {
        curves: curves.filter(({ term }) => term === "z"),
        average: average[1],
        constant: coefficients[0],
        p: constancy[1].p,
        isHeld,
      };
    });
    const add = (label, rows, truth) => accuracy.push([name, label, ...accuracyCells(rows, truth)]);
    const logged = (row) => ({ ...row, lower: Math.log(row.lower), upper: Math.log(row.upper) });
    for (const [j, time] of [keys.times].flat().entries())
      add(
        `b(${time})`,
        fits.map(({ curves }) => curves[j]),
        effect(time),
      );
    const [from, to] = keys.window;
    if (Array.isArray(keys.times) || resampled > 0)
      add(
        "average",
        fits.map(({ average }) => logged(average)),
        integrate(effect, from, to) / (to - from),
      );
    if (keys.constant)
      add(
        "γ",
        fits.map(({ constant }) => logged(constant)),
        -1,
      );
    if (resampled === 0) continue;
    const tested = fits.filter(({ p }) => p !== null);
    const percent = (test) => meanWithError(tested.map(test), 1, 100);
    bands.push([name, count, tested.length, percent(({ isHeld }) => isHeld), percent(({ p }) => p < 0.05)]);
  }
  printTable(["design", "quantity", ...ACCURACY], accuracy);
  printTable(["design", "data sets", "resampled", "band covers (%)", "constancy rejected (%)"], bands);
}
