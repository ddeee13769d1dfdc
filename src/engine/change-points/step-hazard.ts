import { countBelow } from "../../math/arrays.js";

/** `rates[j]` holds on (cuts[j − 1], cuts[j]]: the first from time 0, and the last for ever. */
export interface StepHazard {
  cuts: readonly number[];
  rates: readonly number[];
}

export function rateAt({ cuts, rates }: StepHazard, time: number): number {
  return rates[countBelow(cuts, time)];
}

/** The integral from 0. O(segments). */
export function cumulativeAt({ cuts, rates }: StepHazard, time: number): number {
  let total = 0;
  let start = 0;
  let j = 0;
  for (; j < cuts.length && cuts[j] < time; j++) {
    total += rates[j] * (cuts[j] - start);
    start = cuts[j];
  }
  return total + rates[j] * (time - start);
}

/** The area under exp(−cumulative hazard) up to the horizon, in closed form. */
export function areaUnderSurvival({ cuts, rates }: StepHazard, horizon: number): number {
  let [area, survival] = [0, 1];
  for (const [j, rate] of rates.entries()) {
    const length = Math.min(cuts[j] ?? Infinity, horizon) - (cuts[j - 1] ?? 0);
    if (length < 0) break;
    area += survival * (rate > 0 ? -Math.expm1(-rate * length) / rate : length);
    survival *= Math.exp(-rate * length);
  }
  return area;
}

/** At each time, the larger of two hazards. */
export function higherOf(first: StepHazard, second: StepHazard): StepHazard {
  const cuts = [...new Set([...first.cuts, ...second.cuts])].sort((a, b) => a - b);
  return { cuts, rates: [...cuts, Infinity].map((end) => Math.max(rateAt(first, end), rateAt(second, end))) };
}
