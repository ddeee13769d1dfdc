import { countBelow } from "../../../math/arrays.js";
import { type Matrix, multiply, multiplyVector, tabulateMatrix, zeros } from "../../../math/matrix.js";
import { forEachPart } from "../../fine-gray/paths.js";
import type { RiskSets, Run } from "../../fine-gray/risk-sets.js";
import { addCensoringInfluence } from "../../survival/censoring.js";
import { EVENT } from "../../survival/outcome.js";
import type { TransformationFit } from "./fit.js";
import { baselineOf, type Parameters } from "./likelihood.js";
import { panelsOf } from "./panels.js";
import { type Baseline, emptyTimeSums, type SubjectSums, sweepPanel, type TimeSums } from "./sweep.js";

/** How a part's baseline changes along each direction, a column each: the jumps' logarithms, the jumps, and their sum. */
type Moves = Record<"logJumps" | "jumps" | "cumulative", Matrix>;

/**
 * Each subject's score along each of the directions, with its effect through the censoring curve: s′(ηᵢ + ψᵢ) of
 * Bellach et al. (2019, section 3). The scores themselves, a value for each jump, are never formed.
 * O((n + K) × nodes × (p + directions)).
 */
export function influences({ design, slope, maximum }: TransformationFit, directions: Parameters[]): Matrix {
  const { sets, x } = design;
  const { at, predictor, ownSlope } = maximum;
  const width = directions.length;
  const ofColumns = tabulateMatrix(x.columns, width, (j, d) => directions[d].beta[j]);
  const shifts = multiply(x, ofColumns).values;
  const influence = zeros(x.rows, width);
  // Each competing subject's sum over its later event times. The last column is that for a unit shift of its predictor.
  const weighted = zeros(x.rows, width + 1);
  const ofCensoring = zeros(sets.censoring.times.length, width);
  forEachPart(design, at.beta, (part, path) => {
    const baseline = baselineOf(part, path, at.logJumps);
    const moves = movesOf(baseline, path.terms, directions, x.columns);
    const bySubject = subjectSums(baseline, moves, weighted);
    for (const run of part.runs.filter(({ hasCompeting }) => hasCompeting)) {
      const byTime = emptyTimeSums(part.reach, x.columns);
      for (const panel of panelsOf(sets, run, predictor, slope)) {
        sweepPanel(design, run.group, panel, { slope, cumulative: baseline.cumulative }, byTime, bySubject);
      }
      for (let i = run.start; i < run.end; i++) {
        const own = i * (width + 1);
        for (let d = 0; d < width; d++)
          weighted.values[own + d] += shifts[i * width + d] * weighted.values[own + width];
      }
      addCensoringGradient(sets, run, weighted, timeTotals(byTime, baseline, moves, ofColumns), ofCensoring);
    }
    for (let i = part.start; i < part.end; i++) {
      const k = sets.exit[i] - 1;
      for (let d = 0; d < width; d++) {
        const shift = shifts[i * width + d];
        let total = -weighted.values[i * (width + 1) + d];
        if (k >= 0) total += ownSlope[i] * (baseline.cumulative[k] * shift + moves.cumulative.values[k * width + d]);
        if (sets.status[i] === EVENT) total += shift + moves.logJumps.values[k * width + d];
        influence.values[i * width + d] = total;
      }
    }
  });
  addCensoringInfluence(sets.censoring, ofCensoring, influence);
  return influence;
}

function movesOf({ jumps }: Baseline, timeTerms: Matrix, directions: Parameters[], p: number): Moves {
  const width = directions.length;
  const room = () => zeros(jumps.length, width);
  const moves = { logJumps: room(), jumps: room(), cumulative: room() };
  for (const [d, { beta, logJumps }] of directions.entries()) {
    const ofTime = multiplyVector(timeTerms, beta.subarray(p));
    for (let k = 0, total = 0; k < jumps.length; k++) {
      const move = logJumps[k] + ofTime[k];
      total += jumps[k] * move;
      moves.logJumps.values[k * width + d] = move;
      moves.jumps.values[k * width + d] = jumps[k] * move;
      moves.cumulative.values[k * width + d] = total;
    }
  }
  return moves;
}

function subjectSums({ jumps }: Baseline, moves: Moves, into: Matrix): SubjectSums {
  const width = moves.jumps.columns;
  const [ofJumps, ofCumulative] = [moves.jumps.values, moves.cumulative.values];
  return {
    into,
    add(k, uncensored, { value, byA, byS }, totals) {
      for (let m = 0; m < value.length; m++) {
        const perJump = uncensored * value[m];
        const perLevel = uncensored * jumps[k] * byA[m];
        const node = m * (width + 1);
        for (let d = 0; d < width; d++) {
          totals[node + d] += perJump * ofJumps[k * width + d] + perLevel * ofCumulative[k * width + d];
        }
        totals[node + width] += uncensored * jumps[k] * byS[m];
      }
    },
  };
}

/** The same pairs as in `subjectSums`, summed at each event time. */
function timeTotals({ value, byA, byBeta }: TimeSums, { jumps }: Baseline, moves: Moves, ofColumns: Matrix): Matrix {
  const totals = multiply(byBeta, ofColumns);
  const { columns: width, values } = totals;
  for (let k = 0; k < jumps.length; k++) {
    for (let at = k * width; at < (k + 1) * width; at++) {
      values[at] = jumps[k] * (values[at] + byA[k] * moves.cumulative.values[at]) + value[k] * moves.jumps.values[at];
    }
  }
  return totals;
}

/** A censoring at u lowers the pairs with X < u ≤ t. These are all the pairs with X < u, less those with t < u. */
function addCensoringGradient(sets: RiskSets, run: Run, bySubject: Matrix, byTime: Matrix, into: Matrix): void {
  const { times, groups } = sets.censoring;
  const width = into.columns;
  const open = new Float64Array(width);
  let i = run.start;
  let k = 0;
  for (let knot = groups[run.group].firstKnot; knot < groups[run.group].endKnot; knot++) {
    for (; i < run.end && sets.time[i] < times[knot]; i++) {
      for (let d = 0; d < width; d++) open[d] += bySubject.values[i * bySubject.columns + d];
    }
    for (const passed = countBelow(sets.times, times[knot]); k < passed; k++) {
      for (let d = 0; d < width; d++) open[d] -= byTime.values[k * width + d];
    }
    for (let d = 0; d < width; d++) into.values[knot * width + d] += open[d];
  }
}
