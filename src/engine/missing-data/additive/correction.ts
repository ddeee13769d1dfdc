import { cumulativeSum, dot, gather } from "../../../math/arrays.js";
import { column, type Matrix } from "../../../math/matrix.js";
import type { AdditiveFit } from "./fit.js";
import type { KnownCauseMasses } from "./masses.js";
import { lastLessOthers } from "./optimal.js";

/** Failure f's contribution to a curve at step g is `own[f]`, once it has failed, plus Σ `level[g]` × `influence[f]` over the parts. */
interface Process {
  own: Float64Array;
  parts: { level: Float64Array; influence: Float64Array }[];
}

/** For each cause and step, the slope of the cause's curve on the discrepancy r(t), which is given too. */
export interface Correction {
  slopes: Float64Array[];
  discrepancy: Float64Array;
}

/**
 * The optimal estimator of the curves corrects each by its regression on r(t): the curve of the unknown causes less the
 * sum of the others. It starts once a failure of each kind has occurred; before, it would pull the curves to 0.
 * Row g of `reach` is K(t) = ∫ (z − Z̄) du. O(n × causes × covariates²).
 */
export function correctionOf(
  { data, masses, causes }: AdditiveFit<KnownCauseMasses>,
  hazards: Float64Array[],
  reach: Matrix,
): Correction {
  const { timeline, failures } = data;
  const steps = timeline.times.length;
  const stepOf = gather(timeline.exited, failures);
  const last = causes.length - 1;
  const counted = causes.map(({ jumps }) => cumulativeSum(steps, (g) => jumps[g]));
  const levels = Array.from({ length: reach.columns }, (_, j) => column(reach, j));
  const processes = causes.map(
    ({ influence }, cause): Process => ({
      own: masses.byCause[cause].map((mass, f) => mass / timeline.atRisk[stepOf[f]]),
      parts: [
        { level: counted[cause].map((value) => value * masses.logSlopes[cause]), influence: masses.shareInfluence },
        ...levels.map((level, j) => ({ level, influence: gather(column(influence, j), failures) })),
      ],
    }),
  );
  const ofDiscrepancy: Process = {
    own: lastLessOthers(processes.map(({ own }) => own)),
    parts: processes[0].parts.map(({ level, influence }, m) => {
      const of = processes.map(({ parts }) => parts[m]);
      return m === 0
        ? { level: lastLessOthers(of.map((part) => part.level)), influence }
        : { level, influence: lastLessOthers(of.map((part) => part.influence)) };
    }),
  };
  const covariance = (a: Process, b: Process) => runningCovariance(a, b, stepOf, steps);
  const variance = covariance(ofDiscrepancy, ofDiscrepancy);
  const variances = processes.map((process) => covariance(process, process));
  const applies = (g: number) =>
    counted[last][g] > 0 &&
    counted.some((values, cause) => cause < last && values[g] > 0) &&
    variance[g] > 1e-10 * variances.reduce((total, own) => total + own[g], 0);
  const slopes = processes
    .slice(0, last)
    .map((process) => covariance(process, ofDiscrepancy).map((value, g) => (applies(g) ? value / variance[g] : 0)));
  return { slopes, discrepancy: lastLessOthers(hazards) };
}

/** Σ over failures of the product of their contributions to two curves, at every step, by running sums. */
function runningCovariance(a: Process, b: Process, stepOf: Int32Array, steps: number): Float64Array {
  const running = (left: Float64Array, right: Float64Array) => {
    const added = new Float64Array(steps);
    for (let f = 0; f < stepOf.length; f++) added[stepOf[f]] += left[f] * right[f];
    return cumulativeSum(steps, (g) => added[g]);
  };
  const total = running(a.own, b.own);
  for (const [one, other] of [
    [a, b],
    [b, a],
  ]) {
    for (const { level, influence } of one.parts) {
      const sums = running(influence, other.own);
      for (let g = 0; g < steps; g++) total[g] += level[g] * sums[g];
    }
  }
  for (const left of a.parts) {
    for (const right of b.parts) {
      const product = dot(left.influence, right.influence);
      for (let g = 0; g < steps; g++) total[g] += left.level[g] * right.level[g] * product;
    }
  }
  return total;
}
