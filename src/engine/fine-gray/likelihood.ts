import { dot, maximum, sum } from "../../math/arrays.js";
import {
  crossProduct,
  type Matrix,
  multiplyVector,
  subtract,
  tabulateMatrix,
  weightedRowSum,
  zeros,
} from "../../math/matrix.js";
import type { Likelihood } from "../../math/newton.js";
import type { Design } from "./design.js";
import { forEachPart, sharedRisk } from "./paths.js";
import { accumulate, exposures, riskSums } from "./risk-sums.js";

/** The risk sets at one value of the standardised coefficients. */
export interface Moments {
  beta: Float64Array;
  /** exp(β′x − shift) of each subject, without its time terms. The shift keeps the largest at 1. */
  risk: Float64Array;
  shift: number;
  /** At each event time: the weighted sum S of the relative risks, the mean E of Z(t), and the baseline's jump d/S. */
  totals: Float64Array;
  means: Matrix;
  jumps: Float64Array;
}

/**
 * The weighted partial likelihood with Breslow ties (Fine and Gray 1999, section 4), its score and its information.
 * O(np²), and O(K(p + q²)) more for each part. Each call overwrites the moments of the last.
 */
export function pseudoLikelihood(design: Design): (beta: Float64Array) => Likelihood & Moments {
  const { x, observed } = design;
  const q = observed.columns - x.columns;
  const width = pairIndex(q, q, 0);
  const buffers: Buffers = {
    risk: new Float64Array(x.rows),
    totals: new Float64Array(observed.rows),
    means: zeros(observed.rows, observed.columns),
    jumps: new Float64Array(observed.rows),
    sums: zeros(observed.rows, 1 + x.columns),
    increments: zeros(observed.rows, width),
    cumulative: zeros(observed.rows + 1, width),
    exposure: zeros(x.rows, width),
    expected: new Float64Array(x.rows),
  };
  const eventSum = weightedRowSum(observed, new Float64Array(observed.rows).fill(1));
  return (beta) => evaluate(design, eventSum, beta, buffers);
}

/** Room that every evaluation overwrites. With a million rows, fresh memory costs as much as the sums. */
interface Buffers extends Omit<Moments, "beta" | "shift"> {
  sums: Matrix;
  increments: Matrix;
  cumulative: Matrix;
  exposure: Matrix;
  expected: Float64Array;
}

/** The place of the product of the time terms a ≥ b in a row that starts with 1 and the q terms themselves. */
function pairIndex(q: number, a: number, b: number): number {
  return 1 + q + (a * (a + 1)) / 2 + b;
}

function evaluate(design: Design, eventSum: Float64Array, beta: Float64Array, buffers: Buffers): Likelihood & Moments {
  const moments = momentsAt(design, beta, buffers);
  const { totals, means, shift } = moments;
  const { events } = design.sets;
  const expectedSum = weightedRowSum(means, events);
  const score = eventSum.map((observed, j) => observed - expectedSum[j]);
  const logLik = dot(eventSum, beta) - sumOfLogs(events, totals, shift);
  const information = subtract(secondMoments(design, moments, buffers), crossProduct(means, events));
  return { ...moments, logLik, score, information };
}

function sumOfLogs(events: Float64Array, totals: Float64Array, shift: number): number {
  let total = 0;
  for (let k = 0; k < events.length; k++) total += events[k] * (Math.log(totals[k]) + shift);
  return total;
}

function momentsAt(design: Design, beta: Float64Array, { sums, risk, totals, means, jumps }: Buffers): Moments {
  const { sets, x } = design;
  const count = sets.times.length;
  const p = x.columns;
  const width = beta.length;
  const q = width - p;
  multiplyVector(x, beta, risk);
  const shift = maximum(risk);
  for (let i = 0; i < risk.length; i++) risk[i] = Math.exp(risk[i] - shift);
  const moments = { beta, risk, shift, totals, means, jumps };
  if (q === 0) {
    riskSums(sets, sets.parts[0], risk, x, sums);
    divideSums(sums.values, sets.events, moments);
    return moments;
  }
  totals.fill(0);
  const mean = means.values.fill(0);
  forEachPart(design, beta, (part, { factor, terms }, shares) => {
    riskSums(sets, part, sharedRisk(risk, part, shares), x, sums);
    const ofPart = sums.values;
    for (let k = 0; k < part.reach; k++) {
      const total = factor[k] * ofPart[k * (1 + p)];
      totals[k] += total;
      for (let j = 0; j < p; j++) mean[k * width + j] += factor[k] * ofPart[k * (1 + p) + 1 + j];
      for (let j = 0; j < q; j++) mean[k * width + p + j] += total * terms.values[k * q + j];
    }
  });
  for (let k = 0; k < count; k++) {
    const share = 1 / totals[k];
    jumps[k] = sets.events[k] * share;
    for (let j = 0; j < width; j++) mean[k * width + j] *= share;
  }
  return moments;
}

/** With nothing that changes in time there is one part, and its sums are the whole. */
function divideSums(sums: Float64Array, events: Float64Array, { totals, means, jumps }: Moments): void {
  const { columns: p, values: mean } = means;
  for (let k = 0; k < totals.length; k++) {
    totals[k] = sums[k * (1 + p)];
    const share = 1 / totals[k];
    jumps[k] = events[k] * share;
    for (let j = 0; j < p; j++) mean[k * p + j] = share * sums[k * (1 + p) + 1 + j];
  }
}

/**
 * Σ_k λ_k Σᵢ wᵢ rᵢ ZᵢZᵢ′, summed over the event times first, so that no matrix is kept for each time. A subject's
 * exposure is taken to the baseline times 1, each time term, and each product of two time terms.
 */
function secondMoments(design: Design, { beta, risk, jumps }: Moments, buffers: Buffers): Matrix {
  const { sets, x } = design;
  const p = x.columns;
  const q = beta.length - p;
  const { increments, cumulative, exposure } = buffers;
  const width = exposure.columns;
  if (design.interpolated !== undefined) exposure.values.fill(0);
  forEachPart(design, beta, (part, { factor, terms }, shares) => {
    const into = increments.values;
    for (let k = 0; k < part.reach; k++) {
      const jump = jumps[k] * factor[k];
      into[k * width] = jump;
      for (let a = 0; a < q; a++) {
        const weighted = jump * terms.values[k * q + a];
        into[k * width + 1 + a] = weighted;
        for (let b = 0; b <= a; b++) into[k * width + pairIndex(q, a, b)] = weighted * terms.values[k * q + b];
      }
    }
    accumulate(increments, part.reach, cumulative);
    exposures(sets, part, cumulative, exposure, shares);
  });
  const expected = (at: number) => {
    const into = buffers.expected;
    for (let i = 0; i < into.length; i++) into[i] = risk[i] * exposure.values[i * width + at];
    return into;
  };
  const constant = crossProduct(x, expected(0));
  const mixed = Array.from({ length: q }, (_, a) => weightedRowSum(x, expected(1 + a)));
  return tabulateMatrix(p + q, p + q, (i, j) => {
    const [a, b] = [Math.max(i, j), Math.min(i, j)];
    if (a < p) return constant.values[a * p + b];
    return b < p ? mixed[a - p][b] : sum(expected(pairIndex(q, a - p, b - p)));
  });
}
