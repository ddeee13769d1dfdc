import { expect, test } from "vitest";
import { temperedChain } from "../../../dist/engine/bayesian/prequential/tempering.js";
import { diagnose } from "../../../dist/engine/mcmc/diagnostics.js";
import { dot, sum, tabulate } from "../../../dist/math/arrays.js";
import { Random } from "../../../dist/math/random.js";
import { mean } from "../../../dist/math/summary.js";
import {
  causeModel,
  gammaProcessModel,
  hazardModel,
  joint,
  monotoneModel,
  temperedModel,
  temperedTarget,
} from "../../support/bayesian.js";
import { gewekeZ } from "../../support/geweke.js";

// `npm run simulate bayesian` repeats these with 20,000 rounds.

const samplers = [
  ["the gamma process", gammaProcessModel(), "its prior", gammaProcessModel(([beta]) => (beta / 0.8) ** 2 / 2)],
  ["monotone functions", monotoneModel(), "the Jacobian", monotoneModel({ jacobian: false })],
  ["the causes' cells", causeModel(), "the jump ratio", causeModel({ jumpRatio: false })],
  ["the hazard's cells", hazardModel(), "the jump ratio", hazardModel({ jumpRatio: false })],
  ["tempering", temperedModel(), "the Jacobian", temperedModel({ jacobian: false }), 1500],
];

for (const [name, right, part, wrong, rounds = 5000] of samplers) {
  test(`the sampler of ${name} passes Geweke's test, and fails it without ${part}`, () => {
    expect(gewekeZ(joint(right), rounds)).toBeLessThan(4);
    expect(gewekeZ(joint(wrong), rounds)).toBeGreaterThan(4);
  });
}

test("as the tempered chain moves in time, its law in each segment is the posterior from the data so far", () => {
  const x = [-1, 0, 0.5, 1];
  const data = { time: [0.8, 0.3, 0.6, 0.1], status: [1, 1, 0, 1] };
  const ends = [0, 0.1, 0.3, 0.5, 0.6, 0.8, 1];
  const slopes = tabulate(161, (k) => (k - 80) / 20);
  /** The posterior means of the first rate and of the slope, with the rates integrated out. */
  const posteriorMeans = (now) => {
    const laws = Array.from(slopes, (slope) =>
      [0, 0.5].map((from) => {
        const to = Math.min(from + 0.5, now);
        const failed = x.filter((_, i) => data.status[i] && data.time[i] > from && data.time[i] < to);
        const exposure = sum(
          x.map((value, i) => Math.exp(slope * value) * Math.max(Math.min(data.time[i], to) - from, 0)),
        );
        return { shape: 3 + failed.length, rate: 2 + exposure, predictor: slope * sum(failed) };
      }),
    );
    const logs = laws.map((own) => sum(own.map(({ shape, rate, predictor }) => predictor - shape * Math.log(rate))));
    const weights = slopes.map((slope, k) => Math.exp(logs[k] - (slope / 0.7) ** 2 / 2));
    return [laws.map(([{ shape, rate }]) => shape / rate), slopes].map((values) => dot(weights, values) / sum(weights));
  };
  const known = Array.from({ length: 120 }, (_, k) => {
    const segment = Math.floor(k / 20);
    return posteriorMeans(ends[segment] + (((k % 20) + 0.5) / 20) * (ends[segment + 1] - ends[segment]));
  });
  const chain = temperedChain(temperedTarget(data, x), new Random(["tempered"]));
  const draws = Array.from({ length: 30_000 }, () => {
    const draw = new Float64Array(4);
    chain.step(false);
    chain.record(draw);
    return draw;
  });
  for (let segment = 0; segment < 6; segment++) {
    for (const [j, value] of [(draw) => Math.exp(draw[1]), (draw) => draw[3]].entries()) {
      const errors = Float64Array.from(draws, (draw) =>
        Math.floor(draw[0]) === segment ? value(draw) - known[Math.floor(20 * draw[0])][j] : 0,
      );
      expect(Math.abs(mean(errors)) / diagnose([errors]).mcse).toBeLessThan(4);
    }
  }
});
