import { countAtMost, minimum, sum } from "../../../math/arrays.js";
import { normalCdf, normalDensity } from "../../../math/distributions.js";
import { atRiskAt, type RiskTable } from "../../survival/risk-table.js";
import type { SmoothPrior } from "./sampler.js";

// The estimators that Gasbarra and Karia (2000) draw beside their own. Each is O(distinct times) a time.

/** Each cause's share of the failures, weighted by the kernel (Nadaraya 1964; Watson 1964). */
export function nadarayaWatson({ times, events, byCause }: RiskTable, time: number, bandwidth: number): number[] {
  const distances = times.map((u, k) => (events[k] > 0 ? ((time - u) / bandwidth) ** 2 / 2 : Infinity));
  const nearest = minimum(distances);
  const weights = distances.map((distance) => Math.exp(nearest - distance));
  const totals = byCause.map((counts) => sum(counts.map((count, k) => count * weights[k])));
  return totals.map((total) => total / sum(totals));
}

/**
 * Hjort's (1990) posterior mean ∫(c · rate · ds + dN)/(c + Y) under a beta process, and its kernel smooth on [0, b].
 * A weight c of 0 gives Nelson and Aalen's estimator.
 */
export function betaProcess(table: RiskTable, { rate, weight, bandwidth, range }: SmoothPrior) {
  const { times, events, atRisk, entries } = table;
  const cuts = [...new Set([0, ...times, ...entries, range[1]])].sort((a, b) => a - b);
  const drifts = weight > 0 ? cuts.slice(1).map((end) => (weight * rate) / (weight + atRiskAt(table, end))) : [];
  const jumps = events.map((count, k) => count / (weight + atRisk[k]));
  return (time: number) => {
    const mass = (s: number) => normalCdf((s - time) / bandwidth);
    let cumulativeHazard = sum(jumps.subarray(0, countAtMost(times, time)));
    let smooth = sum(jumps.map((jump, k) => (jump * normalDensity((time - times[k]) / bandwidth)) / bandwidth));
    for (const [k, drift] of drifts.entries()) {
      cumulativeHazard += drift * Math.max(Math.min(time, cuts[k + 1]) - cuts[k], 0);
      smooth += drift * (mass(cuts[k + 1]) - mass(cuts[k]));
    }
    return { cumulativeHazard, hazard: smooth / (mass(range[1]) - mass(0)) };
  };
}
