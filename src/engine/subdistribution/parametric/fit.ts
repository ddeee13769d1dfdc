import { countOf, dot, gather, indexesWhere } from "../../../math/arrays.js";
import { cholesky } from "../../../math/cholesky.js";
import { crossProduct, type Matrix, quadraticForm, tabulateMatrix } from "../../../math/matrix.js";
import { mean } from "../../../math/summary.js";
import { type Scaling, standardize, standardizeRow } from "../../regression/standardize.js";
import { CENSORED, type Survival } from "../../survival/outcome.js";
import { type Distribution, FORMS } from "./distributions.js";
import { placesOf, Subject } from "./likelihood.js";
import { type Climber, type Maximum, maximize, type Settings } from "./search.js";

/** The parameters are those of time divided by `unit`, and of the standardised columns that are `kept`. */
export interface ParametricFit extends Maximum {
  unit: number;
  scaling: Scaling;
  /** The columns that are not constant or a combination of earlier ones. */
  kept: Int32Array;
}

/** Parametric incidence of all causes (Haile 2008). The log-likelihoods are in the data's unit of time. */
export async function fitParametric(
  { time, status }: Survival,
  covariates: Matrix,
  distribution: Distribution,
  settings: Settings,
  climbAll: Climber,
): Promise<ParametricFit> {
  const unit = mean(time);
  const { x: all, ...scaling } = standardize(covariates);
  const { pivots } = cholesky(crossProduct(all));
  const kept = indexesWhere(all.columns, (j) => pivots[j] > 0);
  const x =
    kept.length === all.columns
      ? all
      : tabulateMatrix(all.rows, kept.length, (i, j) => all.values[i * all.columns + kept[j]]);
  const found = await maximize(distribution, { time: time.map((own) => own / unit), status, x }, settings, climbAll);
  const ofUnit = (time.length - countOf(status, CENSORED)) * Math.log(unit);
  const profile = found.profile.map(({ lambda, logLik }) => ({ lambda, logLik: logLik - ofUnit }));
  return { ...found, logLik: found.logLik - ofUnit, profile, unit, scaling, kept };
}

export interface Estimated {
  estimate: number;
  se: number;
}

/** The delta method, for a gradient in all the parameters. */
export function errorOf({ covariance, free }: ParametricFit, gradient: Float64Array): number {
  return covariance ? Math.sqrt(quadraticForm(covariance, gather(gradient, free))) : Number.NaN;
}

/** One parameter as it is held, times a factor. */
export function parameterAt(fit: ParametricFit, place: number, factor = 1): Estimated {
  const gradient = new Float64Array(fit.parameters.length);
  gradient[place] = factor;
  return { estimate: factor * fit.parameters[place], se: errorOf(fit, gradient) };
}

/** A row of covariates on the scale of the fit. */
export function rowOf({ scaling, kept }: ParametricFit, profile: Float64Array): Matrix {
  return { rows: 1, columns: kept.length, values: gather(standardizeRow(profile, scaling), kept) };
}

/** A cause's terms in the data's unit of time and where all covariates are 0; κ and θ as logarithms. */
export function shapeOf(fit: ParametricFit, cause: number): Estimated[] {
  const { model, parameters, unit } = fit;
  const places = placesOf(model);
  const { terms, scaling } = FORMS[model.distribution];
  const zero = rowOf(fit, new Float64Array(fit.scaling.centre.length)).values;
  const beta = parameters.subarray(places.beta(cause), places.shape(cause + 1));
  return terms.map((term, j) => {
    const place = places.shape(cause) + j;
    if (term === "rho") return parameterAt(fit, place, 1 / unit);
    const gradient = new Float64Array(parameters.length);
    gradient[place] = 1;
    for (let k = 0; k < zero.length; k++) gradient[places.beta(cause) + k] = scaling[j] * zero[k];
    const estimate = parameters[place] + scaling[j] * dot(zero, beta) - (term === "kappa" ? Math.log(unit) : 0);
    return { estimate, se: errorOf(fit, gradient) };
  });
}

/** A cause's coefficient of one column, in the units of the data. */
export function coefficientOf(fit: ParametricFit, cause: number, column: number): Estimated {
  const j = fit.kept.indexOf(column);
  if (j < 0) return { estimate: Number.NaN, se: Number.NaN };
  return parameterAt(fit, placesOf(fit.model).beta(cause) + j, 1 / fit.scaling.scale[column]);
}

/** How many subjects' incidences add to more than 1 at their own time, which the direct model does not forbid. */
export function countImpossible({ model, parameters, data: { time, x } }: ParametricFit): number {
  const subject = new Subject(model, parameters);
  return indexesWhere(time.length, (i) => Number.isNaN(subject.moveTo(time[i], x, i).logSurvival())).length;
}
