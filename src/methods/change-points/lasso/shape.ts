import { z } from "zod";
import { coefficientsShape } from "../../shared/coefficients.js";
import { code, column, covariates, oneOrMore, resamples } from "../../shared/options.js";
import { known, number, text } from "../../tables.js";
import { hazardOptions } from "../shared/hazard-method.js";
import { span } from "../shared/rows.js";

function orByTransition<Value extends z.ZodType>(value: Value) {
  return z.union([value, z.record(z.string(), value)]).optional();
}

export const lassoOptions = z.strictObject({
  window: orByTransition(span).describe(
    "`[from, to]`: where to fit. With several states it may be a mapping by transition, such as `0>1`.",
  ),
  windowQuantiles: span
    .refine((ends) => ends.every((end) => end <= 1), "A quantile is at most 1.")
    .optional()
    .describe(
      "The window as quantiles of the event times. By default it ends at 0.975, and starts at time 0 if half of the subjects enter there, else at 0.025.",
    ),
  grid: z.int().min(2).max(2_000_000).optional().describe("The number of cells; by default the number of subjects."),
  lambda: orByTransition(z.number().nonnegative()).describe(
    "The penalty, in the unit of the hazard; by default chosen by the bootstrap. It may be a mapping by transition.",
  ),
  quantile: z
    .number()
    .gt(0)
    .lt(1)
    .default(0.9)
    .describe("The quantile of the bootstrapped noise that becomes the penalty."),
  pilotChanges: z
    .int()
    .min(1)
    .max(10_000)
    .default(20)
    .describe("The pilot fit, whose residuals are resampled, has fewer changes than this."),
  resamples: resamples(1000, 20).describe("The multiplier draws for the penalty."),
  align: z
    .enum(["cell", "paper"])
    .default("cell")
    .describe("Whether a fitted value holds on its own cell or, as printed in the paper, on the next."),
  covariates: covariates.default([]),
  coxPenalty: z
    .union([z.number().nonnegative(), z.literal("cv")])
    .default(0)
    .describe("A lasso penalty on the standardised coefficients, or `cv` to choose it by ten-fold cross-validation."),
  progression: z
    .strictObject({
      time: column.describe("The column of the time to progression."),
      status: column.describe("The column of its status."),
      censored: oneOrMore(code).optional().describe("Its codes for no progression; by default those of the outcome."),
    })
    .optional()
    .describe(
      "Fits an illness-death model, with the outcome as death: states 0 (neither), 1 (progressed) and 2 (dead).",
    ),
  state: column
    .optional()
    .describe(
      "Fits any Markov model. A row is a stay in this column's state, and its status is the next state or a censoring code.",
    ),
  ...hazardOptions,
});

export const lassoTables = {
  segments: {
    about:
      "The step hazard at covariates 0, and `refit`, its unshrunk value. With one kind of event the transition is called `event`.",
    keys: { transition: text, segment: known },
    values: { start: known, end: known, estimate: number, refit: number },
  },
  penalty: {
    about:
      "The cells, the window, the pilot's penalty (none with a given `lambda`), the penalty, the changes, and the penalty on the coefficients.",
    keys: { transition: text },
    values: {
      events: known,
      grid: known,
      start: known,
      end: known,
      pilot: number,
      lambda: number,
      changes: known,
      coxPenalty: number,
    },
  },
  coefficients: {
    about: "Cox's estimates with Breslow's ties. With a penalty they have no errors or tests.",
    keys: { transition: text, ...coefficientsShape.keys },
    values: coefficientsShape.values,
  },
  hazard: { about: "The hazard at `times`.", keys: { transition: text, time: known }, values: { estimate: number } },
  survival: {
    about: "At `times` and covariates 0: `survival`, or with `progression`, `pfs` and `os`.",
    keys: { measure: text, time: known },
    values: { estimate: number },
  },
  occupation: {
    about: "With several states, the chance of each at `times`.",
    keys: { state: text, time: known },
    values: { estimate: number },
  },
  cumulative: {
    about:
      "For the figures: the Nelson-Aalen or Breslow estimate with its limits, and the `fitted` integral, which meets it at the window's start.",
    keys: { transition: text, time: known },
    values: { estimate: number, lower: number, upper: number, fitted: number },
  },
  curve: {
    about: "For the figures: each measure of `survival` on a grid, or with `state` each state's chance.",
    keys: { measure: text, time: known },
    values: { estimate: number },
  },
  observed: {
    about: "For the figures, with `progression`: the Kaplan-Meier curves of `pfs` and `os`.",
    keys: { measure: text, time: known },
    values: { estimate: number, lower: number, upper: number },
  },
  fit: { about: "The events, of all transitions together.", keys: {}, values: { events: known } },
} as const;
