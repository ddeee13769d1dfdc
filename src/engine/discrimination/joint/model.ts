import { dot, sum, tabulate } from "../../../math/arrays.js";
import { type Matrix, row, tabulateMatrix, zeros } from "../../../math/matrix.js";
import { type Scaling, standardizeRow } from "../../regression/standardize.js";
import type { Survival } from "../../survival/outcome.js";

// The joint latent class model (Proust-Lima et al. 2014). Inside, every column is standardised, the marker too, and a
// cause's cumulative hazard is exp(level + shape × (log u − centre) + x′α): far better conditioned than rate and shape.

/** The columns of the marker's model, a row a visit, without intercepts. */
export interface Visits {
  subject: Int32Array;
  marker: Float64Array;
  common: Matrix;
  byClass: Matrix;
  random: Matrix;
}

export interface Scalings {
  marker: Scaling;
  common: Scaling;
  byClass: Scaling;
  /** Its centre is 0. */
  random: Scaling;
  /** For each cause. */
  hazards: Scaling[];
  logTime: number;
}

/** Where each parameter stands in the vector. */
export class Places {
  readonly classes: number;
  readonly scaled: boolean;
  /** The numbers of common effects, of a class's own and of random ones, and each cause's number of parameters. */
  readonly commonCount: number;
  readonly ownCount: number;
  readonly randomCount: number;
  readonly hazardCounts: number[];
  /** The first of: log σ; the lower triangle of B's Cholesky factor, by rows; the common effects. */
  readonly logSigma = 0;
  readonly factor = 1;
  readonly common: number;
  /** For each class, the first of its own effects, and for each cause its level, log shape and coefficients. */
  readonly own: number[];
  readonly hazards: number[][];
  /** For each class; −1 in the first, where they are 0. */
  readonly logit: number[];
  readonly logScale: number[];
  readonly count: number;

  constructor({ common, byClass, random, hazards }: Scalings, classes: number, scaled: boolean) {
    this.classes = classes;
    this.scaled = scaled;
    this.commonCount = common.scale.length;
    this.ownCount = byClass.scale.length + 1;
    this.randomCount = random.scale.length + 1;
    this.hazardCounts = hazards.map(({ scale }) => scale.length + 2);
    let next = this.factor + (this.randomCount * (this.randomCount + 1)) / 2;
    const take = (count: number) => {
      next += count;
      return next - count;
    };
    const eachClass = <T>(make: (g: number) => T) => Array.from({ length: classes }, (_, g) => make(g));
    this.common = take(this.commonCount);
    this.own = eachClass(() => take(this.ownCount));
    this.hazards = eachClass(() => this.hazardCounts.map(take));
    this.logit = eachClass((g) => (g > 0 ? take(1) : -1));
    this.logScale = eachClass((g) => (g > 0 && scaled ? take(1) : -1));
    this.count = next;
  }
}

/** One class's parameters, on the standardised scale. */
export interface LatentClass {
  logShare: number;
  scale: number;
  /** What turns a row of (common, own, marker) into its residual. */
  residual: Float64Array;
  /** The lower Cholesky factor of its random effects' covariance. */
  factor: Float64Array;
  noise: number;
  hazards: { level: number; shape: number; coefficients: Float64Array }[];
}

export function unpack(places: Places, parameters: Float64Array): LatentClass[] {
  const part = (first: number, count: number) => parameters.subarray(first, first + count);
  const odds = places.logit.map((at) => Math.exp(parameters[at] ?? 0));
  const q = places.randomCount;
  return odds.map((own, g) => {
    const scale = Math.exp(parameters[places.logScale[g]] ?? 0);
    const effects = [...part(places.common, places.commonCount), ...part(places.own[g], places.ownCount)];
    const element = (j: number, k: number) => (k <= j ? scale * parameters[places.factor + (j * (j + 1)) / 2 + k] : 0);
    return {
      logShare: Math.log(own / sum(odds)),
      scale,
      residual: Float64Array.from([...effects.map((effect) => -effect), 1]),
      factor: tabulateMatrix(q, q, element).values,
      noise: Math.exp(2 * parameters[places.logSigma]),
      hazards: places.hazards[g].map((at, cause) => ({
        level: parameters[at],
        shape: Math.exp(parameters[at + 1]),
        coefficients: part(at + 2, places.hazardCounts[cause] - 2),
      })),
    };
  });
}

/** All that the marker's likelihood needs of each subject: a row each of cross-products of D = (common, own, marker) and Z. */
export interface Histories {
  visits: Int32Array;
  dd: Matrix;
  zd: Matrix;
  zz: Matrix;
}

/** Row i of the visits as D and Z. */
export function visitRow(visits: Visits, scalings: Scalings, i: number): { d: number[]; z: number[] } {
  const [common, own, random] = (["common", "byClass", "random"] as const).map((part) =>
    standardizeRow(row(visits[part], i), scalings[part]),
  );
  const marker = (visits.marker[i] - scalings.marker.centre[0]) / scalings.marker.scale[0];
  return { d: [...common, 1, ...own, marker], z: [1, ...random] };
}

/** Over the rows that pass `isKnown`. O(rows × columns²). */
export function historiesOf(
  visits: Visits,
  scalings: Scalings,
  subjects: number,
  isKnown: (i: number) => boolean = () => true,
): Histories {
  const [m, q] = [visits.common.columns + visits.byClass.columns + 2, visits.random.columns + 1];
  const sums = {
    visits: new Int32Array(subjects),
    dd: zeros(subjects, m * m),
    zd: zeros(subjects, q * m),
    zz: zeros(subjects, q * q),
  };
  for (const [i, subject] of visits.subject.entries()) {
    if (!isKnown(i)) continue;
    const { d, z } = visitRow(visits, scalings, i);
    sums.visits[subject]++;
    addOuter(sums.dd, subject, d, d);
    addOuter(sums.zd, subject, z, d);
    addOuter(sums.zz, subject, z, z);
  }
  return sums;
}

function addOuter({ columns, values }: Matrix, subject: number, left: number[], right: number[]): void {
  let at = subject * columns;
  for (const a of left) for (const b of right) values[at++] += a * b;
}

/** The data of a fit, standardised. */
export interface JointData {
  scalings: Scalings;
  histories: Histories;
  /** For each subject: log time less its centre, 0 or 1 + the index of the cause, and each cause's covariates. */
  logTime: Float64Array;
  status: Survival["status"];
  baseline: Matrix[];
}

export function standardizeAll(x: Matrix, { centre, scale }: Scaling): Matrix {
  return tabulateMatrix(x.rows, x.columns, (i, j) => (x.values[i * x.columns + j] - centre[j]) / scale[j]);
}

/** For each cause, the log cumulative hazard at the central time of a subject with these standardised covariates. */
export function hazardLevels({ hazards }: LatentClass, covariates: readonly Float64Array[]): Float64Array {
  return tabulate(
    hazards.length,
    (cause) => hazards[cause].level + dot(hazards[cause].coefficients, covariates[cause]),
  );
}
