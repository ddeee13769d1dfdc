import { diagnose } from "../../dist/engine/mcmc/diagnostics.js";
import { Random } from "../../dist/math/random.js";
import { mean, standardDeviation } from "../../dist/math/summary.js";

/**
 * Geweke's (2004) joint test. Draws of (state, data) from the prior must have the same law as a chain that alternates
 * the sampler's step with fresh data. `prior(random)` and `step(state, data, random)` return a state, `simulate(state,
 * random)` data, and `monitor(state, data)` a list of numbers. The result is the largest |z| over those numbers and
 * their squares: a right sampler keeps it below 4.
 */
export function gewekeZ({ prior, simulate, step, monitor }, rounds = 20_000) {
  const random = new Random(["geweke"]);
  const independent = Array.from({ length: rounds }, () => {
    const state = prior(random);
    return monitor(state, simulate(state, random));
  });
  let state = prior(random);
  let data = simulate(state, random);
  const chained = Array.from({ length: rounds }, () => {
    state = step(state, data, random);
    data = simulate(state, random);
    return monitor(state, data);
  });
  const scores = Array.from(independent[0]).flatMap((_, j) =>
    [1, 2].map((power) => {
      const [a, b] = [independent, chained].map((draws) => Float64Array.from(draws, (draw) => draw[j] ** power));
      return Math.abs(mean(a) - mean(b)) / Math.sqrt(standardDeviation(a) ** 2 / rounds + diagnose([b]).mcse ** 2);
    }),
  );
  return Math.max(...scores);
}
