import { dot, tabulate } from "../../math/arrays.js";
import { multiplyVector } from "../../math/matrix.js";
import { defineTask } from "../task.js";
import { fitVarying, type VaryingFit } from "./fit.js";
import type { Problem } from "./sweep.js";
import type { WindowWeights } from "./window.js";

/** What to read from a fit. Each curve is a linear combination of the varying coefficients and then the constant ones. */
export interface Plan {
  curves: Float64Array[];
  window?: WindowWeights;
  /** The steps that are tabulated, and those that are drawn; −1 for a time that has none. */
  tabulated: number[];
  drawn: number[];
}

/** Where each reading stands in a fit's array. The constant effects come first, and the drawn points last. */
export function placesOf({ curves, tabulated, drawn }: Plan, constants: number) {
  const width = 3 + tabulated.length;
  const start = (curve: number) => constants + curve * width;
  return {
    average: start,
    slope: (curve: number) => start(curve) + 1,
    deviation: (curve: number) => start(curve) + 2,
    tabulated: (curve: number, k: number) => start(curve) + 3 + k,
    drawn: (curve: number, k: number) => start(curves.length) + curve * drawn.length + k,
    short: start(curves.length),
    long: start(curves.length) + curves.length * drawn.length,
  };
}

function curveOf({ path, gamma }: VaryingFit, combination: Float64Array): Float64Array {
  const shift = dot(gamma, combination.subarray(path.columns));
  return multiplyVector(path, combination.subarray(0, path.columns)).map((value) => value + shift);
}

/** Reads fits by a plan. A deviation is the largest distance from the estimate's curve over the window. */
export function reader(plan: Plan, estimate: VaryingFit): (fit: VaryingFit, isDrawn?: boolean) => Float64Array {
  const { curves, window, tabulated, drawn } = plan;
  const places = placesOf(plan, estimate.gamma.length);
  const estimated = curves.map((combination) => curveOf(estimate, combination));
  return (fit, isDrawn = true) => {
    const readings = new Float64Array(isDrawn ? places.long : places.short).fill(Number.NaN);
    if (!fit.converged) return readings;
    readings.set(fit.gamma);
    for (const [c, combination] of curves.entries()) {
      const curve = curveOf(fit, combination);
      const at = (step: number) => curve[step] ?? Number.NaN;
      readings.set(tabulated.map(at), places.tabulated(c, 0));
      if (isDrawn) readings.set(drawn.map(at), places.drawn(c, 0));
      if (!window) continue;
      const inside = curve.subarray(window.first, window.first + window.average.length);
      readings[places.average(c)] = dot(inside, window.average);
      readings[places.slope(c)] = dot(inside, window.slope);
      readings[places.deviation(c)] = inside.reduce(
        (largest, value, k) => Math.max(largest, Math.abs(value - estimated[c][window.first + k])),
        0,
      );
    }
    return readings;
  };
}

interface Resampling {
  problem: Problem;
  plan: Plan;
  estimate: VaryingFit;
  /** How many of the resamples carry the drawn points. */
  drawn: number;
}

/** The multiplier bootstrap: each subject's weights are multiplied by one standard exponential, and all is refitted. */
export const multiplierRefits = defineTask(
  import.meta.url,
  "multiplierRefits",
  ({ problem, plan, estimate, drawn }: Resampling) => {
    const read = reader(plan, estimate);
    const needed = read(estimate, false);
    return (random, index) => {
      const multipliers = tabulate(problem.subjects, () => random.exponential());
      const weight = problem.weight.map((own, r) => own * multipliers[problem.subject[r]]);
      const readings = read(fitVarying(problem, weight, estimate), index < drawn);
      const isWhole = needed.every((value, k) => Number.isNaN(value) || Number.isFinite(readings[k]));
      return isWhole ? readings : new Float64Array(0);
    };
  },
);
