import { countBelowFrom, dot, gather, maximum, minimum, multiplyEach, sum } from "../../../math/arrays.js";
import { cholesky, inverse, quadraticTest } from "../../../math/cholesky.js";
import {
  crossProduct,
  diagonal,
  type Matrix,
  multiply,
  quadraticForm,
  row,
  sandwich,
  submatrix,
  subtract,
  weightedRowSum,
  zeros,
} from "../../../math/matrix.js";
import type { Survival } from "../../survival/outcome.js";
import { productLimit } from "../../survival/product-limit.js";
import { riskTable } from "../../survival/risk-table.js";
import type { CoxFit } from "./fit.js";
import { schoenfeldSums } from "./residuals.js";

const KNOTS = 4;
const LINEAR = 1;

/** What the check of proportional hazards starts from. */
export interface TimeTrend {
  /** At each risk set, g(t) = 1 − S(t−) from the pooled Kaplan-Meier curve, less its mean over the events. */
  clock: Float64Array;
  /** A spline basis in g(t), with a row for each risk set; its column LINEAR is g(t). */
  basis: Matrix;
  /** The Schoenfeld residuals, summed with each column of the basis. */
  projections: Matrix;
}

/** O(np). */
export function timeTrend({ likelihood }: CoxFit, outcome: Survival): TimeTrend {
  const { times, atRisk, byCause } = riskTable(outcome, 1);
  const survival = productLimit({ atRisk, events: byCause[0] });
  const { sets } = likelihood;
  const failed = failedBefore(sets.times, times, survival);
  const centre = dot(failed, sets.events) / sum(sets.events);
  const clock = failed.map((value) => value - centre);
  const basis = naturalSpline(clock);
  return { clock, basis, projections: schoenfeldSums(likelihood, basis) };
}

/** 1 − S(t−) at each of `at`, which are among `times`. Within a stratum they ascend, and the next is often close by. */
function failedBefore(at: Float64Array, times: Float64Array, survival: Float64Array): Float64Array {
  const failed = new Float64Array(at.length);
  let k = 0;
  for (let set = 0; set < at.length; set++) {
    k = countBelowFrom(times, at[set], k);
    failed[set] = k > 0 ? 1 - survival[k - 1] : 0;
  }
  return failed;
}

/** Columns are standardised and |g| < 1, so information below this share of the model's is rounding error. */
const NEGLIGIBLE = 1e-11;

/**
 * For each list of columns, the score test for adding x·g(t) to the fitted model (Grambsch and Therneau 1994), with
 * the exact information. Aliased and infinite coefficients are left out. O(np²).
 */
export function proportionalityTests(
  { likelihood, standardized, aliased, infinite, converged }: CoxFit,
  { clock, projections }: TimeTrend,
  columnLists: readonly (readonly number[])[],
): { statistic: number; df: number }[] {
  const score = row(projections, LINEAR);
  const mixed = likelihood.information(clock);
  const own = likelihood.information(multiplyEach(clock.slice(), clock));
  const variance = subtract(own, sandwich(mixed, standardized.covariance));
  const floors = diagonal(standardized.final.information).map((value) => NEGLIGIBLE * value);
  return columnLists.map((columns) => {
    const tested = columns.filter((j) => converged && !aliased[j] && !infinite[j]);
    return quadraticTest(gather(score, tested), submatrix(variance, tested), gather(floors, tested));
  });
}

/**
 * Each coefficient as a smooth function of time, at the risk sets `at`, in the units of the data: a row a set and a
 * column a coefficient. The scaled Schoenfeld residuals β̂ + dV(x − x̄), d being the number of events, have about the
 * mean β(t) and the variance dV (Grambsch and Therneau 1994). They are smoothed by least squares on a natural cubic
 * spline in g(t) with four evenly spaced knots. O(p × event times).
 */
export function smoothCoefficients(
  { likelihood: { sets }, standardized, scaling: { scale }, estimate: overall }: CoxFit,
  { basis, projections }: TimeTrend,
  at: readonly number[],
): { estimate: Matrix; se: Matrix } {
  const p = overall.length;
  const events = sum(sets.events);
  const spread = inverse(cholesky(crossProduct(basis, sets.events)));
  const splines = multiply(multiply(spread, projections), standardized.covariance);
  const variances = diagonal(standardized.covariance);
  const [estimate, se] = [zeros(at.length, p), zeros(at.length, p)];
  at.forEach((set, t) => {
    const departure = weightedRowSum(splines, row(basis, set));
    const leverage = quadraticForm(spread, row(basis, set));
    for (let j = 0; j < p; j++) {
      estimate.values[t * p + j] = overall[j] + (events * departure[j]) / scale[j];
      se.values[t * p + j] = Math.sqrt(events * variances[j] * leverage) / scale[j];
    }
  });
  return { estimate, se };
}

/** The truncated power basis, cubic between the knots and with no curvature at the outer two. */
function naturalSpline(values: Float64Array): Matrix {
  const least = minimum(values);
  const step = (maximum(values) - least) / (KNOTS - 1) || 1;
  const piece = (u: number, knot: number) => (u > knot ? (u - knot) ** 2 * (u - knot) : 0) / (KNOTS - 1 - knot);
  const basis = zeros(values.length, KNOTS);
  for (let i = 0; i < values.length; i++) {
    const u = (values[i] - least) / step;
    basis.values[i * KNOTS] = 1;
    basis.values[i * KNOTS + LINEAR] = values[i];
    for (let knot = 0; knot < KNOTS - 2; knot++)
      basis.values[i * KNOTS + 2 + knot] = piece(u, knot) - piece(u, KNOTS - 2);
  }
  return basis;
}
