import { addRange, dot } from "../../math/arrays.js";
import { column, type Matrix, tabulateMatrix, zeros } from "../../math/matrix.js";
import { type Scaling, standardize } from "../regression/standardize.js";
import { EVENT, type Grouping, oneGroup, type Survival } from "../survival/outcome.js";
import { type ExternalCovariates, type ExternalPaths, externalPaths } from "./external.js";
import { type RiskSets, riskSets } from "./risk-sets.js";

/** A term that is a column of the covariates times a function of time. It must be finite at the event times. */
export interface TimeTerm {
  column: number;
  at: (times: Float64Array) => Float64Array;
}

/**
 * The terms Z(t) of a model, standardised: the p columns of x, then the q that change with time, which are the time terms
 * and then any external covariates. Subjects who agree in all that these q use are one part of the risk sets; within it,
 * relative risks change by one function of time. They need not agree in the `interpolated` column: see nodes.ts.
 */
export interface Design {
  sets: RiskSets;
  x: Matrix;
  scaling: Scaling;
  /** For each time term: its column of x, and its function at each event time divided by its `timeScale`. */
  timeColumns: number[];
  timeValues: Matrix;
  timeScale: Float64Array;
  external?: ExternalPaths;
  interpolated?: number;
  /** The sum of Z(t) over the events at each event time, K × (p + q). */
  observed: Matrix;
}

export interface DesignOptions {
  censoringGroups?: Grouping;
  timeTerms?: TimeTerm[];
  external?: ExternalCovariates;
  /** Not for a model with another link, whose sums are not linear in the relative risks. */
  mayInterpolate?: boolean;
}

export function fineGrayDesign(outcome: Survival, covariates: Matrix, options: DesignOptions): Design {
  const { censoringGroups, timeTerms = [], mayInterpolate = false } = options;
  const timeColumns = timeTerms.map((term) => term.column);
  const { parts, interpolated } = partsOf(covariates, timeColumns, options.external?.sources, mayInterpolate);
  const sets = riskSets(outcome, censoringGroups, parts);
  const { x, ...scaling } = standardize(covariates, sets.rows);
  const { times } = sets;
  const functions = timeTerms.map(({ at }) => at(times));
  const timeScale = Float64Array.from(functions, (values) => Math.sqrt(dot(values, values) / times.length) || 1);
  const timeValues = tabulateMatrix(times.length, timeTerms.length, (k, j) => functions[j][k] / timeScale[j]);
  const external = options.external && externalPaths(options.external, sets);
  const terms = { sets, x, scaling, timeColumns, timeValues, timeScale, external, interpolated };
  return { ...terms, observed: eventSums(terms) };
}

/** Interpolation pays once it leaves this many times fewer parts. */
const LEAST_SAVING = 40;

function partsOf(covariates: Matrix, timeColumns: number[], sources: Matrix | undefined, mayInterpolate: boolean) {
  const fixed = Array.from({ length: sources?.columns ?? 0 }, (_, j) => column(sources as Matrix, j));
  const columns = [...new Set(timeColumns)];
  const without = (left?: number) =>
    distinctRows(covariates.rows, [...columns.filter((j) => j !== left).map((j) => column(covariates, j)), ...fixed]);
  const exact = without();
  for (const interpolated of mayInterpolate && exact.count >= LEAST_SAVING ? columns : []) {
    const parts = without(interpolated);
    if (LEAST_SAVING * parts.count <= exact.count) return { parts, interpolated };
  }
  return { parts: exact, interpolated: undefined };
}

/** Groups the rows by their values in some columns. */
export function distinctRows(rows: number, columns: readonly Float64Array[]): Grouping {
  const grouping = oneGroup(rows);
  for (const values of columns) {
    const seen = Array.from({ length: grouping.count }, () => new Map<number, number>());
    grouping.count = 0;
    values.forEach((value, i) => {
      const known = seen[grouping.index[i]];
      if (!known.has(value)) known.set(value, grouping.count++);
      grouping.index[i] = known.get(value) as number;
    });
  }
  return grouping;
}

function eventSums(design: Omit<Design, "observed">): Matrix {
  const { sets, x, timeColumns, external } = design;
  const p = x.columns;
  const sums = zeros(sets.times.length, p + timeColumns.length + (external?.scale.length ?? 0));
  for (const [c, { start, end }] of sets.parts.entries()) {
    for (let i = start; i < end; i++) {
      if (sets.status[i] !== EVENT) continue;
      const at = (sets.exit[i] - 1) * sums.columns;
      addRange(sums.values, at, 1, x.values, i * p, p);
      addTermsAtEvent(design, c, i, sums.values, at + p);
    }
  }
  return sums;
}

/** Adds from `at` the terms that change with time of subject i, of part c, at its own event. */
export function addTermsAtEvent(
  { sets, x, timeColumns, timeValues, external }: Omit<Design, "observed">,
  c: number,
  i: number,
  into: Float64Array,
  at: number,
): void {
  const k = sets.exit[i] - 1;
  const products = timeColumns.length;
  for (let j = 0; j < products; j++)
    into[at + j] += x.values[i * x.columns + timeColumns[j]] * timeValues.values[k * products + j];
  const path = external?.paths[c];
  for (let j = 0; path && j < path.columns; j++) into[at + products + j] += path.values[k * path.columns + j];
}
