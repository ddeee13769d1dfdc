import { countAtMost, maximum, minimum, sum, tabulate } from "../../../math/arrays.js";
import {
  column,
  crossProduct,
  type Matrix,
  multiply,
  multiplyVector,
  sandwich,
  subtract,
  weightedRowSum,
  zeros,
} from "../../../math/matrix.js";
import { influenceThrough } from "../../regression/multinomial.js";
import { EVENT } from "../../survival/outcome.js";
import type { TransformationFit } from "./fit.js";
import { LINKS } from "./links.js";
import { addCensoringTerm } from "./pairs.js";

/** What each row adds to a weighted sum through the missingness model. `terms[i]` is the part of the sum that has row i's weight. */
function throughWeights({ recording }: TransformationFit, terms: Float64Array): Float64Array {
  if (!recording) return new Float64Array(terms.length);
  return influenceThrough(recording, [terms.map((term, i) => -term * recording.probabilities[0][i])]);
}

/** Each row's contribution to β: its derivative in the row's case weight, with censoring curves and weights refitted. O(n × covariates²). */
export function coefficientInfluence(fit: TransformationFit): Matrix {
  const { residuals, pairs, times, bread } = fit;
  const k = residuals.columns;
  const negated = zeros(residuals.rows, k);
  for (let j = 0; j < k; j++) {
    const fitted = throughWeights(fit, column(pairs.byRow, j));
    for (let i = 0; i < residuals.rows; i++) negated.values[i * k + j] = -residuals.values[i * k + j] - fitted[i];
    for (const [g, after] of pairs.after.entries()) {
      addCensoringTerm(
        times,
        g,
        (c) => after.values[c * k + j],
        (i, value) => {
          negated.values[i * k + j] -= value;
        },
      );
    }
  }
  return multiply(negated, bread);
}

/** The covariance of Cheng, Wei and Ying (1995), for one censoring curve and no weights. O(n² × covariates). */
export function chengCovariance({ z, beta, link, residuals, pairs, times, bread }: TransformationFit): Matrix {
  const { rows: n, columns: k } = z;
  const {
    cellOf,
    status,
    groups: [{ inverse }],
  } = times;
  const { outlives } = LINKS[link];
  const predictor = multiplyVector(z, beta);
  const failing = tabulate(n, (i) => (status[i] === EVENT ? inverse[cellOf[i]] ** 2 : 0));
  const totals = new Float64Array(n);
  const moments = zeros(n, k);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) {
      const observed = (cellOf[i] >= cellOf[j] ? failing[j] : 0) - (cellOf[j] >= cellOf[i] ? failing[i] : 0);
      const square = (observed - 2 * outlives(predictor[i] - predictor[j]) + 1) ** 2;
      totals[i] += square;
      totals[j] += square;
      for (let a = 0; a < k; a++) moments.values[i * k + a] += square * z.values[j * k + a];
    }
  }
  const ofPairs = crossProduct(z, totals);
  for (let a = 0; a < k; a++) {
    const mixed = weightedRowSum(moments, column(z, a));
    for (let b = 0; b < k; b++) {
      ofPairs.values[a * k + b] -= mixed[b];
      ofPairs.values[b * k + a] -= mixed[b];
    }
  }
  ofPairs.values = ofPairs.values.map((value) => 2 * value);

  const cells = times.times.length;
  const later = zeros(cells, k);
  const atRisk = new Float64Array(cells);
  for (let i = 0; i < n; i++) {
    atRisk[cellOf[i]]++;
    for (let a = 0; a < k; a++) later.values[cellOf[i] * k + a] += pairs.asFailure.values[i * k + a];
  }
  for (let c = cells - 2; c >= 0; c--) {
    atRisk[c] += atRisk[c + 1];
    for (let a = 0; a < k; a++) later.values[c * k + a] += later.values[(c + 1) * k + a];
  }
  const ofCensoring = crossProduct(
    later,
    times.groups[0].censored.map((count, c) => (4 * count) / atRisk[c] ** 2),
  );
  return sandwich(bread, subtract(subtract(crossProduct(residuals), ofPairs), ofCensoring));
}

/**
 * ĥ(t) at the covariates' means, which equates the weighted number who outlast t with its expectation, and each row's
 * contribution to it. It is −∞ while all outlast t, and +∞ once none does. O(n × covariates).
 */
export function transformationAt(
  fit: TransformationFit,
  ofBeta: Matrix,
  time: number,
): { estimate: number; influence: Float64Array } {
  const { z, beta, weights, times } = fit;
  const { survival, density } = LINKS[fit.link];
  const n = z.rows;
  const reached = countAtMost(times.times, time);
  const outlasting = weights.map((weight, i) =>
    times.cellOf[i] >= reached ? weight * times.groups[times.groupOf[i]].inverse[reached] : 0,
  );
  const total = sum(outlasting);
  if (total >= n * (1 - 1e-12) || total === 0)
    return { estimate: total === 0 ? Infinity : -Infinity, influence: new Float64Array(n).fill(Number.NaN) };

  const predictor = multiplyVector(z, beta);
  let [low, high] = [-40 - maximum(predictor), 40 - minimum(predictor)];
  let h = 0;
  for (let step = 1, tries = 0; Math.abs(step) > 1e-11 && tries < 200; tries++) {
    let excess = -total;
    let slope = 0;
    for (let i = 0; i < n; i++) {
      excess += survival(h + predictor[i]);
      slope += density(h + predictor[i]);
    }
    if (excess > 0) low = h;
    else high = h;
    const newton = h + excess / slope;
    step = (newton >= low && newton <= high ? newton : (low + high) / 2) - h;
    h += step;
  }

  const densities = predictor.map((value) => density(h + value));
  const influence = multiplyVector(ofBeta, weightedRowSum(z, densities));
  const fitted = throughWeights(fit, outlasting);
  for (let i = 0; i < n; i++) influence[i] += outlasting[i] - survival(h + predictor[i]) + fitted[i];
  for (let g = 0; g < times.groups.length; g++) {
    const own = outlasting.reduce((part, value, i) => part + (times.groupOf[i] === g ? value : 0), 0);
    addCensoringTerm(
      times,
      g,
      (c) => (c < reached ? own : 0),
      (i, value) => {
        influence[i] += value;
      },
    );
  }
  const slope = sum(densities);
  return { estimate: h, influence: influence.map((value) => -value / slope) };
}
