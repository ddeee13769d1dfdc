import { expect, test } from "vitest";
import { leastSquares, stepColumn } from "../../../dist/engine/change-points/steps/least-squares.js";
import { randomStepLikelihood } from "../../../dist/engine/change-points/steps/random-likelihood.js";
import { analyze } from "../../../dist/index.js";
import { sum, tabulate } from "../../../dist/math/arrays.js";
import { numericalJacobian } from "../../../dist/math/quasi-newton.js";
import { Random } from "../../../dist/math/random.js";
import { expectClose, forAll } from "../../support/checks.js";
import { dataset } from "../../support/data.js";
import { seeds, subsets, told } from "./support.js";

const steps = (data, keys) =>
  analyze(data, { method: "step-regression", response: "y", steps: { x: 1 }, resamples: 99, ...keys }, { threads: 1 });

/** Rounded columns, so that there are ties and points in a line. */
function table(random, count, mean = () => 0, values = 9) {
  const [x, v] = [0, 1].map(() => tabulate(count, () => random.integer(values) / 10));
  const w = tabulate(count, () => random.normal());
  return { x, v, w, y: tabulate(count, (i) => mean(x[i], v[i], w[i]) + random.normal()) };
}

/** Least squares at every allowed set of cuts. */
function leastRss(data, counts, covariates, minSize) {
  const choices = Object.entries(counts).map(([name, count]) => {
    const isRoomy = (cuts) =>
      [-1, ...cuts].every((low, k) => data[name].filter((x) => x > low && x <= (cuts[k] ?? 99)).length >= minSize);
    return subsets([...new Set(data[name])].sort(), count)
      .filter(isRoomy)
      .map((cuts) => cuts.map((cut) => stepColumn(data[name], cut)));
  });
  const models = choices.reduce((all, own) => all.flatMap((columns) => own.map((more) => [...columns, ...more])));
  return Math.min(
    ...models.map((columns) => leastSquares(data.y, [...columns, ...covariates.map((name) => data[name])]).rss),
  );
}

test.each([
  [{ x: 3 }, []],
  [{ x: 1 }, ["w"]],
  [{ x: 2 }, ["w", "x"]],
  [{ x: 1, v: 1 }, ["w"]],
])("the search for %j beside %j is exact", (counts, covariates) =>
  forAll(
    [seeds],
    async (random) => {
      const data = table(random, 30);
      const { tables } = await steps(data, { steps: counts, covariates, minSize: 3 });
      expectClose(tables.fit[0], { algorithm: "exact", rss: leastRss(data, counts, covariates, 3) });
    },
    15,
  ),
);

test("the sweep finds the best line among rounded points, and the local search says that it may not", () =>
  forAll(
    [seeds],
    async (random) => {
      const data = table(random, 25, (x, v) => 3 * (x > v), 6);
      // Slopes through two points are fractions with terms up to 5, so this grid has one between any two of them.
      const sums = Array.from(tabulate(700, (k) => (k - 350.123) / 60)).map((slope) =>
        leastSplit(
          data.x.map((x, i) => x - slope * data.v[i]),
          data.y,
        ),
      );
      const exact = await steps(data, { along: "v" });
      expectClose(exact.tables.fit[0].rss, Math.min(...sums));
      const local = await steps({ ...data, one: data.x.map(() => 1) }, { along: "v", covariates: ["one"] });
      expect(local.tables.fit[0].rss).toBeGreaterThan(exact.tables.fit[0].rss - 1e-6);
      expect(local.tables.fit[0].rss).toBeLessThan(1.2 * exact.tables.fit[0].rss);
      expect(told(local)).toMatch(/only a local optimum/);
    },
    10,
  ));

function leastSplit(heights, y) {
  const order = [...heights.keys()].sort((a, b) => heights[a] - heights[b]);
  const [total, squares] = [sum(y), sum(y.map((value) => value ** 2))];
  let [below, least] = [0, Infinity];
  for (let k = 1; k < y.length - 1; k++) {
    below += y[order[k - 1]];
    if (k > 1 && heights[order[k]] > heights[order[k - 1]])
      least = Math.min(least, squares - below ** 2 / k - (total - below) ** 2 / (y.length - k));
  }
  return least;
}

test("local searches find three clear steps in two columns, and warn", async () => {
  const data = table(new Random(["local"]), 80, (x, v, w) => 2 * (x > 0.2) - 3 * (x > 0.5) + 2 * (v > 0.3) + w);
  const result = await steps(data, { steps: { x: 2, v: 1 }, covariates: ["w"] });
  expectClose(result.tables.fit[0], { algorithm: "local", rss: leastRss(data, { x: 2, v: 1 }, ["w"], 4) });
  expect(told(result)).toMatch(/only a local optimum/);
});

test("`auto` takes the least BIC, and noise has no step", async () => {
  const random = new Random(["auto"]);
  const { tables } = await steps(
    table(random, 120, (x) => 2 * (x > 0.2) - 3 * (x > 0.5)),
    { steps: { x: "auto" } },
  );
  expect(tables.changePoints.map(({ estimate }) => estimate)).toEqual([0.2, 0.5]);
  expect(tables.fit[0].bic).toBe(Math.min(...tables.models.map(({ bic }) => bic)));
  const noise = table(random, 120);
  expect((await steps(noise, { steps: { x: "auto" } })).tables.changePoints).toEqual([]);
  expect(told(await steps(noise))).toMatch(/may be no threshold at all/);
});

test("the F statistic with covariates is that of the two fits, and a perfect step is told", async () => {
  const data = table(new Random(["f"]), 40, (x, _, w) => (x > 0.4) + w);
  const { models, tests } = (await steps(data, { covariates: ["w"] })).tables;
  expectClose(tests[0].statistic, (models[0].rss - models[1].rss) / (models[1].rss / 37), { rtol: 1e-7 });
  const perfect = await steps({ x: data.x, y: stepColumn(data.x, 0.4) }, { steps: { x: "auto" } });
  expectClose(perfect.tables.changePoints, [{ estimate: 0.4, lower: 0.4, upper: 0.5 }]);
  expect(told(perfect)).toMatch(/without error/);
});

test("the gradient of the random-threshold likelihood is its derivative, with ties and covariates", () => {
  const random = new Random(["gradient"]);
  const x = Float64Array.of(-1, 0, 0, 1, 0.5, -2, -1, 1, 1);
  const { logLik } = randomStepLikelihood({
    x,
    response: x.map(() => random.normal()),
    covariates: [x.map(() => random.normal())],
    starts: Int32Array.of(0, 4, 5, 9),
  });
  const [point, gradient] = [tabulate(8, () => random.normal() / 2), new Float64Array(8)];
  logLik(point, gradient);
  expectClose(gradient, numericalJacobian((at) => [logLik(at, new Float64Array(8))], point).values, { atol: 1e-7 });
});

test("with `random`, the order of rows and a covariate's effect leave the rest of the fit", async () => {
  const random = new Random(["mixed"]);
  const { id, x, y } = dataset("sim_step_mixed");
  const rows = id.map((own, i) => ({ id: own, x: x[i], y: y[i], w: 50 + 10 * random.normal() }));
  const keys = { random: "id", covariates: ["w"], individuals: "full" };
  const { tables } = await steps(rows, keys);
  const moved = (await steps(rows.map((row) => ({ ...row, y: row.y + 0.3 * row.w })).reverse(), keys)).tables;
  expectClose(
    moved,
    { changePoints: tables.changePoints, variances: tables.variances, subjects: tables.subjects },
    { rtol: 1e-4 },
  );
  expectClose(moved.coefficients[2].estimate, tables.coefficients[2].estimate + 0.3, { rtol: 1e-6 });
  expectClose(moved.fitted.at(-1).estimate, tables.fitted[0].estimate + 0.3 * rows[0].w, { rtol: 1e-5 });
});

test("the rows' fitted means are published only on request, and the subjects' can be withheld", async () => {
  const sizes = async (keys) => {
    const { fitted, subjects = [] } = (await steps(dataset("sim_step_mixed"), keys)).tables;
    return [fitted.length, subjects.length];
  };
  const asked = [{}, { individuals: "full" }, { random: "id" }, { random: "id", individuals: "none" }];
  expect(await Promise.all(asked.map(sizes))).toEqual([
    [0, 0],
    [400, 0],
    [0, 20],
    [0, 0],
  ]);
});

test("a threshold that all subjects share makes its variance vanish, with a warning", async () => {
  const random = new Random(["shared"]);
  const rows = Array.from({ length: 150 }, (_, i) => ({
    id: i % 15,
    x: Math.floor(i / 15),
    y: (i % 3) + (3 + (i % 5)) * (i >= 75) + 0.2 * random.normal(),
  }));
  const result = await steps(rows, { random: "id" });
  expect(told(result)).toMatch(/variance of the change has gone to 0/);
  expectClose(result.tables.changePoints[0].estimate, 4.5, { atol: 0.5 });
});

test.each([
  [{ steps: { x: 9 } }, /cannot bear so many steps.*`minSize`/],
  [{ steps: { x: 2, v: 9 } }, /cannot bear so many steps/],
  [{ steps: { x: 2 }, along: "v" }, /exactly one step/],
  [{ steps: { x: "auto", v: 1 } }, /needs a single column/],
  [{ along: "x" }, /another part/],
  [{ start: { x: [0.3] } }, /Only `algorithm: iterative`/],
  [{ algorithm: "iterative", start: { x: [5] } }, /lie between 0 and 0.8/],
  [{ random: "w" }, /two rows for each/],
  [{ where: "x == 0.1" }, /has one value/],
])("%j is refused", (keys, message) => expect(steps(table(new Random(["bad"]), 60), keys)).rejects.toThrow(message));

test("each cell of a line's surface is the least-squares fit of the line at its centre", async () => {
  const data = table(new Random(["surface"]), 60, (x, v, w) => 2 * (x > 0.2 + 0.5 * v) + w);
  const { surface, fit } = (await steps(data, { along: "v", covariates: ["w"] })).tables;
  const centre = data.v.reduce((total, v) => total + v) / 60;
  const sums = surface.map(({ first, firstEnd, second, secondEnd }) => {
    const heights = data.x.map((x, i) => x - ((second + secondEnd) / 2) * (data.v[i] - centre));
    const height = (first + firstEnd) / 2;
    const isOnRow = heights.some((own) => Math.abs(own - height) < 1e-8);
    return isOnRow ? Number.NaN : leastSquares(data.y, [stepColumn(heights, height), data.w]).rss;
  });
  const least = Math.min(fit[0].rss, ...sums.filter(Number.isFinite));
  const clear = [...sums.keys()].filter((k) => sums[k] > 0);
  expect(clear.length).toBeGreaterThan(500);
  for (const k of clear) expectClose(surface[k].deviance, 60 * Math.log(sums[k] / least), { atol: 1e-6 });
});

test("a column gives each subject its own start", async () => {
  const { id, x, y } = dataset("sim_step_mixed");
  const subjects = [...new Set(id)];
  const data = { id, x, y, same: x.map(() => 8), own: id.map((one) => (one === subjects[0] ? 12 : 8)) };
  const keys = { random: "id", algorithm: "iterative", maxIterations: 2 };
  const [number, same, own] = await Promise.all(
    [8, "same", "own"].map((start) => steps(data, { ...keys, start: { x: start } })),
  );
  expect(same.tables).toEqual(number.tables);
  expectClose(own.tables.path[0].estimate, 8 + 4 / subjects.length);
  await expect(steps(data, { ...keys, start: { x: "y" } })).rejects.toThrow(/changes within a subject/);
  await expect(steps(data, { algorithm: "iterative", start: { x: "own" } })).rejects.toThrow(/Only with `random`/);
});
