import { kernelCdf, kernelRamp, REACH } from "./kernel.js";
import type { Steps } from "./partition.js";

/** Σ level · K(t, cell) for each kind at each ascending time, with K the kernel's mass in the cell. O(cells within reach) a time. */
export function smoothed({ edges, levels }: Steps, times: readonly number[], bandwidth: number): Float64Array[] {
  const cells = edges.length - 1;
  const curves = levels.map(() => new Float64Array(times.length));
  const masses = new Float64Array(cells);
  const perUnit = 1 / bandwidth;
  for (let t = 0, first = 0, end = 0; t < times.length; t++) {
    while (first + 1 < cells && edges[first + 1] < times[t] - REACH * bandwidth) first++;
    while (end < cells && edges[end] < times[t] + REACH * bandwidth) end++;
    let below = kernelCdf((edges[first] - times[t]) * perUnit);
    for (let l = first; l < end; l++) {
      const above = kernelCdf((edges[l + 1] - times[t]) * perUnit);
      masses[l] = above - below;
      below = above;
    }
    for (let kind = 0; kind < levels.length; kind++) {
      const own = levels[kind];
      let total = 0;
      for (let l = first; l < end; l++) total += own[l] * masses[l];
      curves[kind][t] = total;
    }
  }
  return curves;
}

/** The probability of each cause, given a failure. Far before the range, it is that near its start. */
export function probabilities(steps: Steps, times: readonly number[], bandwidth: number): Float64Array[] {
  const earliest = steps.edges[0] - (REACH / 2) * bandwidth;
  const curves = smoothed(
    steps,
    times[0] < earliest ? times.map((time) => Math.max(time, earliest)) : times,
    bandwidth,
  );
  for (let t = 0; t < times.length; t++) {
    let total = 0;
    for (const curve of curves) total += curve[t];
    for (const curve of curves) curve[t] /= total;
  }
  return curves;
}

/** The integral of the smoothed hazard from 0, in closed form: a ramp for the fall at each edge. O(cells) a time. */
export function cumulativeHazard(
  { edges, levels: [own] }: Steps,
  times: readonly number[],
  bandwidth: number,
): Float64Array {
  const totals = new Float64Array(times.length);
  const perUnit = 1 / bandwidth;
  for (let e = 0; e < edges.length; e++) {
    const fall = bandwidth * ((e > 0 ? own[e - 1] : 0) - (e < own.length ? own[e] : 0));
    const atZero = kernelRamp(edges[e] * perUnit);
    for (let t = 0; t < times.length; t++) totals[t] += fall * (atZero - kernelRamp((edges[e] - times[t]) * perUnit));
  }
  for (let t = 0; t < times.length; t++) totals[t] = Math.max(totals[t], 0);
  return totals;
}

/** Each cause's cumulative incidence on a fine grid from 0: the fall in survival, shared by the mean probability. */
export function incidences(shares: Float64Array[], cumulative: Float64Array): Float64Array[] {
  const curves = shares.map(() => new Float64Array(cumulative.length));
  for (let t = 1, before = 1; t < cumulative.length; t++) {
    const survival = Math.exp(-cumulative[t]);
    for (let i = 0; i < shares.length; i++) {
      curves[i][t] = curves[i][t - 1] + ((shares[i][t - 1] + shares[i][t]) / 2) * (before - survival);
    }
    before = survival;
  }
  return curves;
}
