import { expect, test } from "vitest";
import { kernelSums } from "../../../dist/engine/missing-data/transformation/kernel.js";
import { LINKS } from "../../../dist/engine/missing-data/transformation/links.js";
import { analyze } from "../../../dist/index.js";
import { tabulate } from "../../../dist/math/arrays.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { total } from "../../support/follow-up.js";
import { errorsByDifferences, flat, literalTransformation } from "../../support/missing-data.js";

function sample(seed, n = 36, missing = 0.2) {
  const random = new Random(["transformation", seed]);
  return Array.from({ length: n }, () => {
    const z = [random.normal(), random.integer(2)];
    const row = {
      w: 1,
      z,
      group: random.integer(2),
      time: Math.floor((5 * random.exponential()) / Math.exp(0.4 * z[0])),
      status: Number(random.uniform() < 0.75),
    };
    return random.uniform() < missing ? { ...row, time: null, status: null } : row;
  });
}

const outcome = { time: "time", status: "status" };
const run = (rows, keys, options) =>
  analyze(
    flat(rows),
    { method: "transformation-model", outcome, covariates: ["z1", "z2"], times: [3], ...keys },
    options,
  );

test.each([
  [1, 0.2],
  [2, 0.2],
  [3, 0],
])(
  "it equals the double loop, and its errors are the derivatives in the case weights (sample %d)",
  async (seed, missing) => {
    const rows = sample(seed, 36, missing);
    const { tables } = await run(rows, { censoringBy: "group" });
    const ours = [...tables.coefficients, ...tables.transformation];
    const literal = (weighted) => literalTransformation(weighted, 3);
    expectClose(
      ours.map(({ estimate }) => estimate),
      literal(rows),
      { rtol: 1e-8 },
    );
    expectClose(
      ours.map(({ se }) => se),
      errorsByDifferences(rows, literal),
      { rtol: 1e-6 },
    );
  },
);

test.each(Object.keys(LINKS))("%s: interpolated sums equal direct ones, and the slope is the derivative", (name) => {
  const { outlives, slope } = LINKS[name];
  const random = new Random([name]);
  for (const range of [0.5, 8, 30]) {
    const [s, values] = [tabulate(300, () => range * random.uniform()), tabulate(300, () => random.normal())];
    const [sums] = kernelSums(s, { rows: 300, columns: 1, values }, [outlives]);
    expectClose(
      sums.values,
      s.map((own) => total([...s], (other, j) => outlives(own - other) * values[j])),
      { atol: 1e-10 },
    );
  }
  for (const s of [-3, -0.1, 0.02, 0.0999, 1])
    expectClose(slope(s), (outlives(s + 1e-4) - outlives(s - 1e-4)) / 2e-4, { rtol: 1e-7 });
});

test("with nothing missing the mean predicted survival is Kaplan-Meier's, and time may be transformed", async () => {
  const rows = sample(4, 30, 0);
  const profiles = Object.fromEntries(rows.map(({ z: [z1, z2] }, i) => [`p${i}`, { z1, z2 }]));
  const { tables } = await run(rows, { profiles, link: "proportional-odds" });
  const km = await analyze(flat(rows), { method: "kaplan-meier", outcome, times: [3] });
  expectClose(total(tables.predictions, ({ estimate }) => estimate) / 30, km.tables.estimates[0].estimate, {
    rtol: 1e-8,
  });
  const bent = await run(
    rows.map((row) => ({ ...row, time: row.time ** 3 })),
    { link: "proportional-odds", estimator: "complete-case" },
  );
  expectClose(bent.tables.coefficients, tables.coefficients);
});

test("two arms solve ξ(β) = 1/2 + D/(2n₀n₁), with D from survival's concordance", async () => {
  const { tables } = await analyze(dataset("gehan"), {
    method: "transformation-model",
    outcome: { time: "time", status: "cens" },
    covariates: "treat",
  });
  expectClose(1 / (1 + tables.coefficients[0].ratio), 1 / 2 - 312.0537 / (2 * 21 * 21), { rtol: 1e-6 });
});

test("complete cases are the rows with an outcome, and probit has no ratio", async () => {
  const rows = sample(5, 60);
  const [all, recorded] = [
    await run(rows, { estimator: "complete-case", link: "probit" }),
    await run(
      rows.filter(({ time }) => time !== null),
      { link: "probit" },
    ),
  ];
  expect(all.tables.coefficients).toEqual(recorded.tables.coefficients);
  expect(all.tables.coefficients[0]).not.toHaveProperty("ratio");
  expect(all.tables.fit[0]).toMatchObject({ n: 60, dropped: 0, missing: 60 - recorded.tables.fit[0].n });
});

test("short follow-up and a dependent column are warned of", async () => {
  const rows = sample(6, 80).map((row) => (row.time > 2 ? { ...row, time: 2, status: 0 } : row));
  const { tables, warnings } = await run(rows, { covariates: ["z1", "copy"], times: [1] }, { derive: { copy: "-z1" } });
  expect(tables.coefficients[1].estimate).toBeNull();
  expect(warnings.join()).toMatch(/for copy.*biased towards 0/);
});

const rows = sample(7);

test.each([
  [rows.map((row) => ({ ...row, time: null })), {}, /No analysed row has a value of time and status/],
  [rows.map((row) => (row.z[1] ? { ...row, time: null } : row)), {}, /`missingnessModel`, z2 /],
  [rows.map((row, i) => ({ ...row, time: i + 100 * row.z[1], status: 1 })), { covariates: "z2" }, /no root/],
  [rows, { variance: "cheng" }, /does not allow for the weights/],
  [rows, { outcome: { ...outcome, entry: "w" } }, /delayed entry/],
])("refusal %#", (data, keys, message) => expect(run(data, keys)).rejects.toThrow(message));
