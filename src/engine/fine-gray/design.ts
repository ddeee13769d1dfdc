import { dot } from "../../math/arrays.js";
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
 * relative risks change by one function of time.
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
  /** The sum of Z(t) over the events at each event time, K × (p + q). */
  observed: Matrix;
}

export interface DesignOptions {
  censoringGroups?: Grouping;
  timeTerms?: TimeTerm[];
  external?: ExternalCovariates;
}

export function fineGrayDesign(outcome: Survival, covariates: Matrix, options: DesignOptions): Design {
  const { censoringGroups, timeTerms = [] } = options;
  const timeColumns = timeTerms.map((term) => term.column);
  const used = [...new Set(timeColumns)].map((j) => column(covariates, j));
  const sources = options.external?.sources;
  for (let j = 0; sources && j < sources.columns; j++) used.push(column(sources, j));
  const sets = riskSets(outcome, censoringGroups, distinctRows(covariates.rows, used));
  const { x, ...scaling } = standardize(covariates, sets.rows);
  const { times } = sets;
  const functions = timeTerms.map(({ at }) => at(times));
  const timeScale = Float64Array.from(functions, (values) => Math.sqrt(dot(values, values) / times.length) || 1);
  const timeValues = tabulateMatrix(times.length, timeTerms.length, (k, j) => functions[j][k] / timeScale[j]);
  const external = options.external && externalPaths(options.external, sets);
  const terms = { sets, x, scaling, timeColumns, timeValues, timeScale, external };
  return { ...terms, observed: eventSums(terms) };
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

function eventSums({ sets, x, timeColumns, timeValues, external }: Omit<Design, "observed">): Matrix {
  const p = x.columns;
  const products = timeColumns.length;
  const externals = external?.scale.length ?? 0;
  const sums = zeros(sets.times.length, p + products + externals);
  for (const [c, { start, end }] of sets.parts.entries()) {
    const path = external?.paths[c].values ?? [];
    for (let i = start; i < end; i++) {
      if (sets.status[i] !== EVENT) continue;
      const k = sets.exit[i] - 1;
      let at = k * sums.columns;
      for (let j = 0; j < p; j++) sums.values[at++] += x.values[i * p + j];
      for (let j = 0; j < products; j++)
        sums.values[at++] += x.values[i * p + timeColumns[j]] * timeValues.values[k * products + j];
      for (let j = 0; j < externals; j++) sums.values[at++] += path[k * externals + j];
    }
  }
  return sums;
}
