import { dot, tabulate } from "../../math/arrays.js";
import { column, type Matrix, row, tabulateMatrix, zeros } from "../../math/matrix.js";
import { type Scaling, standardize } from "../regression/standardize.js";
import { EVENT, type Grouping, oneGroup, type Survival } from "../survival/outcome.js";
import { type Part, type RiskSets, riskSets } from "./risk-sets.js";

/** A term that is a column of the covariates times a function of time. It must be finite at the event times. */
export interface TimeTerm {
  column: number;
  at: (times: Float64Array) => Float64Array;
}

/**
 * The terms Z(t) of a model, standardised: the p columns of x, then the q time terms. Subjects who agree in all the
 * columns that time terms use are one part of the risk sets; within it, relative risks change by one function of time.
 */
export interface Design {
  sets: RiskSets;
  x: Matrix;
  scaling: Scaling;
  /** For each time term: its column of x, and its function at each event time (K × q) divided by its `timeScale`. */
  timeColumns: number[];
  timeValues: Matrix;
  timeScale: Float64Array;
  /** The sum of Z(t) over the events at each event time, K × (p + q). */
  observed: Matrix;
}

export function fineGrayDesign(outcome: Survival, covariates: Matrix, terms: TimeTerm[], groups?: Grouping): Design {
  const timeColumns = terms.map((term) => term.column);
  const sets = riskSets(outcome, groups, distinctRows(covariates, timeColumns));
  const { x, ...scaling } = standardize(covariates, sets.rows);
  const { times } = sets;
  const functions = terms.map(({ at }) => at(times));
  const timeScale = Float64Array.from(functions, (values) => Math.sqrt(dot(values, values) / times.length) || 1);
  const timeValues = tabulateMatrix(times.length, terms.length, (k, j) => functions[j][k] / timeScale[j]);
  const observed = eventSums(sets, x, timeColumns, timeValues);
  return { sets, x, scaling, timeColumns, timeValues, timeScale, observed };
}

/** Groups the rows by their values in some columns. */
function distinctRows(x: Matrix, columns: number[]): Grouping {
  const grouping = oneGroup(x.rows);
  for (const j of new Set(columns)) {
    const seen = Array.from({ length: grouping.count }, () => new Map<number, number>());
    grouping.count = 0;
    column(x, j).forEach((value, i) => {
      const known = seen[grouping.index[i]];
      if (!known.has(value)) known.set(value, grouping.count++);
      grouping.index[i] = known.get(value) as number;
    });
  }
  return grouping;
}

function eventSums({ status, exit, times }: RiskSets, x: Matrix, timeColumns: number[], timeValues: Matrix): Matrix {
  const p = x.columns;
  const q = timeColumns.length;
  const sums = zeros(times.length, p + q);
  for (let i = 0; i < x.rows; i++) {
    if (status[i] !== EVENT) continue;
    const k = exit[i] - 1;
    for (let j = 0; j < p; j++) sums.values[k * (p + q) + j] += x.values[i * p + j];
    for (let j = 0; j < q; j++) {
      sums.values[k * (p + q) + p + j] += x.values[i * p + timeColumns[j]] * timeValues.values[k * q + j];
    }
  }
  return sums;
}

/** At each event time: a subject's time terms (K × q), and the factor by which they multiply its relative risk. */
export interface TimePath {
  terms: Matrix;
  factor: Float64Array;
}

export function emptyPath({ timeValues }: Design): TimePath {
  return { terms: zeros(timeValues.rows, timeValues.columns), factor: new Float64Array(timeValues.rows).fill(1) };
}

/** Fills `path` for the standardised covariates z at the first `reach` event times. O(Kq). */
export function tracePath(design: Design, beta: Float64Array, z: Float64Array, reach: number, path: TimePath): void {
  const { timeColumns, timeValues } = design;
  const q = timeColumns.length;
  if (q === 0) return;
  const own = tabulate(q, (j) => z[timeColumns[j]]);
  for (let k = 0; k < reach; k++) {
    let predictor = 0;
    for (let j = 0; j < q; j++) {
      const term = own[j] * timeValues.values[k * q + j];
      path.terms.values[k * q + j] = term;
      predictor += beta[z.length + j] * term;
    }
    path.factor[k] = Math.exp(predictor);
  }
}

/** Visits each part of the risk sets with its path, in a buffer that the next part overwrites. */
export function forEachPart(design: Design, beta: Float64Array, visit: (part: Part, path: TimePath) => void): void {
  const path = emptyPath(design);
  for (const part of design.sets.parts) {
    tracePath(design, beta, row(design.x, part.start), part.reach, path);
    visit(part, path);
  }
}

/** The other way through the same factors: those of all parts at event time k, and 0 past a part's reach. */
export function factorsAt(design: Design, beta: Float64Array, k: number, into: Float64Array): void {
  const { x, timeColumns, timeValues, sets } = design;
  const q = timeColumns.length;
  for (let c = 0; c < into.length; c++) {
    const { start, reach } = sets.parts[c];
    let predictor = 0;
    for (let j = 0; j < q; j++) {
      predictor += beta[x.columns + j] * x.values[start * x.columns + timeColumns[j]] * timeValues.values[k * q + j];
    }
    into[c] = k < reach ? Math.exp(predictor) : 0;
  }
}
