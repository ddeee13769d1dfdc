import { sum, tabulate } from "../../math/arrays.js";
import { gaussLegendre } from "../../math/quadrature.js";
import { type Problem, stepIndex } from "./sweep.js";

/** The steps that meet a window, from `first` on, with their weights in the exact integrals of the average and the slope. */
export interface WindowWeights {
  first: number;
  average: Float64Array;
  slope: Float64Array;
}

/** A function of time, by its integral and that of its square between each edge and the next. */
export type Drift = (edges: Float64Array) => { integrals: Float64Array; squares: Float64Array };

export function powerDrift(power: number): Drift {
  return (edges) => {
    const integrals = (k: number) =>
      tabulate(edges.length - 1, (at) => (edges[at + 1] ** (k + 1) - edges[at] ** (k + 1)) / (k + 1));
    return { integrals: integrals(power), squares: integrals(2 * power) };
  };
}

/** By a Gauss rule on each of at least this many pieces, which is near enough also for a function that jumps. */
const PIECES = 1000;

export function generalDrift(valuesAt: (times: Float64Array) => Float64Array): Drift {
  return (edges) => {
    const steps = edges.length - 1;
    const pieces = Math.ceil(PIECES / steps);
    const [integrals, squares] = [new Float64Array(steps), new Float64Array(steps)];
    const width = (k: number) => (edges[k + 1] - edges[k]) / pieces;
    for (const { node, weight } of gaussLegendre(4)) {
      for (let piece = 0; piece < pieces; piece++) {
        const values = valuesAt(tabulate(steps, (k) => edges[k] + (piece + node) * width(k)));
        for (let k = 0; k < steps; k++) {
          integrals[k] += weight * width(k) * values[k];
          squares[k] += weight * width(k) * values[k] ** 2;
        }
      }
    }
    return { integrals, squares };
  };
}

/**
 * The slope is that of least squares on the drift over the window, and NaN if the drift is constant or not finite there.
 * Nothing if the window is empty or leaves the steps.
 */
export function windowWeights(problem: Problem, from: number, to: number, drift: Drift): WindowWeights | undefined {
  const [first, last] = [stepIndex(problem, from), stepIndex(problem, to)];
  if (first < 0 || last < 0 || !(to > from)) return undefined;
  const count = last - first + 1;
  const edges = tabulate(count + 1, (k) => (k === 0 ? from : k === count ? to : problem.stepStart[first + k]));
  const { integrals, squares } = drift(edges);
  const centre = sum(integrals) / (to - from);
  const left = sum(squares) - centre ** 2 * (to - from);
  const spread = left > 1e-12 * sum(squares) ? left : Number.NaN;
  const width = (k: number) => edges[k + 1] - edges[k];
  return {
    first,
    average: tabulate(count, (k) => width(k) / (to - from)),
    slope: tabulate(count, (k) => (integrals[k] - centre * width(k)) / spread),
  };
}
