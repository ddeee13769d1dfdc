import fc from "fast-check";
import { expect, test } from "vitest";
import { expectClose, forAll, fuzzRuns } from "../../support/checks.js";
import { longData, ONE_CURVE } from "../../support/curves.js";
import { report, runner, warning } from "../discrimination/support.js";

const run = runner({});
const times = [0, 1, 2, 3, 4, 5];
const lines = longData([1, 2, 3].map((slope) => ({ times, curve: (t) => slope * t, g: slope })));
const area = {
  method: "curve-features",
  subject: "id",
  curves: { c: { time: "t", value: "y", smoother: "none" } },
  features: { a: { type: "area" } },
};

test("curves in another file: gaps, repeats and subjects of one file alone are counted and named", async () => {
  const curves = { id: [2, 1, 1, 1, 2, 2, 9], t: [2, 0, 2, 2, 0, 1, 0], y: [4, 1, 2, 4, 0, "", 1] };
  const { analyses, text } = await report(
    { people: { id: [1, 2, 3, 4], g: ["<a>", "b", "b", ""] }, curves },
    {
      data: { people: "people.csv", long: "curves.csv" },
      sections: [{ ...area, id: "f", by: "g", curves: { c: { ...area.curves.c, data: "long" } } }],
    },
  );
  expectClose(analyses.f.tables, {
    features: [
      { subject: "1", value: 4 },
      { subject: "2", value: 4 },
    ],
    fit: [{ n: 2, dropped: 2 }],
  });
  const told = [
    /without g: 4/,
    /Skipped 1 row/,
    /table lacks: 9/,
    /same time, for 1 subject: 1/,
    /no readings of the curve c: 3/,
  ];
  expect(analyses.f.warnings).toEqual(expect.arrayContaining(told.map(warning)));
  expect(text).not.toMatch(/NaN|undefined/);
});

test.each([
  [{ by: "t" }, /must be the same on all rows of a subject.*id is 1/s],
  [{ subject: undefined }, /name the column that identifies a subject/],
  [{ curves: { c: { data: "nowhere", time: "t", value: "y" } } }, /names no table/],
  [{ curves: { c: { time: "t", value: "y", where: "t >" } } }, /curves.c.where/],
  [{ curves: { c: { time: "t", value: "z" } } }, /no column/],
  [{ features: { a: { type: "max", derivative: 1 } } }, /needs `smoother: kernel`/],
  [{ features: { a: { type: "time-to" } } }, /either `threshold` or `fraction`/],
  [{ features: { a: { type: "area", to: 9 } } }, /No subject is left.*do not cover a: 1, 2 and 3/],
])("%j is refused", (keys, message) => expect(run(lines, { ...area, ...keys })).rejects.toThrow(message));

test("a text grade needs levels, an empty grade is told, and uneven times need smoothing", async () => {
  const data = { grade: ["low", "low", "high", "high"], m: [1, 3, 2, 4] };
  const analysis = { method: "broad-sense-agreement", response: "grade", markers: "m" };
  await expect(run(data, analysis)).rejects.toThrow(/Give its `levels`/);
  const { tables, warnings } = await run(data, analysis, {
    variables: { grade: { levels: ["low", "middle", "high"] } },
  });
  expectClose(tables.bsa[0].estimate, 0.5);
  expect(warnings).toContainEqual(warning(/No subject has grade middle/));
  await expect(
    run({ ...lines, t: lines.t.with(7, 1.5) }, { method: "curve-components", ...ONE_CURVE }),
  ).rejects.toThrow(/Subjects 1 and 2 were read at different times/);
});

test("constant differences make a step without errors", async () => {
  const a = [0.1, 0.7, 1.3, 2.9];
  const { tables } = await run(
    { a, b: a.map((value) => value + 0.2) },
    { method: "agreement", raters: ["a", "b"], proportions: 0.9, distances: 0.2, resamples: 20 },
  );
  expectClose(tables.indices, [
    { estimate: 0.2, linkSe: null },
    { estimate: 1, bound: null },
  ]);
});

const rated = {
  method: "agreement",
  raters: { one: ["a", "b", "c"], two: ["a", "b"] },
  distances: 1,
  maxDistance: 2,
  resamples: 5,
};
const ranked = { response: "d", markers: ["a", "b"] };
const features = {
  top: { type: "time-of-max" },
  slope: { type: "min", derivative: 2 },
  half: { type: "time-to", fraction: 0.5, afterMax: true },
};
const ANALYSES = [
  ...[{}, { distribution: "exact" }, { model: "empirical" }].map((keys) => ({ ...rated, ...keys })),
  { method: "broad-sense-agreement", response: "c", markers: ["a", "b"], by: "d", cluster: "b" },
  ...["delong", "jackknife", "bootstrap"].map((variance) => ({
    method: "feature-auc",
    ...ranked,
    variance,
    resamples: 5,
  })),
  ...[
    { caliper: "auto" },
    { link: "probit", variance: "bootstrap", resamples: 5 },
    { variance: "sandwich", cluster: "b" },
  ].map((keys) => ({ method: "auc-regression", ...ranked, covariates: "c", ...keys })),
  { method: "latent-roc", markers: "a", covariates: "c", anchor: "b" },
  { method: "curve-features", ...ONE_CURVE, features, by: "d" },
  { method: "curve-components", ...ONE_CURVE },
  { method: "curve-components", ...ONE_CURVE, basis: "pls", reference: "c" },
];
const tiny = fc.array(fc.record({ a: fc.nat(4), b: fc.nat(2), c: fc.nat(2), d: fc.nat(1) }), {
  minLength: 1,
  maxLength: 12,
});

test.each(ANALYSES)(
  "tiny, tied or constant data give $method results, each null with a warning, or our own error",
  (analysis) =>
    forAll(
      [tiny],
      async (rows) => {
        const data = analysis.curves
          ? longData(rows.map((row) => ({ ...row, times, curve: (t) => row.a * (t % 2) + row.b })))
          : rows;
        const { tables, warnings, name } = await run(data, analysis).catch((error) => error);
        if (!tables) return expect(["InputError", "AnalysisError"]).toContain(name);
        const hasNull = JSON.stringify({ ...tables, curve: undefined }).includes("null");
        expect(hasNull && warnings.length === 0).toBe(false);
        expect(warnings.join()).not.toMatch(/NaN|undefined/);
      },
      fuzzRuns(25),
    ),
);

test("degenerate results can be drawn", async () => {
  const flat = longData([0, 0, 1, 1].map((d) => ({ times, curve: () => 1, d, a: d, b: 1, c: 1 })));
  const sections = [
    rated,
    { method: "feature-auc", ...ranked },
    { method: "broad-sense-agreement", ...ranked },
    { method: "auc-regression", ...ranked },
    ANALYSES[11],
  ];
  const { text } = await report(
    { flat },
    { data: "flat.csv", sections: sections.map((keys, k) => ({ id: `s${k}`, ...keys })) },
  );
  expect(text).not.toMatch(/NaN|undefined|Infinity/);
});
