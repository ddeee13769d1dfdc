import { countAtMost, maximum, minimum, stepAt } from "../../math/arrays.js";
import { chebyshevNodes, interpolationWeights } from "../../math/chebyshev.js";
import { normalQuantile } from "../../math/distributions.js";
import { type Matrix, zeros } from "../../math/matrix.js";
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
  const [low, high] = [minimum(scores), maximum(scores)];
  const count = 4 * Math.ceil(2.25 + 1.15 * Math.abs(slope) * (high - low));
  const distinct = new Set<number>();
  for (let i = 0; i < scores.length && distinct.size <= count; i++) distinct.add(scores[i]);
  return distinct.size <= count ? Float64Array.from(distinct) : chebyshevNodes(count, low, high);
}

/** Shares each score's 1, followed by its row of `values`, among the nodes: a row a node. */
export function shareAmong(nodes: Float64Array, scores: Float64Array, values: Matrix = zeros(0, 0)): Matrix {
  const { columns } = values;
  const totals = zeros(nodes.length, columns + 1);
  const shares = new Float64Array(nodes.length);
  for (let i = 0; i < scores.length; i++) {
    interpolationWeights(nodes, scores[i], 1, shares, 0);
    for (let q = 0, at = 0; q < nodes.length; q++) {
      totals.values[at++] += shares[q];
      for (let j = 0; j < columns; j++) totals.values[at++] += shares[q] * values.values[i * columns + j];
    }
  }
  return totals;
}
