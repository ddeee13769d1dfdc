import { maximum, minimum } from "../../../math/arrays.js";
import { quadraticTest } from "../../../math/cholesky.js";
import { column, type Matrix } from "../../../math/matrix.js";
import { type Likelihood, type Maximum, newton } from "../../../math/newton.js";
import { type Coefficients, type Scaling, standardize, unscale } from "../../regression/standardize.js";
import type { Grouping, Survival } from "../../survival/outcome.js";
import { PartialLikelihood, type Ties } from "./likelihood.js";
import { riskSets } from "./risk-sets.js";

export interface CoxOptions {
  /** By default Efron's rule. */
  ties?: Ties;
  strata?: Grouping;
}

/** The coefficients are in the units of the data, with the model's covariance. */
export interface CoxFit extends Coefficients {
  logLik: number;
  scaling: Scaling;
  /** The maximum and the sums at it, on standardised columns: what residuals, tests and predictions are made from. */
  standardized: Maximum<Likelihood>;
  likelihood: PartialLikelihood;
}

/**
 * Cox's (1972) proportional hazards model, by Newton's method from 0. Any status but EVENT is censored, and `x` may
 * have no columns. One sort, then O(np²) an iteration.
 */
export function fitCox(outcome: Survival, x: Matrix, { ties = "efron", strata }: CoxOptions = {}): CoxFit {
  const sets = riskSets(outcome, strata);
  const { x: sorted, ...scaling } = standardize(x, sets.rows);
  const likelihood = new PartialLikelihood(sets, sorted, ties);
  const standardized = newton((beta) => likelihood.evaluate(beta), new Float64Array(x.columns));
  return { ...unscale(standardized, scaling), logLik: standardized.final.logLik, scaling, standardized, likelihood };
}

/** The logarithm of a ratio of hazards that no data support. */
const RUNAWAY = 100;

/** Where a fit did not converge, the columns along which its linear predictor was heading out of range. O(np). */
export function runawayColumns({ standardized: { estimate }, likelihood: { x } }: CoxFit): number[] {
  return [...estimate.keys()].filter((j) => {
    const values = column(x, j);
    return Math.abs(estimate[j]) * (maximum(values) - minimum(values)) > RUNAWAY;
  });
}

/** The test that all coefficients are 0. It holds with an infinite coefficient too. */
export function likelihoodRatioTest({ standardized, aliased, converged }: CoxFit): { statistic: number; df: number } {
  const df = aliased.filter((isAliased) => !isAliased).length;
  const gain = Math.max(standardized.final.logLik - standardized.initial.logLik, 0);
  return { statistic: converged && df > 0 ? 2 * gain : Number.NaN, df };
}

/** The score test that all coefficients are 0. For groups without tied times it is the log-rank test. */
export function scoreTest({ standardized: { initial }, aliased }: CoxFit): { statistic: number; df: number } {
  const leftOut = Float64Array.from(aliased, (isAliased) => (isAliased ? Infinity : 0));
  return quadraticTest(initial.score, initial.information, leftOut);
}
