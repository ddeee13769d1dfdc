import { addMultiple, dot, gather, indexes, maximum, sum } from "../../../math/arrays.js";
import { type Eigenpair, eigenpairs } from "../../../math/eigen.js";
import {
  crossProduct,
  gatherRows,
  type Matrix,
  multiplyVector,
  row,
  tabulateMatrix,
  weightedRowSum,
} from "../../../math/matrix.js";
import { mean } from "../../../math/summary.js";
import { scaledRows } from "../../regression/standardize.js";

/** One curve of every subject, a row each, at common times. */
export interface Sampled {
  time: Float64Array;
  values: Matrix;
}

/** Less the training mean, and times the roots of the trapezoid weights, so that an integral is a dot product. */
interface Centred {
  mean: Float64Array;
  roots: Float64Array;
  all: Matrix;
  training: Matrix;
  variance: number;
}

export interface Component {
  variance: number;
  /** Of the total variance of the curves. */
  proportion: number;
  /** The basis function on each curve. */
  shapes: Float64Array[];
  /** Of every subject. */
  scores: Float64Array;
}

/** A variance below this share of the total is rounding error. */
const NEGLIGIBLE = 1e-12;

export function centre({ time, values }: Sampled, train: Int32Array): Centred {
  const last = time.length - 1;
  const roots = time.map((_, g) => Math.sqrt((time[Math.min(g + 1, last)] - time[Math.max(g - 1, 0)]) / 2));
  const means = meanOfRows(values, train);
  const all = scaledRows(values, indexes(values.rows), means, roots);
  const training = train.length < all.rows ? gatherRows(all, train) : all;
  return { mean: means, roots, all, training, variance: dot(training.values, training.values) / (train.length - 1) };
}

/** Measured from one of the rows, so that equal curves leave exactly 0. */
function meanOfRows(x: Matrix, rows: Int32Array): Float64Array {
  const { columns, values } = x;
  const origin = row(x, rows[0]);
  const totals = new Float64Array(columns);
  for (const i of rows) for (let g = 0; g < columns; g++) totals[g] += values[i * columns + g] - origin[g];
  return totals.map((total, g) => origin[g] + total / rows.length);
}

/** The eigenpairs of the covariance of centred rows, from the Gram matrix if that is smaller. O(np min(n, p)). */
function principalAxes(x: Matrix): Eigenpair[] {
  const isWide = x.columns > x.rows;
  const pairs = eigenpairs(
    crossProduct(isWide ? tabulateMatrix(x.columns, x.rows, (j, i) => x.values[i * x.columns + j]) : x),
  );
  return pairs
    .filter(({ value }) => value > NEGLIGIBLE * pairs[0].value)
    .map(({ value, vector }) => ({
      value: value / (x.rows - 1),
      vector: isWide ? () => weightedRowSum(x, vector()).map((element) => element / Math.sqrt(value)) : vector,
    }));
}

/** The fewest leading items whose shares reach `wanted`; all if they never do. */
function leading<Item>(items: Iterable<Item>, share: (item: Item) => number, wanted: number, most = Infinity): Item[] {
  const kept: Item[] = [];
  let reached = 0;
  for (const item of items) {
    kept.push(item);
    reached += share(item);
    if (kept.length >= most || reached >= wanted - NEGLIGIBLE) break;
  }
  return kept;
}

/** The first `count` components, or as many as explain that share of the variance; fewer if there are no more. */
export function takeComponents(components: Iterable<Component>, explained: number, count?: number): Component[] {
  return leading(components, ({ proportion }) => proportion, count === undefined ? explained : Infinity, count);
}

/** Functional principal components. Several curves are combined through the scores of each (Happ and Greven 2018). */
export function* principalComponents(curves: readonly Centred[], explainedEach: number): Generator<Component> {
  const total = sum(curves.map(({ variance }) => variance));
  const component = (variance: number, directions: Float64Array[]): Component => {
    const shapes = directions.map((direction, c) => direction.map((value, g) => value / curves[c].roots[g]));
    const heights = shapes.flatMap((shape) => [...shape]);
    const largest = maximum(heights.map(Math.abs));
    const sign = Math.sign(heights.find((height) => Math.abs(height) >= largest * (1 - 1e-9)) ?? 1);
    const parts = directions.map((direction, c) => multiplyVector(curves[c].all, direction));
    const scores = new Float64Array(parts[0].length);
    for (const part of parts) addMultiple(scores, sign, part);
    return {
      variance,
      proportion: variance / total,
      shapes: shapes.map((shape) => shape.map((v) => sign * v)),
      scores,
    };
  };
  if (curves.length === 1) {
    for (const { value, vector } of principalAxes(curves[0].training)) yield component(value, [vector()]);
    return;
  }
  const own = curves.flatMap(({ training, variance }, curve) => {
    const kept = leading(principalAxes(training), ({ value }) => value / variance, explainedEach);
    return kept.map(({ vector }) => ({ curve, vector: vector() }));
  });
  const scores = own.map(({ vector, curve }) => multiplyVector(curves[curve].training, vector));
  for (const { value, vector } of principalAxes(
    tabulateMatrix(curves[0].training.rows, own.length, (i, j) => scores[j][i]),
  )) {
    const directions = curves.map(({ roots }) => new Float64Array(roots.length));
    for (const [j, weight] of vector().entries()) addMultiple(directions[own[j].curve], weight, own[j].vector);
    yield component(value, directions);
  }
}

/** Functional partial least squares on a reference of the training subjects (Delaigle and Hall 2012). O(np) a component. */
export function* partialLeastSquares(curve: Centred, train: Int32Array, reference: Float64Array): Generator<Component> {
  const rest = { ...curve.all, values: curve.all.values.slice() };
  const shifted = reference.map((value) => value - reference[0]);
  const middle = mean(shifted);
  const response = shifted.map((value) => value - middle);
  const total = curve.variance * (train.length - 1);
  const negligible = 1e-24 * total * dot(response, response);
  for (let k = 0; k < Math.min(train.length - 1, rest.columns); k++) {
    const training = gatherRows(rest, train);
    const covariance = weightedRowSum(training, response);
    const size = dot(covariance, covariance);
    if (!(size > negligible)) return;
    const scores = multiplyVector(
      rest,
      covariance.map((value) => value / Math.sqrt(size)),
    );
    const own = gather(scores, train);
    const squares = dot(own, own);
    if (!(squares > NEGLIGIBLE * total)) return;
    const loading = weightedRowSum(training, own).map((value) => value / squares);
    for (let i = 0; i < rest.rows; i++) addMultiple(row(rest, i), -scores[i], loading);
    addMultiple(response, -dot(response, own) / squares, own);
    yield {
      variance: squares / (train.length - 1),
      proportion: (squares * dot(loading, loading)) / total,
      shapes: [loading.map((value, g) => value / curve.roots[g])],
      scores,
    };
  }
}
