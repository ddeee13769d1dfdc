import { z } from "zod";
import type { Layer } from "../../../document/chart.js";
import { formatGiven } from "../../../document/numbers.js";
import { observedUpTo } from "../../../engine/change-points/extrapolation.js";
import { censoredAt, followUpOf } from "../../../engine/change-points/follow-up.js";
import { gather } from "../../../math/arrays.js";
import { significant } from "../../../math/rounding.js";
import type { Context } from "../../define.js";
import { formatTime } from "../../shared/times.js";
import type { Sample } from "./hazard-method.js";
import { cutList, followUpWithEvents } from "./rows.js";

// What the methods that extrapolate share.

export const extrapolationOptions = {
  censorAt: z
    .number()
    .positive()
    .optional()
    .describe("Censors everyone here before fitting, and keeps the later data to judge the extrapolation."),
  horizon: z.number().positive().optional().describe("How far to extrapolate, and the end of the restricted mean."),
  background: z
    .strictObject({
      cuts: cutList.default([]).describe("Where its rate changes, on the time scale of the outcome."),
      rates: z.array(z.number().nonnegative()).describe("Its rates, one more than there are cuts."),
    })
    .refine(({ cuts, rates }) => rates.length === cuts.length + 1, "Give one more rate than there are cuts.")
    .optional()
    .describe(
      "Mortality in the general population. Predictions use the larger of it and the fitted hazard; the fit is unchanged.",
    ),
};

export type ExtrapolationOptions = z.output<z.ZodObject<typeof extrapolationOptions>>;

/** The data to fit, and the full data by which to judge the fit. */
export function splitFollowUp(
  { outcome }: Sample,
  { censorAt, horizon }: ExtrapolationOptions,
  context: Pick<Context, "warn">,
) {
  const fitted = censoredAt(outcome, censorAt);
  const followUp = followUpWithEvents(fitted, censorAt ? "`censorAt`, `outcome.censored` and `cause`" : undefined);
  const full = censorAt ? followUpOf(outcome) : followUp;
  const observed = horizon ? observedUpTo(full.risk, horizon) : undefined;
  if (Number.isNaN(observed?.area)) {
    context.warn(
      `Follow-up ends at ${formatTime(significant(full.last, 4), outcome)}, before the \`horizon\`, so there is no observed restricted mean and no distance from the observed curve.`,
    );
  }
  const late = outcome.time.length - fitted.rows.length;
  if (late > 0) context.warn(`${late} of the rows enter at or after \`censorAt\`, and are not in the fit.`);
  const subjects = outcome.subjects && { ...outcome.subjects, index: gather(outcome.subjects.index, fitted.rows) };
  return { fitted, subjects, followUp, full, observed, end: horizon ?? full.last };
}

export type SplitFollowUp = ReturnType<typeof splitFollowUp>;

/** Shades the time that the fit did not see. */
export function unseenLayers({ censorAt }: ExtrapolationOptions, last: number, end: number): Layer[] {
  const from = Math.min(censorAt ?? last, last);
  return from < end ? [{ mark: "region", from, to: end, label: "Extrapolated" }] : [];
}

export function extrapolationChoices(
  { censorAt, background }: ExtrapolationOptions,
  scale: { unit?: string },
): string[] {
  const rates = background?.rates ?? [];
  const range = [...new Set([Math.min(...rates), Math.max(...rates)])].map(formatGiven).join(" to ");
  return [
    ...(censorAt
      ? [
          `Everyone was censored at ${formatTime(censorAt, scale)} before fitting; the Kaplan-Meier curve uses all the follow-up.`,
        ]
      : []),
    ...(background ? [`Predictions use the larger of the fitted hazard and a background hazard of ${range}.`] : []),
  ];
}
