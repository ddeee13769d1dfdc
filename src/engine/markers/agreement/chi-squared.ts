import gammaln from "@stdlib/math-base-special-gammaln";
import { sum } from "../../../math/arrays.js";
import { normalCdf } from "../../../math/distributions.js";
import { logGammaTails } from "../../../math/incomplete-gamma.js";

/** Both tails at x, each a sum of positive terms, so that a logit keeps its digits at either end. */
export type Tails = (x: number) => { below: number; above: number };

const NEGLIGIBLE = 1e-40;

/**
 * The mixture, with weights in these proportions, of χ² laws on df, df + 2, … degrees of freedom. Neighbouring laws differ
 * by a term of Poisson form, and those terms are summed outwards from the largest. O(√x) an evaluation.
 */
export function chiSquaredMixture(weights: ArrayLike<number>, df: number): Tails {
  const last = weights.length - 1;
  const total = sum(weights);
  const upTo = new Float64Array(last + 1);
  const beyond = new Float64Array(last + 1);
  for (let j = 0; j <= last; j++) upTo[j] = (j > 0 ? upTo[j - 1] : 0) + weights[j] / total;
  for (let j = last - 1; j >= 0; j--) beyond[j] = beyond[j + 1] + weights[j + 1] / total;
  const shape = df / 2;
  const [ofFirst, pastLast] = [logGammaTails(shape), logGammaTails(shape + last + 1)];
  return (x) => {
    if (!(x > 0)) return { below: 0, above: 1 };
    if (x === Infinity) return { below: 1, above: 0 };
    const half = x / 2;
    let below = Math.exp(pastLast(half, false));
    let above = Math.exp(ofFirst(half, true));
    const peak = Math.min(Math.max(Math.floor(half - shape), 0), last);
    const largest = Math.exp((shape + peak) * Math.log(half) - half - gammaln(shape + peak + 1));
    for (let j = peak, term = largest; j <= last && term > NEGLIGIBLE * largest; j++) {
      below += term * upTo[j];
      above += term * beyond[j];
      term *= half / (shape + j + 1);
    }
    for (let j = peak - 1, term = largest; j >= 0 && term > NEGLIGIBLE * largest; j--) {
      term *= (shape + j + 1) / half;
      below += term * upTo[j];
      above += term * beyond[j];
    }
    return { below: Math.min(below, 1), above: Math.min(above, 1) };
  };
}

/** Beyond this mean the series is long, and a normal law for a power of χ² is within 10⁻⁶ of it. */
const NEARLY_NORMAL = 2e4;

/** The noncentral χ² law as a Poisson mixture; for a huge mean, by Sankaran's (1963) approximation. */
export function noncentralChiSquared(df: number, noncentrality: number): Tails {
  if (df + noncentrality > NEARLY_NORMAL) return sankaran(df, noncentrality);
  const rate = noncentrality / 2;
  const mode = Math.floor(rate);
  const weights = [1];
  for (let j = mode; j > 0 && weights[weights.length - 1] > NEGLIGIBLE; j--)
    weights.push((weights[weights.length - 1] * j) / rate);
  const first = mode + 1 - weights.length;
  weights.reverse();
  for (let j = mode + 1; weights[weights.length - 1] > NEGLIGIBLE; j++)
    weights.push((weights[weights.length - 1] * rate) / j);
  return chiSquaredMixture(weights, df + 2 * first);
}

function sankaran(df: number, noncentrality: number): Tails {
  const mean = df + noncentrality;
  const power = 1 - (2 * mean * (mean + 2 * noncentrality)) / (3 * (mean + noncentrality) ** 2);
  const spread = (mean + noncentrality) / mean ** 2;
  const bend = (power - 1) * (1 - 3 * power);
  const centre = power * spread * (power - 1 - ((2 - power) * bend * spread) / 2);
  const sd = power * Math.sqrt(2 * spread) * (1 + (bend * spread) / 2);
  return (x) => {
    const z = (Math.expm1(power * Math.log(Math.max(x, 0) / mean)) - centre) / sd;
    return { below: normalCdf(z), above: normalCdf(-z) };
  };
}
