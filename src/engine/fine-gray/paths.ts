import { tabulate } from "../../math/arrays.js";
import { type Matrix, row, zeros } from "../../math/matrix.js";
import { standardizeRow } from "../regression/standardize.js";
import type { Design } from "./design.js";
import { type ExternalPath, standardizePath } from "./external.js";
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

/** Fills `path` for part c, by default as far as the part reaches. */
export function tracePart(design: Design, beta: Float64Array, c: number, path: TimePath, reach?: number): void {
  const part = design.sets.parts[c];
  trace(design, beta, row(design.x, part.start), design.external?.paths[c], reach ?? part.reach, path);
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

/** Visits each part of the risk sets with its path, in a buffer that the next part overwrites. */
export function forEachPart(design: Design, beta: Float64Array, visit: (part: Part, path: TimePath) => void): void {
  const path = emptyPath(design);
  for (const [c, part] of design.sets.parts.entries()) {
    tracePart(design, beta, c, path);
    visit(part, path);
  }
}

/** The other way through the same factors: those of all parts at event time k, and 0 past a part's reach. */
export function factorsAt(design: Design, beta: Float64Array, k: number, into: Float64Array): void {
  const { x, timeColumns, timeValues, external, sets } = design;
  const q = timeColumns.length;
  for (let c = 0; c < into.length; c++) {
    const { start, reach } = sets.parts[c];
    let predictor = 0;
    for (let j = 0; j < q; j++) {
      predictor += beta[x.columns + j] * x.values[start * x.columns + timeColumns[j]] * timeValues.values[k * q + j];
    }
    const path = external?.paths[c];
    for (let j = 0; path && j < path.columns; j++)
      predictor += beta[x.columns + q + j] * path.values[k * path.columns + j];
    into[c] = k < reach ? Math.exp(predictor) : 0;
  }
}
