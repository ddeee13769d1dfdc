import { standardize, standardizeRow } from "../../engine/regression/standardize.js";
import type { Episodes } from "../../engine/time-varying/episodes.js";
import { fitVarying } from "../../engine/time-varying/fit.js";
import { type Estimator, problemOf } from "../../engine/time-varying/sweep.js";
import { tabulate } from "../../math/arrays.js";
import { tabulateMatrix } from "../../math/matrix.js";
import { INTERCEPT } from "../shared/coefficients.js";
import type { Sample } from "./inputs.js";
import type { Options } from "./shape.js";

/** The fit on standardised covariates, of which the first `varying` have effects that vary. */
export function fitModel({ x: given }: Sample, episodes: Episodes, varying: number, estimator: Estimator) {
  const { x, ...scaling } = standardize(given);
  const part = (from: number, to: number) =>
    tabulateMatrix(x.rows, to - from, (i, j) => x.values[i * x.columns + from + j]);
  const problem = problemOf(episodes, part(0, varying), part(varying, x.columns), estimator);
  return { problem, scaling, fit: fitVarying(problem) };
}

export type Model = ReturnType<typeof fitModel>;

interface NamedCurve {
  name: string;
  /** Its multipliers of the standardised coefficients. */
  combination: Float64Array;
}

/** The curves to report, in the units of the data: the varying terms and the contrasts, and the profiles' linear predictors. */
export function curvesOf({ layout, profiles, varying }: Sample, { scaling }: Model, { contrasts }: Options) {
  const names = [INTERCEPT, ...layout.terms].map(({ name }) => name);
  const combine = (name: string, multipliers: Record<string, number>): NamedCurve => {
    const given = names.map((term) => (Object.hasOwn(multipliers, term) ? multipliers[term] : 0));
    const slope = (j: number) => (given[j + 1] - given[0] * scaling.centre[j]) / scaling.scale[j];
    return { name, combination: tabulate(names.length, (j) => (j === 0 ? given[0] : slope(j - 1))) };
  };
  const everyone =
    layout.terms.length === 0 && profiles.length === 0 ? [{ name: "all", x: new Float64Array(0) }] : profiles;
  return {
    terms: [
      ...names.slice(0, varying + 1).map((name) => combine(name, { [name]: 1 })),
      ...Object.entries(contrasts).map(([name, multipliers]) => combine(name, multipliers)),
    ],
    profiles: everyone.map(
      ({ name, x }): NamedCurve => ({ name, combination: Float64Array.of(1, ...standardizeRow(x, scaling)) }),
    ),
  };
}
