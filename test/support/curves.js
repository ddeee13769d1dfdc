import { drawCorrelated } from "../../dist/engine/resampling/multiplier.js";
import { cholesky } from "../../dist/math/cholesky.js";
import { tabulateMatrix } from "../../dist/math/matrix.js";

/** A function that draws a centred normal vector with this covariance. */
export function normalVectors(size, covariance) {
  const factor = cholesky(tabulateMatrix(size, size, covariance));
  return (random) => drawCorrelated(random, factor);
}

/** The Gaussian process on [0, 1] with covariance exp(−(s − t)²), from the power series of that covariance. */
export function smoothProcess(random) {
  const weights = Array.from({ length: 14 }, () => random.normal());
  return (t) =>
    Math.exp(-t * t) * weights.reduceRight((tail, weight, k) => weight + tail * t * Math.sqrt(2 / (k + 1)), 0);
}

/** `count` of `grid` equally spaced times on [0, 1], both ends among them. */
export function someTimes(random, count, grid) {
  const chosen = new Set([0, grid - 1]);
  while (chosen.size < count) chosen.add(random.integer(grid));
  return [...chosen].map((k) => k / (grid - 1));
}

/** Long columns `id`, `t` and `y`, and whatever else a subject has, from subjects with `times` and a `curve`. */
export function longData(subjects) {
  const columns = { id: [], t: [], y: [] };
  for (const [id, { times, curve, ...others }] of subjects.entries()) {
    const named = Object.entries(others);
    for (const [name] of named) columns[name] ??= [];
    for (const t of times) {
      columns.id.push(id + 1);
      columns.t.push(t);
      columns.y.push(curve(t));
      for (const [name, value] of named) columns[name].push(value);
    }
  }
  return columns;
}

export const ONE_CURVE = { subject: "id", curves: { c: { time: "t", value: "y" } } };
