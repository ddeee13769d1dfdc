import { cholesky } from "../../../math/cholesky.js";
import { crossProduct, type Matrix } from "../../../math/matrix.js";
import { EVENT, type Survival } from "../../survival/outcome.js";
import { logPrior, type NormalPrior } from "../normal-prior.js";
import { MonotoneMap } from "./map.js";

/**
 * H(t | x) = M₁((t/timeScale)^shape) · M₂(exp(β′x)). Its parameters are β, then the log ratios of the weights of M₁,
 * then those of M₂. A map that is not free is the identity, and has none.
 */
export interface MonotoneModel {
  outcome: Survival;
  /** With its column of ones. */
  x: Matrix;
  free: { baseline: boolean; link: boolean };
  components: number;
  spacing: number;
  concentration: number;
  shape: number;
  timeScale: number;
  prior: NormalPrior;
  /** For Jeffreys's prior: the time at which each row was, or would have been, censored. */
  potential?: Float64Array;
}

/** Times at which the baseline is wanted, with all that does not depend on the weights. */
export interface TimeBasis {
  basis: Float64Array;
  /** du/dt. */
  pace: Float64Array;
}

export class MonotonePosterior {
  readonly model: MonotoneModel;
  readonly baseline: MonotoneMap;
  readonly link: MonotoneMap;
  /** At the last point, each row's cumulative hazard over its follow-up, and its hazard at the end. */
  readonly cumulative: Float64Array;
  readonly hazard: Float64Array;
  readonly #exits: TimeBasis;
  readonly #entries?: TimeBasis;
  readonly #potential?: TimeBasis;
  readonly #fisher: Float64Array;

  constructor(model: MonotoneModel) {
    const { free, components, spacing, outcome, potential } = model;
    const mapOf = (isFree: boolean) => (isFree ? new MonotoneMap(components, spacing) : new MonotoneMap(1, 1));
    this.model = model;
    this.baseline = mapOf(free.baseline);
    this.link = mapOf(free.link);
    this.cumulative = new Float64Array(model.x.rows);
    this.hazard = new Float64Array(model.x.rows);
    this.#fisher = new Float64Array(model.x.rows);
    this.#exits = this.timeBasis(outcome.time);
    this.#entries = outcome.entry && this.timeBasis(outcome.entry);
    this.#potential = potential && this.timeBasis(potential);
  }

  timeBasis(times: ArrayLike<number>): TimeBasis {
    const { shape, timeScale } = this.model;
    const scaled = Float64Array.from(times, (time) => time / timeScale);
    return {
      basis: this.baseline.basis(scaled.map((time) => time ** shape)),
      pace: scaled.map((time) => (shape / timeScale) * time ** (shape - 1)),
    };
  }

  /** Sets both maps, and returns the sum of the logarithms of their weights. */
  setWeights(point: Float64Array): number {
    const first = this.model.x.columns;
    return (
      this.baseline.setWeights(point, first) + this.link.setWeights(point, first + this.baseline.weights.length - 1)
    );
  }

  /** The Dirichlet priors and the Jacobian of the log ratios together give Π w^concentration. O(n(p + r)). */
  logDensity(point: Float64Array): number {
    const { concentration, prior } = this.model;
    const logPosterior = concentration * this.setWeights(point) + logPrior(prior, point) + this.#logLik(point);
    if (!this.#potential) return logPosterior;
    const { pivots } = cholesky(crossProduct(this.model.x, this.#fisher));
    return pivots.reduce((total, pivot) => total + Math.log(pivot) / 2, logPosterior);
  }

  #logLik(point: Float64Array): number {
    const { baseline, link, cumulative, hazard } = this;
    const { rows: n, columns: p, values: x } = this.model.x;
    const { status } = this.model.outcome;
    const { basis, pace } = this.#exits;
    let total = 0;
    // The hazards are multiplied, and a logarithm is taken only when their product nears the end of the range.
    let product = 1;
    for (let i = 0; i < n; i++) {
      let predictor = 0;
      for (let j = 0; j < p; j++) predictor += x[i * p + j] * point[j];
      const u = Math.exp(predictor);
      const relative = link.at(u);
      const before = this.#entries ? baseline.atBasis(this.#entries.basis, i) : 0;
      if (this.#potential) {
        const failing = -Math.expm1(-(baseline.atBasis(this.#potential.basis, i) - before) * relative);
        this.#fisher[i] = failing * ((link.slope * u) / relative) ** 2;
      }
      cumulative[i] = (baseline.atBasis(basis, i) - before) * relative;
      total -= cumulative[i];
      if (status[i] !== EVENT) continue;
      hazard[i] = baseline.slope * pace[i] * relative;
      product *= hazard[i];
      if (product > 1e-100 && product < 1e100) continue;
      total += Math.log(product);
      product = 1;
    }
    return total + Math.log(product);
  }
}
