import { dot, tabulate } from "../../../math/arrays.js";
import { cholesky, inverse } from "../../../math/cholesky.js";
import { type Matrix, quadraticForm, row, tabulateMatrix } from "../../../math/matrix.js";
import { numericalInformation, numericalJacobian } from "../../../math/quasi-newton.js";
import { jointLikelihood } from "./likelihood.js";
import { type JointData, type LatentClass, type Places, type Scalings, unpack } from "./model.js";

/** A class's coefficients in the units of the data. */
interface NaturalClass {
  common: Float64Array;
  /** The intercept first. */
  own: Float64Array;
  /** For each cause: log rate, log shape and the covariates' log hazard ratios. */
  hazards: Float64Array[];
}

function naturalClass({ residual, hazards }: LatentClass, scalings: Scalings): NaturalClass {
  const [unit, origin] = [scalings.marker.scale[0], scalings.marker.centre[0]];
  const first = scalings.common.scale.length;
  const common = scalings.common.scale.map((scale, j) => (-unit * residual[j]) / scale);
  const slopes = scalings.byClass.scale.map((scale, j) => (-unit * residual[first + 1 + j]) / scale);
  const atCentre = dot(common, scalings.common.centre) + dot(slopes, scalings.byClass.centre);
  return {
    common,
    own: Float64Array.of(origin - unit * residual[first] - atCentre, ...slopes),
    hazards: hazards.map(({ level, shape, coefficients }, cause) => {
      const { centre, scale } = scalings.hazards[cause];
      const effects = coefficients.map((value, j) => value / scale[j]);
      return Float64Array.of((level - dot(effects, centre)) / shape - scalings.logTime, Math.log(shape), ...effects);
    }),
  };
}

/** The covariance of a class's random effects, in the units of the data. */
export function randomCovariance({ factor }: LatentClass, { marker, random }: Scalings): Matrix {
  const units = [1, ...random.scale].map((scale) => marker.scale[0] / scale);
  const lower = { rows: units.length, columns: units.length, values: factor };
  return tabulateMatrix(units.length, units.length, (j, k) => units[j] * units[k] * dot(row(lower, j), row(lower, k)));
}

/** Below this, the observed information of a standardised parameter is the error of the differences. */
const NO_INFORMATION = 1e-4;

/**
 * Standard errors for any coefficients of the classes, by the inverse observed information and the delta method. They are
 * NaN for a coefficient that rests on a parameter along which the likelihood is flat.
 */
export function deltaMethod(data: JointData, places: Places, estimate: Float64Array) {
  const factor = cholesky(numericalInformation(jointLikelihood(data, places), estimate), NO_INFORMATION);
  const covariance = inverse(factor);
  return (g: number, pick: (natural: NaturalClass) => Float64Array): { estimate: Float64Array; se: Float64Array } => {
    const valuesAt = (parameters: Float64Array) => pick(naturalClass(unpack(places, parameters)[g], data.scalings));
    const jacobian = numericalJacobian(valuesAt, estimate);
    const se = tabulate(jacobian.rows, (k) => {
      const isFlat = row(jacobian, k).some((slope, j) => slope !== 0 && factor.pivots[j] === 0);
      return isFlat ? Number.NaN : Math.sqrt(quadraticForm(covariance, row(jacobian, k)));
    });
    return { estimate: valuesAt(estimate), se };
  };
}
