import tQuantile from "@stdlib/stats-base-dists-t-quantile";
import { changeCritical } from "../../../engine/change-points/partition.js";
import type { Iterated, Tuning } from "../../../engine/change-points/steps/iterate.js";
import {
  combination,
  degreesOfFreedom,
  fittedAt,
  normalLogLik,
  type Projection,
  residualDeviation,
} from "../../../engine/change-points/steps/least-squares.js";
import { AnalysisError } from "../../../faults/errors.js";
import { listOf } from "../../../faults/suggest.js";
import { column } from "../../../math/matrix.js";
import { standardDeviation } from "../../../math/summary.js";
import type { Context } from "../../define.js";
import { INTERCEPT } from "../../shared/coefficients.js";
import type { Computed } from "../../tables.js";
import type { StepInputs, StepOptions } from "./inputs.js";
import type { stepTables } from "./shape.js";

// The rows that steps in columns and a step across a line have in common.

export type StepRows = Computed<typeof stepTables>;

/** The default start, and twenty random ones. */
export const STARTS = 21;
/** A map of the likelihood has so many points a side, and covers what loses no more than this of twice its logarithm. */
export const SURFACE_POINTS = 30;
export const SURFACE_REACH = 30;
const ITERATED_ROWS = 300_000;
const LOCAL_WARNING = `An exact search is out of reach here. This is the best of ${STARTS} local searches, and may be only a local optimum.`;
export const ITERATION_FAILURE =
  "The iterations left the range of the data, also with a smaller `rescale`. Give another `start`, or use `algorithm: auto`.";
/** Residuals below this share of the response's spread are rounding error. */
const EXACT_FIT = 1e-10;

export function covariatesOf({ design: { x } }: StepInputs): Float64Array[] {
  return Array.from({ length: x.columns }, (_, j) => column(x, j));
}

export function minSizeOf({ response }: StepInputs, { minSize }: StepOptions): number {
  return minSize ?? Math.max(2, Math.ceil(response.values.length / 20));
}

export function stepTerm(variable: string, change: number): string {
  return `step${change}(${variable})`;
}

/** Makes t limits on the fit's degrees of freedom. */
export function tInterval(fit: Projection, level: number) {
  const critical = tQuantile((1 + level) / 2, degreesOfFreedom(fit));
  return ({ estimate, se }: { estimate: number; se: number }) => ({
    estimate,
    se,
    lower: estimate - critical * se,
    upper: estimate + critical * se,
  });
}

export function criteriaOf(fit: Projection, thresholdParameters: number) {
  const rows = fit.residuals.length;
  const logLik = normalLogLik(fit.rss, rows);
  return { rss: fit.rss, logLik, bic: (fit.basis.length + thresholdParameters + 1) * Math.log(rows) - 2 * logLik };
}

export function isExactFit({ rss, residuals }: Projection, response: Float64Array): boolean {
  return Math.sqrt(rss / residuals.length) < EXACT_FIT * standardDeviation(response);
}

export function warnOfIterations(context: Pick<Context, "warn">, converged: boolean): void {
  if (!converged)
    context.warn(
      "The iterations did not converge, and the estimates are those of the last. Raise `maxIterations` or lower `reduce`.",
    );
  context.warn("The iterations may stop at a local optimum. `algorithm: auto` searches further.");
}

export function warnOfAliased(context: Pick<Context, "warn">, terms: readonly string[]): void {
  if (terms.length > 0)
    context.warn(`No coefficient can be estimated for ${listOf(terms)}: the earlier terms leave nothing of it.`);
}

interface Found {
  fit: Projection;
  steps: string[];
  thresholdParameters: number;
  algorithm: "exact" | "local" | "iterative";
  iterated?: Iterated<unknown>;
}

/** Least squares at the final thresholds. After iterations, the fitted values are those of the last working regression. */
export function regressionRows(
  { fit, steps, thresholdParameters, algorithm, iterated }: Found,
  inputs: StepInputs,
  options: StepOptions,
  context: Context,
) {
  const { response, design, rowNumbers } = inputs;
  if (degreesOfFreedom(fit) < 1)
    throw new AnalysisError("There are no more rows than coefficients. Ask for fewer `steps` or `covariates`.");
  if (isExactFit(fit, response.values))
    context.warn("The steps fit the data without error, so the likelihood, its limits and the test mean nothing.");
  if (algorithm === "local") context.warn(LOCAL_WARNING);
  if (iterated) warnOfIterations(context, iterated.converged);
  const terms = [INTERCEPT.name, ...steps, ...design.layout.terms.map(({ name }) => name)];
  warnOfAliased(
    context,
    terms.filter((_, j) => Number.isNaN(fit.coefficients[j])),
  );
  const shown = iterated?.working ?? fit;
  const [interval, fittedInterval] = [tInterval(fit, options.level), tInterval(shown, options.level)];
  return {
    coefficients: terms.map((term, j) => ({
      term,
      ...interval(
        combination(
          fit,
          fit.coefficients.map((value, k) => (k !== j ? 0 : Number.isNaN(value) ? value : 1)),
        ),
      ),
      working: j <= steps.length ? (iterated?.working.coefficients[j] ?? null) : null,
    })),
    fitted: context
      .thin(options.individuals === "full" ? rowNumbers.length : 0)
      .map((i) => ({ row: rowNumbers[i], ...fittedInterval(fittedAt(shown, response.values, i)) })),
    fit: [
      {
        ...criteriaOf(fit, thresholdParameters),
        sigma: residualDeviation(fit),
        algorithm,
        iterations: iterated ? iterated.path.length - 1 : null,
        converged: Number(iterated?.converged ?? true),
        minSize: minSizeOf(inputs, options),
        critical: changeCritical(options.level),
      },
    ],
  };
}

/** In a local search the iterations only lead up to the exact moves, so with many rows they are cut short. */
export function tuningOf(
  { rescale, reduce, tolerance, preliminary, maxIterations }: StepOptions,
  rows: number,
): Tuning {
  return {
    rescale,
    reduce,
    tolerance,
    preliminary,
    maxIterations: Math.min(maxIterations, Math.ceil(ITERATED_ROWS / rows)),
  };
}
