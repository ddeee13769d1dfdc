import { cumulativeSum, dot, tabulate } from "../../../math/arrays.js";
import { column, crossProduct, type Matrix, multiplyVector, weightedRowSum, zeros } from "../../../math/matrix.js";
import type { Design } from "../../fine-gray/design.js";
import { forEachPart, type TimePath } from "../../fine-gray/paths.js";
import type { Part } from "../../fine-gray/risk-sets.js";
import { EVENT } from "../../survival/outcome.js";
import { addBlockProduct, type JumpBlock } from "./jumps.js";
import { firstDerivative, type Slope, transform } from "./link.js";
import { panelsOf } from "./panels.js";
import { type Baseline, emptyTimeSums, type SubjectSums, sweepPanel, type TimeSums } from "./sweep.js";

/** The parameters, or a gradient or a direction in them: the standardised coefficients, and the logarithms of the jumps. */
export interface Parameters {
  beta: Float64Array;
  logJumps: Float64Array;
}

/** The weighted log-likelihood at one point, with its score and its information in blocks. */
export interface Evaluation {
  at: Parameters;
  logLik: number;
  score: Parameters;
  /** The information among the coefficients, and between each coefficient and the jumps. */
  ofBeta: Matrix;
  cross: Float64Array[];
  /** Among the jumps, it is this diagonal plus a block for each part. */
  diagonal: Float64Array;
  blocks: JumpBlock[];
  /** For each subject: its linear predictor without time terms, and the derivative of its own term in the baseline. */
  predictor: Float64Array;
  ownSlope: Float64Array;
}

export function baselineOf({ reach }: Part, { factor }: TimePath, logJumps: Float64Array): Baseline {
  const jumps = tabulate(reach, (k) => factor[k] * Math.exp(logJumps[k]));
  return { jumps, cumulative: cumulativeSum(reach, (k) => jumps[k]) };
}

/**
 * The likelihood of Bellach et al. (2019, section 3.2), with one jump for tied events. O(np² + (n + K) p × nodes), and
 * O(Kp) more for each part.
 */
export function evaluate(design: Design, slope: Slope, at: Parameters): Evaluation {
  const { x, sets, observed } = design;
  const count = sets.times.length;
  const terms = at.beta.length;
  const eventSums = weightedRowSum(observed, new Float64Array(count).fill(1));
  const result: Evaluation = {
    at,
    logLik: dot(eventSums, at.beta) + dot(sets.events, at.logJumps),
    score: { beta: eventSums, logJumps: sets.events.slice() },
    ofBeta: zeros(terms, terms),
    cross: Array.from({ length: terms }, () => new Float64Array(count)),
    diagonal: new Float64Array(count),
    blocks: [],
    predictor: multiplyVector(x, at.beta),
    ownSlope: new Float64Array(x.rows),
  };
  // Such a point lies far from any maximum, and would need panels without end.
  if (!result.predictor.every((value) => Math.abs(value) < 300)) return { ...result, logLik: -Infinity };
  const bends = zeros(x.rows, 1);
  forEachPart(design, at.beta, (part, path) => {
    const { jumps, cumulative } = baselineOf(part, path, at.logJumps);
    const competing = emptyTimeSums(part.reach, x.columns);
    const bySubject: SubjectSums = {
      into: bends,
      add(k, uncensored, { bySS }, totals) {
        for (let m = 0; m < totals.length; m++) totals[m] += uncensored * jumps[k] * bySS[m];
      },
    };
    for (const run of part.runs) {
      for (const panel of panelsOf(sets, run, result.predictor, slope)) {
        sweepPanel(design, run.group, panel, { slope, cumulative }, competing, bySubject);
      }
    }
    const own = ownTerms(design, part, slope, cumulative, result, bends.values);
    addPart(result, { jumps, cumulative }, own, competing, path.terms);
  });
  const { values } = crossProduct(x, bends.values);
  for (let j = 0; j < x.columns; j++) {
    result.ofBeta.values.set(values.subarray(j * x.columns, (j + 1) * x.columns), j * terms);
  }
  return result;
}

/** The derivatives of the subjects' own terms, summed at the event time whose baseline each meets. */
type OwnSums = Pick<TimeSums, "byA" | "byAA" | "byBetaA">;

/** A subject's own term is δ log g′(x) − g(x). `bends` gains its negated second derivative in the linear predictor. */
function ownTerms(
  { sets: { exit, status }, x: { columns: p, values } }: Design,
  part: Part,
  slope: Slope,
  cumulative: Float64Array,
  result: Evaluation,
  bends: Float64Array,
): OwnSums {
  const { rate, power } = slope;
  const sums = { byA: new Float64Array(part.reach), byAA: new Float64Array(part.reach), byBetaA: zeros(part.reach, p) };
  let logLik = 0;
  for (let i = part.start; i < part.end; i++) {
    const k = exit[i] - 1;
    if (k < 0) continue;
    const risk = Math.exp(result.predictor[i]);
    const x = risk * cumulative[k];
    const isEvent = status[i] === EVENT ? 1 : 0;
    const decay = rate / (1 + rate * x);
    const steepness = firstDerivative(slope, x);
    const first = isEvent * power * decay - steepness;
    const second = -power * decay * (isEvent * decay + steepness);
    const mixed = risk * (first + x * second);
    logLik += (isEvent ? Math.log(steepness) : 0) - transform(slope, x);
    result.ownSlope[i] = risk * first;
    sums.byA[k] += risk * first;
    sums.byAA[k] += risk * risk * second;
    bends[i] -= mixed * cumulative[k];
    for (let j = 0; j < p; j++) {
      result.score.beta[j] += first * x * values[i * p + j];
      sums.byBetaA.values[k * p + j] += mixed * values[i * p + j];
    }
  }
  result.logLik += logLik;
  return sums;
}

function addPart(result: Evaluation, { jumps }: Baseline, own: OwnSums, competing: TimeSums, timeTerms: Matrix): void {
  const reach = jumps.length;
  const p = competing.byBeta.columns;
  const curvature = jumps.map((jump, k) => jump * competing.byAA[k] - own.byAA[k]);
  const block = { jumps, curvature, coupling: competing.byA };
  result.blocks.push(block);
  result.logLik -= dot(jumps, competing.value);
  // A jump raises the baseline at all later times, so its derivatives are sums from the end.
  const expected = new Float64Array(reach);
  for (let k = reach - 1, later = 0; k >= 0; k--) {
    later += own.byA[k] - jumps[k] * competing.byA[k];
    expected[k] = jumps[k] * (competing.value[k] - later);
    result.score.logJumps[k] -= expected[k];
    result.diagonal[k] += expected[k];
  }
  const cross = Array.from({ length: p }, (_, j) => {
    const values = new Float64Array(reach);
    for (let k = reach - 1, later = 0; k >= 0; k--) {
      later += own.byBetaA.values[k * p + j] - jumps[k] * competing.byBetaA.values[k * p + j];
      values[k] = jumps[k] * (competing.byBeta.values[k * p + j] - later);
      result.score.beta[j] -= jumps[k] * competing.byBeta.values[k * p + j];
    }
    return values;
  });
  // A time term moves the logarithms of the part's jumps by its own values.
  for (let j = 0; j < timeTerms.columns; j++) {
    const moves = column({ ...timeTerms, rows: reach }, j);
    const product = moves.map((move, k) => move * expected[k]);
    addBlockProduct(block, moves, product);
    cross.push(product);
    result.score.beta[p + j] -= dot(moves, expected);
    const { columns, values } = result.ofBeta;
    for (const [other, ofOther] of cross.entries()) {
      values[(p + j) * columns + other] += dot(moves, ofOther);
      values[other * columns + p + j] = values[(p + j) * columns + other];
    }
  }
  for (const [j, values] of cross.entries()) for (let k = 0; k < reach; k++) result.cross[j][k] += values[k];
}
