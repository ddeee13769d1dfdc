import { dot } from "../../../math/arrays.js";
import type { Em } from "./em.js";
import { type Mixture, pack, unpack } from "./mixture.js";

export interface Climb {
  mixture: Mixture;
  posterior: Float64Array;
  logLik: number;
  /** Rounds of an M and an E step. */
  iterations: number;
  converged: boolean;
}

/** While the posteriors move by more, the path still bends, and a leap could land by another maximum than EM's own. */
const SETTLED = 0.02;
/** A fall in the log-likelihood below this share of it is rounding error. */
const NOISE = 1e-12;

/**
 * EM from these posteriors until none moves by `tolerance` in a round; `undefined` if a class turns singular. Where the
 * classes overlap EM creeps, so after every three rounds it leaps ahead, if that loses no likelihood.
 */
export function climb(
  em: Em,
  start: Float64Array,
  tolerance: number,
  mostRounds: number,
  firstCoefficients: Float64Array = new Float64Array(em.data.design.columns),
): Climb | undefined {
  let [posterior, spare] = [start.slice(), new Float64Array(start.length)];
  let coefficients = firstCoefficients;
  let path: Float64Array[] = [];
  let longest = 2;
  for (let iterations = 1; ; iterations++) {
    const mixture = em.maximise(posterior, coefficients);
    const logLik = em.expect(mixture, spare);
    if (Number.isNaN(logLik)) return undefined;
    const moved = largestGap(posterior, spare);
    [posterior, spare, coefficients] = [spare, posterior, mixture.coefficients];
    if (moved < tolerance || iterations >= mostRounds)
      return { mixture, posterior, logLik, iterations, converged: moved < tolerance };
    if (moved > SETTLED) path = [];
    if (path.push(pack(mixture)) < 3) continue;

    const { parameters, length } = leapFrom(path, longest);
    const ahead = unpack(parameters, em.data);
    const gains = length > 1 && em.expect(ahead, spare) >= logLik - NOISE * Math.abs(logLik);
    if (gains) [posterior, spare, coefficients] = [spare, posterior, ahead.coefficients];
    if (length > 1) longest = gains ? Math.max(longest, 2 * length) : Math.max(length / 2, 2);
    path = [];
  }
}

/**
 * The squared extrapolation of three successive points (Varadhan and Roland 2008, scheme 3). Its length is rounded down to
 * a power of √2, or rounding error, and so the order of the rows, would steer the path.
 */
function leapFrom([first, second, third]: readonly Float64Array[], longest: number) {
  const step = second.map((value, j) => value - first[j]);
  const bend = third.map((value, j) => value - second[j] - step[j]);
  const length = Math.min(2 ** (Math.floor(Math.log2(dot(step, step) / dot(bend, bend))) / 2), longest);
  return { length, parameters: first.map((value, j) => value + 2 * length * step[j] + length ** 2 * bend[j]) };
}

function largestGap(a: Float64Array, b: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) {
    const gap = Math.abs(a[i] - b[i]);
    if (gap > largest) largest = gap;
  }
  return largest;
}
