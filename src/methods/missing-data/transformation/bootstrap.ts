import { formatCount } from "../../../document/numbers.js";
import { type TransformationData, transformationResamples } from "../../../engine/missing-data/transformation/fit.js";
import type { Coefficients } from "../../../engine/regression/standardize.js";
import { countSkipped, replicateCovariance, replicatesOf } from "../../../engine/resampling/bootstrap.js";
import { evenIndexes } from "../../../math/arrays.js";
import { normalQuantile } from "../../../math/distributions.js";
import { histogram } from "../../../math/histogram.js";
import { tabulateMatrix } from "../../../math/matrix.js";
import type { Context } from "../../define.js";
import type { Inputs, Options } from "./shape.js";

/** The coefficients with the covariance of their resamples, and the tables that show those. */
export async function bootstrap(
  data: TransformationData,
  fit: Coefficients,
  { design }: Inputs,
  { resamples }: Options,
  context: Context,
) {
  const drawn = await context.repeat(transformationResamples, data, resamples);
  const used = [...fit.aliased.keys()].filter((j) => !fit.aliased[j]);
  const replicates = used.map((j) => replicatesOf(drawn, j));
  const skipped = used.length > 0 ? countSkipped(replicates) : 0;
  if (skipped > 0)
    context.warn(
      `${skipped} of ${formatCount(resamples, "resample")} had no root and were skipped, so the errors may be too small.`,
    );
  const among = replicateCovariance(replicates);
  const size = fit.aliased.length;
  const covariance = tabulateMatrix(size, size, (a, b) =>
    fit.aliased[a] || fit.aliased[b] ? 0 : among.values[used.indexOf(a) * used.length + used.indexOf(b)],
  );
  const each = used.map((j, k) => ({
    term: design.layout.terms[j].name,
    sorted: replicates[k].filter(Number.isFinite).sort(),
  }));
  const tables = {
    resampled: each.flatMap(({ term, sorted }) => histogram(sorted, 25).map((bar) => ({ term, ...bar }))),
    quantiles: each.flatMap(({ term, sorted }) =>
      evenIndexes(sorted.length, 50).map((k) => ({
        term,
        normal: normalQuantile((k + 0.5) / sorted.length),
        quantile: sorted[k],
      })),
    ),
  };
  return { coefficients: { ...fit, covariance }, tables };
}
