import { quadraticTest } from "../../math/cholesky.js";
import { tabulateMatrix } from "../../math/matrix.js";
import { GroupSweep } from "../survival/group-sweep.js";
import type { Grouping, Survival } from "../survival/outcome.js";
import { tieCorrection } from "../survival/product-limit.js";

/** The variance is on the scale of a count of events, so a pivot below this is rounding error. */
const NEGLIGIBLE = 1e-12;

/**
 * Gray's (1988) test that the groups share one cumulative incidence, for each of the statuses `causes`. It is not
 * defined with delayed entry. Two passes over each stratum: an event changes the score at once and, through the
 * estimated curves, at all later times, so the first pass totals those later effects and the second counts them down.
 * O(n + groups³ × event times) a cause.
 */
export function grayTests(
  { time, status }: Omit<Survival, "entry">,
  groups: Grouping,
  causes: readonly number[],
  strata?: Grouping,
): { statistic: number; df: number }[] {
  const sweep = new GroupSweep({ time, status }, groups, strata);
  return causes.map((cause) => {
    const sums = new GraySums(groups.count);
    for (let stratum = 0; stratum < (strata?.count ?? 1); stratum++) {
      sweep.start(stratum, cause);
      sums.addScores(sweep);
      sweep.start(stratum, cause);
      sums.addVariances(sweep);
    }
    const free = groups.count - 1;
    const variance = tabulateMatrix(
      free,
      free,
      (i, j) => sums.variance[Math.max(i, j) * groups.count + Math.min(i, j)],
    );
    return quadraticTest(sums.score.subarray(0, free), variance, NEGLIGIBLE);
  });
}

/** The running sums of the test. Gray's letters are given in the comments. */
class GraySums {
  readonly score: Float64Array;
  /** The lower triangle, for all groups but the last. */
  readonly variance: Float64Array;
  /** c_ik: the effect of group k's curve on score i at the times still to come. */
  readonly later: Float64Array;
  /** S_k and F_k. */
  private readonly eventFree: Float64Array;
  private readonly incidence: Float64Array;
  /** h_k = Y_k/S_k(u−): the number who would still be followed if nobody had had an event. */
  private readonly followed: Float64Array;
  private readonly effect: Float64Array;
  /** F₀, the common incidence under the null hypothesis. */
  private pooled = 0;

  constructor(private readonly count: number) {
    this.score = new Float64Array(count);
    this.variance = new Float64Array(count * count);
    this.later = new Float64Array(count * count);
    this.eventFree = new Float64Array(count);
    this.incidence = new Float64Array(count);
    this.followed = new Float64Array(count);
    this.effect = new Float64Array(count);
  }

  addScores(sweep: GroupSweep): void {
    this.later.fill(0);
    this.restart();
    while (sweep.next()) this.addScore(sweep);
  }

  addVariances(sweep: GroupSweep): void {
    this.restart();
    while (sweep.next()) this.addVariance(sweep);
  }

  private restart(): void {
    this.eventFree.fill(1);
    this.incidence.fill(0);
    this.pooled = 0;
  }

  private addScore(counts: GroupSweep): void {
    const { count, followed, incidence, score } = this;
    const { allEvents } = counts;
    if (allEvents > 0) {
      const allFollowed = this.follow(counts);
      let exposed = 0;
      for (let k = 0; k < count; k++) exposed += followed[k] * (1 - incidence[k]);
      for (let k = 0; k < count; k++) {
        score[k] += counts.events[k] - (allEvents * followed[k] * (1 - incidence[k])) / exposed;
      }
      this.passEvents(allEvents, allFollowed, 1);
    }
    this.advance(counts);
  }

  private addVariance(counts: GroupSweep): void {
    const { atRisk, events, competing, allEvents } = counts;
    const allFollowed = allEvents > 0 ? this.follow(counts) : 0;
    if (allEvents > 0) this.passEvents(allEvents, allFollowed, -1);
    for (let k = 0; k < this.count; k++) {
      if (atRisk[k] === 0 || allEvents + competing[k] === 0) continue;
      const before = this.eventFree[k];
      const after = before * (1 - (events[k] + competing[k]) / atRisk[k]);
      const ratio = after > 0 ? (1 - this.pooled) / after : 0;
      if (allEvents > 0) {
        const ties = tieCorrection(allEvents, allFollowed * before);
        this.addSquare(k, allFollowed, true, 1 - ratio, (ties * before * allEvents) / (allFollowed * atRisk[k]));
      }
      if (competing[k] > 0) {
        const ties = tieCorrection(competing[k], atRisk[k]);
        this.addSquare(k, allFollowed, false, ratio, ties * competing[k] * (before / atRisk[k]) ** 2);
      }
    }
    this.advance(counts);
  }

  /** Sets each h_k and returns their sum, H. */
  private follow({ atRisk }: GroupSweep): number {
    let total = 0;
    for (let k = 0; k < this.count; k++) {
      this.followed[k] = atRisk[k] > 0 ? atRisk[k] / this.eventFree[k] : 0;
      total += this.followed[k];
    }
    return total;
  }

  /** a_ik: the effect of an event in group k on score i at this time. */
  private immediate(i: number, k: number, allFollowed: number): number {
    return this.followed[i] * ((i === k ? 1 : 0) - this.followed[k] / allFollowed);
  }

  /** Adds this time's share to c_ik, or takes it off, and moves F₀ on. */
  private passEvents(allEvents: number, allFollowed: number, sign: number): void {
    const { count, later } = this;
    const hazard = allEvents / (allFollowed * (1 - this.pooled));
    for (let k = 0; k < count; k++) {
      for (let i = 0; i < count - 1; i++) {
        // F₀ may have reached 1 when one group alone is left; that group's effect is 0, not 0 × ∞.
        const effect = this.immediate(i, k, allFollowed);
        if (effect !== 0) later[k * count + i] += sign * effect * hazard;
      }
    }
    this.pooled += allEvents / allFollowed;
  }

  /** Adds weight · ee′ to the variance, for e_i = afterwards · c_ik, plus a_ik if the event counts `now`. */
  private addSquare(k: number, allFollowed: number, now: boolean, afterwards: number, weight: number): void {
    const { count, effect, later, variance } = this;
    for (let i = 0; i < count - 1; i++) {
      effect[i] = (now ? this.immediate(i, k, allFollowed) : 0) + afterwards * later[k * count + i];
      for (let j = 0; j <= i; j++) variance[i * count + j] += weight * effect[i] * effect[j];
    }
  }

  private advance({ atRisk, events, competing }: GroupSweep): void {
    for (let k = 0; k < this.count; k++) {
      if (events[k] + competing[k] === 0) continue;
      this.incidence[k] += (this.eventFree[k] * events[k]) / atRisk[k];
      this.eventFree[k] *= 1 - (events[k] + competing[k]) / atRisk[k];
    }
  }
}
