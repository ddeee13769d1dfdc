import { cholesky, inverse } from "../../../math/cholesky.js";
import { diagonal, type Matrix } from "../../../math/matrix.js";
import { numericalInformation, quasiNewton } from "../../../math/quasi-newton.js";
import { defineTask } from "../../task.js";
import { DEVIATIONS, type Repeated, randomStepLikelihood } from "./random-likelihood.js";

/** On standardised data. */
export interface RandomFit {
  estimate: Float64Array;
  covariance: Matrix;
  iterations: number;
  converged: boolean;
}

/** The thresholds' standard deviation at each start, in standard deviations of x. */
export const STARTING_SPREADS = [0.05, 0.2, 0.6];
/** The likelihood is flat in a parameter with less information, as in a variance that has gone to 0. */
const FLAT = 1e-2;

/** The maximum of the marginal likelihood from one start, by BFGS. */
export const randomStepFits = defineTask(
  import.meta.url,
  "randomStepFits",
  ({ data, start }: { data: Repeated; start: Float64Array }) => {
    const { logLik } = randomStepLikelihood(data);
    const tolerance = 1e-6 * Math.sqrt(data.x.length);
    return (_, index) =>
      quasiNewton(logLik, start.with(DEVIATIONS.change, Math.log(STARTING_SPREADS[index])), {
        tolerance,
        maxIterations: 300,
      });
  },
);

/** The inverse observed information, with zeros for the parameters in which the likelihood is flat. */
export function randomStepCovariance(data: Repeated, estimate: Float64Array): Matrix {
  return inverse(cholesky(numericalInformation(randomStepLikelihood(data).logLik, estimate), FLAT));
}

export function vanishedVariances({ covariance }: RandomFit): string[] {
  const variances = diagonal(covariance);
  return Object.entries(DEVIATIONS).flatMap(([name, j]) => (variances[j] === 0 ? [name] : []));
}
