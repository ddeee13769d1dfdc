import { maximum, minimum } from "../../math/arrays.js";
import { normalQuantile } from "../../math/distributions.js";
import { laggedProducts } from "../../math/fourier.js";
import { denseRanks, midranks } from "../../math/ranks.js";
import { interpolatedQuantile, mean, standardDeviation } from "../../math/summary.js";
import { pooled } from "./chains.js";

// Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021). Chains are arrays of one length.

type Chains = readonly Float64Array[];

export interface Diagnostics {
  rhat: number;
  essBulk: number;
  essTail: number;
  /** The Monte Carlo standard error of the mean. */
  mcse: number;
}

const LEAST_HALF = 3;

/** Rank-normalised split R-hat and effective sample sizes. NaN for constant, non-finite or too few draws. O(S log S). */
export function diagnose(chains: Chains): Diagnostics {
  const sorted = pooled(chains).sort();
  const [least, most] = [sorted[0], sorted[sorted.length - 1]];
  if (!(Number.isFinite(most - least) && most > least) || chains[0].length < 2 * LEAST_HALF) {
    return { rhat: Number.NaN, essBulk: Number.NaN, essTail: Number.NaN, mcse: Number.NaN };
  }
  const halves = split(chains);
  const scores = normalScores(halves);
  const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  const folded = normalScores(halves.map((half) => half.map((value) => Math.abs(value - median))));
  const tails = [0.05, 0.95].map((probability) => {
    const limit = interpolatedQuantile(sorted, probability);
    return effectiveSize(halves.map((half) => half.map((value) => (value <= limit ? 1 : 0))));
  });
  // Draws that alternate between two values are constant once folded; the bulk then speaks alone.
  const reductions = [scores, folded].map(scaleReduction).filter((value) => !Number.isNaN(value));
  return {
    rhat: reductions.length > 0 ? Math.max(...reductions) : Number.NaN,
    essBulk: effectiveSize(scores),
    essTail: Math.min(...tails),
    mcse: standardDeviation(sorted) / Math.sqrt(effectiveSize(halves)),
  };
}

/** How many of each chain's draws fall in each of `bins` equal ranges of rank. Tied draws are spread over their ranks. */
export function rankCounts(chains: Chains, bins: number): Float64Array[] {
  const ranks = denseRanks(pooled(chains));
  const total = ranks.rank.length;
  const ends = new Float64Array(ranks.distinct.length + 1);
  for (const rank of ranks.rank) ends[rank + 1]++;
  for (let k = 1; k < ends.length; k++) ends[k] += ends[k - 1];
  return chains.map(({ length }, c) => {
    const counts = new Float64Array(bins);
    for (const rank of ranks.rank.subarray(c * length, (c + 1) * length)) {
      const [from, to] = [(ends[rank] * bins) / total, (ends[rank + 1] * bins) / total];
      for (let bin = Math.floor(from); bin < to; bin++) {
        counts[bin] += (Math.min(to, bin + 1) - Math.max(from, bin)) / (to - from);
      }
    }
    return counts;
  });
}

/** Each chain's first and last half. An odd chain loses its middle draw. */
function split(chains: Chains): Chains {
  const half = chains[0].length >> 1;
  return chains.flatMap((chain) => [chain.subarray(0, half), chain.subarray(chain.length - half)]);
}

/** Φ⁻¹((rank − 3/8)/(S + 1/4)), with ties averaged. */
function normalScores(chains: Chains): Chains {
  const all = pooled(chains);
  const ranks = denseRanks(all);
  const scores = midranks(ranks).map((rank) => normalQuantile((rank - 3 / 8) / (all.length + 1 / 4)));
  return chains.map((chain, c) => chain.map((_, k) => scores[ranks.rank[c * chain.length + k]]));
}

function scaleReduction(chains: Chains): number {
  if (isConstant(chains)) return Number.NaN;
  const { length } = chains[0];
  const within = mean(chains.map((chain) => standardDeviation(chain) ** 2));
  return Math.sqrt((length - 1) / length + standardDeviation(chains.map(mean)) ** 2 / within);
}

function isConstant(chains: Chains): boolean {
  return maximum(chains.map(maximum)) === minimum(chains.map(minimum));
}

/** S over the autocorrelation time, summed by Geyer's (1992) initial monotone sequence. */
function effectiveSize(chains: Chains): number {
  if (isConstant(chains)) return Number.NaN;
  const { length } = chains[0];
  const total = length * chains.length;
  const means = chains.map(mean);
  const products = laggedProducts(chains.map((chain, c) => chain.map((value) => value - means[c])));
  const within = ((products[0] / total) * length) / (length - 1);
  const overall = products[0] / total + standardDeviation(means) ** 2;
  const correlation = (lag: number) => (lag === 0 ? 1 : 1 - (within - products[lag] / total) / overall);
  const pair = (k: number) => correlation(2 * k) + correlation(2 * k + 1);
  let [k, pairs, smallest] = [0, 0, Infinity];
  for (; pair(k) > 0 && 2 * k < length - 5; k++) {
    smallest = Math.min(smallest, pair(k));
    pairs += smallest;
  }
  const last = correlation(2 * k) > 0 || pair(k) >= 0 ? correlation(2 * k) : 0;
  const time = k === 0 ? 2 : 2 * pairs - 1 + last;
  return total / Math.max(time, 1 / Math.log10(total));
}
