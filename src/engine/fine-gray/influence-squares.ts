import { countAtMost, dot } from "../../math/arrays.js";
import { type Matrix, multiplyVector, zeros } from "../../math/matrix.js";
import { addCensoringInfluence } from "../survival/censoring.js";
import { CENSORED, EVENT } from "../survival/outcome.js";
import type { FineGrayFit } from "./fit.js";
import { type Nodes, nodesAt, slopeAt } from "./nodes.js";
import { factorsAt } from "./paths.js";

/**
 * Σᵢ φᵢ(t)² at each event time, where φᵢ is subject i's influence on Σ_{t_k ≤ t} ρ_k λ_k with the coefficients held
 * (Fine and Gray 1999, section 5), and ρ is `relativeRisk`. With m parts, or parts × nodes, this takes the cheaper of two routes:
 * running sums in O((n + K × groups) m²), or every subject at every time in O(nK).
 */
export function influenceSquares(fit: FineGrayFit, relativeRisk: Float64Array): Float64Array {
  const { rows, times, parts, steps } = fit.design.sets;
  const m = parts.length * nodesAt(fit.design, fit.moments.beta).values.length;
  const bySums = (rows.length + times.length * steps.length) * m ** 2;
  return (bySums <= 2 * rows.length * times.length ? squaresBySums : squaresBySubject)(fit, relativeRisk);
}

export function squaresBySubject({ design, moments }: FineGrayFit, relativeRisk: Float64Array): Float64Array {
  const { sets, x, interpolated } = design;
  const { censoring, exit, carried, status } = sets;
  const influence = zeros(exit.length, 1);
  const gradient = zeros(censoring.times.length, 1);
  const factors = new Float64Array(sets.parts.length);
  const expected = new Float64Array(exit.length);
  return sets.times.map((time, k) => {
    const perEvent = relativeRisk[k] / moments.totals[k];
    factorsAt(design, moments.beta, k, factors);
    sets.parts.forEach(({ start, end }, c) => {
      for (let i = start; i < end; i++) expected[i] = perEvent * moments.jumps[k] * factors[c] * moments.risk[i];
    });
    if (interpolated !== undefined) {
      const slope = slopeAt(design, moments.beta, k);
      for (let i = 0; i < x.rows; i++) expected[i] *= Math.exp(slope * x.values[i * x.columns + interpolated]);
    }
    censoring.groups.forEach(({ rows, firstKnot }, group) => {
      const { from, uncensored } = sets.steps[group];
      const current = uncensored[countAtMost(from, k) - 1];
      let knot = firstKnot;
      let ofCompeting = 0;
      for (const i of rows) {
        for (; knot < censoring.nextKnot[i]; knot++) {
          gradient.values[knot] = censoring.times[knot] <= time ? ofCompeting : 0;
        }
        const weight = k < exit[i] ? 1 : current * carried[i];
        if (k >= exit[i]) ofCompeting += weight * expected[i];
        influence.values[i] += (status[i] === EVENT && exit[i] === k + 1 ? perEvent : 0) - weight * expected[i];
      }
    });
    addCensoringInfluence(censoring, gradient, influence);
    return dot(influence.values, influence.values);
  });
}

export function squaresBySums(fit: FineGrayFit, relativeRisk: Float64Array): Float64Array {
  const { parts, steps, times, rows } = fit.design.sets;
  const nodes = nodesAt(fit.design, fit.moments.beta);
  const offset = new Int32Array(rows.length);
  for (const [c, { start, end }] of parts.entries()) offset.fill(c * nodes.values.length, start, end);
  const followed: Followed = {
    shared: new Float64Array(times.length),
    exposed: zeros(times.length, parts.length * nodes.values.length),
  };
  const squares = new Float64Array(times.length);
  for (const group of steps.keys()) {
    addGone(fit, relativeRisk, group, { nodes, offset }, followed, squares);
    addFollowed(fit, group, { nodes, offset }, followed, squares);
  }
  return squares;
}

/** Vectors have an element for each node of each part. Those of subject i's part begin at `offset[i]`. */
interface Elements {
  nodes: Nodes;
  offset: Int32Array;
}

/** At event time k, a subject still followed has φ = shared − r × exposed, the latter averaged over its elements by its shares. */
interface Followed {
  shared: Float64Array;
  exposed: Matrix;
}

/** One censoring group's subjects who are still followed. Backward in time, so that no sum is found by subtraction. */
function addFollowed(
  { design, moments: { risk } }: FineGrayFit,
  group: number,
  { nodes, offset }: Elements,
  { shared, exposed: { columns: m, values: exposed } }: Followed,
  into: Float64Array,
): void {
  const { time, times, censoring } = design.sets;
  const { rows } = censoring.groups[group];
  const [sums, products, own] = [m, m * m, nodes.widest].map((size) => new Float64Array(size));
  for (let k = times.length - 1, at = rows.length; k >= 0; k--) {
    for (; at > 0 && time[rows[at - 1]] > times[k]; at--) {
      const i = rows[at - 1];
      const first = nodes.first(i);
      for (let a = 0, c = offset[i] + first; first + a < nodes.end(i); a++, c++) {
        own[a] = risk[i] * nodes.share(i, first + a);
        sums[c] += own[a];
        for (let b = 0; b < a; b++) products[c * m + c - a + b] += 2 * own[a] * own[b];
        products[c * m + c] += own[a] ** 2;
      }
    }
    let total = (rows.length - at) * shared[k] ** 2;
    for (let c = 0; c < m; c++) {
      let across = -2 * shared[k] * sums[c];
      for (let other = Math.max(0, c + 1 - nodes.widest); other <= c; other++)
        across += products[c * m + other] * exposed[k * m + other];
      total += exposed[k * m + c] * across;
    }
    into[k] += total;
  }
}

/**
 * One censoring group's subjects who have gone, forward in time. Each moves by slope′growth at each event time, with a slope
 * fixed as it went. Fills `followed` on the way.
 */
function addGone(
  { design, moments }: FineGrayFit,
  relativeRisk: Float64Array,
  group: number,
  { nodes, offset }: Elements,
  followed: Followed,
  into: Float64Array,
): void {
  const { time, status, times, carried, censoring, parts, steps } = design.sets;
  const { rows, firstKnot } = censoring.groups[group];
  const { from, uncensored } = steps[group];
  const m = followed.exposed.columns;
  const factors = new Float64Array(parts.length);
  const vector = () => new Float64Array(m);
  const [exposed, growth, handedOn, perCensoring, compensator, slope, moved] = Array.from({ length: 7 }, vector);
  const gone = { squares: 0, withSlope: vector(), slopes: zeros(m, m) };
  let shared = 0;
  let at = 0;
  let knot = firstKnot;

  /** Takes in the censorings at the time of the next subject to go, before any subject of that time has gone. */
  const passKnot = () => {
    if (knot === censoring.nextKnot[rows[at]]) return;
    for (let c = 0; c < m; c++) {
      perCensoring[c] = handedOn[c] / censoring.atRisk[knot];
      compensator[c] += (perCensoring[c] * censoring.censored[knot]) / censoring.atRisk[knot];
    }
    knot++;
  };
  /** The next subject goes, with `own` added to the influence that it had while followed. */
  const leave = (own: number) => {
    const i = rows[at++];
    let influence = own + shared;
    for (let c = 0; c < m; c++) slope[c] = (status[i] === CENSORED ? perCensoring[c] : 0) - compensator[c];
    for (let node = nodes.first(i); node < nodes.end(i); node++) {
      const c = offset[i] + node;
      const risk = moments.risk[i] * nodes.share(i, node);
      influence -= risk * exposed[c];
      slope[c] -= risk * carried[i];
      handedOn[c] += risk * carried[i];
    }
    gone.squares += influence ** 2;
    for (let c = 0; c < m; c++) {
      gone.withSlope[c] += influence * slope[c];
      for (let other = 0; other < m; other++) gone.slopes.values[c * m + other] += slope[c] * slope[other];
    }
  };

  for (let k = 0, step = 0; k < times.length; k++) {
    while (at < rows.length && time[rows[at]] <= times[k]) {
      passKnot();
      if (time[rows[at]] === times[k]) break;
      leave(0);
    }
    if (from[step + 1] === k) step++;
    const perEvent = relativeRisk[k] / moments.totals[k];
    factorsAt(design, moments.beta, k, factors);
    const added = slopeAt(design, moments.beta, k);
    for (let node = 0, count = nodes.values.length; node < count; node++) {
      const atNode = perEvent * moments.jumps[k] * Math.exp(added * nodes.values[node]);
      for (let c = node, part = 0; c < m; c += count, part++) {
        exposed[c] += atNode * factors[part];
        growth[c] = uncensored[step] * atNode * factors[part];
      }
    }
    shared -= dot(compensator, growth);
    multiplyVector(gone.slopes, growth, moved);
    gone.squares += 2 * dot(gone.withSlope, growth) + dot(moved, growth);
    for (let c = 0; c < m; c++) gone.withSlope[c] += moved[c];
    while (at < rows.length && time[rows[at]] === times[k]) {
      if (status[rows[at]] === CENSORED) leave(dot(perCensoring, growth));
      else leave(status[rows[at]] === EVENT ? perEvent : 0);
    }
    into[k] += gone.squares;
    followed.shared[k] = shared;
    for (let c = 0; c < m; c++) followed.exposed.values[k * m + c] = exposed[c];
  }
}
