import type { Design } from "../../../data/inputs/design.js";
import type { Climb } from "../../../engine/markers/latent/climb.js";
import { type Observed, swapped } from "../../../engine/markers/latent/mixture.js";
import { bestOf, splitsOf, trySplit } from "../../../engine/markers/latent/search.js";
import { standardize } from "../../../engine/regression/standardize.js";
import { AnalysisError } from "../../../faults/errors.js";
import { dot, gather, indexesWhere, tabulate } from "../../../math/arrays.js";
import { cholesky } from "../../../math/cholesky.js";
import { column, crossProduct, gatherRows, type Matrix, tabulateMatrix } from "../../../math/matrix.js";
import { mean } from "../../../math/summary.js";
import type { Context } from "../../define.js";

/** Columns on the scale of the training subjects, among whom they must be independent. */
export function standardized(
  count: number,
  names: readonly string[],
  element: (i: number, j: number) => number,
  train: Int32Array,
  isCentred: (j: number) => boolean,
) {
  const { centre: means, scale } = standardize(
    tabulateMatrix(train.length, names.length, (i, j) => element(train[i], j)),
  );
  const centre = tabulate(names.length, (j) => (isCentred(j) ? means[j] : 0));
  const x = tabulateMatrix(count, names.length, (i, j) => (element(i, j) - centre[j]) / scale[j]);
  const dependent = cholesky(crossProduct(gatherRows(x, train)), 1e-12).pivots.indexOf(0);
  if (dependent >= 0)
    throw new AnalysisError(`In training, ${names[dependent]} is constant or follows from those before it. Remove it.`);
  return { x, centre, scale };
}

const columnsOf = (x: Matrix) => Array.from({ length: x.columns }, (_, j) => column(x, j));

/** An indicator of each level among these subjects, so that the choice of the reference level changes no start. */
export function levelIndicators({ layout, values }: Design, subjects: Int32Array): Float64Array[] {
  return layout.variables.flatMap((variable, v) =>
    (variable.levels ?? []).map((_, level) => Float64Array.from(subjects, (i) => Number(values[v][i] === level))),
  );
}

/** The best fit from splits by each score, term, level and the anchor, and from `starts` random ones. */
export async function fitClasses(
  data: Observed,
  { levels, anchor, starts }: { levels: Float64Array[]; anchor: Float64Array; starts: number },
  context: Context,
): Promise<Climb & { maxima: number }> {
  const splits = splitsOf([...columnsOf(data.scores), ...columnsOf(data.design), ...levels, anchor]);
  const fits = await context.repeat(trySplit, { data, splits }, splits.length + starts);
  const found = bestOf(
    data,
    fits.filter((fit) => fit !== undefined),
  );
  if (!found)
    throw new AnalysisError(
      "From every start a class collapsed onto a few subjects or tied values, so two classes cannot be fitted. Use fewer scores, or more `starts`.",
    );
  const { best, heights, evidence } = found;
  if (!best.converged) context.warn("EM did not converge in 10,000 rounds, so the estimates are not final.");
  if (heights[1] > -2)
    context.warn("Another maximum lies within 2 of the best log-likelihood, so the classes are not well determined.");
  if (evidence < 0)
    context.warn(
      "One normal class has a better BIC than two: these data show no hidden classes, and the AUCs mean little.",
    );
  return { ...labelled(best, anchor, context), maxima: heights.length };
}

/** The fit with the class whose posterior rises with the anchor as the diseased. */
function labelled(fit: Climb, anchor: Float64Array, context: Context): Climb {
  const known = indexesWhere(anchor.length, (i) => Number.isFinite(anchor[i]));
  const [a, b] = [anchor, fit.posterior].map((values) => {
    const own = gather(values, known).map((value) => value - values[known[0]]);
    const centre = mean(own);
    return own.map((value) => value - centre);
  });
  const correlation = dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
  if (Number.isNaN(correlation))
    throw new AnalysisError(
      "The anchor does not vary in training, so it cannot say which class is diseased. Name another.",
    );
  if (Math.abs(correlation) * Math.sqrt(known.length) < 2)
    context.warn("The anchor hardly differs between the classes, so their labels may be swapped.");
  if (correlation >= 0) return fit;
  return { ...fit, mixture: swapped(fit.mixture), posterior: fit.posterior.map((value) => 1 - value) };
}
