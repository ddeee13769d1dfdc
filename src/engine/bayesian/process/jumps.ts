import type { Random } from "../../../math/random.js";
import { quickExponential } from "../../../math/ziggurat.js";
import { type Jump, quickLog1p } from "./baseline.js";

// A jump of a gamma process at which rows of weights w fail has the density u⁻¹ e^(−au) Π(1 − e^(−wu)) / I(a), where a
// is the prior's weight plus the weights of the survivors (Kalbfleisch 1978).

export interface FailureJump extends Jump {
  /** Sets a and the weights. I(a) is then `integral` × exp(`logScale`). */
  update(a: number, weights: Float64Array): void;
  readonly integral: number;
  readonly logScale: number;
  /** Adds ∂ log I/∂w to each failing row. ∂ log I/∂a is −E U. */
  addSlopes(weights: Float64Array, into: Float64Array): void;
}

export function failureJump(rows: number[]): FailureJump {
  return rows.length === 1 ? new SingleJump(rows[0]) : new SharedJump(rows);
}

/** One failure: I = log(1 + w/a). */
class SingleJump implements FailureJump {
  readonly #row: number;
  #a = Number.NaN;
  #weight = Number.NaN;
  integral = Number.NaN;
  readonly logScale = 0;

  constructor(row: number) {
    this.#row = row;
  }

  update(a: number, weights: Float64Array): void {
    this.#a = a;
    this.#weight = weights[this.#row];
    this.integral = quickLog1p(this.#weight / a);
  }

  addSlopes(_: Float64Array, into: Float64Array): void {
    into[this.#row] += 1 / ((this.#a + this.#weight) * this.integral);
  }

  moment(power: 1 | 2): number {
    const whole = this.#a + this.#weight;
    const mean = this.#weight / whole / (this.#a * this.integral);
    return power === 1 ? mean : mean * (1 / this.#a + 1 / whole);
  }

  logLaplace(s: number): number {
    return quickLog1p(quickLog1p(this.#weight / (this.#a + s)) / this.integral - 1);
  }

  /** An exponential whose rate is log-uniform between a and a + w. */
  draw(random: Random): number {
    return quickExponential(random) / (this.#a * Math.exp(this.integral * random.uniform()));
  }
}

/** The integrand is followed until it has fallen by this much, on the log scale. */
const NEGLIGIBLE = 25;
const MOST_NODES = 5000;

/**
 * Tied failures. The closed form has 2^d terms that cancel, so I is taken by the trapezoid rule in log u, where the
 * integrand is smooth and log-concave: the error falls exponentially with the step. O(d) a node, and about 50 nodes.
 */
class SharedJump implements FailureJump {
  integral = Number.NaN;
  logScale = Number.NaN;
  readonly #rows: number[];
  readonly #step: number;
  #a = Number.NaN;
  #weights: Float64Array = new Float64Array(0);
  #nodes: number[] = [];
  #shares: number[] = [];

  constructor(rows: number[]) {
    this.#rows = rows;
    this.#step = Math.min(0.33, 0.6 / Math.sqrt(rows.length));
  }

  update(a: number, weights: Float64Array): void {
    this.#a = a;
    this.#weights = weights;
    let failing = 0;
    for (const i of this.#rows) failing += weights[i];
    const centre = this.#rows.length / (a + failing / 2);
    const nodes: number[] = [];
    const heights: number[] = [];
    let top = -Infinity;
    for (const factor of [Math.exp(this.#step), Math.exp(-this.#step)]) {
      for (let u = factor > 1 ? centre : centre * factor; nodes.length < MOST_NODES; u *= factor) {
        const height = this.#logIntegrand(u);
        if (!(height > top - NEGLIGIBLE)) break;
        top = Math.max(top, height);
        nodes.push(u);
        heights.push(height);
      }
    }
    let total = 0;
    for (let k = 0; k < heights.length; k++) {
      heights[k] = Math.exp(heights[k] - top);
      total += heights[k];
    }
    for (let k = 0; k < heights.length; k++) heights[k] /= total;
    this.#nodes = nodes;
    this.#shares = heights;
    this.integral = total * this.#step;
    this.logScale = top;
  }

  #logIntegrand(u: number): number {
    let total = -this.#a * u;
    let product = 1;
    for (const i of this.#rows) {
      product *= -Math.expm1(-this.#weights[i] * u);
      if (product > 1e-150) continue;
      total += Math.log(product);
      product = 1;
    }
    return total + Math.log(product);
  }

  #expect(value: (u: number) => number): number {
    let total = 0;
    for (let k = 0; k < this.#nodes.length; k++) total += this.#shares[k] * value(this.#nodes[k]);
    return total;
  }

  addSlopes(weights: Float64Array, into: Float64Array): void {
    for (const i of this.#rows) into[i] += this.#expect((u) => u / Math.expm1(weights[i] * u));
  }

  moment(power: 1 | 2): number {
    return this.#expect((u) => u ** power);
  }

  logLaplace(s: number): number {
    return Math.log(this.#expect((u) => Math.exp(-s * u)));
  }

  /** Picks a node, spreads it over its step, and corrects that by a Metropolis move within the step. */
  draw(random: Random): number {
    let k = 0;
    for (let rest = random.uniform() - this.#shares[0]; rest > 0 && k + 1 < this.#shares.length; ) {
      rest -= this.#shares[++k];
    }
    const near = () => this.#nodes[k] * Math.exp(this.#step * (random.uniform() - 0.5));
    const [first, second] = [near(), near()];
    return -random.exponential() < this.#logIntegrand(second) - this.#logIntegrand(first) ? second : first;
  }
}
