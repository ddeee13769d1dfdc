import type { Histories, LatentClass } from "./model.js";

const LOG_TWO_PI = Math.log(2 * Math.PI);

/**
 * The normal density of a subject's markers in one class, with covariance V = ZΛΛ′Z′ + σ²I. Woodbury's identity puts
 * all in terms of M = σ²I + Λ′Z′ZΛ, so it costs O(q³ + columns²) whatever the number of visits. The fields hold the
 * steps for the subject last seen, from which its scores follow.
 */
export class MarkerDensity {
  readonly #histories: Histories;
  readonly #class: LatentClass;
  readonly #logNoise: number;
  readonly #q: number;
  /** With r the residuals: D′r, Z′r, Z′ZΛ, M⁻¹, Λ′Z′r, and M⁻¹Λ′Z′r, the random effects on the unit sphere. */
  readonly #dr: Float64Array;
  readonly #zr: Float64Array;
  readonly #zzFactor: Float64Array;
  readonly #inverse: Float64Array;
  readonly #projected: Float64Array;
  readonly #spherical: Float64Array;
  /** r′V⁻¹r. */
  #distance = 0;
  /** The predicted random effects. */
  readonly effects: Float64Array;
  /** Weighted sums of the scores for the fixed effects, for Λ and for log σ. */
  readonly scores: { fixed: Float64Array; factor: Float64Array; logSigma: number };

  constructor(histories: Histories, latent: LatentClass) {
    const q = Math.sqrt(latent.factor.length) | 0;
    this.#histories = histories;
    this.#class = latent;
    this.#logNoise = Math.log(latent.noise);
    this.#q = q;
    this.#dr = new Float64Array(latent.residual.length);
    this.#zr = new Float64Array(q);
    this.#zzFactor = new Float64Array(q * q);
    this.#inverse = new Float64Array(q * q);
    this.#projected = new Float64Array(q);
    this.#spherical = new Float64Array(q);
    this.effects = new Float64Array(q);
    this.scores = { fixed: new Float64Array(latent.residual.length - 1), factor: new Float64Array(q * q), logSigma: 0 };
  }

  logDensity(subject: number): number {
    const { visits, dd, zd, zz } = this.#histories;
    const { residual, factor, noise } = this.#class;
    const q = this.#q;
    const m = residual.length;
    const inverse = this.#inverse;
    let squares = 0;
    for (let j = 0; j < m; j++) {
      this.#dr[j] = product(dd.values, (subject * m + j) * m, 1, residual, 0, 1, m);
      squares += residual[j] * this.#dr[j];
    }
    for (let j = 0; j < q; j++) {
      this.#zr[j] = product(zd.values, (subject * q + j) * m, 1, residual, 0, 1, m);
      for (let k = 0; k < q; k++)
        this.#zzFactor[j * q + k] = product(zz.values, (subject * q + j) * q, 1, factor, k, q, q);
    }
    for (let j = 0; j < q; j++) {
      this.#projected[j] = product(factor, j, q, this.#zr, 0, 1, q);
      for (let k = 0; k < q; k++) inverse[j * q + k] = product(factor, j, q, this.#zzFactor, k, q, q);
      inverse[j * q + j] += noise;
    }
    const determinant = invert(inverse, q);
    for (let j = 0; j < q; j++) {
      this.#spherical[j] = product(inverse, j * q, 1, this.#projected, 0, 1, q);
      squares -= this.#spherical[j] * this.#projected[j];
      this.effects[j] = product(factor, j * q, 1, this.#spherical, 0, 1, j + 1);
    }
    this.#distance = squares / noise;
    const logDeterminant = (visits[subject] - q) * this.#logNoise + Math.log(determinant);
    return -(visits[subject] * LOG_TWO_PI + logDeterminant + this.#distance) / 2;
  }

  /** Adds the scores of the subject last seen, times a weight. */
  addScores(subject: number, weight: number): void {
    const { visits, zd, zz } = this.#histories;
    const { noise } = this.#class;
    const { scores, effects } = this;
    const q = this.#q;
    const m = this.#dr.length;
    for (let j = 0; j + 1 < m; j++) {
      const explained = product(zd.values, subject * q * m + j, m, effects, 0, 1, q);
      scores.fixed[j] += (weight * (this.#dr[j] - explained)) / noise;
    }
    let ofSigma = this.#distance - (visits[subject] - q);
    for (let j = 0; j < q; j++) {
      const left = (this.#zr[j] - product(zz.values, (subject * q + j) * q, 1, effects, 0, 1, q)) / noise;
      for (let k = 0; k <= j; k++) {
        const expected = product(this.#zzFactor, j * q, 1, this.#inverse, k, q, q);
        scores.factor[j * q + k] += weight * (left * this.#spherical[k] - expected);
      }
      ofSigma -= this.#spherical[j] ** 2 + noise * this.#inverse[j * q + j];
    }
    scores.logSigma += weight * ofSigma;
  }
}

/** The dot product of a row or column of one flat matrix with one of another, each given by its start and stride. */
function product(
  a: Float64Array,
  i: number,
  aStride: number,
  b: Float64Array,
  j: number,
  bStride: number,
  count: number,
) {
  let total = 0;
  for (let k = 0; k < count; k++) total += a[i + k * aStride] * b[j + k * bStride];
  return total;
}

/** Inverts a small positive definite matrix in place, by Gauss-Jordan elimination. Returns its determinant. */
function invert(a: Float64Array, size: number): number {
  let determinant = 1;
  for (let k = 0; k < size; k++) {
    const pivot = a[k * size + k];
    determinant *= pivot;
    a[k * size + k] = 1;
    for (let j = 0; j < size; j++) a[k * size + j] /= pivot;
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const multiple = a[i * size + k];
      a[i * size + k] = 0;
      for (let j = 0; j < size; j++) a[i * size + j] -= multiple * a[k * size + j];
    }
  }
  return determinant;
}
