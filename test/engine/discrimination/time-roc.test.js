import fc from "fast-check";
import { test } from "vitest";
import * as landmarks from "../../../dist/engine/discrimination/landmarks.js";
import { estimatesOf, timeRoc } from "../../../dist/engine/discrimination/time-roc.js";
import { sortFollowUp } from "../../../dist/engine/survival/censoring-weights.js";
import { indexes } from "../../../dist/math/arrays.js";
import { denseRanks } from "../../../dist/math/ranks.js";
import { expectClose, forAll } from "../../support/checks.js";

// [time, status, marker]. These few keep every estimate defined.
const ALWAYS = [
  [1, 1, 0],
  [2, 1, 4],
  [8, 0, 1],
  [9, 1, 3],
  [1, 0, 2],
];
const subjects = fc
  .array(fc.tuple(fc.nat(6), fc.nat(2), fc.nat(4)), { maxLength: 30, size: "max" })
  .map((rows) => [...ALWAYS, ...rows]);

function dataOf(given, model = "km") {
  const { rows, ...outcome } = sortFollowUp({
    time: Float64Array.from(given, ([time]) => time),
    status: Uint8Array.from(given, ([, status]) => status),
  });
  const values = Float64Array.from(rows, (i) => given[i][2]);
  const ranks = denseRanks(values);
  const x = { rows: rows.length, columns: 1, values };
  const censoring = { model: model === "nne" ? "km" : model, x, until: Infinity, ranks, span: 0.3 };
  const nearest = model === "nne" ? { span: 0.3 } : undefined;
  return {
    rows,
    values,
    outcome,
    markers: [{ ranks, thresholds: [2] }],
    times: [2, 4],
    controls: ["all", "event-free"],
    censoring,
    nearest,
  };
}

function expectDerivatives(n, estimatesUnder) {
  const moved = (i, by) => estimatesUnder({ weights: new Float64Array(n).fill(1).with(i, 1 + by) });
  const exact = estimatesUnder({ influence: true });
  for (let i = 0; i < n; i++) {
    const [above, below] = [moved(i, 1e-5), moved(i, -1e-5)];
    const slopes = above.map(({ estimate }, k) => (estimate - below[k].estimate) / 2e-5);
    expectClose(
      exact.map(({ errors }) => errors[i]),
      slopes,
      { atol: 1e-7 },
    );
  }
}

test("the influence of the AUC and of each point is its derivative in the case weights", () =>
  forAll(
    [subjects],
    (given) => {
      const data = dataOf(given);
      expectDerivatives(given.length, ({ weights, influence }) =>
        estimatesOf(timeRoc(data, { caseWeights: weights, influence })),
      );
    },
    25,
  ));

test("so is that of the dynamic AUC, the Brier scores and R²", () =>
  forAll(
    [subjects],
    (given) => {
      const { outcome, values, markers, censoring } = dataOf(given);
      const risks = [{ values: values.map((value) => value / 5), ranks: markers[0].ranks }];
      const set = { subjects: indexes(given.length).reverse(), outcome, end: 4, markers: risks, censoring };
      const data = { subjectCount: given.length, measures: ["auc", "brier", "r2"] };
      expectDerivatives(given.length, ({ weights, influence }) =>
        landmarks.estimatesOf([landmarks.landmarkAccuracy(data, set, { drawn: weights, influence })]),
      );
    },
    25,
  ));

test.each(["km", "cox", "aalen", "beran", "nne"])("with %s, case weights equal repeated rows", (model) =>
  forAll(
    [subjects, fc.array(fc.nat(34), { minLength: 35, maxLength: 35 })],
    (given, picks) => {
      const drawn = given.map((_, i) => (i < ALWAYS.length ? i : picks[i] % given.length));
      const data = dataOf(given, model);
      const caseWeights = Float64Array.from(data.rows, (row) => drawn.filter((i) => i === row).length);
      const repeated = estimatesOf(
        timeRoc(
          dataOf(
            drawn.map((i) => given[i]),
            model,
          ),
        ),
      );
      expectClose(
        estimatesOf(timeRoc(data, { caseWeights })),
        repeated.map(({ estimate }) => ({ estimate })),
        { rtol: 1e-6 },
      );
    },
    30,
  ),
);
