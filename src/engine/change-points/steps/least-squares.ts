import { addMultiple, dot, tabulate } from "../../../math/arrays.js";

/** A least-squares fit on an intercept and some columns, as an orthonormal basis and what it leaves. */
export interface Projection {
  basis: Float64Array[];
  /** For each basis vector, its coefficients on the intercept and the columns. */
  recipes: Float64Array[];
  residuals: Float64Array;
  rss: number;
  /** The intercept first. NaN for a column that depends on earlier ones. */
  coefficients: Float64Array;
}

/** A column depends on the earlier ones when they leave less than this share of its length. */
const DEPENDENT = 1e-11;

/** By Gram and Schmidt's method, run twice over each column so that the basis is orthogonal to rounding error. O(np²). */
export function leastSquares(response: Float64Array, columns: readonly Float64Array[]): Projection {
  const all = [new Float64Array(response.length).fill(1), ...columns];
  const [basis, recipes]: Float64Array[][] = [[], []];
  const residuals = response.slice();
  const coefficients = new Float64Array(all.length);
  for (const [j, column] of all.entries()) {
    const [rest, recipe] = [column.slice(), new Float64Array(all.length).with(j, 1)];
    for (let pass = 0; pass < 2 * basis.length; pass++) {
      const along = dot(rest, basis[pass % basis.length]);
      addMultiple(rest, -along, basis[pass % basis.length]);
      addMultiple(recipe, -along, recipes[pass % basis.length]);
    }
    const length = Math.sqrt(dot(rest, rest));
    if (!(length > DEPENDENT * Math.sqrt(dot(column, column)))) {
      coefficients[j] = Number.NaN;
      continue;
    }
    for (let i = 0; i < rest.length; i++) rest[i] /= length;
    basis.push(rest);
    recipes.push(recipe.map((value) => value / length));
    const along = dot(residuals, rest);
    addMultiple(residuals, -along, rest);
    addMultiple(coefficients, along / length, recipe);
  }
  return { basis, recipes, residuals, rss: dot(residuals, residuals), coefficients };
}

export function degreesOfFreedom({ residuals, basis }: Projection): number {
  return residuals.length - basis.length;
}

export function residualDeviation(fit: Projection): number {
  return Math.sqrt(fit.rss / degreesOfFreedom(fit));
}

/** A linear combination of the coefficients, with its standard error. A column that was left out counts as 0. */
export function combination(fit: Projection, weights: ArrayLike<number>): { estimate: number; se: number } {
  const spread = Math.hypot(...fit.recipes.map((recipe) => dot(recipe, weights)));
  return {
    estimate: dot(
      fit.coefficients.map((value) => value || 0),
      weights,
    ),
    se: residualDeviation(fit) * spread,
  };
}

/** The fitted value of one row, with its standard error. */
export function fittedAt(fit: Projection, response: Float64Array, row: number): { estimate: number; se: number } {
  return {
    estimate: response[row] - fit.residuals[row],
    se: residualDeviation(fit) * Math.hypot(...fit.basis.map((vector) => vector[row])),
  };
}

export function normalLogLik(rss: number, rows: number): number {
  return (-rows / 2) * (Math.log((2 * Math.PI * rss) / rows) + 1);
}

/** 1 where the value is above the threshold, else 0. */
export function stepColumn(values: Float64Array, threshold: number): Float64Array {
  return tabulate(values.length, (i) => (values[i] > threshold ? 1 : 0));
}
