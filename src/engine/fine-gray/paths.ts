import { tabulate } from "../../math/arrays.js";
import { type Matrix, row, zeros } from "../../math/matrix.js";
import { standardizeRow } from "../regression/standardize.js";
import type { Design } from "./design.js";
import { type ExternalPath, standardizePath } from "./external.js";
import { type Nodes, nodesAt } from "./nodes.js";
import type { Part } from "./risk-sets.js";

/** At each event time: a subject's terms that change with time (K × q), and the factor by which they multiply its relative risk. */
export interface TimePath {
  terms: Matrix;
  factor: Float64Array;
}

/** Whom to predict for, in the units of the data. Without a path, any external covariates are 0. */
export interface Covariates {
  x: Float64Array;
  external?: ExternalPath;
}

export function emptyPath({ observed, x }: Design): TimePath {
  return { terms: zeros(observed.rows, observed.columns - x.columns), factor: new Float64Array(observed.rows).fill(1) };
}

/** Fills `path` for standardised covariates at the first `reach` event times. O(Kq). */
function trace(
  design: Design,
  beta: Float64Array,
  z: Float64Array,
  external: Matrix | undefined,
  reach: number,
  path: TimePath,
): void {
  const { timeColumns, timeValues } = design;
  const { columns: q, values: terms } = path.terms;
  if (q === 0) return;
  const products = timeColumns.length;
  const own = tabulate(products, (j) => z[timeColumns[j]]);
  for (let k = 0; k < reach; k++) {
    for (let j = 0; j < products; j++) terms[k * q + j] = own[j] * timeValues.values[k * products + j];
    for (let j = products; external && j < q; j++)
      terms[k * q + j] = external.values[k * external.columns + j - products];
    let predictor = 0;
    for (let j = 0; j < q; j++) predictor += beta[z.length + j] * terms[k * q + j];
    path.factor[k] = Math.exp(predictor);
  }
}

/** Fills `path` for part c up to `reach`, with this value in any interpolated column. */
export function tracePart(
  design: Design,
  beta: Float64Array,
  c: number,
  value: number,
  reach: number,
  path: TimePath,
): void {
  const z = row(design.x, design.sets.parts[c].start);
  const own = design.interpolated === undefined ? z : z.with(design.interpolated, value);
  trace(design, beta, own, design.external?.paths[c], reach, path);
}

/** A profile's standardised covariates z, and its path over all the event times. */
export function traceProfile(design: Design, beta: Float64Array, profile: Covariates): TimePath & { z: Float64Array } {
  const { external, scaling, sets } = design;
  const z = standardizeRow(profile.x, scaling);
  const own =
    external &&
    standardizePath(profile.external?.(sets.times) ?? zeros(sets.times.length, external.scale.length), external);
  const path = emptyPath(design);
  trace(design, beta, z, own, sets.times.length, path);
  return { ...path, z };
}

/**
 * Visits each part of the risk sets with its path, in a buffer that the next visit overwrites. With an interpolated column
 * a part is visited at each node, with the `shares` of its subjects that belong there.
 */
export function forEachPart(
  design: Design,
  beta: Float64Array,
  visit: (part: Part, path: TimePath, shares?: Float64Array) => void,
): void {
  const path = emptyPath(design);
  forEachNode(design, nodesAt(design, beta), (c, value, shares) => {
    const part = design.sets.parts[c];
    tracePart(design, beta, c, value, part.reach, path);
    visit(part, path, shares);
  });
}

/** The same visits, without the paths. */
export function forEachNode(
  { sets, x, interpolated }: Design,
  nodes: Nodes,
  visit: (c: number, value: number, shares?: Float64Array) => void,
): void {
  const shares = interpolated === undefined ? undefined : new Float64Array(x.rows);
  for (const [c, { start, end }] of sets.parts.entries()) {
    for (const [m, value] of nodes.values.entries()) {
      for (let i = start; shares && i < end; i++) shares[i] = nodes.share(i, m);
      visit(c, value, shares);
    }
  }
}

/** The part's relative risks that belong to a node, written over the `shares`. */
export function sharedRisk(risk: Float64Array, { start, end }: Part, shares?: Float64Array): Float64Array {
  for (let i = start; shares && i < end; i++) shares[i] *= risk[i];
  return shares ?? risk;
}

/**
 * The other way through the same factors: those of all parts at event time k, and 0 past a part's reach. They leave out
 * any interpolated column.
 */
export function factorsAt(design: Design, beta: Float64Array, k: number, into: Float64Array): void {
  const { x, timeColumns, timeValues, external, sets } = design;
  const q = timeColumns.length;
  for (let c = 0; c < into.length; c++) {
    const { start, reach } = sets.parts[c];
    let predictor = 0;
    for (let j = 0; j < q; j++) {
      if (timeColumns[j] === design.interpolated) continue;
      predictor += beta[x.columns + j] * x.values[start * x.columns + timeColumns[j]] * timeValues.values[k * q + j];
    }
    const path = external?.paths[c];
    for (let j = 0; path && j < path.columns; j++)
      predictor += beta[x.columns + q + j] * path.values[k * path.columns + j];
    into[c] = k < reach ? Math.exp(predictor) : 0;
  }
}
