import fc from "fast-check";
import { expect, test } from "vitest";
import { sum } from "../../../dist/math/arrays.js";
import { expectClose, forAll } from "../../support/checks.js";
import { outcome, runner, warning } from "./support.js";

const roc = runner({ method: "roc", response: "y", markers: "m" });
const concordance = runner({ method: "concordance", outcome, markers: "m" });

const rows = fc
  .array(fc.record({ y: fc.nat(1), m: fc.nat(5) }), { maxLength: 30 })
  .map((drawn) => [...drawn, { y: 0, m: 1 }, { y: 0, m: 3 }, { y: 1, m: 2 }, { y: 1, m: 4 }]);

test("the AUC is the double loop, the trapezoids' area and a C; it ignores monotone changes and turns with the direction", () =>
  forAll(
    [rows],
    async (data) => {
      const [controls, cases] = [0, 1].map((y) => data.filter((row) => row.y === y).map(({ m }) => m));
      const auc =
        sum(cases.flatMap((a) => controls.map((b) => (Math.sign(a - b) + 1) / 2))) / cases.length / controls.length;
      const markers = ["m", "grown", { column: "copy", direction: "lower" }];
      const { tables } = await roc(data, { markers }, { derive: { grown: "exp(m)", copy: "m" } });
      const { se } = tables.auc[0];
      expectClose(tables.auc, [{ estimate: auc }, { estimate: auc, se }, { estimate: 1 - auc, se }]);
      const curve = tables.curve.filter(({ marker }) => marker === "m");
      const strips = curve
        .slice(1)
        .map((to, k) => ((to.specificity - curve[k].specificity) * (to.sensitivity + curve[k].sensitivity)) / 2);
      expectClose(sum(strips), auc);
      const timed = await concordance(data, {}, { derive: { time: "2 - y", status: "y" } });
      expectClose(timed.tables.concordance[0].estimate, auc);
    },
    30,
  ));

const small = { y: [0, 0, 0, 1, 1, 1], m: [1, 2, 4, 3, 5, 6] };

test("thresholds of a lower marker are on its own scale, and positive strictly below", async () => {
  const keys = { markers: { column: "m", direction: "lower" }, case: 0, thresholds: { m: [4, 0] } };
  const { tables, warnings } = await roc(small, keys);
  expectClose(
    tables.points.map(({ estimate }) => estimate),
    [2 / 3, 2 / 3, 2 / 3, 2 / 3, 0, 1, null, 0.5],
  );
  expectClose(tables.best[0], { threshold: 5, sensitivity: 1, specificity: 2 / 3 });
  expect(warnings).toEqual([warning(/m < 0 gives everyone the same result/)]);
});

test("a constant marker and a repeated ranking are null, and the rest stands", async () => {
  const { tables, warnings } = await roc(
    small,
    { markers: ["m", "flat", "twice"] },
    { derive: { flat: "1", twice: "2 * m" } },
  );
  expectClose(
    tables.auc.map(({ estimate }) => estimate),
    [8 / 9, null, 8 / 9],
  );
  expect(tables.contrasts[1]).toMatchObject({ estimate: 0, se: 0, statistic: null, p: null });
  expect(tables.tests[0].p).toBeNull();
  expect(warnings).toEqual([warning(/flat is constant/), warning(/same ranking/)]);
});

test("one case, no case, perfect separation and the wrong direction are each told", async () => {
  const one = await roc({ y: [0, 0, 1], m: [1, 3, 2] });
  expect(one.tables.auc[0]).toMatchObject({ estimate: 0.5, se: null });
  expect(one.warnings).toEqual([warning(/only one case/)]);
  await expect(roc({ y: [0, 0], m: [1, 2] })).rejects.toThrow(/no cases/);
  const { warnings } = await roc({ y: [1, 1, 0, 0], m: [1, 2, 3, 4] });
  expect(warnings).toEqual([warning(/standard error of 0/), warning(/worse than chance.*direction/)]);
});

test.each([
  [{ markers: ["m", { column: "m", direction: "lower" }] }, /markers\[1\].*twice/],
  [{ markers: [{ column: "m", direction: "down" }] }, /direction.*higher/],
  [{ markers: [] }, /between 1 and 50/],
  [{ thresholds: { n: 1 } }, /thresholds\.n.*not among the markers/],
])("refuses %j", (keys, message) => expect(roc(small, keys)).rejects.toThrow(message));

const followed = { time: [1, 2, 3, 4, 5, 6], status: [1, 1, 1, 1, 1, 1], m: [6, 4, 5, 1, 3, 2] };

test("without censoring or ties Somers' D is Kendall's τ, and Uno's C is Harrell's", async () => {
  const expected = [{ somers: 9 / 15, concordant: 12, discordant: 3, tied: 0 }];
  expectClose((await concordance(followed)).tables.concordance, expected);
  expectClose((await concordance(followed, { estimator: "uno", horizon: 6 })).tables.concordance, expected);
});

test("concordance says why it has no estimate, or another variance", async () => {
  const none = await concordance({ ...followed, status: [0, 0, 0, 0, 0, 1] });
  expect([none.tables.concordance[0].estimate, none.warnings]).toEqual([null, [warning(/No pair is comparable/)]]);
  const late = await concordance(followed, { estimator: "uno", horizon: 7 });
  expect([late.tables.concordance[0].estimate, late.warnings]).toEqual([
    null,
    [warning(/last usable horizon is time 6/)],
  ]);
  const tiny = await concordance({ time: [1, 2, 3], status: [1, 1, 1], m: [3, 1, 2] });
  expect([tiny.tables.fit[0].variance, tiny.warnings]).toEqual(["jackknife", [warning(/jackknife's is used/)]]);
  await expect(concordance(followed, { estimator: "uno", variance: "jackknife" })).rejects.toThrow(
    /horizon[\s\S]*Harrell/,
  );
  await expect(concordance(followed, { outcome: { ...outcome, entry: "m" } })).rejects.toThrow(/delayed entry/);
});
