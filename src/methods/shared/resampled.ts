import { z } from "zod";
import { formatCount } from "../../document/numbers.js";
import { AnalysisError } from "../../faults/errors.js";
import { interpolatedQuantile, standardDeviation } from "../../math/summary.js";
import type { Context } from "../define.js";
import { warnOfLost } from "./bootstrap.js";
import { waldInterval, waldRow } from "./wald.js";

// For methods whose errors all come from refitting: each resample gives its estimates in one array, which is empty if the fit failed.

export const refitOptions = {
  resamples: z
    .int()
    .min(0)
    .max(100_000)
    .default(500)
    .describe("The number of bootstrap resamples. With 0, every column that needs them is `null`."),
  interval: z
    .enum(["wald", "percentile"])
    .default("wald")
    .describe("Limits from the resamples' standard deviation, or from their quantiles."),
};

export interface RefitOptions {
  resamples: number;
  interval: "wald" | "percentile";
  level: number;
}

/** 160 MB of numbers. */
const MOST_KEPT = 2e7;

/** How many of the resamples also carry the `drawn` points of a figure, beside the `tabulated` estimates that all carry. */
export function resamplesForFigure(resamples: number, tabulated: number, drawn: number): number {
  if (resamples * tabulated > MOST_KEPT) {
    throw new AnalysisError(
      `${formatCount(resamples, "resample")} of ${formatCount(tabulated, "estimate")} are too many to hold. Ask for at most ${Math.floor(MOST_KEPT / tabulated)} \`resamples\`, or tabulate fewer values.`,
    );
  }
  return Math.min(resamples, Math.floor(MOST_KEPT / 2 / Math.max(drawn, 1)));
}

/** The finite values that the resamples have at one place. */
export function finiteReplicates(resamples: readonly Float64Array[], place: number): Float64Array {
  const values = new Float64Array(resamples.length);
  let count = 0;
  for (const resample of resamples) if (Number.isFinite(resample[place])) values[count++] = resample[place];
  return values.subarray(0, count);
}

/** An estimate with its bootstrap error, its Wald test, and limits within `bounds`. */
export function resampledRow(
  estimate: number,
  replicates: Float64Array,
  { interval, level }: RefitOptions,
  bounds?: [number, number],
) {
  const se = Number.isFinite(estimate) ? standardDeviation(replicates) : Number.NaN;
  const row = { ...waldRow(estimate, se, level), ...waldInterval(estimate, se, level, bounds) };
  if (interval === "wald" || Number.isNaN(se)) return row;
  const sorted = replicates.toSorted();
  const [lower, upper] = [(1 - level) / 2, (1 + level) / 2].map((share) => interpolatedQuantile(sorted, share));
  return { ...row, lower, upper };
}

export function withoutTest({ estimate, se, lower, upper }: ReturnType<typeof resampledRow>) {
  return { estimate, se, lower, upper };
}

/** Counts the resamples whose fit failed, and warns if they are many. */
export function countFailed(context: Context, resamples: readonly Float64Array[], why: string): number {
  const failed = resamples.filter(({ length }) => length === 0).length;
  if (resamples.length > 0) warnOfLost(context, failed, resamples.length, why);
  return failed;
}

/** The note's sentence on where the limits come from. `kind` is, say, `of the subjects`. */
export function refitChoice({ resamples, interval }: RefitOptions, kind: string): string {
  if (resamples === 0) return "No resamples were drawn, so there are no bootstrap errors, limits or tests.";
  const limits = interval === "wald" ? "normal" : "their percentiles";
  return `Standard errors come from ${formatCount(resamples, "resample")} ${kind}, each refitted in full; limits are ${limits}.`;
}
