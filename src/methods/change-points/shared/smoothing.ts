import { formatGiven } from "../../../document/numbers.js";
import { type FollowUp, hasGap, type Window } from "../../../engine/change-points/follow-up.js";
import { listOf } from "../../../faults/suggest.js";
import type { Context } from "../../define.js";
import { span } from "./rows.js";

// What the two kernel methods share.

export const window = span
  .optional()
  .describe("`[from, to]`: where to smooth. By default from the first to the last time with 10 at risk.");

/** Says why a smoothed hazard has gaps, or is too low. */
export function warnOfSmoothing(
  context: Pick<Context, "warn">,
  followUp: FollowUp,
  window: Window,
  times: readonly number[],
  rows: readonly { estimate: number }[],
): void {
  const outside = times.filter((time) => time < window.from || time > window.to).map(formatGiven);
  if (outside.length > 0) context.warn(`There is no hazard at ${listOf(outside, "or")}, outside the \`window\`.`);
  if (hasGap(followUp, window)) {
    context.warn("No one is at risk in part of the `window`, and the hazard is too low near there. Narrow it.");
  }
  if (rows.some(({ estimate }) => estimate === 0))
    context.warn("Where the smoothed hazard is 0 it has no confidence limits.");
}
