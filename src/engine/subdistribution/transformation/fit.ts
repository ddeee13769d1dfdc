import { cumulativeSum, dot, maximum, sum } from "../../../math/arrays.js";
import { cholesky, solve } from "../../../math/cholesky.js";
import { tabulateMatrix } from "../../../math/matrix.js";
import type { Design } from "../../fine-gray/design.js";
import type { FineGrayFit } from "../../fine-gray/fit.js";
import { jumpSolver } from "./jumps.js";
import { type Evaluation, evaluate, type Parameters } from "./likelihood.js";
import { type Link, type Slope, slopeOf, untransform } from "./link.js";

/** The inverse information times a vector. */
type Solver = (right: Parameters) => Parameters | undefined;

export interface TransformationFit extends Pick<FineGrayFit, "aliased" | "infinite"> {
  design: Design;
  link: Link;
  slope: Slope;
  maximum: Evaluation;
  solver: Solver;
  iterations: number;
}

export const MAX_ITERATIONS = 100;
const MAX_HALVINGS = 30;
/** A bound on U′I⁻¹U; and a looser one where a coefficient is infinite, since it then falls slowly. */
const CONVERGED = 1e-14;
const FLAT = 1e-8;
/** Added to the information of an infinite coefficient, to hold it where the likelihood has gone flat. */
const ANCHOR = 1e-6;
const LONGEST_STEP = 5;
const DAMPINGS = [0, 1e-3, 1e-2, 0.1, 1, 10, 100, 1e4, 1e6];

export const inner = (a: Parameters, b: Parameters) => dot(a.beta, b.beta) + dot(a.logJumps, b.logJumps);

/**
 * The weighted nonparametric maximum likelihood estimate (Bellach et al. 2019), or `undefined` if it is not reached.
 * Newton's method, damped where the likelihood is not concave. It starts from the Fine-Gray fit, which also tells which
 * coefficients are aliased or infinite, with the baseline that keeps the incidence at the covariates' means.
 */
export function fitTransformation(fineGray: FineGrayFit, link: Link): TransformationFit | undefined {
  const { design, moments, aliased, infinite } = fineGray;
  const slope = slopeOf(link);
  const hazard = cumulativeSum(moments.jumps.length, (k) => moments.jumps[k] * Math.exp(-moments.shift));
  const baseline = hazard.map((value) => untransform(slope, value));
  const logJumps = baseline.map((value, k) => Math.log(value - (baseline[k - 1] ?? 0)));
  let point: Evaluation | undefined = evaluate(design, slope, { beta: moments.beta, logJumps });
  const tolerance = infinite.includes(true) ? FLAT : CONVERGED * Math.max(design.x.rows / 100, 1);
  for (let iterations = 0; point && Number.isFinite(point.logLik) && iterations <= MAX_ITERATIONS; iterations++) {
    let step: Parameters | undefined;
    for (const damping of DAMPINGS) {
      const solver = informationSolver(point, fineGray, damping);
      step = solver(point.score);
      if (!step) continue;
      if (damping > 0 || !(inner(step, point.score) < tolerance)) break;
      return { design, link, slope, maximum: point, solver, iterations, aliased, infinite };
    }
    point = step && advance(design, slope, point, step);
  }
  return undefined;
}

function advance(design: Design, slope: Slope, { at, logLik }: Evaluation, step: Parameters): Evaluation | undefined {
  const longest = Math.max(maximum(step.beta.map(Math.abs)), maximum(step.logJumps.map(Math.abs)));
  let length = Math.min(1, LONGEST_STEP / longest);
  for (let halvings = 0; halvings < MAX_HALVINGS; halvings++, length /= 2) {
    const next = evaluate(design, slope, {
      beta: at.beta.map((value, j) => value + length * step.beta[j]),
      logJumps: at.logJumps.map((value, k) => value + length * step.logJumps[k]),
    });
    if (next.logLik >= logLik - 1e-10 * Math.abs(logLik)) return next;
  }
  return undefined;
}

/** Eliminates the jumps, which leaves a Schur complement among the coefficients. O(Kp²), then O(Kp) a solve. */
function informationSolver(point: Evaluation, { design, aliased, infinite }: FineGrayFit, damping: number): Solver {
  const { ofBeta, cross, blocks, diagonal } = point;
  const { events } = design.sets;
  const solveJumps = jumpSolver(
    blocks,
    diagonal.map((value, k) => value + damping * events[k]),
  );
  const eliminated = cross.map(solveJumps).filter((solution) => solution !== undefined);
  const terms = cross.length;
  if (eliminated.length < terms) return () => undefined;
  const complement = tabulateMatrix(terms, terms, (j, k) => {
    const ridge = j === k ? damping * sum(events) + (infinite[j] ? ANCHOR : 0) : 0;
    return ofBeta.values[j * terms + k] + ridge - dot(cross[j], eliminated[k]);
  });
  const factor = cholesky(
    complement,
    Float64Array.from(aliased, (isAliased) => (isAliased ? Infinity : 0)),
  );
  if (factor.pivots.some((pivot, j) => pivot === 0 && !aliased[j])) return () => undefined;
  return (right) => {
    const logJumps = solveJumps(right.logJumps);
    if (!logJumps) return undefined;
    const beta = solve(
      factor,
      right.beta.map((value, j) => value - dot(cross[j], logJumps)),
    );
    for (let j = 0; j < terms; j++) for (let k = 0; k < logJumps.length; k++) logJumps[k] -= eliminated[j][k] * beta[j];
    return { beta, logJumps };
  };
}
