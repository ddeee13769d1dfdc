import fc from "fast-check";
import { expect, test } from "vitest";
import { analyze } from "../../../dist/index.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { total } from "../../support/follow-up.js";
import { errorsByDifferences } from "../../support/missing-data.js";
import { classesAt, inOrder, meanCredit } from "../../support/tuples.js";

const outcome = { time: "time", status: "status" };

/** Heavy ties in times and markers. The first rows see to it that no class is empty at time 3. */
function sample(seed, causes, n = 22) {
  const random = new Random(["vus", seed]);
  return Array.from({ length: n }, (_, i) => ({
    time: i < causes ? random.integer(4) : i === causes ? 5 : random.integer(6),
    status: i < causes ? i + 1 : random.integer(causes + 1),
    z: random.integer(4),
    other: random.normal(),
  }));
}

const order = (causes) => Array.from({ length: causes }, (_, k) => k + 1);
const vus = (rows, keys, options) =>
  analyze(rows, { method: "vus", outcome, order: [1, 2], markers: ["z"], times: [3], ...keys }, options);

test.each([1, 2, 3])(
  "with %d causes it equals the loop over tuples, and its error is the derivative in the case weights",
  (causes) =>
    forAll(
      [fc.nat()],
      async (seed) => {
        const rows = sample(seed, causes);
        const literal = (weighted) => [meanCredit(classesAt(weighted, 3, causes), inOrder)];
        const [row] = (await vus(rows, { order: order(causes) })).tables.estimates;
        expectClose(
          row,
          { estimate: literal(rows)[0], se: errorsByDifferences(rows, literal)[0] },
          { rtol: 1e-6, atol: 1e-9 },
        );
      },
      12,
    ),
);

test("reversing the marker or the classes gives the other orders' volumes, and all six add to 1", async () => {
  const rows = sample(1, 2, 40);
  const [a, b, free] = classesAt(rows, 3, 2);
  const markers = ["z", { column: "copy", direction: "lower" }];
  const ours = await Promise.all(
    [
      [1, 2],
      [2, 1],
    ].map((given) => vus(rows, { order: given, markers }, { derive: { copy: "exp(z)" } })),
  );
  const eventFreeBetween = meanCredit([a, free, b], inOrder) + meanCredit([b, free, a], inOrder);
  expectClose(
    total(
      ours.flatMap(({ tables }) => tables.estimates),
      ({ estimate }) => estimate,
    ) + eventFreeBetween,
    1,
    { rtol: 1e-8 },
  );
});

test("with one cause it is the time-dependent AUC", async () => {
  const rows = sample(2, 1, 60);
  const markers = ["z", "other"];
  const [ours, auc] = [
    await vus(rows, { order: [1], markers }),
    await analyze(rows, { method: "time-roc", outcome, markers, times: [3] }),
  ];
  const values = (list) => list.map(({ estimate, se }) => ({ estimate, se }));
  expectClose(
    values([...ours.tables.estimates, ...ours.tables.contrasts]),
    values([...auc.tables.auc, ...auc.tables.contrasts]),
    { rtol: 1e-8 },
  );
});

test("a constant marker, an empty class and a time past follow-up have no test, and say why", async () => {
  const rows = sample(3, 2).map((row) => ({ ...row, z: 1, time: row.time + 1 }));
  const { tables, warnings } = await vus(rows, { times: [0.5, 4, 99] });
  expectClose(tables.estimates, [{ estimate: null }, { estimate: 1 / 6, p: null, lower: null }, { estimate: null }]);
  expect(warnings.join()).toMatch(
    /nobody is in the class "Cause 1" or "Cause 2".*z is constant.*Nobody is followed beyond/s,
  );
});

test.each([
  [{ order: [1] }, /`order` lacks 2/],
  [{ order: [1, 2, 7] }, /No analysed row has the cause "7"/],
  [{ order: undefined }, /Give either `order`/],
  [{ order: undefined, intermediate: { time: "time", status: "z" } }, /must be 1 if the event was seen/],
])("refusal %#", (keys, message) => expect(vus(sample(4, 2), keys)).rejects.toThrow(message));

const screen = async (data, keys) =>
  analyze(data, { method: "vus-screening", outcome, order: [1, 2], horizon: 3, ...keys });

test("screening's comparators are Uno's C and the Cox model, and its volumes those of `vus`", async () => {
  const rows = sample(5, 2, 80);
  const { tables } = await screen(rows, { markers: ["z"], direction: "higher", compare: ["kendall", "psis"] });
  const uno = await analyze(rows, {
    method: "concordance",
    outcome,
    markers: [{ column: "z", direction: "lower" }],
    estimator: "uno",
    horizon: 5,
  });
  const cox = await analyze(rows, { method: "cox", outcome, cause: 2, covariates: "z" });
  const { estimate, se, p } = (await vus(rows)).tables.estimates[0];
  expectClose(tables.ranking[0], { estimate, se, p });
  expectClose(tables.kendall[0].estimate, uno.tables.concordance[0].somers, { rtol: 1e-7 });
  expectClose(tables.psis[1].statistic, cox.tables.coefficients[0].statistic);
});

test("a prefix takes number columns alone, a constant one ranks last, and a threshold selects by score", async () => {
  const data = dataset("sim_vus_screening");
  const more = { g0: data.time.map(() => 1), group: data.time.map(() => "a"), ...data };
  const { tables, warnings } = await screen(more, { markers: { prefix: "g" }, horizon: 1, threshold: 0.12 });
  expect(tables.ranking.at(-1)).toMatchObject({ marker: "g0", score: 0, p: null, rank: 161 });
  expect(tables.ranking.filter(({ selected }) => selected)).toEqual(
    tables.ranking.filter(({ score }) => score >= 0.12),
  );
  expect(warnings.join()).toMatch(/1 marker had no p-value/);
  await expect(
    screen({ ...data, g9: data.g9.map((value, i) => (i === 4 ? "low" : value)) }, { markers: { prefix: "g" } }),
  ).rejects.toThrow(/row 5: g9 is "low"/);
});
