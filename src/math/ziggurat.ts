import type { Random } from "./random.js";

// The density e⁻ˣ is covered by 256 layers of equal area (Marsaglia and Tsang 2000). The lowest holds the tail.
const LAYERS = 256;
const TAIL = 7.69711747013105;
const AREA = (TAIL + 1) * Math.exp(-TAIL);

/** Layer k reaches out to `WIDTHS[k]`, and lies wholly under the density up to `WIDTHS[k + 1]`. */
const WIDTHS = new Float64Array(LAYERS + 1);
WIDTHS.set([TAIL + 1, TAIL]);
for (let k = 1; k < LAYERS - 1; k++) WIDTHS[k + 1] = -Math.log(Math.exp(-WIDTHS[k]) + AREA / WIDTHS[k]);

/** An exponential of rate 1 to about seven digits, for sums of very many: 98 in 100 take one word and no logarithm. */
export function quickExponential(random: Random): number {
  for (;;) {
    const bits = random.bits();
    const layer = bits & (LAYERS - 1);
    const x = ((bits >>> 8) + 0.5) * 2 ** -24 * WIDTHS[layer];
    if (x < WIDTHS[layer + 1]) return x;
    if (layer === 0) return TAIL + random.exponential();
    if (Math.exp(-WIDTHS[layer]) + (random.uniform() * AREA) / WIDTHS[layer] < Math.exp(-x)) return x;
  }
}
