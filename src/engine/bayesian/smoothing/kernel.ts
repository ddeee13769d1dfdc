import { tabulate } from "../../../math/arrays.js";
import { normalCdf, normalDensity } from "../../../math/distributions.js";
import type { Survival } from "../../survival/outcome.js";

/** A smooth function on [from, to], tabulated with its derivative and read by cubic Hermite interpolation. O(1). */
export class SmoothTable {
  readonly #from: number;
  readonly #perUnit: number;
  readonly #steps: number;
  /** The four coefficients of each step's cubic. */
  readonly #cubics: Float64Array;

  constructor(from: number, to: number, steps: number, value: (x: number) => number, slope: (x: number) => number) {
    const step = (to - from) / steps;
    const values = tabulate(steps + 1, (k) => value(from + k * step));
    const slopes = tabulate(steps + 1, (k) => step * slope(from + k * step));
    this.#from = from;
    this.#perUnit = 1 / step;
    this.#steps = steps;
    this.#cubics = new Float64Array(4 * steps);
    for (let k = 0; k < steps; k++) {
      const rise = values[k + 1] - values[k];
      const [left, right] = [slopes[k], slopes[k + 1]];
      this.#cubics.set([values[k], left, 3 * rise - 2 * left - right, left + right - 2 * rise], 4 * k);
    }
  }

  at(x: number): number {
    const position = (x - this.#from) * this.#perUnit;
    const k = Math.min(position | 0, this.#steps - 1);
    const s = position - k;
    const cubics = this.#cubics;
    return cubics[4 * k] + s * (cubics[4 * k + 1] + s * (cubics[4 * k + 2] + s * cubics[4 * k + 3]));
  }
}

/** The kernel is taken to end this many bandwidths from its centre, where its tail is 6e-16. */
export const REACH = 8;

const CDF = new SmoothTable(-REACH, REACH, 1024, normalCdf, normalDensity);
const RAMP = new SmoothTable(-REACH, REACH, 1024, (z) => z * normalCdf(z) + normalDensity(z), normalCdf);

/** Φ, to 1e-10. */
export function kernelCdf(z: number): number {
  if (z <= -REACH) return 0;
  return z >= REACH ? 1 : CDF.at(z);
}

/** Ψ(z) = zΦ(z) + φ(z), the integral of Φ. */
export function kernelRamp(z: number): number {
  if (z <= -REACH) return 0;
  return z >= REACH ? z : RAMP.at(z);
}

/** C(s), whose rise over a cell is the time at risk that the kernel sends to that cell. O(n) a step of the table. */
export function exposureTable({ time, entry }: Survival, [from, to]: [number, number], bandwidth: number): SmoothTable {
  const total = (kernel: (z: number) => number, s: number) => {
    let sum = 0;
    for (let i = 0; i < time.length; i++) {
      sum += kernel((s - (entry ? entry[i] : 0)) / bandwidth) - kernel((s - time[i]) / bandwidth);
    }
    return sum;
  };
  return new SmoothTable(
    from,
    to,
    Math.ceil((40 * (to - from)) / bandwidth),
    (s) => bandwidth * total(kernelRamp, s),
    (s) => total(kernelCdf, s),
  );
}
