import { type Matrix, row } from "../../math/matrix.js";
import type { Scaling } from "../regression/standardize.js";
import type { RiskSets } from "./risk-sets.js";

// An external covariate is known for every subject at every time, also after a competing event (Bellach et al. 2019,
// section 3.1). Here it is a function of time and of some numbers that are fixed for a subject, its sources.

/** One subject's external covariates: a row for each of the times. */
export type ExternalPath = (times: Float64Array) => Matrix;

export interface ExternalCovariates {
  /** A row a subject. */
  sources: Matrix;
  pathOf(sources: Float64Array): ExternalPath;
}

/** For each part of the risk sets, its standardised external covariates at the event times. */
export interface ExternalPaths extends Scaling {
  paths: Matrix[];
}

/** The subjects of a part must have the same sources. O(parts × K) in time and memory. */
export function externalPaths(
  { sources, pathOf }: ExternalCovariates,
  { parts, rows, times }: RiskSets,
): ExternalPaths {
  const paths = parts.map(({ start }) => pathOf(row(sources, rows[start]))(times));
  const { columns } = paths[0];
  const meanOf = (term: (value: number, j: number) => number) => {
    const totals = new Float64Array(columns);
    for (const { values } of paths)
      for (let at = 0; at < values.length; at++) totals[at % columns] += term(values[at], at % columns);
    return totals.map((total) => total / (paths.length * times.length));
  };
  // Measured from one of its values, a constant covariate has a mean of exactly that value.
  const first = paths[0].values.slice(0, columns);
  const centre = meanOf((value, j) => value - first[j]).map((shift, j) => first[j] + shift);
  const scale = meanOf((value, j) => (value - centre[j]) ** 2).map((variance) => Math.sqrt(variance) || 1);
  return { centre, scale, paths: paths.map((path) => standardizePath(path, { centre, scale })) };
}

/** In place. */
export function standardizePath(path: Matrix, { centre, scale }: Scaling): Matrix {
  const { columns, values } = path;
  for (let at = 0; at < values.length; at++) values[at] = (values[at] - centre[at % columns]) / scale[at % columns];
  return path;
}
