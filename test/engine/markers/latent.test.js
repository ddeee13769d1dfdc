import { expect, test } from "vitest";
import { posteriorOf, subjectScores } from "../../../dist/engine/markers/latent/accuracy.js";
import { climb } from "../../../dist/engine/markers/latent/climb.js";
import { Em } from "../../../dist/engine/markers/latent/em.js";
import { pack, unpack } from "../../../dist/engine/markers/latent/mixture.js";
import { expit } from "../../../dist/engine/regression/logistic.js";
import { sum, tabulate } from "../../../dist/math/arrays.js";
import { normalDensity } from "../../../dist/math/distributions.js";
import { tabulateMatrix, weightedRowSum } from "../../../dist/math/matrix.js";
import { numericalJacobian } from "../../../dist/math/quasi-newton.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose } from "../../support/checks.js";

/** Two classes that overlap much, and a covariate of three values. */
function study(count) {
  const random = new Random(["latent", count]);
  const rows = Array.from({ length: count }, () => {
    const w = random.integer(3);
    const shift = 1.3 * Number(random.uniform() < expit(w - 1));
    return { w, y: [shift + random.normal(), shift + random.normal()] };
  });
  const em = new Em({
    scores: tabulateMatrix(count, 2, (i, k) => rows[i].y[k]),
    design: tabulateMatrix(count, 2, (i, k) => (k ? rows[i].w : 1)),
  });
  return { rows, em, start: tabulate(count, (i) => expit(rows[i].y[0])) };
}

/** As the density of the first score times that of the second given the first. */
function density([x, y], { mean, covariance: { values } }) {
  const [sd, slope] = [Math.sqrt(values[0]), values[1] / values[0]];
  const rest = Math.sqrt(values[3] - slope * values[1]);
  return (normalDensity((x - mean[0]) / sd) * normalDensity((y - mean[1] - slope * (x - mean[0])) / rest)) / sd / rest;
}

test("the E step equals Bayes's rule, and the likelihood the product of the subjects' densities", () => {
  const { rows, em, start } = study(3001);
  const { mixture, logLik } = climb(em, start, 0, 3);
  const joint = rows.map(({ w, y }) => {
    const prior = expit(mixture.coefficients[0] + w * mixture.coefficients[1]);
    return [(1 - prior) * density(y, mixture.classes[0]), prior * density(y, mixture.classes[1])];
  });
  expectClose(logLik, sum(joint.map(([first, second]) => Math.log(first + second))));
  expectClose(
    posteriorOf(em, mixture),
    joint.map(([first, second]) => second / (first + second)),
  );
});

test("the climb never loses likelihood, and ends where plain EM does in far fewer rounds", () => {
  const { em, start } = study(400);
  const path = Array.from({ length: 30 }, (_, k) => climb(em, start, 0, k + 1).logLik);
  expect(path).toEqual(path.toSorted((a, b) => a - b));
  let plain = { posterior: start, mixture: { coefficients: new Float64Array(2) }, iterations: 0 };
  while (!plain.converged) {
    const next = climb(em, plain.posterior, 1e-10, 1, plain.mixture.coefficients);
    plain = { ...next, iterations: plain.iterations + 1 };
  }
  const fast = climb(em, start, 1e-10, 10_000);
  expectClose(pack(fast.mixture), pack(plain.mixture), { atol: 1e-7 });
  expect(fast.iterations).toBeLessThan(plain.iterations / 3);
});

test("the subjects' scores sum to the derivative of the likelihood", () => {
  const { em, start } = study(60);
  const { mixture } = climb(em, start, 0, 3);
  const logLik = (point) => [em.expect(unpack(point, em.data), new Float64Array(60))];
  const slope = numericalJacobian(logLik, pack(mixture)).values;
  expectClose(weightedRowSum(subjectScores(em, mixture), new Float64Array(60).fill(1)), slope, { atol: 1e-6 });
});
