import type { Random } from "../../../math/random.js";
import { quickExponential } from "../../../math/ziggurat.js";
import { defineTask } from "../../task.js";
import type { Baseline, Functional, Guess, Slopes } from "./baseline.js";
import { addOverSlots, lastTime, type Slots, sumOverRows } from "./slots.js";

/** The stretch from one failure time to the next, whose hazard parameter is Gamma(events, exposure). */
export interface Interval {
  from: number;
  to: number;
  events: number;
  exposure: number;
  firstSlot: number;
  jumpSlot: number;
}

/**
 * Symons's (1985) baseline: a parameter λ for each failure time, with the prior 1/λ. It is the jump of Λ at that time,
 * or if `piecewise` the hazard since the one before. The likelihood is Σ log w − Σ d log V. O(n) an evaluation.
 */
export class VagueBaseline implements Baseline {
  /** By stratum. */
  readonly intervals: Interval[][];
  readonly #slots: Slots;
  readonly #piecewise: boolean;
  readonly #mass: Float64Array;
  /** What a unit of weight in a slot adds to the exposure of its interval. */
  readonly #share: Float64Array;

  constructor(slots: Slots, piecewise: boolean) {
    const { starts, from, to, failing } = slots;
    this.#slots = slots;
    this.#piecewise = piecewise;
    this.#mass = new Float64Array(to.length);
    this.#share = this.#mass.map((_, k) => (piecewise ? to[k] - from[k] : Number(failing[k + 1]?.length > 0)));
    this.intervals = starts.slice(1).map((end, g) => {
      const intervals: Interval[] = [];
      for (let k = starts[g], firstSlot = k; k < end; k++) {
        if (failing[k].length === 0) continue;
        const events = failing[k].length;
        intervals.push({ from: from[firstSlot], to: to[k], events, exposure: 0, firstSlot, jumpSlot: k });
        firstSlot = k + 1;
      }
      return intervals;
    });
  }

  logLik(weights: Float64Array, _?: Guess, slopes?: Slopes): number {
    const [mass, share] = [this.#mass, this.#share];
    sumOverRows(this.#slots, weights, mass);
    const bySlot = slopes && new Float64Array(mass.length);
    let total = 0;
    for (const intervals of this.intervals) {
      for (const interval of intervals) {
        const { firstSlot, jumpSlot, events } = interval;
        let exposure = 0;
        for (let k = firstSlot; k < jumpSlot; k++) exposure += share[k] * mass[k];
        interval.exposure = exposure;
        for (const i of this.#slots.failing[jumpSlot]) {
          total += Math.log(weights[i] / exposure);
          if (slopes) slopes.rows[i] += 1 / weights[i];
        }
        if (bySlot) for (let k = firstSlot; k < jumpSlot; k++) bySlot[k] = (-events * share[k]) / exposure;
      }
    }
    if (slopes && bySlot) addOverSlots(this.#slots, bySlot, slopes.rows);
    return total;
  }

  sum(stratum: number, times: ArrayLike<number>, functional: Functional): Float64Array {
    const intervals = this.intervals[stratum];
    const totals = new Float64Array(times.length);
    let total = 0;
    for (let t = 0, j = 0; t < times.length; t++) {
      for (; j < intervals.length && intervals[j].to <= times[t]; j++) {
        total += functional.gamma(intervals[j].events, intervals[j].exposure / this.#extent(intervals[j], Infinity));
      }
      const extent = j < intervals.length ? this.#extent(intervals[j], times[t]) : 0;
      totals[t] = extent > 0 ? total + functional.gamma(intervals[j].events, intervals[j].exposure / extent) : total;
    }
    return totals;
  }

  draw(stratum: number, times: ArrayLike<number>, random: Random): Float64Array {
    const intervals = this.intervals[stratum];
    const totals = new Float64Array(times.length);
    let total = 0;
    let t = 0;
    for (let j = 0; j < intervals.length && t < times.length; j++) {
      const interval = intervals[j];
      const hazard =
        (interval.events === 1 ? quickExponential(random) : random.gamma(interval.events)) / interval.exposure;
      for (; t < times.length && times[t] < interval.to; t++)
        totals[t] = total + hazard * this.#extent(interval, times[t]);
      total += hazard * this.#extent(interval, interval.to);
    }
    return totals.fill(total, t);
  }

  knownUntil(stratum: number): number {
    const lastFailure = this.intervals[stratum].at(-1)?.to ?? -Infinity;
    return this.#piecewise || lastFailure < 0 ? lastFailure : lastTime(this.#slots, stratum);
  }

  /** The multiple of an interval's λ that Λ holds at this time. */
  #extent({ from, to }: Interval, time: number): number {
    if (this.#piecewise) return Math.max(Math.min(time, to) - from, 0);
    return time >= to ? 1 : 0;
  }
}

/** The baseline of rows without covariates, ready for `sum` and `draw`. */
export function unweighted(slots: Slots, piecewise: boolean): VagueBaseline {
  const baseline = new VagueBaseline(slots, piecewise);
  baseline.logLik(new Float64Array(slots.first.length).fill(1));
  return baseline;
}

/** A repeat is one posterior draw of a stratum's survival at `times`. O(failure times). */
export const survivalDraws = defineTask(
  import.meta.url,
  "survivalDraws",
  ({ slots, piecewise, stratum, times }: { slots: Slots; piecewise: boolean; stratum: number; times: number[] }) => {
    const baseline = unweighted(slots, piecewise);
    return (random) => baseline.draw(stratum, times, random).map((hazard) => Math.exp(-hazard));
  },
);
