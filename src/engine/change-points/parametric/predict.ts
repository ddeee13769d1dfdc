import { tabulate } from "../../../math/arrays.js";
import { rateAt, type StepHazard } from "../step-hazard.js";

export interface HazardCurve {
  cumulative(time: number): number;
  /** `known` is the cumulative hazard at that time, where the caller has it. */
  hazard(time: number, known?: number): number;
}

/** Times from 0 to `end` whose spacing grows evenly, as survival curves bend most near 0. */
export function wideningGrid(end: number, cells: number): Float64Array {
  return tabulate(cells + 1, (k) => end * (k / cells) ** 2);
}

/**
 * The cumulative hazard on an ascending grid from 0 that holds the background's cuts. Each cell adds the larger of the
 * fitted and the background increment, which is exact but in a cell where the two hazards cross.
 */
export function cumulativeOn(grid: Float64Array, curve: HazardCurve, background?: StepHazard): Float64Array {
  const fitted = grid.map(curve.cumulative);
  if (!background) return fitted;
  let added = 0;
  return fitted.map((value, k) => {
    const shortfall = k > 0 ? rateAt(background, grid[k]) * (grid[k] - grid[k - 1]) - (value - fitted[k - 1]) : 0;
    if (shortfall > 0) added += shortfall;
    return value + added;
  });
}
