import { largestSize, maximum, minimum, tabulate } from "../../math/arrays.js";
import { nodesAmong } from "../../math/chebyshev.js";
import { column } from "../../math/matrix.js";
import type { Design } from "./design.js";

// A time effect multiplies a subject's risk by exp(z c(t)), which is smooth in z. So where z takes many values, each
// subject is shared among a few values of z by its interpolation weights, and the sums cost as if z took only those.

/** Over half a panel the log of that factor changes by at most this, which bounds what rounding can do. */
const STEEPEST = 3;
/** The relative error of an interpolated factor. */
const ERROR = 1e-14;

/** The values that stand in for the interpolated column at one β. Without such a column there is one, which is not read. */
export interface Nodes {
  values: Float64Array;
  /** How many of them, at most, one subject is shared among. */
  widest: number;
  /** Subject i is shared among the nodes from `first(i)` up to `end(i)`. */
  first(subject: number): number;
  end(subject: number): number;
  share(subject: number, node: number): number;
}

const WHOLE: Nodes = { values: Float64Array.of(0), widest: 1, first: () => 0, end: () => 1, share: () => 1 };

/** c(t): what the time terms add to the coefficient of the interpolated column at event time k. */
export function slopeAt({ x, timeColumns, timeValues, interpolated }: Design, beta: Float64Array, k: number): number {
  let slope = 0;
  for (let j = 0; j < timeColumns.length; j++) {
    if (timeColumns[j] === interpolated) slope += beta[x.columns + j] * timeValues.values[k * timeColumns.length + j];
  }
  return slope;
}

/** Chebyshev nodes on equal panels of the column's range. O(n × the nodes of a panel). */
export function nodesAt(design: Design, beta: Float64Array): Nodes {
  if (design.interpolated === undefined) return WHOLE;
  const z = column(design.x, design.interpolated);
  const [low, range] = [minimum(z), maximum(z) - minimum(z)];
  const change = (range * largestSize(tabulate(design.observed.rows, (k) => slopeAt(design, beta, k)))) / 2 || 0;
  const panels = Math.min(Math.ceil(change / STEEPEST), Number.MAX_SAFE_INTEGER) || 1;
  const members = new Map<number, number[]>();
  for (let i = 0; i < z.length; i++) {
    const panel = Math.min(Math.floor((panels * (z[i] - low)) / range), panels - 1);
    if (!members.has(panel)) members.set(panel, []);
    members.get(panel)?.push(i);
  }
  const widest = nodesNeeded(Math.min(change / panels, STEEPEST));
  const [values, signs]: number[][] = [[], []];
  const [first, end] = [new Int32Array(z.length), new Int32Array(z.length)];
  // The barycentric formula (Berrut and Trefethen 2004). A subject on a node has an infinite total, and no other share.
  const totals = new Float64Array(z.length);
  for (const subjects of members.values()) {
    const start = values.length;
    const own = nodesAmong(
      tabulate(subjects.length, (at) => z[subjects[at]]),
      widest,
    );
    for (const [m, value] of own.entries()) {
      values.push(value);
      signs.push((m % 2 ? -1 : 1) * (m === 0 || m === own.length - 1 ? 0.5 : 1));
    }
    for (const i of subjects) {
      first[i] = start;
      end[i] = values.length;
      for (let m = start; m < values.length; m++) totals[i] += signs[m] / (z[i] - values[m]);
    }
  }
  return {
    values: Float64Array.from(values),
    widest,
    first: (i) => first[i],
    end: (i) => end[i],
    share: (i, m) =>
      m < first[i] || m >= end[i] ? 0 : z[i] === values[m] ? 1 : signs[m] / ((z[i] - values[m]) * totals[i]),
  };
}

/** For exp(az) on [−1, 1], and two more for the powers of z by which the information multiplies it. */
function nodesNeeded(a: number): number {
  let count = 1;
  for (let error = a * Math.exp(a); error > ERROR; error *= a / 2 / count) count++;
  return count + 2;
}
