import fc from "fast-check";
import { test } from "vitest";
import { MonotoneMap } from "../../../dist/engine/bayesian/monotone/map.js";
import { anyInTail } from "../../../dist/engine/bayesian/prequential/tests.js";
import { failureJump } from "../../../dist/engine/bayesian/process/jumps.js";
import { ProcessPosterior } from "../../../dist/engine/bayesian/process/posterior.js";
import { slotsOf } from "../../../dist/engine/bayesian/process/slots.js";
import { cumulativeHazard, smoothed } from "../../../dist/engine/bayesian/smoothing/curves.js";
import { sum, tabulate } from "../../../dist/math/arrays.js";
import { gammaQuantile, gammaTail } from "../../../dist/math/gamma-quantile.js";
import { tabulateMatrix } from "../../../dist/math/matrix.js";
import { gaussLegendre, integrate } from "../../../dist/math/quadrature.js";
import { Random } from "../../../dist/math/random.js";
import { mean } from "../../../dist/math/summary.js";
import { expectClose, forAll } from "../../support/checks.js";

const between = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);
const small = (max) => fc.integer({ min: 0, max });
const rows = fc.array(
  fc.record({ entry: small(3), length: small(3), status: small(1), stratum: small(1), x: between(-2, 2) }),
  {
    minLength: 2,
    maxLength: 12,
  },
);

function posteriorOf(data, baseline, guess) {
  const outcome = {
    time: Float64Array.from(data, ({ entry, length }) => entry + length + 1),
    entry: Float64Array.from(data, ({ entry }) => entry),
    status: Uint8Array.from(data, ({ status }) => status),
  };
  const slots = slotsOf(outcome, { index: Int32Array.from(data, ({ stratum }) => stratum), count: 2 });
  const x = tabulateMatrix(data.length, 1, (i) => data[i].x);
  return new ProcessPosterior({ slots, x, prior: { mean: [], sd: [] }, baseline, weight: 2, guess, logTypicalTime: 1 });
}

/** I(a), as the sum over the subsets of the failing rows. */
function bySubsets(a, [first, ...rest]) {
  return first === undefined ? -Math.log(a) : bySubsets(a, rest) - bySubsets(a + first, rest);
}

test("the three likelihoods equal their sums over whole times, with strata, entry and ties", () =>
  forAll([rows, between(-1, 1)], (data, beta) => {
    const expected = { discrete: 0, piecewise: 0, "gamma-process": 0 };
    const weightsOf = (some) => some.map(({ x }) => Math.exp(beta * x));
    for (const stratum of [0, 1]) {
      for (let time = 1, exposure = 0; time <= 7; time++) {
        const atRisk = data.filter(
          (row) => row.stratum === stratum && row.entry < time && time <= row.entry + row.length + 1,
        );
        const failing = weightsOf(atRisk.filter((row) => row.status && row.entry + row.length + 1 === time));
        const mass = sum(weightsOf(atRisk));
        exposure += mass;
        expected["gamma-process"] -= 2 * Math.log1p(mass / 2);
        if (failing.length === 0) continue;
        expected["gamma-process"] += Math.log(2 * bySubsets(2 + mass - sum(failing), failing));
        expected.discrete += sum(failing.map((weight) => Math.log(weight / mass)));
        expected.piecewise += sum(failing.map((weight) => Math.log(weight / exposure)));
        exposure = 0;
      }
    }
    for (const [baseline, value] of Object.entries(expected)) {
      const logLik = posteriorOf(data, baseline, { logRate: 0, shape: 1 }).logLik(Float64Array.of(beta));
      expectClose(logLik, value, { atol: 1e-7 });
    }
  }));

test("the gradient in the slope, the rate and the shape is the difference quotient", () =>
  forAll([rows, between(-1, 1)], (data, beta) => {
    const posterior = posteriorOf(data, "gamma-process", {});
    const [point, score] = [Float64Array.of(beta, -0.3, 0.2), new Float64Array(3)];
    posterior.logLik(point, score);
    const moved = (j, step) => posterior.logLik(point.map((value, k) => (k === j ? value + step : value)));
    const quotients = tabulate(3, (j) => (moved(j, 1e-4) - moved(j, -1e-4)) / 2e-4);
    expectClose(score, quotients, { atol: 1e-5 });
  }));

test.each([[[0.7]], [[0.7, 2, 0.1]]])("a jump that takes the weights %j is drawn with its moments", (weights) => {
  const jump = failureJump([...weights.keys()]);
  jump.update(1.5, weights);
  expectClose(jump.logLaplace(2), Math.log(bySubsets(3.5, weights) / bySubsets(1.5, weights)), { rtol: 1e-8 });
  const random = new Random(["jump"]);
  const draws = tabulate(40_000, () => jump.draw(random));
  expectClose([mean(draws), mean(draws.map((u) => u * u))], [jump.moment(1), jump.moment(2)], { rtol: 0.04 });
});

test("a monotone map is the identity at equal weights, equals its beta mixture, and has its slope", () =>
  forAll(
    [fc.array(between(-2, 2), { minLength: 1, maxLength: 5 }), between(-6, 6), fc.constantFrom(1, 0.5, 2)],
    (ratios, log, spacing) => {
      const u = Math.exp(log);
      const map = new MonotoneMap(ratios.length + 1, spacing);
      map.setWeights(new Float64Array(ratios.length), 0);
      if (spacing === 1) expectClose(map.at(u), u);
      map.setWeights(Float64Array.from(ratios), 0);
      const quotient = (map.at(u * (1 + 1e-5)) - map.at(u * (1 - 1e-5))) / (2e-5 * u);
      expectClose([map.at(u), map.slope], [map.atBasis(map.basis([u]), 0), map.slope]);
      expectClose(map.slope, quotient, { rtol: 1e-6 });
    },
  ));

test("the cumulative hazard is the integral of the smoothed hazard", () => {
  const steps = { edges: [-1, 0.3, 0.35, 2, 5], levels: [[1, 40, 0, 0.2]] };
  const integrals = [0, 1, 5].map((end) => integrate((time) => smoothed(steps, [time], 0.2)[0][0], 0, end, 1e-8));
  expectClose(cumulativeHazard(steps, [0, 1, 5], 0.2), integrals, { rtol: 1e-7 });
});

test("crossing probabilities have their closed forms for one and two events", () => {
  for (const upper of [true, false]) expectClose(anyInTail(1, 1e-40, upper), 1e-40, { atol: 0 });
  const [first, second] = [1, 2].map((n) => gammaQuantile(0.1, n));
  expectClose(anyInTail(2, 0.1, false), 1 - Math.exp(-second) * (1 + second - first));
  const [one, two] = [1, 2].map((n) => gammaQuantile(0.1, n, true));
  expectClose(anyInTail(2, 0.1, true), Math.exp(-one) + one * Math.exp(-two));
});

test("gamma quantiles invert either tail, far out", () =>
  forAll([between(1, 5000), between(-200, -0.01), fc.boolean()], (shape, power, upper) => {
    expectClose(gammaTail(gammaQuantile(10 ** power, shape, upper), shape, upper), 10 ** power, {
      rtol: 1e-7,
      atol: 0,
    });
  }));

test("24 Gauss-Legendre nodes integrate a power of 47", () => {
  expectClose(sum(gaussLegendre(24).map(({ node, weight }) => weight * node ** 47)), 1 / 48);
});
