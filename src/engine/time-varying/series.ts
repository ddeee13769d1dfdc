import type { Matrix } from "../../math/matrix.js";

/** While |δ′z| ≤ REACH, the series of exp(δ′z) to this degree errs by under 1e-12 of it. */
const DEGREE = 12;
const REACH = 0.6;
/** With more covariates the monomials outnumber the patterns of any sample. */
export const MOST_SERIES_COVARIATES = 4;
/** An exponential costs about as much as this many multiply-adds. */
const EXPONENTIAL = 20;

/** The monomials in some covariates up to DEGREE + 2, by degree. Covariate 0 is the constant 1. */
interface Monomials {
  /** Monomial m is monomial `parent[m]` times the covariate `factor[m]`, which it then has to the power `power[m]`. */
  parent: Int32Array;
  factor: Int32Array;
  power: Int32Array;
  /** How many are of DEGREE or less, and where each of those stands after multiplying by zⱼzₖ, for each k ≤ j in turn. */
  terms: number;
  shifted: Int32Array;
}

const tables = new Map<number, Monomials>();

function monomialsOf(p: number): Monomials {
  const all = [{ factors: [] as number[], parent: 0 }];
  for (let m = 0; all[m].factors.length < DEGREE + 2; m++) {
    for (let j = all[m].factors.at(-1) ?? 1; j < p; j++) all.push({ factors: [...all[m].factors, j], parent: m });
  }
  const place = new Map(all.map(({ factors }, m) => [factors.join(), m]));
  const low = all.filter(({ factors }) => factors.length <= DEGREE);
  const shifted: number[] = [];
  for (let j = 0; j < p; j++) {
    for (let k = 0; k <= j; k++) {
      for (const { factors } of low) shifted.push(Number(place.get([...factors, j, k].filter(Boolean).sort().join())));
    }
  }
  return {
    parent: Int32Array.from(all, ({ parent }) => parent),
    factor: Int32Array.from(all, ({ factors }) => factors.at(-1) ?? 0),
    power: Int32Array.from(all, ({ factors }) => factors.filter((j) => j === factors.at(-1)).length),
    terms: low.length,
    shifted: Int32Array.from(shifted),
  };
}

/**
 * Σ mass × zz′ exp(β′z) over many patterns, without a pass over them. Near an anchor β₀ it is a power series in δ = β − β₀,
 * whose coefficients are the moments Σ mass × exp(β₀′z) × monomial. Successive solutions of a sweep lie close together, so
 * one anchor serves many, and continuous covariates no longer cost the square of the sample.
 */
export class MomentSeries {
  readonly #monomials: Monomials;
  readonly #z: Float64Array;
  readonly #anchor: Float64Array;
  /** The largest size of each covariate. */
  readonly #extent: Float64Array;
  readonly #moments: Float64Array;
  readonly #products: Float64Array;
  /** Below this total, too much has been subtracted from the moments for them to be accurate. */
  #leastTotal = Infinity;

  constructor({ columns: p, values }: Matrix) {
    this.#monomials = tables.get(p) ?? monomialsOf(p);
    tables.set(p, this.#monomials);
    this.#z = values;
    this.#anchor = new Float64Array(p);
    this.#extent = new Float64Array(p);
    for (let at = 0; at < values.length; at++)
      this.#extent[at % p] = Math.max(this.#extent[at % p], Math.abs(values[at]));
    this.#moments = new Float64Array(this.#monomials.parent.length);
    this.#products = new Float64Array(this.#moments.length);
  }

  /** Whether an anchor would repay its cost, if β wandered on by steps like that between these two. */
  pays(patterns: number, beta: Float64Array, before: Float64Array): boolean {
    const pass = EXPONENTIAL + beta.length ** 2;
    const passesForAnchor = 1 + (2 * this.#moments.length) / pass;
    return (
      patterns * pass > 3 * this.#monomials.shifted.length &&
      this.#distance(beta, before) * Math.sqrt(2 * passesForAnchor) < REACH
    );
  }

  anchorAt(beta: Float64Array, mass: Float64Array, patterns: number): void {
    this.#anchor.set(beta);
    this.#moments.fill(0);
    this.#leastTotal = 0;
    for (let g = 0; g < patterns; g++) this.add(g, mass[g]);
    this.#leastTotal = this.#moments[0] / 4;
  }

  forget(): void {
    this.#leastTotal = Infinity;
  }

  add(pattern: number, mass: number): void {
    if (this.#leastTotal === Infinity) return;
    const { parent, factor } = this.#monomials;
    const z = this.#z;
    const moments = this.#moments;
    const products = this.#products;
    const at = pattern * this.#anchor.length;
    let predictor = 0;
    for (let j = 0; j < this.#anchor.length; j++) predictor += this.#anchor[j] * z[at + j];
    products[0] = mass * Math.exp(predictor);
    moments[0] += products[0];
    for (let m = 1; m < moments.length; m++) {
      products[m] = products[parent[m]] * z[at + factor[m]];
      moments[m] += products[m];
    }
  }

  /** Writes the lower triangle of the sum. False, and nothing written, if the anchor does not serve this β. */
  evaluate(beta: Float64Array, into: Float64Array): boolean {
    const anchor = this.#anchor;
    const moments = this.#moments;
    if (!(moments[0] >= this.#leastTotal && this.#distance(beta, anchor) <= REACH)) return false;
    const { parent, factor, power, terms, shifted } = this.#monomials;
    const coefficients = this.#products;
    coefficients[0] = Math.exp(beta[0] - anchor[0]);
    for (let m = 1; m < terms; m++) {
      coefficients[m] = (coefficients[parent[m]] * (beta[factor[m]] - anchor[factor[m]])) / power[m];
    }
    for (let j = 0, at = 0; j < beta.length; j++) {
      for (let k = 0; k <= j; k++) {
        let total = 0;
        for (let m = 0; m < terms; m++) total += coefficients[m] * moments[shifted[at++]];
        into[j * beta.length + k] = total;
      }
    }
    return true;
  }

  /** A bound on how far two sets of slopes put any pattern's predictor apart. */
  #distance(a: Float64Array, b: Float64Array): number {
    let total = 0;
    for (let j = 1; j < a.length; j++) total += Math.abs(a[j] - b[j]) * this.#extent[j];
    return total;
  }
}
