import { gatherRows, type Matrix } from "../../math/matrix.js";
import { withIntercept } from "./logistic.js";
import { fitMultinomial, type Multinomial } from "./multinomial.js";
import { standardize } from "./standardize.js";

/** A model of `classOf` on an intercept and the covariates x, or on those of x's `rows`. Its column j + 1 is x's column j. */
export function fitNuisance(
  x: Matrix,
  classOf: Int32Array,
  classes: number,
  rows?: Int32Array,
  weights?: Float64Array,
): Multinomial {
  return fitMultinomial(withIntercept(standardize(rows ? gatherRows(x, rows) : x).x), classOf, classes, weights);
}
