import { formatCount, formatFixed } from "../../document/numbers.js";
import { countSkipped } from "../../engine/resampling/bootstrap.js";
import type { Context } from "../define.js";

const MOST_SKIPPED = 0.01;

/** Says when a bootstrap gives no errors, or lost many resamples. Pass the replicates of estimates that the data define. */
export function warnOfSkipped(context: Context, replicates: readonly Float64Array[], why: string): void {
  if (replicates.length > 0) warnOfLost(context, countSkipped(replicates), replicates[0].length, why);
}

/** As `warnOfSkipped`, where `skipped` of `count` resamples failed. */
export function warnOfLost(context: Context, skipped: number, count: number, why: string): void {
  if (count < 2) {
    context.warn(`With ${formatCount(count, "resample")} the bootstrap gives no standard errors, intervals or tests.`);
  } else if (skipped > MOST_SKIPPED * count) {
    context.warn(
      `${formatFixed(skipped, 0)} of ${formatCount(count, "resample")} were skipped for some estimate, because ${why}. The standard errors rest on the others, and may be too small.`,
    );
  }
}
