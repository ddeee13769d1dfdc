import { dot } from "../../math/arrays.js";
import { cholesky, solve } from "../../math/cholesky.js";
import type { Matrix } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import { drawCorrelated } from "../resampling/multiplier.js";
import type { Chain } from "./chains.js";

/** A posterior's mode, and the inverse of its curvature there. A parameter of variance 0 stays at the mode. */
export interface Mode {
  estimate: Float64Array;
  covariance: Matrix;
}

const DEGREES = 5;
const TARGET_ACCEPTANCE = 0.35;

/**
 * A chain for a posterior that is not far from normal, started at the mode plus twice a draw from its normal
 * approximation, or at `start`. An iteration is an independence proposal from a multivariate t₅ at the mode, which crosses
 * the bulk in one move, and then a random-walk proposal, which keeps the chain moving in a heavy tail (Tierney 1994). The
 * walk's scale starts at 2.38/√p and is tuned in warmup. It records the parameters, and finishes with the share accepted.
 * `onMove` is called whenever the point last evaluated becomes the chain's own.
 */
export function chainAtMode(
  logDensity: (point: Float64Array) => number,
  { estimate: mode, covariance }: Mode,
  random: Random,
  { start, onMove }: { start?: Float64Array; onMove?(): void } = {},
): Chain<{ acceptance: number }> {
  const factor = cholesky(covariance);
  const displaced = (from: Float64Array, scale: number) =>
    drawCorrelated(random, factor).map((step, j) => from[j] + scale * step);
  const logProposal = (point: Float64Array) => {
    const offset = point.map((value, j) => value - mode[j]);
    return (-(DEGREES + factor.rank) / 2) * Math.log1p(dot(offset, solve(factor, offset)) / DEGREES);
  };

  let point: Float64Array = start ?? displaced(mode, 2);
  if (!Number.isFinite(logDensity(point))) point = mode;
  let density = logDensity(point);
  onMove?.();
  const propose = (candidate: Float64Array, correction: number) => {
    const proposed = logDensity(candidate);
    const isAccepted = Number.isFinite(proposed) && -random.exponential() < proposed - density + correction;
    if (!isAccepted) return 0;
    [point, density] = [candidate, proposed];
    onMove?.();
    return 1;
  };

  let walk = 2.38 / Math.sqrt(Math.max(factor.rank, 1));
  let [tuned, proposals, accepted] = [0, 0, 0];
  return {
    width: mode.length,
    step(warming) {
      const candidate = displaced(mode, Math.sqrt(DEGREES / (2 * random.gamma(DEGREES / 2))));
      const jumped = propose(candidate, logProposal(point) - logProposal(candidate));
      const walked = propose(displaced(point, walk), 0);
      if (warming) walk *= Math.exp((walked - TARGET_ACCEPTANCE) / Math.sqrt(++tuned + 10));
      else [proposals, accepted] = [proposals + 2, accepted + jumped + walked];
    },
    record: (into) => into.set(point),
    finish: () => ({ acceptance: accepted / proposals }),
  };
}
