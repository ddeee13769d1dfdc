import { type Matrix, zeros } from "../../math/matrix.js";
import type { Likelihood } from "../../math/newton.js";

/** Stretches of follow-up with a constant hazard: that of the spell's cell times exp(β′x). */
export interface Spells {
  /** The row of x. */
  row: ArrayLike<number>;
  cell: ArrayLike<number>;
  exposure: ArrayLike<number>;
  /** 1 if the spell ends in an event. */
  event: ArrayLike<number>;
}

/** The exponential regression's log-likelihood at (the log rate of each cell, β), with its derivatives. O(spells · p²). */
export function rateLikelihood(spells: Spells, { columns: p, values: x }: Matrix, point: Float64Array): Likelihood {
  const size = point.length;
  const cells = size - p;
  const score = new Float64Array(size);
  const information = zeros(size, size);
  const second = information.values;
  let logLik = 0;
  for (let s = 0; s < spells.row.length; s++) {
    const first = spells.row[s] * p;
    const cell = spells.cell[s];
    let predictor = point[cell];
    for (let j = 0; j < p; j++) predictor += x[first + j] * point[cells + j];
    const expected = spells.exposure[s] * Math.exp(predictor);
    const residual = spells.event[s] - expected;
    logLik += spells.event[s] * predictor - expected;
    score[cell] += residual;
    second[cell * size + cell] += expected;
    for (let j = 0; j < p; j++) {
      const weighted = expected * x[first + j];
      score[cells + j] += residual * x[first + j];
      second[cell * size + cells + j] += weighted;
      second[(cells + j) * size + cell] += weighted;
      for (let k = 0; k < p; k++) second[(cells + j) * size + cells + k] += weighted * x[first + k];
    }
  }
  return { logLik, score, information };
}
