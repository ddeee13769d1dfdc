import { countBelow, cumulativeSum, dot } from "../../../math/arrays.js";
import type { Survival } from "../../survival/outcome.js";
import { cumulativeAt, type StepHazard } from "../step-hazard.js";

/** The moments of a law on ascending times, and the first times at which it reaches a half and each tail. */
export function locationSummary(times: Float64Array, chances: Float64Array, level: number) {
  const estimate = dot(times, chances);
  const soFar = cumulativeSum(times.length, (k) => chances[k]);
  const [lower, median, upper] = [(1 - level) / 2, 0.5, (1 + level) / 2].map(
    (share) => times[countBelow(soFar, share - 1e-12)],
  );
  return {
    estimate,
    se: Math.sqrt(
      dot(
        times.map((time) => (time - estimate) ** 2),
        chances,
      ),
    ),
    median,
    lower,
    upper,
  };
}

/** Prepares each row's log-likelihood under a step hazard. The array that it returns is reused. */
export function rowLogLiksOf({ time, status, entry }: Survival): (hazard: StepHazard) => Float64Array {
  const terms = new Float64Array(time.length);
  return (hazard) => {
    const logRates = hazard.rates.map(Math.log);
    for (let i = 0; i < time.length; i++) {
      terms[i] = (entry ? cumulativeAt(hazard, entry[i]) : 0) - cumulativeAt(hazard, time[i]);
      if (status[i]) terms[i] += logRates[countBelow(hazard.cuts, time[i])];
    }
    return terms;
  };
}

/** The means over the draws of the cumulative hazard and of survival, on an ascending grid. O(grid) a draw. */
export function meanCurves(draws: readonly StepHazard[], grid: Float64Array) {
  const [cumulative, survival] = [new Float64Array(grid.length), new Float64Array(grid.length)];
  for (const draw of draws) {
    for (let k = 0; k < grid.length; k++) {
      const own = cumulativeAt(draw, grid[k]);
      cumulative[k] += own / draws.length;
      survival[k] += Math.exp(-own) / draws.length;
    }
  }
  return { cumulative, survival };
}
