import { maximum } from "../../../math/arrays.js";
import { type Matrix, multiply, tabulateMatrix, weightedRowSum, zeros } from "../../../math/matrix.js";
import { rateAt, type StepHazard } from "../step-hazard.js";

export interface TransitionHazard {
  /** Indexes of states. */
  from: number;
  to: number;
  hazard: StepHazard;
}

const TAYLOR_TERMS = 14;

/** By scaling and squaring a Taylor series (Moler and Van Loan 2003). Equal rates are no special case. */
export function matrixExponential({ rows: size, values }: Matrix): Matrix {
  const squarings = Math.max(Math.ceil(Math.log2(2 * size * maximum(values.map(Math.abs)))), 0);
  const small = { rows: size, columns: size, values: values.map((value) => value / 2 ** squarings) };
  let result = tabulateMatrix(size, size, (i, j) => Number(i === j));
  for (let k = TAYLOR_TERMS; k > 0; k--) {
    const product = multiply(small, result).values;
    result = tabulateMatrix(size, size, (i, j) => Number(i === j) + product[i * size + j] / k);
  }
  for (let k = 0; k < squarings; k++) result = multiply(result, result);
  return result;
}

/** The chance of each state at each time in a Markov model: the product of exp(Q × length) over the constant pieces. */
export function occupationAt(
  initial: Float64Array,
  transitions: readonly TransitionHazard[],
  times: readonly number[],
): Float64Array[] {
  const size = initial.length;
  const stops = Float64Array.from(new Set([...times, ...transitions.flatMap(({ hazard }) => hazard.cuts)])).sort();
  const reached = new Map<number, Float64Array>();
  let chances = initial;
  for (const [k, stop] of stops.entries()) {
    const generator = zeros(size, size);
    for (const { from, to, hazard } of transitions) {
      const flow = rateAt(hazard, stop) * (stop - (stops[k - 1] ?? 0));
      generator.values[from * size + to] += flow;
      generator.values[from * size + from] -= flow;
    }
    chances = weightedRowSum(matrixExponential(generator), chances);
    reached.set(stop, chances);
  }
  return times.map((time) => reached.get(time) as Float64Array);
}
