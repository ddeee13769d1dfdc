import { addRange, countBelow } from "../../math/arrays.js";
import { type Matrix, zeros } from "../../math/matrix.js";
import { addCensoringInfluence } from "../survival/censoring.js";
import { EVENT } from "../survival/outcome.js";
import { addTermsAtEvent, type Design } from "./design.js";
import type { Moments } from "./likelihood.js";
import { forEachPart, sharedRisk, type TimePath } from "./paths.js";
import type { RiskSets, Run } from "./risk-sets.js";
import { accumulate, addRow, exposures } from "./risk-sums.js";

/**
 * Each subject's share ηᵢ + ψᵢ of the score (Fine and Gray 1999, section 4): its own martingale term, and what it does
 * through the censoring curve. In ψ a group's curve answers for the events of all groups if `allEvents`, else, as in
 * cmprsk, for its own alone. O(np) for each part that has competing subjects. Each call overwrites the last.
 */
export function subjectScorer(design: Design, allEvents: boolean): (moments: Moments) => Matrix {
  const { sets, x } = design;
  const width = design.observed.columns;
  const knots = sets.censoring.times.length;
  const increments = zeros(sets.times.length, 1 + width);
  const cumulative = zeros(sets.times.length + 1, 1 + width);
  const exposure = zeros(x.rows, 1 + width);
  const later = zeros(knots, 1 + width);
  const gradient = zeros(knots, width);
  // A subject's score overwrites exposures that have been read, its own or earlier ones.
  const scores = { rows: x.rows, columns: width, values: exposure.values.subarray(0, x.rows * width) };
  return (moments) => {
    gradient.values.fill(0);
    if (design.interpolated !== undefined) exposure.values.fill(0);
    forEachPart(design, moments.beta, (part, path, shares) => {
      fillIncrements(moments, path, part.reach, increments);
      accumulate(increments, part.reach, cumulative);
      exposures(sets, part, cumulative, exposure, shares);
      const risk = sharedRisk(moments.risk, part, shares);
      for (const run of part.runs) {
        if (!run.hasCompeting) continue;
        if (allEvents) sumLaterEvents(sets, run.group, cumulative, later);
        else sumLaterOwnEvents(sets, run.group, increments, later);
        addGradient(design, risk, run, later, gradient);
      }
    });
    for (const c of sets.parts.keys()) fillMartingaleTerms(design, moments, c, exposure, scores);
    addCensoringInfluence(sets.censoring, gradient, scores);
    return scores;
  };
}

/** The part's baseline jump times (1, E), with its own time terms taken off their means. */
function fillIncrements({ jumps, means }: Moments, { factor, terms }: TimePath, reach: number, into: Matrix): void {
  const width = means.columns;
  const q = terms.columns;
  into.values.fill(0, 0, reach * (1 + width));
  for (let k = 0; k < reach; k++) {
    const jump = jumps[k] * factor[k];
    addRow(into.values, k * (1 + width), jump, means.values, k, width);
    for (let j = 0; j < q; j++) into.values[(k + 1) * (1 + width) - q + j] -= jump * terms.values[k * q + j];
  }
}

/** ηᵢ = Σ_k (Zᵢ − E_k) dMᵢₖ. */
function fillMartingaleTerms(
  design: Design,
  { risk, means }: Moments,
  c: number,
  { values: exposure }: Matrix,
  { columns: width, values: scores }: Matrix,
): void {
  const { sets, x } = design;
  const part = sets.parts[c];
  const { columns: p, values } = x;
  const { status, exit } = sets;
  for (let i = part.start; i < part.end; i++) {
    const r = risk[i];
    const own = i * (1 + width);
    const event = status[i] === EVENT ? 1 : 0;
    const residual = event - r * exposure[own];
    for (let j = 0, at = i * width, of = i * p; j < p; j++)
      scores[at + j] = r * exposure[own + 1 + j] + residual * values[of + j];
    for (let j = p; j < width; j++) scores[i * width + j] = r * exposure[own + 1 + j];
    if (!event) continue;
    const k = exit[i] - 1;
    addRange(scores, i * width, -1, means.values, k * width, width);
    if (width > p) addTermsAtEvent(design, c, i, scores, i * width + p);
  }
}

/** For each censoring time u of the group: Σ G(t_k) a_k over all event times t_k ≥ u, from the accumulated a_k. */
function sumLaterEvents(sets: RiskSets, group: number, cumulative: Matrix, into: Matrix): void {
  const { columns: width, values: totals } = cumulative;
  const { firstKnot, endKnot } = sets.censoring.groups[group];
  const { from, uncensored } = sets.steps[group];
  const dropped = new Float64Array(width);
  let step = from.length - 1;
  for (let knot = endKnot - 1; knot >= firstKnot; knot--) {
    const first = countBelow(sets.times, sets.censoring.times[knot]);
    for (; from[step] > first; step--) {
      const drop = uncensored[step - 1] - uncensored[step];
      addRange(dropped, 0, drop, totals, from[step] * width, width);
    }
    for (let j = 0; j < width; j++) {
      into.values[knot * width + j] = dropped[j] - uncensored[step] * totals[first * width + j];
    }
  }
}

/** The same sum, each a_k counting by the share of its events that are in the group. */
function sumLaterOwnEvents(sets: RiskSets, group: number, increments: Matrix, into: Matrix): void {
  const { columns: width, values } = increments;
  const { groups, nextKnot, before } = sets.censoring;
  const { rows, firstKnot, endKnot } = groups[group];
  const total = new Float64Array(width);
  const later = into.values;
  let at = rows.length - 1;
  for (let knot = endKnot - 1; knot >= firstKnot; knot--) {
    for (; at >= 0 && nextKnot[rows[at]] > knot; at--) {
      const i = rows[at];
      if (sets.status[i] !== EVENT) continue;
      const k = sets.exit[i] - 1;
      const share = before[i] / sets.events[k];
      addRange(total, 0, share, values, k * width, width);
    }
    for (let j = 0; j < width; j++) later[knot * width + j] = total[j];
  }
}

/** Adds to q(u) the terms Σ_{t_k ≥ u} (Zⱼ − E_k) wⱼ rⱼ λ_k of the run's competing subjects with Xⱼ < u. */
function addGradient({ sets, x }: Design, risk: Float64Array, run: Run, { values: later }: Matrix, into: Matrix): void {
  const { columns: width, values: gradient } = into;
  const { groups, nextKnot } = sets.censoring;
  const handedOn = new Float64Array(1 + width);
  let i = run.start;
  for (let knot = nextKnot[i]; knot < groups[run.group].endKnot; knot++) {
    for (; i < run.end && nextKnot[i] <= knot; i++) {
      if (sets.carried[i] > 0) addRow(handedOn, 0, risk[i] * sets.carried[i], x.values, i, x.columns);
    }
    const at = knot * (1 + width);
    addRange(gradient, knot * width, later[at], handedOn, 1, width);
    addRange(gradient, knot * width, -handedOn[0], later, at + 1, width);
  }
}
