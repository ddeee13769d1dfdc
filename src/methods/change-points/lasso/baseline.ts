import type { Design } from "../../../data/inputs/design.js";
import { breslowAt } from "../../../engine/change-points/lasso/breslow.js";
import { CoxLasso, foldLikelihoods } from "../../../engine/change-points/lasso/cox-lasso.js";
import { fitCox } from "../../../engine/classic/cox/fit.js";
import { predictHazard } from "../../../engine/classic/cox/predict.js";
import { standardize } from "../../../engine/regression/standardize.js";
import { curveAt } from "../../../engine/survival/curve.js";
import type { Grouping, Survival } from "../../../engine/survival/outcome.js";
import { AnalysisError } from "../../../faults/errors.js";
import { dot, indexes, maximum } from "../../../math/arrays.js";
import { type Matrix, multiplyVector } from "../../../math/matrix.js";
import type { Context } from "../../define.js";
import { type CoefficientRow, coefficientRows, warnOfFit } from "../../shared/coefficients.js";
import { ratioRow } from "../../shared/wald.js";

/** The jumps of the cumulative hazard at covariates 0, and the coefficients behind them. */
export interface Baseline {
  times: Float64Array;
  jumps: Float64Array;
  /** Of the cumulative hazard at each time; none under a penalty. */
  variance?: Float64Array;
  coefficients: CoefficientRow[];
  coxPenalty: number;
}

interface Regression {
  outcome: Survival;
  x: Matrix;
  terms: Design["layout"]["terms"];
  subjects: Grouping;
}

const FOLDS = 10;

export async function baselineOf(
  regression: Regression,
  asked: number | "cv",
  level: number,
  context: Context,
): Promise<Baseline> {
  const { outcome, x, terms } = regression;
  if (asked === 0 || x.columns === 0) {
    const fit = fitCox(outcome, x, { ties: "breslow" });
    if (!fit.converged)
      throw new AnalysisError("The Cox model did not converge. Use fewer `covariates`, or a `coxPenalty`.");
    warnOfFit(context, terms, fit);
    const { sets, x: sorted } = fit.likelihood;
    const { jumps } = breslowAt(sets, multiplyVector(sorted, fit.standardized.estimate));
    const curve = predictHazard(fit, new Float64Array(x.columns));
    return {
      times: sets.times,
      jumps: uncentred(jumps, dot(fit.estimate, fit.scaling.centre)),
      variance: sets.times.map((time) => curveAt(curve, time).se ** 2),
      coefficients: coefficientRows(terms, fit, level),
      coxPenalty: 0,
    };
  }
  const { x: standardized, centre, scale } = standardize(x);
  const lasso = new CoxLasso(outcome, standardized);
  const coxPenalty =
    asked === "cv" ? await crossValidated(regression, standardized, lasso.penalties(), context) : asked;
  const { beta, converged } = lasso.fit(coxPenalty);
  if (!converged) throw new AnalysisError("The penalised Cox model did not converge. Raise `coxPenalty`.");
  const estimate = beta.map((value, j) => value / scale[j]);
  return {
    times: lasso.sets.times,
    jumps: uncentred(lasso.at(beta).jumps, dot(estimate, centre)),
    coefficients: terms.map(({ name }, j) => ({ term: name, ...ratioRow(estimate[j], Number.NaN, level) })),
    coxPenalty,
  };
}

/** Far outside the data, the hazard at covariates 0 leaves the range of numbers. */
const FURTHEST = 250;

function uncentred(jumps: Float64Array, predictorAtCentre: number): Float64Array {
  if (Math.abs(predictorAtCentre) < FURTHEST) return jumps.map((jump) => jump * Math.exp(-predictorAtCentre));
  throw new AnalysisError(
    "The hazard at covariates 0 is too far from the data to compute. Centre the `covariates` with `derive`.",
  );
}

/** The rows of a subject share a fold. */
async function crossValidated(
  { outcome, subjects }: Regression,
  standardized: Matrix,
  penalties: Float64Array,
  context: Context,
): Promise<number> {
  if (subjects.count < FOLDS)
    throw new AnalysisError(`Cross-validation needs ${FOLDS} subjects. Give \`coxPenalty\` as a number.`);
  const shuffled = context.random("folds").shuffle(indexes(subjects.count));
  const folds = subjects.index.map((subject) => shuffled[subject] % FOLDS);
  const { time, status, entry } = outcome;
  const terms = await context.repeat(
    foldLikelihoods,
    { outcome: { time, status, entry }, standardized, penalties, folds },
    FOLDS,
  );
  const totals = penalties.map((_, k) => terms.reduce((total, fold) => total + fold[k], 0));
  return penalties[Math.max(totals.indexOf(maximum(totals)), 0)];
}
