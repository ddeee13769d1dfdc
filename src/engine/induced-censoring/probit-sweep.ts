import { dot } from "../../math/arrays.js";
import { interpolationWeights, shareAmong } from "../../math/chebyshev.js";
import { normalCdf, normalQuantile } from "../../math/distributions.js";
import { LOG_ROOT_TWO_PI } from "../../math/incomplete-gamma.js";
import { mean } from "../../math/summary.js";
import { nodesFor, probitLevel } from "./scores.js";

/** Second durations in ascending order, each with the normal score of its first duration. */
interface ScoredDurations {
  time: Float64Array;
  status: Uint8Array;
  scores: Float64Array;
}

/** −log(1 − Φ(x)), from whichever tail keeps its digits. */
export function normalCumulativeHazard(x: number): number {
  if (x < 0) return -Math.log1p(-normalCdf(x));
  if (x < 35) return -Math.log(normalCdf(-x));
  const y = 1 / (x * x);
  return (x * x) / 2 + LOG_ROOT_TWO_PI + Math.log(x) - Math.log1p(y * (-1 + y * (3 + y * (-15 + 105 * y))));
}

/** Λ(level − shift) and its slope at each node, as the level rises. */
class NodeHazards {
  level = -Infinity;
  readonly cumulative: Float64Array;
  readonly #hazard: Float64Array;
  readonly #shifts: Float64Array;

  constructor(shifts: Float64Array) {
    this.#shifts = shifts;
    this.cumulative = new Float64Array(shifts.length);
    this.#hazard = new Float64Array(shifts.length);
  }

  moveTo(level: number): void {
    this.level = level;
    for (let q = 0; q < this.#shifts.length; q++) {
      const x = level - this.#shifts[q];
      this.cumulative[q] = normalCumulativeHazard(x);
      this.#hazard[q] = Math.exp(this.cumulative[q] - (x * x) / 2 - LOG_ROOT_TWO_PI);
    }
  }

  /** Raises the level until Σ count × Λ is the target, by Newton's method with a second-order term. */
  reach(counts: Float64Array, target: number): void {
    const [hazard, shifts] = [this.#hazard, this.#shifts];
    for (let iteration = 0; iteration < 1000; iteration++) {
      const [shortfall, slope] = [target - dot(counts, this.cumulative), dot(counts, hazard)];
      let bend = 0;
      for (let q = 0; q < hazard.length; q++) bend += counts[q] * hazard[q] * (hazard[q] - this.level + shifts[q]);
      const newton = slope > 0 ? shortfall / slope : Math.sign(shortfall);
      const step = newton - (Math.abs(newton * bend) < slope ? (newton * newton * bend) / (2 * slope) : 0);
      if (iteration > 0 && Math.abs(step) < 1e-4) {
        this.#nudge(step);
        return;
      }
      this.moveTo(this.level + Math.max(-1, Math.min(step, 1)));
    }
  }

  /** A step so small that Taylor's series is as good as a fresh evaluation. */
  #nudge(step: number): void {
    for (let q = 0; q < this.#shifts.length; q++) {
      const hazard = this.#hazard[q];
      const rise = step * hazard * (hazard - this.level + this.#shifts[q]);
      this.cumulative[q] += step * (hazard + rise / 2);
      this.#hazard[q] += rise;
    }
    this.level += step;
  }
}

/**
 * For a given θ, the step function H of P(second ≤ t | score) = Φ(H(t) − θ score) at each row's time, and the estimating
 * function of θ (Qian 2009, equations 3.8 and 3.7). A risk set is held as its shares among Q nodes, so the cost is O(mQ).
 */
export function probitSweep(
  { time, status, scores }: ScoredDurations,
  theta: number,
): { levels: Float64Array; score: number } {
  const m = time.length;
  const nodes = nodesFor(scores, theta);
  const shifts = nodes.map((node) => theta * node);
  const counts = shareAmong(nodes, scores).values;
  const hazards = new NodeHazards(shifts);
  const guess = (events: number) => normalQuantile(events / (m + 1)) + theta * mean(scores);
  const levels = new Float64Array(m);
  const shares = new Float64Array(nodes.length);
  // What the atom at 0 adds to a row's compensator, beyond Λ at its exit.
  let atom = new Float64Array(nodes.length);
  let score = 0;
  for (let start = 0, end = 0; start < m; start = end) {
    let events = 0;
    for (; time[end] === time[start]; end++) events += status[end];
    if (events > 0 && time[start] === 0) {
      hazards.moveTo(probitLevel(shifts, counts, events, guess(events)));
      atom = shifts.map((shift, q) => normalCdf(hazards.level - shift) - hazards.cumulative[q]);
    } else if (events > 0) {
      const target = events + dot(counts, hazards.cumulative);
      if (hazards.level === -Infinity) hazards.moveTo(guess(events));
      hazards.reach(counts, target);
    }
    for (let i = start; i < end; i++) {
      levels[i] = hazards.level;
      interpolationWeights(nodes, scores[i], 1, shares, 0);
      score += scores[i] * (status[i] - dot(shares, hazards.cumulative) - dot(shares, atom));
      for (let q = 0; q < nodes.length; q++) counts[q] -= shares[q];
    }
  }
  return { levels, score };
}
