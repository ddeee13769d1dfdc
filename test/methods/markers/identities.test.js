import fc from "fast-check";
import { expect, test } from "vitest";
import { noncentralChiSquared } from "../../../dist/engine/markers/agreement/chi-squared.js";
import { fitLogistic } from "../../../dist/engine/regression/logistic.js";
import { sum } from "../../../dist/math/arrays.js";
import { normalCdf } from "../../../dist/math/distributions.js";
import { tabulateMatrix } from "../../../dist/math/matrix.js";
import { Random } from "../../../dist/math/random.js";
import { interpolatedQuantile, mean, standardDeviation } from "../../../dist/math/summary.js";
import { expectClose, forAll } from "../../support/checks.js";
import { longData, ONE_CURVE, smoothProcess } from "../../support/curves.js";
import { runner } from "../discrimination/support.js";

const run = async (...given) => (await runner({})(...given)).tables;
const estimates = (rows) => rows.map(({ estimate }) => estimate);

function subjects(count, seed = 1) {
  const random = new Random([seed]);
  return Array.from({ length: count }, (_, i) => {
    const y = random.integer(2);
    const [a, b, c] = [3 * y, 1, 2].map((shift) => shift + random.normal());
    return {
      i,
      y,
      a,
      b,
      c,
      m: Math.round(2 * (y + random.normal())),
      x: random.integer(8),
      g: "pqr"[random.integer(3)],
      pair: i >> 1,
    };
  });
}

test("one degree of freedom is the folded normal law, in both tails and at any noncentrality", () => {
  for (const shift of [0, 1, 12, 90, 140, 150, 1e4]) {
    // The last two are past the series, where the law is approximated.
    const atol = shift > 140 ? 1e-6 : 0;
    for (const x of [0.1, 2, 6].map((gap) => shift + gap)) {
      const above = normalCdf(shift - x) + normalCdf(-x - shift);
      expectClose(noncentralChiSquared(1, shift ** 2)(x ** 2), { above, below: 1 - above }, { rtol: 1e-7, atol });
    }
  }
});

test("agreement: two raters follow the folded normal law by every route; raters' order and a subject's level do not matter", async () => {
  const data = subjects(30);
  const keys = { method: "agreement", proportions: 0.9, distances: 2, maxDistance: 4, resamples: 0 };
  const differences = data.map(({ a, b }) => a - b);
  const share = (d) =>
    normalCdf((d - mean(differences)) / standardDeviation(differences)) -
    normalCdf((-d - mean(differences)) / standardDeviation(differences));
  for (const route of [{}, { distribution: "exact" }, { model: "compound" }]) {
    const [odi, ocp] = estimates((await run(data, { ...keys, raters: ["a", "b"], ...route })).indices);
    expectClose([share(odi), ocp], [0.9, share(2)], { rtol: 1e-7 });
    const three = estimates((await run(data, { ...keys, raters: ["a", "b", "c"], ...route })).indices);
    const moved = data.map(({ a, b, c, x }) => ({ a: 10 * a + x, b: 10 * b + x, c: 10 * c + x })).reverse();
    const scaled = await run(moved, { ...keys, raters: ["c", "a", "b"], distances: 20, maxDistance: 40, ...route });
    expectClose(estimates(scaled.indices), [10 * three[0], three[1], three[2]], { rtol: 1e-7 });
  }
});

test("agreement: a criterion is met by the bound, and sets the area's target", async () => {
  const criteria = [
    { distance: 1, proportion: 0.5 },
    { distance: 8, proportion: 0.8 },
  ];
  const { indices } = await run(subjects(40), {
    method: "agreement",
    raters: ["a", "b"],
    proportions: [],
    criteria,
    maxDistance: 10,
    resamples: 50,
  });
  expectClose(indices, [
    { target: 1, met: 0 },
    { target: 8, met: 1 },
    { target: 0.5, met: 0 },
    { target: 0.8, met: 1 },
    { target: 0.66 },
  ]);
});

/** The mean, over all draws of one subject a grade, of Spearman's correlation with midranks in place of one ranking. */
function overTuples(rows) {
  const [low, middle, high] = [0, 1, 2].map((grade) => rows.filter((row) => row.grade === grade).map(({ m }) => m));
  const midrank = (tuple, k) => sum(tuple.map((other) => Math.sign(tuple[k] - other))) / 2;
  return mean(
    low.flatMap((a) => middle.flatMap((b) => high.map((c) => (midrank([a, b, c], 2) - midrank([a, b, c], 0)) / 2))),
  );
}

test("broad sense agreement and its jackknife equal the sums over tuples, with ties and clusters", () =>
  forAll(
    [fc.array(fc.record({ m: fc.nat(4), unit: fc.nat(4) }), { minLength: 9, maxLength: 16 }), fc.boolean()],
    async (drawn, clustered) => {
      const rows = drawn.map(({ m, unit }, i) => ({ m, grade: i % 3, unit: clustered ? (i < 3 ? 9 : unit) : i }));
      const without = [...new Set(rows.map(({ unit }) => unit))].map((gone) =>
        overTuples(rows.filter(({ unit }) => unit !== gone)),
      );
      const se = (standardDeviation(without) * (without.length - 1)) / Math.sqrt(without.length);
      const { bsa } = await run(rows, {
        method: "broad-sense-agreement",
        response: "grade",
        markers: "m",
        cluster: clustered ? "unit" : undefined,
      });
      expectClose(bsa, [{ estimate: overTuples(rows), se }]);
    },
    40,
  ));

test("clusters that span groups are left out of both at once", async () => {
  const rows = subjects(40).map((row) => ({ ...row, grade: (row.i >> 1) % 3, side: row.i % 2 }));
  const contrast = (kept) =>
    Math.atanh(overTuples(kept.filter(({ side }) => side))) - Math.atanh(overTuples(kept.filter(({ side }) => !side)));
  const without = Array.from({ length: 20 }, (_, gone) => contrast(rows.filter(({ pair }) => pair !== gone)));
  const { contrasts } = await run(rows, {
    method: "broad-sense-agreement",
    response: "grade",
    markers: "m",
    by: "side",
    cluster: "pair",
  });
  expectClose(contrasts, [{ estimate: contrast(rows), se: (standardDeviation(without) * 19) / Math.sqrt(20) }]);
});

test("one AUC serves roc, feature-auc, agreement on two grades, and a regression without covariates", async () => {
  const methods = ["roc", "feature-auc", "broad-sense-agreement", "auc-regression"];
  const [roc, feature, graded, fitted] = await Promise.all(
    methods.map((method) => run(subjects(50), { method, response: "y", markers: "m" })),
  );
  const { estimate, se } = roc.auc[0];
  expectClose(
    [feature.auc[0], graded.bsa[0], fitted.predictions[0]],
    [{ estimate, se }, { estimate: 2 * estimate - 1 }, { estimate }],
  );
});

const regression = { method: "auc-regression", response: "y", markers: "m" };
const pairsIn = (rows) =>
  rows.flatMap((i) => rows.filter((j) => i.y > j.y).map((j) => ({ i, j, won: (1 + Math.sign(i.m - j.m)) / 2 })));

/** A logistic regression on the pairs within 3 of each other, each listed twice so that a tie is a win and a loss. */
function onListedPairs(rows) {
  const listed = pairsIn(rows)
    .filter(({ i, j }) => Math.abs(i.x - j.x) <= 3)
    .flatMap(({ i, j, won }) => [won > 0, won === 1].map((y) => [i.x, i.x - j.x, y]));
  return fitLogistic(
    tabulateMatrix(listed.length, 2, (r, k) => listed[r][k]),
    Uint8Array.from(listed, (row) => row[2]),
  ).estimate;
}

test.each(["i", "pair"])("AUC regression and its jackknife by %s equal fits on the listed pairs", async (unit) => {
  const rows = subjects(36);
  const full = onListedPairs(rows);
  const refits = [...new Set(rows.map((row) => row[unit]))].map((gone) =>
    onListedPairs(rows.filter((row) => row[unit] !== gone)),
  );
  const expected = Array.from(full, (estimate, j) => ({
    estimate,
    se: Math.sqrt((1 - 3 / refits.length) * sum(refits.map((one) => (one[j] - estimate) ** 2))),
  }));
  const { coefficients } = await run(rows, {
    ...regression,
    covariates: "x",
    caliper: 3,
    cluster: unit === "i" ? undefined : unit,
  });
  expectClose(coefficients, expected, { rtol: 1e-6 });
});

test("the sandwich sums the products of pairs that share a cluster, and clusters of one change nothing", async () => {
  const rows = subjects(24);
  const pairs = pairsIn(rows);
  const auc = mean(pairs.map(({ won }) => won));
  const share = (p, q) => [p.i.pair, p.j.pair].some((unit) => unit === q.i.pair || unit === q.j.pair);
  const meat = sum(pairs.flatMap((p) => pairs.filter((q) => share(p, q)).map((q) => (p.won - auc) * (q.won - auc))));
  const sandwich = async (keys) => (await run(rows, { ...regression, variance: "sandwich", ...keys })).coefficients;
  expectClose((await sandwich({ cluster: "pair" }))[0].se, Math.sqrt(meat) / (pairs.length * auc * (1 - auc)));
  expectClose(
    await sandwich({ covariates: "x", link: "probit", cluster: "i" }),
    await sandwich({ covariates: "x", link: "probit" }),
  );
});

test("the fitted AUC is drawn only where cases and controls overlap", async () => {
  const rows = subjects(60).map((row) => ({ ...row, shifted: row.x + 2 * row.y }));
  const { trends } = await run(rows, { ...regression, covariates: "shifted", variance: "sandwich" });
  const [controls, cases] = [0, 1].map((y) => rows.filter((row) => row.y === y).map(({ shifted }) => shifted));
  expectClose([trends[0].value, trends.at(-1).value], [Math.min(...cases), Math.max(...controls)]);
});

test("a saturated model gives each cell's AUC under any names; the variances agree; `auto` tries the deciles", async () => {
  const rows = subjects(300);
  const { predictions, coefficients } = await run(rows, { ...regression, covariates: "g" });
  expectClose(
    estimates(predictions),
    predictions.map(({ observed }) => observed),
  );
  const renamed = rows.map((row) => ({ ...row, g: { p: "z", q: "y", r: "x" }[row.g] })).reverse();
  expectClose(
    estimates((await run(renamed, { ...regression, covariates: "g" })).predictions).reverse(),
    estimates(predictions),
  );
  const resampled = await run(rows, { ...regression, covariates: "g", variance: "bootstrap", resamples: 400 });
  expectClose(
    resampled.coefficients,
    coefficients.map(({ se }) => ({ se })),
    { rtol: 0.15 },
  );
  const few = rows.slice(0, 40);
  const distances = Float64Array.from(pairsIn(few), ({ i, j }) => Math.abs(i.b - j.b)).sort();
  const { calipers } = await run(few, { ...regression, covariates: "b", caliper: "auto", variance: "sandwich" });
  expectClose(
    calipers,
    Array.from({ length: 10 }, (_, k) => ({ caliper: interpolatedQuantile(distances, (k + 1) / 10) })),
  );
});

test.each(["pca", "pls"])(
  "all %s components give back the curves, and a copy scored as new gets the same scores",
  async (basis) => {
    const random = new Random([1]);
    const times = [0, 0.1, 0.5, 0.6, 0.9, 1];
    const own = Array.from({ length: 4 }, () => ({ times, curve: smoothProcess(random), r: random.normal() }));
    const keys = {
      method: "curve-components",
      ...ONE_CURVE,
      basis,
      reference: basis === "pls" ? "r" : undefined,
      components: 3,
      train: "id <= 4",
    };
    const tables = await run(longData([...own, { ...own[0], r: Number.NaN }]), keys);
    const scoresOf = (id) => tables.scores.filter(({ subject }) => subject === id).map(({ value }) => value);
    expectClose(scoresOf("5"), scoresOf("1"));
    const rebuilt = times.map(
      (_, g) => tables.means[g].value + sum(scoresOf("2").map((score, k) => score * tables.basis[6 * k + g].value)),
    );
    expectClose(rebuilt, times.map(own[1].curve), { atol: 1e-7 });
    expectClose(tables.components[2].cumulative, 1);
    expectClose(sum(["1", "2", "3", "4"].map((id) => scoresOf(id)[0] * scoresOf(id)[1])), 0, { atol: 1e-8 });
  },
);

test("hidden classes ignore a linear map of the markers, the rows' order and levels' names, and follow the anchor", async () => {
  const rows = subjects(150);
  const keys = { method: "latent-roc", markers: ["a", "b"], covariates: "g", anchor: "y" };
  const plain = await run(rows, keys);
  const mapped = await run(
    rows.map(({ a, b, y, g }) => ({ a: 1e6 * (a + 0.2 * b), b: 7 - b, y: -y, g: g === "p" ? "z" : g })).reverse(),
    keys,
  );
  expectClose(mapped.auc[2], { estimate: plain.auc[2].estimate, se: plain.auc[2].se }, { rtol: 1e-6 });
  expectClose(
    mapped.predictions.map(({ probability }) => 1 - probability).reverse(),
    plain.predictions.map(({ probability }) => probability),
    { atol: 1e-6 },
  );
  expect(plain.auc[2].estimate).toBeGreaterThanOrEqual(Math.max(...estimates(plain.auc)));
});
