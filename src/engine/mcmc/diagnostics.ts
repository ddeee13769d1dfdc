import { countBelow, dot, gather, maximum, minimum, sum } from "../../math/arrays.js";
import { normalQuantile } from "../../math/distributions.js";
import { laggedProducts } from "../../math/fourier.js";
import { order } from "../../math/sort.js";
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
const DIRECT_LAGS = 40;

/** Rank-normalised split R-hat and effective sample sizes. NaN for constant, non-finite or too few draws. O(S log S). */
export function diagnose(chains: Chains): Diagnostics {
  const all = pooled(chains);
  const varies = Number.isFinite(sum(all)) && maximum(all) > minimum(all);
  if (!varies || chains[0].length < 2 * LEAST_HALF) {
    return { rhat: Number.NaN, essBulk: Number.NaN, essTail: Number.NaN, mcse: Number.NaN };
  }
  const ranked = rankedOf(all);
  const { sorted } = ranked;
  const halves = split(chains);
  const draws = pooled(halves);
  const asHalves = (values: Float64Array) =>
    halves.map(({ length }, c) => values.subarray(c * length, (c + 1) * length));
  const normalScores = normalScorer(draws.length);
  const kept = draws.length === all.length ? ranked : rankedOf(draws);
  const median = (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
  const [scores, folded] = [kept, distancesFrom(kept, median)].map((own) => asHalves(normalScores(own)));
  const tails = [0.05, 0.95].map((probability) =>
    effectiveSize(asHalves(marksUpTo(draws, interpolatedQuantile(sorted, probability)))),
  );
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
  const { sorted, ascending } = rankedOf(pooled(chains));
  const counts = chains.map(() => new Float64Array(bins));
  for (let first = 0, end = 1; first < sorted.length; first = end++) {
    while (end < sorted.length && sorted[end] === sorted[first]) end++;
    const from = (first * bins) / sorted.length;
    const to = (end * bins) / sorted.length;
    for (let bin = Math.floor(from); bin < to; bin++) {
      const share = (Math.min(to, bin + 1) - Math.max(from, bin)) / (to - from);
      for (let at = first; at < end; at++) counts[Math.floor(ascending[at] / chains[0].length)][bin] += share;
    }
  }
  return counts;
}

/** Values in ascending order, and the place that each had. */
interface Ranked {
  sorted: Float64Array;
  ascending: Int32Array;
}

function rankedOf(values: Float64Array): Ranked {
  const ascending = order(values);
  return { sorted: gather(values, ascending), ascending };
}

/** Each chain's first and last half. An odd chain loses its middle draw. */
function split(chains: Chains): Chains {
  const half = chains[0].length >> 1;
  return chains.flatMap((chain) => [chain.subarray(0, half), chain.subarray(chain.length - half)]);
}

/** Prepares Φ⁻¹((rank − 3/8)/(S + 1/4)) of S values, with ties averaged. Each quantile is found once, and serves both tails. */
function normalScorer(size: number): (ranked: Ranked) => Float64Array {
  const byTwiceRank = new Float64Array(size + 2);
  const lowerScore = (twice: number) => {
    byTwiceRank[twice] ||= normalQuantile((twice / 2 - 3 / 8) / (size + 1 / 4));
    return byTwiceRank[twice];
  };
  return ({ sorted, ascending }) => {
    const scores = new Float64Array(size);
    for (let first = 0, end = 1; first < size; first = end++) {
      while (end < size && sorted[end] === sorted[first]) end++;
      const twice = first + end + 1;
      const score = twice <= size + 1 ? lowerScore(twice) : -lowerScore(2 * size + 2 - twice);
      for (let at = first; at < end; at++) scores[ascending[at]] = score;
    }
    return scores;
  };
}

/** The distances are in order already on each side of the centre, so a merge saves a sort. */
function distancesFrom({ sorted, ascending }: Ranked, centre: number): Ranked {
  const size = sorted.length;
  const [distances, places] = [new Float64Array(size), new Int32Array(size)];
  for (let k = 0, right = countBelow(sorted, centre), left = right - 1; k < size; k++) {
    const at = right === size || (left >= 0 && centre - sorted[left] < sorted[right] - centre) ? left-- : right++;
    distances[k] = Math.abs(sorted[at] - centre);
    places[k] = ascending[at];
  }
  return { sorted: distances, ascending: places };
}

function marksUpTo(values: Float64Array, limit: number): Float64Array {
  const marks = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) if (values[k] <= limit) marks[k] = 1;
  return marks;
}

function centred(values: Float64Array, centre: number): Float64Array {
  const deviations = new Float64Array(values.length);
  for (let k = 0; k < values.length; k++) deviations[k] = values[k] - centre;
  return deviations;
}

/** Prepares Σ x[i]·x[i + lag] over the chains. Good chains need few lags, which are summed; a later one gets all by FFT. */
function lagProducts(chains: Chains): (lag: number) => number {
  let known: number[] | Float64Array = [];
  return (lag) => {
    if (lag >= DIRECT_LAGS && known.length <= lag) known = laggedProducts(chains);
    known[lag] ??= sum(chains.map((chain) => dot(chain.subarray(lag), chain)));
    return known[lag];
  };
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
  const products = lagProducts(chains.map((chain, c) => centred(chain, means[c])));
  const within = ((products(0) / total) * length) / (length - 1);
  const overall = products(0) / total + standardDeviation(means) ** 2;
  const correlation = (lag: number) => (lag === 0 ? 1 : 1 - (within - products(lag) / total) / overall);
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
