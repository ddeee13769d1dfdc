import { indexes } from "./arrays.js";
import type { Matrix } from "./matrix.js";

export interface Eigenpair {
  value: number;
  /** Computes the eigenvector, of length 1. O(p²). */
  vector(): Float64Array;
}

/**
 * The eigenpairs of a symmetric matrix, largest first, by Householder reduction and the implicit QL algorithm (Golub and
 * Van Loan 2013, section 8.3). The reflections and rotations are kept rather than multiplied out, which is most of the work
 * of a whole decomposition, so that a caller pays only for the vectors that it uses. O(p³).
 */
export function eigenpairs(matrix: Matrix): Eigenpair[] {
  const size = matrix.rows;
  const { diagonal, beside, reflections } = tridiagonal(matrix);
  const rotations = diagonalise(diagonal, beside);
  const vectorAt = (j: number) => {
    const vector = new Float64Array(size);
    vector[j] = 1;
    rotateBack(rotations, vector);
    for (let k = 2; k < size; k++) reflect(reflections, k * size, k, vector);
    return vector;
  };
  return Array.from(indexes(size), (j) => ({ value: diagonal[j], vector: () => vectorAt(j) })).sort(
    (a, b) => b.value - a.value,
  );
}

/** Clears the rows from the last up. Row k of `reflections` then starts with the u of its I − uu′; `beside[k]` joins k and k + 1. */
function tridiagonal({ rows: size, values }: Matrix) {
  const a = values.slice();
  const [diagonal, beside, work] = [0, 1, 2].map(() => new Float64Array(size));
  for (let k = size - 1; k >= 0; k--) {
    diagonal[k] = a[k * size + k];
    if (k === 1) beside[0] = a[size];
    if (k < 2) continue;
    const u = a.subarray(k * size, k * size + k);
    const length = Math.hypot(...u);
    if (length === 0) continue;
    beside[k - 1] = u[k - 1] > 0 ? -length : length;
    u[k - 1] -= beside[k - 1];
    const scale = Math.sqrt(length) * Math.sqrt(Math.abs(u[k - 1]));
    for (let j = 0; j < k; j++) u[j] /= scale;
    reflectBothSides(a, size, u, work);
  }
  return { diagonal, beside, reflections: a };
}

/** Turns the lower triangle of the leading block A into that of (I − uu′)A(I − uu′) = A − uw′ − wu′. */
function reflectBothSides(a: Float64Array, size: number, u: Float64Array, w: Float64Array): void {
  let form = 0;
  for (let i = 0; i < u.length; i++) {
    const own = u[i];
    let total = 0;
    for (let j = 0, at = i * size; j < i; j++, at++) {
      total += a[at] * u[j];
      w[j] += a[at] * own;
    }
    w[i] = total + a[i * size + i] * own;
    form += own * (total + w[i]);
  }
  for (let i = 0; i < u.length; i++) {
    const ofU = u[i];
    w[i] -= (form / 2) * ofU;
    const ofW = w[i];
    for (let j = 0, at = i * size; j <= i; j++, at++) a[at] -= ofU * w[j] + ofW * u[j];
  }
}

function reflect(reflections: Float64Array, first: number, count: number, vector: Float64Array): void {
  let along = 0;
  for (let j = 0; j < count; j++) along += reflections[first + j] * vector[j];
  for (let j = 0; j < count; j++) vector[j] -= along * reflections[first + j];
}

/** The cosine and sine of a rotation of each two neighbours, from those that end at `last` down. */
interface Sweep {
  last: number;
  turns: number[];
}

const MOST_SWEEPS = 60;

/** Leaves the eigenvalues in `diagonal`. */
function diagonalise(diagonal: Float64Array, beside: Float64Array): Sweep[] {
  const norm = diagonal.reduce((largest, value, k) => Math.max(largest, Math.abs(value) + Math.abs(beside[k])), 0);
  // In units of the norm, no square overflows.
  const unit = norm > 0 ? 2 ** Math.floor(Math.log2(norm)) : 1;
  for (const values of [diagonal, beside]) values.set(values.map((value) => value / unit));
  const sweeps: Sweep[] = [];
  for (let first = 0; first < diagonal.length; first++) {
    for (let count = 0; count < MOST_SWEEPS; count++) {
      let last = first;
      while (Math.abs(beside[last]) > Number.EPSILON) last++;
      if (last === first) break;
      sweeps.push({ last, turns: sweep(diagonal, beside, first, last) });
    }
  }
  diagonal.set(diagonal.map((value) => value * unit));
  return sweeps;
}

/** One step of QL on a block, with Wilkinson's shift: rotations chase a bulge from its last row to its first. */
function sweep(diagonal: Float64Array, beside: Float64Array, first: number, last: number): number[] {
  const ratio = (diagonal[first + 1] - diagonal[first]) / (2 * beside[first]);
  const root = Math.sqrt(ratio * ratio + 1);
  let target = diagonal[last] - diagonal[first] + beside[first] / (ratio + (ratio < 0 ? -root : root));
  let cosine = 1;
  let sine = 1;
  let moved = 0;
  const turns: number[] = [];
  for (let k = last - 1; k >= first; k--) {
    const bulge = sine * beside[k];
    const kept = cosine * beside[k];
    const length = Math.sqrt(bulge * bulge + target * target);
    beside[k + 1] = length;
    sine = length > 0 ? bulge / length : 0;
    cosine = length > 0 ? target / length : 1;
    const lower = diagonal[k + 1] - moved;
    const turned = (diagonal[k] - lower) * sine + 2 * cosine * kept;
    moved = sine * turned;
    diagonal[k + 1] = lower + moved;
    target = cosine * turned - kept;
    turns.push(cosine, sine);
  }
  diagonal[first] -= moved;
  beside[first] = target;
  beside[last] = 0;
  return turns;
}

function rotateBack(sweeps: readonly Sweep[], vector: Float64Array): void {
  for (let s = sweeps.length - 1; s >= 0; s--) {
    const { last, turns } = sweeps[s];
    for (let at = turns.length - 2, k = last - turns.length / 2; at >= 0; at -= 2, k++) {
      const own = vector[k];
      vector[k] = turns[at] * own + turns[at + 1] * vector[k + 1];
      vector[k + 1] = turns[at] * vector[k + 1] - turns[at + 1] * own;
    }
  }
}
