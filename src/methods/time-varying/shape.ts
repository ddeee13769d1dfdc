import { z } from "zod";
import type { OptionsOf } from "../define.js";
import { coefficientsShape } from "../shared/coefficients.js";
import { cause, covariates, profiles, timeList } from "../shared/options.js";
import { refitOptions } from "../shared/resampled.js";
import { intervalColumns, known, number, text } from "../tables.js";

export const options = z.strictObject({
  cause: cause.optional().describe("The status code of the event. By default, every code that is not censoring."),
  covariates: covariates
    .default([])
    .describe("The covariates whose effects vary over time, with `a:b` for an interaction."),
  constant: covariates
    .default([])
    .describe("The covariates whose effects do not vary. With these alone, the model is proportional."),
  times: timeList.optional().describe("The times to report; by default, round times inside the window."),
  window: z
    .array(z.number().nonnegative())
    .refine((ends) => ends.length === 2 && ends[0] < ends[1], "Give two times, the earlier first, as in [5, 53].")
    .optional()
    .describe(
      "The start and end of the average, the test of constancy and the band. By default, the first and ninth deciles of the event times, cut to where the coefficients exist.",
    ),
  power: z
    .number()
    .min(0.01)
    .max(10)
    .default(1)
    .describe("The test of constancy looks for a drift in time to this power."),
  drift: z
    .string()
    .optional()
    .describe("In place of `power`, any expression in `t` for that test to look for, as in `log(t)` or `abs(t - 30)`."),
  fullyVarying: z
    .boolean()
    .default(false)
    .describe("Also fits the model in which the `constant` effects vary too, and draws the two together."),
  contrasts: z
    .record(z.string(), z.record(z.string(), z.number()))
    .default({})
    .describe("Further curves: a name, then a multiplier for each term, as in `{ arm=B: 1, arm=C: -1 }`."),
  profiles,
  horizon: z.number().positive().optional().describe("Events after this time are ignored, and follow-up is cut to it."),
  ...refitOptions,
});

export type Options = OptionsOf<typeof options>;

const curveColumns = { ...intervalColumns, bandLower: number, bandUpper: number } as const;
const predictionColumns = { estimate: number, lower: number, upper: number } as const;

export const tables = {
  curves: {
    about:
      "Each varying coefficient and contrast at `times`, on the log scale, with pointwise limits and, inside the window, the band.",
    keys: { term: text, time: known },
    values: curveColumns,
  },
  average: {
    ...coefficientsShape,
    about:
      "A curve's mean over the window, its Wald test, and its exponential `ratio`, which `lower` and `upper` bound.",
  },
  constancy: {
    about:
      "The least-squares slope of a curve on time to the `power`, or on the `drift`, over the window, and the test that it is 0.",
    keys: { term: text },
    values: { estimate: number, se: number, statistic: number, p: number },
  },
  band: {
    about: "The half-width of the band that holds a whole curve over the window.",
    keys: { term: text },
    values: { halfWidth: number },
  },
  coefficients: {
    ...coefficientsShape,
    about: "A constant effect, its Wald test, and its exponential `ratio`, which `lower` and `upper` bound.",
  },
  predictions: {
    about:
      "For each profile at `times`: the mean number of events, or for gaps and survival the chance of no event yet.",
    keys: { profile: text, time: known },
    values: predictionColumns,
  },
  steps: {
    about: "As `curves`, at the times that the figure draws.",
    keys: { term: text, time: known },
    values: curveColumns,
  },
  fullyVarying: {
    about: "With `fullyVarying`, the `steps` of the model in which every effect varies.",
    keys: { term: text, time: known },
    values: curveColumns,
  },
  profileSteps: {
    about: "As `predictions`, at the times that the figure draws.",
    keys: { profile: text, time: known },
    values: predictionColumns,
  },
  proportional: {
    about: "In a model with both kinds of effect: each term's coefficient if all effects are taken as constant.",
    keys: { term: text },
    values: { estimate: number },
  },
  numbersAtRisk: {
    about: "The subjects, or gaps, at risk at each tick of the figure.",
    keys: { time: known },
    values: { atRisk: known },
  },
  fit: {
    about:
      "`n` and `dropped` count subjects. The coefficients exist at the event times `from` one `to` another. `failed` counts the resamples left out.",
    keys: {},
    values: {
      events: known,
      from: number,
      to: number,
      windowFrom: number,
      windowTo: number,
      resamples: known,
      failed: known,
    },
  },
} as const;

/** What the model's exp(linear predictor) is. */
export type Kind = "frequency" | "gap" | "survival";
