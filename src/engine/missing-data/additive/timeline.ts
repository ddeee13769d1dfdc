import { cumulativeSum } from "../../../math/arrays.js";
import { type Matrix, zeros } from "../../../math/matrix.js";
import type { Survival } from "../../survival/outcome.js";
import { timeCells } from "../../survival/ties.js";

/** Follow-up cut at each exit, entry and requested time. Step g is the stretch that ends at `times[g]`. */
export interface Timeline {
  times: Float64Array;
  /** Whether a row ends or enters there, so that the incidence takes a step. */
  isObserved: Uint8Array;
  /** Row i is at risk in the steps after `entered[i]`, up to and with `exited[i]`. */
  entered: Int32Array;
  exited: Int32Array;
  atRisk: Float64Array;
  /** A step's length; 0 where nobody is at risk. */
  length: Float64Array;
  /** The mean covariates of those at risk. */
  mean: Matrix;
}

/** O(n × covariates). */
export function timelineOf({ time, entry }: Survival, z: Matrix, requested: readonly number[]): Timeline {
  const n = time.length;
  const observed = entry ? 2 * n : n;
  const all = new Float64Array(observed + requested.length);
  all.set(time);
  if (entry) all.set(entry, n);
  all.set(requested, observed);
  const { times, rows, starts } = timeCells(all);
  const steps = times.length;
  const isObserved = new Uint8Array(steps);
  const entered = new Int32Array(n).fill(-1);
  const exited = new Int32Array(n);
  const atRisk = new Float64Array(steps);
  const mean = zeros(steps, z.columns);
  const total = new Float64Array(z.columns);
  let count = 0;
  for (let g = steps - 1; g >= 0; g--) {
    for (let at = starts[g]; at < starts[g + 1] && rows[at] < observed; at++) {
      const i = rows[at] % n;
      const sign = rows[at] < n ? 1 : -1;
      (sign > 0 ? exited : entered)[i] = g;
      isObserved[g] = 1;
      count += sign;
      for (let j = 0; j < z.columns; j++) total[j] += sign * z.values[i * z.columns + j];
    }
    atRisk[g] = count;
    if (count === 0) total.fill(0);
    else for (let j = 0; j < z.columns; j++) mean.values[g * z.columns + j] = total[j] / count;
  }
  const length = times.map((end, g) => (atRisk[g] > 0 ? end - (g > 0 ? times[g - 1] : 0) : 0));
  return { times, isObserved, entered, exited, atRisk, length, mean };
}

/** For each row, the sum of `term` over the steps in which it is at risk. O(n). */
export function sumWhileAtRisk({ times, entered, exited }: Timeline, term: (step: number) => number): Float64Array {
  const running = cumulativeSum(times.length, term);
  const sums = new Float64Array(exited.length);
  for (let i = 0; i < sums.length; i++) sums[i] = running[exited[i]] - (entered[i] < 0 ? 0 : running[entered[i]]);
  return sums;
}
