import fc from "fast-check";
import { expect, test } from "vitest";
import { emptyHazard, FORMS } from "../../../dist/engine/subdistribution/parametric/distributions.js";
import { logLikelihood, Subject } from "../../../dist/engine/subdistribution/parametric/likelihood.js";
import { plainLikelihood } from "../../../dist/engine/subdistribution/parametric/plain.js";
import { tabulate } from "../../../dist/math/arrays.js";
import { tabulateMatrix } from "../../../dist/math/matrix.js";
import { integrate } from "../../../dist/math/quadrature.js";
import { numericalInformation, numericalJacobian } from "../../../dist/math/quasi-newton.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";

const tenths = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((value) => value / 10);
const distributions = fc.constantFrom(...Object.keys(FORMS));
const shapes = fc.tuple(tenths(-4, -3), tenths(-1, 1), tenths(0, 1), tenths(-1, 0));
const shapeOf = (name, values) => values.slice(0, FORMS[name].terms.length);

function hazardOf(name, shape, time) {
  const hazard = emptyHazard(FORMS[name]);
  FORMS[name].evaluate(Float64Array.from(shape), time, hazard);
  return hazard;
}

test("the hazard integrates to H", () =>
  forAll([distributions, shapes, tenths(0, 3)], (name, values, time) => {
    const at = (t) => hazardOf(name, shapeOf(name, values), t);
    expectClose(
      at(time).cumulative,
      integrate((t) => Math.exp(at(t).log), 0, time),
      { rtol: 1e-8 },
    );
  }));

test.each([
  ["gompertz", [-1, -0.5]],
  ["gompertz3", [-1, -0.5, 2]],
  ["gompertz3", [-1, 0.5, 2]],
  ["gompertz4", [-1, -0.5, 0.7, -0.3]],
  ["gompertz4", [-1, 0.5, -0.2, -0.3]],
])("H of %s %j tends to its limit", (name, shape) => {
  expectClose(hazardOf(name, shape, 5000).cumulative, FORMS[name].limit(shape));
});

test.each([
  ["gompertz3", [-1, -0.5, 2]],
  ["gompertz3", [-1, 0.5, 0.2]],
  ["gompertz4", [-3, 2, -0.2, -0.3]],
  ["gompertz4", [0, -0.5, 2, -2]],
])("the hazard of %s %j is highest at its peak", (name, shape) => {
  const peak = FORMS[name].peak(shape);
  expect(peak).toBeGreaterThan(0);
  for (const near of [0.999 * peak, 1.001 * peak]) {
    expect(hazardOf(name, shape, near).log).toBeLessThan(hazardOf(name, shape, peak).log);
  }
});

test("the bottom of a bathtub is no peak", () => {
  const shape = [0, 0.5, 0.2, -1];
  const [early, bottom, late] = [0, 2.8, 6].map((time) => hazardOf("gompertz4", shape, time).log);
  expect(bottom).toBeLessThan(Math.min(early, late));
  expect(FORMS.gompertz4.peak(shape)).toBeNaN();
});

test("η = 0 and α = 1 are Gompertz's", () => {
  const { cumulative, log } = hazardOf("gompertz", [-1, -0.4], 2);
  expectClose(hazardOf("gompertz3", [-1, -0.4, 0], 2), { cumulative, log });
  expectClose(hazardOf("gompertz4", [-1.7, -0.4, 1, 0.7], 2), { cumulative, log });
});

const subjects = fc
  .tuple(
    distributions,
    shapes,
    shapes,
    fc.constantFrom(0, -0.2, 1, 2.5),
    fc.constantFrom(0, 0.5, 1, 3),
    tenths(-0.5, 0.5),
  )
  .map(([distribution, first, second, phi, lambda, beta]) => ({
    model: { distribution, causes: 2, columns: 1 },
    parameters: Float64Array.of(
      ...shapeOf(distribution, first),
      phi,
      beta,
      ...shapeOf(distribution, second),
      phi,
      -beta,
      Math.log(lambda),
    ),
  }));
const x = { rows: 1, columns: 1, values: Float64Array.of(0.8) };

function contribution({ model, parameters }, time, status, gradient = new Float64Array(parameters.length)) {
  return new Subject(model, parameters).moveTo(time, x, 0).logLikelihood(status, gradient);
}

test("the gradient is that of the likelihood", () =>
  forAll(
    [subjects, tenths(0, 2), fc.constantFrom(0, 1, 2)],
    ({ model, parameters }, time, status) => {
      const gradient = new Float64Array(parameters.length);
      contribution({ model, parameters }, time, status, gradient);
      const { values } = numericalJacobian(
        (point) => [contribution({ model, parameters: point }, time, status)],
        parameters,
      );
      const free = Number.isFinite(parameters.at(-1)) ? undefined : -1;
      expectClose(gradient.slice(0, free), values.slice(0, free), { rtol: 1e-6, atol: 1e-7 });
    },
    300,
  ));

test("the incidences and the survival add to 1", () =>
  forAll([subjects], (subject) => {
    const incidence = (status) => integrate((t) => Math.exp(contribution(subject, t, status)), 0, 2);
    expectClose(incidence(1) + incidence(2) + Math.exp(contribution(subject, 2, 0)), 1);
  }));

test("the plain model's exact information is the derivative of the general score", () =>
  forAll(
    [fc.nat(), fc.constantFrom(1, 2, 3), fc.constantFrom(0, 0.4, 1, 3), fc.constantFrom(-1, 0, 0.004, 0.5)],
    (seed, causes, lambda, rho) => {
      const random = new Random(["plain", seed]);
      const model = { distribution: "gompertz", causes, columns: 2 };
      const data = {
        time: tabulate(12, (i) => (i === 0 ? 0 : 2 * random.uniform())),
        status: Uint8Array.from({ length: 12 }, () => random.integer(causes + 1)),
        x: tabulateMatrix(12, 2, () => random.uniform()),
      };
      const ofCauses = Array.from({ length: causes }, (_, c) => [-3 - c / 4, rho * (c + 1), 0, 0.3, -0.2 * c]).flat();
      const all = Float64Array.of(...ofCauses, Math.log(lambda));
      const free = [...ofCauses.keys()].filter((place) => place % 5 !== 2);
      const general = (point, gradient) => {
        const [parameters, whole] = [all.slice(), all.slice()];
        for (const [j, place] of free.entries()) parameters[place] = point[j];
        const value = logLikelihood(model, data, parameters, whole);
        gradient.set(free.map((place) => whole[place]));
        return value;
      };
      const point = Float64Array.from(free, (place) => all[place]);
      const score = point.slice();
      const plain = plainLikelihood(model, data, free)(all);
      expectClose(plain.logLik, general(point, score));
      expectClose(plain.score, score, { atol: 1e-9 });
      expectClose(plain.information.values, numericalInformation(general, point).values, { atol: 1e-6 });
    },
    40,
  ));
