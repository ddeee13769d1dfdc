import gammaln from "@stdlib/math-base-special-gammaln";
import { sum, tabulate } from "../../../math/arrays.js";
import type { SmoothTable } from "./kernel.js";
import type { CellLaw } from "./partition.js";

/** The probabilities of the causes in a cell are Dirichlet. `failures` bounds the counts. */
export function causeLaw(concentration: number[], failures: number): CellLaw {
  const risingTable = (shape: number) => tabulate(failures + 1, (count) => logRising(shape, count));
  const each = concentration.map(risingTable);
  const together = risingTable(sum(concentration));
  return {
    kinds: concentration.length,
    logMarginal(_from, _to, counts) {
      let total = 0;
      let all = 0;
      for (let i = 0; i < counts.length; i++) {
        total += each[i][counts[i]];
        all += counts[i];
      }
      return total - together[all];
    },
    draw(_from, _to, counts, random) {
      const gammas = concentration.map((shape, i) => random.gamma(shape + counts[i]));
      const total = sum(gammas);
      return gammas.map((value) => value / total);
    },
  };
}

/** The hazard of a cell of length L is Gamma(weight · rate · L, weight · L). */
export function hazardLaw({ rate, weight }: { rate: number; weight: number }, exposure: SmoothTable): CellLaw {
  const exposed = (from: number, to: number) => Math.max(exposure.at(to) - exposure.at(from), 0);
  return {
    kinds: 1,
    logMarginal(from, to, counts) {
      const prior = weight * (to - from);
      const time = exposed(from, to);
      const empty = -prior * rate * Math.log1p(time / prior);
      return counts[0] === 0 ? empty : empty + logRising(prior * rate, counts[0]) - counts[0] * Math.log(prior + time);
    },
    draw(from, to, counts, random) {
      const prior = weight * (to - from);
      return [random.gamma(prior * rate + counts[0]) / (prior + exposed(from, to))];
    },
  };
}

/** log Γ(shape + count)/Γ(shape). */
function logRising(shape: number, count: number): number {
  if (count > 16 || shape > 1e15) return gammaln(shape + count) - gammaln(shape);
  let product = 1;
  for (let k = 0; k < count; k++) product *= shape + k;
  return Math.log(product);
}
