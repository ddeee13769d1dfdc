import { cumulativeSum, dot, tabulate } from "../../../math/arrays.js";
import { crossProduct, diagonal, tabulateMatrix, weightedRowSum } from "../../../math/matrix.js";
import { termScales } from "../../fine-gray/fit.js";
import { type Covariates, traceProfile } from "../../fine-gray/paths.js";
import { UNBOUNDED } from "../../fine-gray/predict.js";
import { type Coefficients, unscale } from "../../regression/standardize.js";
import { inner, type TransformationFit } from "./fit.js";
import { influences } from "./influence.js";
import type { Parameters } from "./likelihood.js";

/** The sandwich counts the events of every censoring group, so it is the same as `full`. */
export type Variance = "sandwich" | "full" | "model";

/** So many quantities share one pass over the subjects. */
const BATCH = 16;

function solved({ solver }: TransformationFit, gradient: Parameters): Parameters {
  const unknown = (values: Float64Array) => values.map(() => Number.NaN);
  return solver(gradient) ?? { beta: unknown(gradient.beta), logJumps: unknown(gradient.logJumps) };
}

/** The coefficients and their covariance, in the units of the data. */
export function coefficientsOf(fit: TransformationFit, variance: Variance): Coefficients {
  const { design, maximum, aliased, infinite, iterations } = fit;
  const { beta, logJumps } = maximum.at;
  const directions = Array.from(beta, (_, j) =>
    solved(fit, { beta: beta.map((_, k) => Number(k === j)), logJumps: new Float64Array(logJumps.length) }),
  );
  const covariance =
    variance === "model"
      ? tabulateMatrix(beta.length, beta.length, (j, k) => directions[j].beta[k])
      : crossProduct(influences(fit, directions));
  const standardized = { estimate: beta, covariance, aliased, infinite, converged: true, iterations };
  return unscale(standardized, { scale: termScales(design) });
}

/**
 * The argument x(t) = Σ exp(β′z(t_k)) a_k of the link for one profile, with its error, at the event times `wanted`;
 * -1 stands for a time before the first. Each error takes one solve, and for a sandwich a pass over the subjects.
 */
export function untransformedHazard(fit: TransformationFit, profile: Covariates, wanted: number[], variance: Variance) {
  const { design, maximum } = fit;
  const { beta, logJumps } = maximum.at;
  const { z, ...path } = traceProfile(design, beta, profile);
  const predictor = dot(z, beta);
  const jumps = tabulate(logJumps.length, (k) => path.factor[k] * Math.exp(predictor + logJumps[k]));
  const estimate = cumulativeSum(jumps.length, (k) => jumps[k]);
  // That of log x, which is of order 1 even where x is too large to square.
  const gradientAt = (k: number): Parameters => {
    const shares = tabulate(jumps.length, (l) => (l <= k ? jumps[l] / estimate[k] : 0));
    return { beta: Float64Array.of(...z, ...weightedRowSum(path.terms, shares)), logJumps: shares };
  };
  const se = new Map([[-1, 0]]);
  const distinct = [...new Set(wanted)].filter((k) => k >= 0);
  for (let start = 0; start < distinct.length; start += BATCH) {
    const batch = distinct.slice(start, start + BATCH);
    const gradients = batch.map(gradientAt);
    const directions = gradients.map((gradient) => solved(fit, gradient));
    const ofModel = gradients.map((gradient, d) => inner(gradient, directions[d]));
    const variances = variance === "model" ? ofModel : diagonal(crossProduct(influences(fit, directions)));
    for (const [d, k] of batch.entries()) {
      const isUnbounded = fit.infinite.includes(true) && ofModel[d] > UNBOUNDED;
      se.set(k, isUnbounded ? Number.NaN : estimate[k] * Math.sqrt(variances[d]));
    }
  }
  return (k: number) => ({ estimate: estimate[k] ?? 0, se: se.get(k) ?? Number.NaN });
}
