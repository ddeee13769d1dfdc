import { addMultiple, sum } from "../../../math/arrays.js";
import {
  crossProduct,
  type Matrix,
  multiplyVector,
  row,
  tabulateMatrix,
  weightedRowSum,
} from "../../../math/matrix.js";
import type { Likelihood } from "../../../math/newton.js";
import type { Survival } from "../../survival/outcome.js";
import { type Distribution, LAWS, type Law } from "./laws.js";

/** Rescaled follow-up and a design with its column of ones. The parameters are its coefficients, then the shapes. */
export interface Scaled extends Survival {
  logTime: Float64Array;
  logEntry?: Float64Array;
  x: Matrix;
}

/** The step of the central differences: their truncation and rounding errors are then both near 1e-8. */
const STEP = 1e-4;

function rowTerms(
  { time, status, entry, logTime, logEntry }: Scaled,
  law: Law,
  location: Float64Array,
  terms: Float64Array,
): Float64Array {
  for (let i = 0; i < time.length; i++) {
    const own = location[i];
    terms[i] = status[i] ? law.logDensity(time[i], logTime[i], own) : law.logSurvival(time[i], logTime[i], own);
    if (entry && logEntry && entry[i] > 0) terms[i] -= law.logSurvival(entry[i], logEntry[i], own);
  }
  return terms;
}

/** Prepares each row's δ log h(time) − H(time) + H(entry). The array that it returns is reused. */
export function rowLogLiksOf(data: Scaled, distribution: Distribution): (parameters: Float64Array) => Float64Array {
  const [location, terms] = [new Float64Array(data.x.rows), new Float64Array(data.x.rows)];
  return (parameters) => {
    const law = LAWS[distribution].at(parameters.slice(data.x.columns));
    return rowTerms(data, law, multiplyVector(data.x, parameters, location), terms);
  };
}

/** For each row, its log-likelihood, its scores in the location and in the log scale, and its information in those. */
type RowDerivatives = Record<"logLik" | "locationScore" | "scaleScore" | "location" | "mixed" | "scale", Float64Array>;

function rowDerivatives(rows: number): RowDerivatives {
  const [logLik, locationScore, scaleScore, location, mixed, scale] = Array.from(
    { length: 6 },
    () => new Float64Array(rows),
  );
  return { logLik, locationScore, scaleScore, location, mixed, scale };
}

/**
 * Adds the terms at these times, or with a `sign` of −1 and no `status` takes away those of entry. A scale divides
 * log time − location, so its derivatives follow from those in the location.
 */
function addRows(
  into: RowDerivatives,
  law: Law,
  location: Float64Array,
  { time, logTime, status }: { time: Float64Array; logTime: Float64Array; status?: Uint8Array },
  sign: number,
): void {
  const term = new Float64Array(3);
  for (let i = 0; i < time.length; i++) {
    const events = status ? status[i] : 0;
    if (time[i] === 0 && events === 0) continue;
    law.differentiate(time[i], logTime[i], location[i], events > 0, term);
    const residual = logTime[i] - location[i];
    const mixed = sign * (term[1] - residual * term[2]);
    into.logLik[i] += sign * term[0];
    into.locationScore[i] += sign * term[1];
    into.scaleScore[i] += sign * residual * term[1] - events;
    into.location[i] -= sign * term[2];
    into.mixed[i] += mixed;
    into.scale[i] += residual * mixed;
  }
}

/**
 * Prepares the log-likelihood with its derivatives. Those in the coefficients and the log scale are in closed form, in
 * one pass over the rows. Any other shape is the last parameter, and is differenced, in two more passes.
 */
export function likelihoodOf(data: Scaled, distribution: Distribution): (parameters: Float64Array) => Likelihood {
  const { x, entry, logEntry } = data;
  const { terms, at } = LAWS[distribution];
  const hasScale = terms[0] === "log(scale)";
  const hasShape = terms.length > Number(hasScale);
  const [location, rows] = [new Float64Array(x.rows), rowDerivatives(x.rows)];
  const bends = new Float64Array(hasShape ? x.rows : 0);
  const pass = (shapes: Float64Array) => {
    for (const values of Object.values(rows)) values.fill(0);
    addRows(rows, at(shapes), location, data, 1);
    if (entry && logEntry) addRows(rows, at(shapes), location, { time: entry, logTime: logEntry }, -1);
    const score = [...weightedRowSum(x, rows.locationScore), ...(hasScale ? [sum(rows.scaleScore)] : [])];
    return { logLik: sum(rows.logLik), score };
  };

  return (parameters) => {
    const shapes = parameters.subarray(x.columns);
    multiplyVector(x, parameters, location);
    const { logLik, score } = pass(shapes);
    const linear = crossProduct(x, rows.location);
    const lower = Array.from({ length: x.columns }, (_, j) => [...row(linear, j)]);
    if (hasScale) lower.push([...weightedRowSum(x, rows.mixed), sum(rows.scale)]);
    if (hasShape) {
      // The second difference is taken row by row, as that of the sums would be mostly rounding error.
      addMultiple(bends.fill(0), 2, rows.logLik);
      const [above, below] = [STEP, -STEP].map((step) => {
        const moved = pass(shapes.with(-1, shapes[shapes.length - 1] + step));
        addMultiple(bends, -1, rows.logLik);
        return moved;
      });
      lower.push([...score.map((_, j) => (below.score[j] - above.score[j]) / (2 * STEP)), sum(bends) / STEP ** 2]);
      score.push((above.logLik - below.logLik) / (2 * STEP));
    }
    const information = tabulateMatrix(score.length, score.length, (j, k) => lower[Math.max(j, k)][Math.min(j, k)]);
    return { logLik, score: Float64Array.from(score), information };
  };
}
