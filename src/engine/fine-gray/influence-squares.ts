import { countAtMost, dot } from "../../math/arrays.js";
import { multiplyVector, zeros } from "../../math/matrix.js";
import { addCensoringInfluence } from "../survival/censoring.js";
import { CENSORED, EVENT } from "../survival/outcome.js";
import type { FineGrayFit } from "./fit.js";
import { factorsAt } from "./paths.js";

/**
 * Σᵢ φᵢ(t)² at each event time, where φᵢ is subject i's influence on Σ_{t_k ≤ t} ρ_k λ_k with the coefficients held
 * (Fine and Gray 1999, section 5), and ρ is `relativeRisk`. With m parts this takes the cheaper of two routes:
 * running sums in O((n + K × groups) m²), or every subject at every time in O(nK).
 */
export function influenceSquares(fit: FineGrayFit, relativeRisk: Float64Array): Float64Array {
  const { rows, times, parts, steps } = fit.design.sets;
  const bySums = (rows.length + times.length * steps.length) * parts.length ** 2;
  return (bySums <= 2 * rows.length * times.length ? squaresBySums : squaresBySubject)(fit, relativeRisk);
}

export function squaresBySubject({ design, moments }: FineGrayFit, relativeRisk: Float64Array): Float64Array {
  const { sets } = design;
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
  const { risk } = fit.moments;
  const subjects: Subjects = {
    part: new Int32Array(rows.length),
    laterRisk: new Float64Array(rows.length),
    laterSquares: new Float64Array(rows.length),
  };
  const totals = steps.map(() => ({ risk: new Float64Array(parts.length), squares: new Float64Array(parts.length) }));
  parts.forEach(({ runs }, c) => {
    for (const { start, end, group } of runs) {
      const total = totals[group];
      for (let i = end - 1; i >= start; i--) {
        subjects.part[i] = c;
        subjects.laterRisk[i] = total.risk[c];
        subjects.laterSquares[i] = total.squares[c];
        total.risk[c] += risk[i];
        total.squares[c] += risk[i] ** 2;
      }
    }
  });
  const squares = new Float64Array(times.length);
  for (const [group, remaining] of totals.entries()) addGroup(fit, relativeRisk, group, subjects, remaining, squares);
  return squares;
}

/** Each subject's part, and Σr and Σr² over the later subjects of its run. */
interface Subjects {
  part: Int32Array;
  laterRisk: Float64Array;
  laterSquares: Float64Array;
}

/**
 * One censoring group, forward in time. A subject still followed has φ = shared − r × exposed[its part]. One who has
 * gone moves by slope′growth at each event time, with a slope fixed as it went. Vectors have an element a part.
 */
function addGroup(
  { design, moments }: FineGrayFit,
  relativeRisk: Float64Array,
  group: number,
  subjects: Subjects,
  remaining: { risk: Float64Array; squares: Float64Array },
  into: Float64Array,
): void {
  const { time, status, times, carried, censoring, parts, steps } = design.sets;
  const { rows, firstKnot } = censoring.groups[group];
  const { from, uncensored } = steps[group];
  const m = parts.length;
  const vector = () => new Float64Array(m);
  const [factors, exposed, growth, handedOn, perCensoring, compensator, slope, moved] = Array.from(
    { length: 8 },
    vector,
  );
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
    const part = subjects.part[i];
    const influence = own + shared - moments.risk[i] * exposed[part];
    for (let c = 0; c < m; c++) slope[c] = (status[i] === CENSORED ? perCensoring[c] : 0) - compensator[c];
    slope[part] -= moments.risk[i] * carried[i];
    handedOn[part] += moments.risk[i] * carried[i];
    remaining.risk[part] = subjects.laterRisk[i];
    remaining.squares[part] = subjects.laterSquares[i];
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
    for (let c = 0; c < m; c++) {
      const jump = perEvent * moments.jumps[k] * factors[c];
      exposed[c] += jump;
      growth[c] = uncensored[step] * jump;
    }
    shared -= dot(compensator, growth);
    multiplyVector(gone.slopes, growth, moved);
    gone.squares += 2 * dot(gone.withSlope, growth) + dot(moved, growth);
    for (let c = 0; c < m; c++) gone.withSlope[c] += moved[c];
    while (at < rows.length && time[rows[at]] === times[k]) {
      if (status[rows[at]] === CENSORED) leave(dot(perCensoring, growth));
      else leave(status[rows[at]] === EVENT ? perEvent : 0);
    }
    into[k] += gone.squares + (rows.length - at) * shared ** 2;
    for (let c = 0; c < m; c++) {
      into[k] += exposed[c] * (exposed[c] * remaining.squares[c] - 2 * shared * remaining.risk[c]);
    }
  }
}
