import { countAtMost } from "../../math/arrays.js";

/** A step function of time that is continuous from the right, with its pointwise variance. */
export interface Curve {
  times: Float64Array;
  estimate: Float64Array;
  variance: Float64Array;
  /** The value before the first time. */
  initial: number;
  /** The last time at which the value is known: the end of follow-up, or Infinity once everyone has had an event. */
  knownUntil: number;
}

/** The value at any time; NaN beyond what is known. O(log n). */
export function curveAt(curve: Curve, time: number): { estimate: number; se: number } {
  if (!(time <= curve.knownUntil)) return { estimate: Number.NaN, se: Number.NaN };
  const k = countAtMost(curve.times, time) - 1;
  return k < 0 ? { estimate: curve.initial, se: 0 } : { estimate: curve.estimate[k], se: Math.sqrt(curve.variance[k]) };
}
