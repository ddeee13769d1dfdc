import { countAtMost, maximum, minimum, stepAt } from "../../math/arrays.js";
import { nodesAmong } from "../../math/chebyshev.js";
import { normalCdf, normalQuantile } from "../../math/distributions.js";
import { LOG_ROOT_TWO_PI } from "../../math/incomplete-gamma.js";
import type { Survival } from "../survival/outcome.js";
import { productLimit } from "../survival/product-limit.js";
import { riskTable } from "../survival/risk-table.js";

/** A normal copula's correlation, from the slope θ of one normal score on the other in units of the residual's spread. */
export function correlationOf(theta: number): number {
  return Math.sin(Math.atan(theta));
}

/** A right-continuous distribution function that is 0 before its first time. */
export interface Distribution {
  times: Float64Array;
  below: Float64Array;
}

export function probabilityAt({ times, below }: Distribution, time: number): number {
  return stepAt(times, below, time);
}

/** One minus the Kaplan–Meier curve, at every time that ends a row. */
export function kaplanMeierDistribution(outcome: Survival): Distribution {
  const table = riskTable(outcome);
  return { times: table.times, below: productLimit(table).map((survival) => 1 - survival) };
}

/** The normal quantile of the middle of the jump at each of these times, which is finite even for a last event. */
export function normalScores({ times, below }: Distribution, at: Float64Array): Float64Array {
  return at.map((time) => {
    const k = countAtMost(times, time) - 1;
    return normalQuantile(((below[k - 1] ?? 0) + below[k]) / 2);
  });
}

/**
 * Points that stand in for the scores in a sum of f(slope × score + anything), where f is as smooth as the normal
 * distribution function: enough Chebyshev points for an error near 1e-11, or the distinct scores where those are fewer.
 */
export function nodesFor(scores: Float64Array, slope: number): Float64Array {
  const range = maximum(scores) - minimum(scores);
  return nodesAmong(scores, 4 * Math.ceil(2.25 + 1.15 * Math.abs(slope) * range));
}

/** Solves Σ count × Φ(level − shift) = target by Newton's method, kept inside a bracket. */
export function probitLevel(shifts: Float64Array, counts: Float64Array, target: number, start: number): number {
  let [level, low, high, longest] = [start, -Infinity, Infinity, 1];
  for (let iteration = 0; iteration < 200; iteration++) {
    let [excess, slope, bend] = [-target, 0, 0];
    for (let q = 0; q < shifts.length; q++) {
      const x = level - shifts[q];
      const density = counts[q] * Math.exp((-x * x) / 2 - LOG_ROOT_TWO_PI);
      excess += counts[q] * normalCdf(x);
      slope += density;
      bend -= x * density;
    }
    if (Math.abs(excess) < 1e-12 * target) break;
    const newton = -excess / slope;
    const step = newton - (Math.abs(newton * bend) < slope ? (newton * newton * bend) / (2 * slope) : 0);
    if (Math.abs(step) < 1e-4) return level + step;
    if (excess < 0) low = level;
    else high = level;
    if (slope > 0 && Math.abs(step) < longest) level += step;
    else {
      level -= Math.sign(excess) * longest;
      longest *= 2;
    }
    if (!(level > low && level < high)) level = (low + high) / 2;
  }
  return level;
}
