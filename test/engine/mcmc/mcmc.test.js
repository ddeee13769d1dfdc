import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { defineChains, drawsOf } from "../../../dist/engine/mcmc/chains.js";
import { PredictiveCriteria } from "../../../dist/engine/mcmc/criteria.js";
import { diagnose, rankCounts } from "../../../dist/engine/mcmc/diagnostics.js";
import { chainAtMode } from "../../../dist/engine/mcmc/metropolis.js";
import { dot, sum, tabulate } from "../../../dist/math/arrays.js";
import { laggedProducts } from "../../../dist/math/fourier.js";
import { Random } from "../../../dist/math/random.js";
import { mean, standardDeviation } from "../../../dist/math/summary.js";
import { mcmcRows, posteriorRow } from "../../../dist/methods/shared/mcmc.js";
import { mcmcBlocks } from "../../../dist/methods/shared/mcmc-blocks.js";
import { expectClose } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { gewekeZ } from "../../support/geweke.js";

const stored = dataset("sim_mcmc_draws");
const chainsOf = (name) =>
  [...new Set(stored.chain)].map((chain) =>
    Float64Array.from(stored[name].filter((_, i) => stored.chain[i] === chain)),
  );

test("the diagnostics equal those of R's posterior 1.4.0", () => {
  for (const { parameter, ...values } of JSON.parse(readFileSync(new URL("posterior.json", import.meta.url), "utf8"))) {
    const expected = Object.fromEntries(Object.entries(values).map(([key, value]) => [key, value ?? Number.NaN]));
    expectClose(diagnose(chainsOf(parameter)), expected, { rtol: 1e-7 }, parameter);
  }
});

test("poor mixing is named with its cure, and the worst parameters are drawn", () => {
  const warnings = [];
  const monitored = ["iid", "sticky", "scaled", "constant"].map((name) => ({ name, chains: chainsOf(name) }));
  const rows = mcmcRows({ warn: (message) => warnings.push(message) }, monitored);
  expect(warnings).toEqual([
    expect.stringMatching(/for sticky and scaled .*`iterations`/),
    expect.stringMatching(/for constant/),
  ]);
  expect(mcmcBlocks(rows)[1].chart.panels.map(({ title }) => title)).toEqual(["scaled", "scaled", "sticky", "sticky"]);
});

test("tied draws are spread over their ranks", () => {
  expectClose(rankCounts([Float64Array.of(0, 0), Float64Array.of(0, 1)], 2), [
    [4 / 3, 2 / 3],
    [2 / 3, 4 / 3],
  ]);
});

test("lagged products equal their direct sums", () => {
  const random = new Random(["lags"]);
  const series = [0, 1, 2].map(() => tabulate(37, () => random.normal()));
  const direct = tabulate(37, (lag) => sum(series.map((x) => dot(x.subarray(0, 37 - lag), x.subarray(lag)))));
  expectClose(laggedProducts(series), direct);
});

test("the chain at the mode samples a skewed posterior: the logarithm of a Gamma(3, 1)", () => {
  const mode = { estimate: Float64Array.of(Math.log(3)), covariance: { rows: 1, columns: 1, values: [1 / 3] } };
  const task = defineChains("", "", () => (random) => chainAtMode(([x]) => 3 * x - Math.exp(x), mode, random));
  const repeat = task.prepare({ warmup: 500, iterations: 5000 });
  const runs = [0, 1, 2, 3].map((c) => repeat(new Random([c]), c, () => {}));
  const rates = drawsOf(runs, 0).map((chain) => chain.map(Math.exp));
  expectClose(
    posteriorRow(rates, 0.95),
    { estimate: 3, se: Math.sqrt(3), lower: 0.6187, upper: 7.2247 },
    { rtol: 0.03 },
  );
  expect(diagnose(rates).essBulk).toBeGreaterThan(10_000);
});

test("the running criteria equal their definitions, far outside the range of exp", () => {
  const random = new Random(["criteria"]);
  const draws = tabulate(50, () => random.normal());
  const criteria = new PredictiveCriteria(1);
  for (const draw of draws) criteria.add(Float64Array.of(draw - 2000));
  expectClose(criteria.result(), {
    waic: 4000 - 2 * (Math.log(mean(draws.map(Math.exp))) - standardDeviation(draws) ** 2),
    pml: 4000 + 2 * Math.log(mean(draws.map((draw) => Math.exp(-draw)))),
  });
});

test("Geweke's test passes a right Gibbs step and fails a wrong one", () => {
  const model = (shape) => ({
    prior: (random) => random.gamma(4),
    simulate: (rate, random) => random.gamma(5) / rate,
    step: (_, total, random) => random.gamma(shape) / (1 + total),
    monitor: (rate) => [rate],
  });
  expect(gewekeZ(model(9))).toBeLessThan(4);
  expect(gewekeZ(model(8.5))).toBeGreaterThan(4);
});
