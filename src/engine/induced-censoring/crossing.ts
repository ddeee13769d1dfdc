import { dot, largestSize } from "../../math/arrays.js";
import { type Matrix, tabulateMatrix } from "../../math/matrix.js";
import { solveSquare } from "../../math/square-system.js";

export type Equations = (point: Float64Array) => Float64Array;

const MOST_ROUNDS = 12;
const SETTLING_STEPS = 30;
/** No step is longer than this many standard errors. */
const LONGEST = 8;
/** Equations that still ask for a step of this many standard errors have a large jump at the crossing. */
const COARSE = 0.2;

/**
 * A zero-crossing, near `start`, of rank equations: step functions that are nearly linear over a standard error. Newton's
 * method takes its slope from differences of about one standard error (`units`), and shortens its steps whenever they stop
 * shrinking. It uses no random numbers. NaN where the equations are flat or have no crossing. About 4p + 35 evaluations,
 * and 80(p + 1) more under heavy ties.
 */
export function findCrossing(equations: Equations, start: Float64Array, units: Float64Array): Float64Array {
  let point = start;
  const newtonStep = (slope: Matrix) => solveSquare(slope, equations(point));
  const move = (step: Float64Array, share: number) => {
    const taken = share * Math.min(1, LONGEST / largestSize(step));
    point = point.map((value, k) => value - taken * step[k] * units[k]);
  };
  const lost = start.map(() => Number.NaN);
  let slope = slopeAt(equations, point, units);
  for (let round = 0, size = Infinity; round < MOST_ROUNDS && size > 0.5; round++) {
    for (let k = 0, share = 1, last = Infinity; k < 4; k++, last = size) {
      const step = newtonStep(slope);
      size = largestSize(step);
      if (!Number.isFinite(size)) return lost;
      if (size >= last) share /= 2;
      move(step, share);
    }
    slope = slopeAt(equations, point, units);
  }
  let [length, last] = [Infinity, Infinity];
  for (let k = 0, share = 1; k < SETTLING_STEPS; k++) {
    const step = newtonStep(slope);
    last = length;
    length = Math.sqrt(dot(step, step));
    if (!Number.isFinite(length)) return lost;
    if (length >= last * (1 - 1e-6)) share *= 0.7;
    move(step, share);
  }
  if (!(length < 2 * Math.sqrt(start.length))) return lost;
  if (Math.max(length, last) < COARSE) return point;
  // Steps back and forth over a large jump die out before they have slid along it, unless they shrink slowly.
  const patience = 10 * (start.length + 1);
  for (let k = 0; k < 8 * patience; k++) move(newtonStep(slope), Math.exp(-k / patience) / 4);
  return point;
}

/** Central differences, per unit. They are widened while they see no slope, as happens between heavy ties. */
function slopeAt(equations: Equations, point: Float64Array, units: Float64Array): Matrix {
  const columns = Array.from(point, (value, k) => {
    for (let width = 1; ; width *= 2) {
      const [above, below] = [width, -width].map((shift) => equations(point.with(k, value + shift * units[k])));
      if (Math.abs(above[k] - below[k]) > 1e-9 || width >= LONGEST)
        return above.map((high, j) => (high - below[j]) / (2 * width));
    }
  });
  return tabulateMatrix(point.length, point.length, (j, k) => columns[k][j]);
}
