import { dot, tabulate } from "../../math/arrays.js";
import { shareAmong } from "../../math/chebyshev.js";
import { normalCdf, normalQuantile } from "../../math/distributions.js";
import { type Matrix, tabulateMatrix, weightedRowSum } from "../../math/matrix.js";
import { denseRanks, massByRank, midranks } from "../../math/ranks.js";
import { increasingRoot } from "../../math/roots.js";
import { withIntercept } from "../regression/logistic.js";
import { type Distribution, nodesFor, probitLevel } from "./scores.js";

/** A correlation of 0.99995. */
const LARGEST_THETA = 100;

/**
 * The equations of Qian (2009), (2.6) and (2.7), among the events. With a = (covariates, score), half the sum over pairs of
 * (aᵢ − aⱼ){I(rᵢ > rⱼ) − Φ(θ(Wᵢ − Wⱼ)/√2)} is Σ aᵢ(rankᵢ − expected rankᵢ), so no pair is formed: the ranks take one sort,
 * and the expected ranks O(Q²) for Q nodes.
 */
export class PairEquations {
  readonly #scores: Float64Array;
  readonly #factors: Matrix;
  readonly #shared = new Map<number, Matrix>();

  constructor(scores: Float64Array, { rows, columns: p, values }: Matrix) {
    this.#scores = scores;
    this.#factors = tabulateMatrix(rows, p + 1, (i, j) => (j < p ? values[i * p + j] : scores[i]));
  }

  /** Σ aᵢ(midrank of rᵢ − ½). */
  observed(residuals: Float64Array): Float64Array {
    const ranks = denseRanks(residuals);
    const middle = midranks(ranks);
    return weightedRowSum(
      this.#factors,
      tabulate(residuals.length, (i) => middle[ranks.rank[i]] - 0.5),
    );
  }

  /** Σᵢ aᵢ Σⱼ Φ(θ(Wᵢ − Wⱼ)/√2). */
  expected(theta: number): Float64Array {
    const slope = Math.max(-LARGEST_THETA, Math.min(theta, LARGEST_THETA)) / Math.SQRT2;
    const nodes = nodesFor(this.#scores, slope);
    const totals = this.#shared.get(nodes.length) ?? shareAmong(nodes, this.#scores, withIntercept(this.#factors));
    this.#shared.set(nodes.length, totals);
    const count = tabulate(nodes.length, (q) => totals.values[q * totals.columns]);
    const ranks = count.map((own) => own / 2);
    for (let q = 0; q < nodes.length; q++) {
      for (let r = 0; r < q; r++) {
        const chance = normalCdf(slope * (nodes[q] - nodes[r]));
        ranks[q] += count[r] * chance;
        ranks[r] += count[q] * (1 - chance);
      }
    }
    return weightedRowSum(totals, ranks).subarray(1);
  }

  /** θ for given residuals: ±Infinity if they are in the order of the scores or its reverse, NaN if the scores are all one. */
  association(residuals: Float64Array): number {
    const last = this.#factors.columns - 1;
    const observed = this.observed(residuals)[last];
    const [most, least] = [this.#scores, this.#scores.map((score) => -score)].map((same) => this.observed(same)[last]);
    const margin = 1e-12 * (most - least);
    if (!(margin > 0)) return Number.NaN;
    if (observed >= most - margin) return Infinity;
    if (observed <= least + margin) return -Infinity;
    return increasingRoot((theta) => this.expected(theta)[last] - observed, 0, LARGEST_THETA);
  }
}

/**
 * The distribution of the cost residual in everyone, seen to die or not. At each distinct residual, H solves
 * Σ Φ(H − θWᵢ) = the number of residuals so far, and the probability is Φ(H/√(1 + θ²)). O(mQ).
 */
export function residualDistribution(residuals: Float64Array, scores: Float64Array, theta: number): Distribution {
  const nodes = nodesFor(scores, theta);
  const counts = shareAmong(nodes, scores).values;
  const ranks = denseRanks(residuals);
  const spread = Math.hypot(1, theta);
  let level = spread * normalQuantile(1 / (scores.length + 1)) + (theta * dot(counts, nodes)) / scores.length;
  const shifts = nodes.map((node) => theta * node);
  let soFar = 0;
  const below = massByRank(ranks).map((mass) => {
    soFar += mass;
    if (soFar === scores.length) return 1;
    level = probitLevel(shifts, counts, soFar, level);
    return normalCdf(level / spread);
  });
  return { times: ranks.distinct, below };
}
