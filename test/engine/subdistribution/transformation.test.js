import fc from "fast-check";
import { expect, test } from "vitest";
import { fitFineGray } from "../../../dist/engine/fine-gray/fit.js";
import { fitTransformation } from "../../../dist/engine/subdistribution/transformation/fit.js";
import { coefficientsOf, untransformedHazard } from "../../../dist/engine/subdistribution/transformation/inference.js";
import { panelsOf } from "../../../dist/engine/subdistribution/transformation/panels.js";
import { cholesky, inverse } from "../../../dist/math/cholesky.js";
import { crossProduct, quadraticForm, sandwich, submatrix, tabulateMatrix } from "../../../dist/math/matrix.js";
import { numericalJacobian } from "../../../dist/math/quasi-newton.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";
import { groupingOf, outcomeOf } from "../../support/follow-up.js";
import { literalModel } from "../../support/transformation.js";

/** Tied times, two censoring groups of which one ends early, a binary and a continuous covariate. */
function sample(seed, count) {
  const random = new Random(["transformation", seed]);
  return Array.from({ length: count }, (_, i) => {
    const x = [random.integer(2), random.normal()];
    const group = Number(i % 4 === 0);
    const time = 1 + random.integer(group ? 6 : 9);
    const u = random.uniform();
    return { x, group, time, status: u < 0.2 ? 0 : 2 - Number(u < 0.2 + 0.8 / (1 + Math.exp(0.5 - x[1]))) };
  });
}

function fastFit(rows, link, varying, external) {
  const x = tabulateMatrix(rows.length, 2, (i, j) => rows[i].x[j]);
  const timeTerms = varying.map((column) => ({ column, at: (times) => times.map(Math.log) }));
  const options = { variance: "model", censoringGroups: groupingOf(rows, "group", 2), timeTerms, external };
  return fitTransformation(fitFineGray(outcomeOf(rows), x, options), link);
}

const links = fc.constantFrom(
  { family: "logarithmic", parameter: 1 },
  { family: "logarithmic", parameter: 5 },
  { family: "box-cox", parameter: 0.5 },
  { family: "box-cox", parameter: 3 },
);

const wave = (source, t) => Math.sin(source + t);
const waves = (rows) => ({
  sources: tabulateMatrix(rows.length, 1, (i) => rows[i].x[1]),
  pathOf:
    ([source]) =>
    (times) =>
      tabulateMatrix(times.length, 1, (k) => wave(source, times[k])),
});

test.each([
  [[], 0],
  [[0], 0],
  [[1], 0],
  [[0, 1], 0],
  [[0], 1],
])(
  "the fast route is the literal one, with time effects of columns %j and %d external covariates",
  (varying, externals) =>
    forAll(
      [fc.nat(), links],
      (seed, link) => {
        const rows = sample(seed, 160);
        const fit = fastFit(rows, link, varying, externals ? waves(rows) : undefined);
        const termsAt = ({ x }, t) => [
          ...x,
          ...varying.map((column) => x[column] * Math.log(t)),
          ...(externals ? [wave(x[1], t)] : []),
        ];
        const literal = literalModel(rows, link, termsAt);
        const [robust, model] = ["sandwich", "model"].map((variance) => coefficientsOf(fit, variance));
        const all = [...fit.design.sets.times.keys()];
        const baseline = untransformedHazard(fit, { x: new Float64Array(2) }, all, "sandwich");
        const jumps = all.map((k) => baseline(k).estimate - baseline(k - 1).estimate);
        const parameters = Float64Array.of(...robust.estimate, ...jumps.map(Math.log));

        expectClose(fit.maximum.logLik, literal.logLik(parameters));
        expectClose(
          literal.score(parameters),
          parameters.map(() => 0),
          { atol: 1e-5 },
        );
        const hessian = numericalJacobian(literal.score, parameters);
        const bread = inverse(cholesky({ ...hessian, values: hessian.values.map((value) => -value) }));
        const lines = literal.influences(parameters);
        const covariance = sandwich(
          bread,
          crossProduct(tabulateMatrix(rows.length, parameters.length, (i, j) => lines[i][j])),
        );
        const terms = [...robust.estimate.keys()];
        const tolerance = { rtol: 1e-6, atol: 1e-8 };
        expectClose(model.covariance.values, submatrix(bread, terms).values, tolerance);
        expectClose(robust.covariance.values, submatrix(covariance, terms).values, tolerance);
        for (const k of all) {
          const gradient = Float64Array.of(...terms.map(() => 0), ...jumps.map((jump, l) => (l <= k ? jump : 0)));
          expectClose(baseline(k).se, Math.sqrt(quadraticForm(covariance, gradient)), tolerance);
        }
      },
      5,
    ),
);

test("those samples are large enough to be interpolated", () => {
  const { design, maximum, slope } = fastFit(sample(1, 160), { family: "logarithmic", parameter: 5 }, []);
  const panels = panelsOf(design.sets, design.sets.parts[0].runs[0], maximum.predictor, slope);
  expect(panels.some(({ subjects, risks }) => subjects.length > risks.length)).toBe(true);
});
