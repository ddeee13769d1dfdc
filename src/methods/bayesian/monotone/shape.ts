import { z } from "zod";
import { numbers, rowNumbers } from "../../../data/inputs/columns.js";
import { design } from "../../../data/inputs/design.js";
import type { ValuesOf } from "../../../data/inputs/input.js";
import { singleEvent } from "../../../data/inputs/outcome.js";
import type { OptionsOf, View } from "../../define.js";
import { individuals } from "../../shared/individuals.js";
import { mcmcFitColumns, mcmcOptions, mcmcTables } from "../../shared/mcmc.js";
import { cause, column, covariates, oneOrMore, profiles, times } from "../../shared/options.js";
import { intervalColumns, known, number, text } from "../../tables.js";
import { densityColumns, normalKeys, positive } from "../priors.js";
import { residualCurveShape } from "../residuals.js";

const intercept = z.strictObject({
  mean: z.number().default(0).describe("The prior mean."),
  sd: positive.describe("The prior standard deviation."),
});

export const options = z.strictObject({
  covariates: covariates.default([]),
  cause: cause.optional(),
  profiles: profiles.describe("Whom to predict for. Without it, `average`: the means of the design's columns."),
  times,
  models: oneOrMore(z.enum(["EE", "NE", "EN", "NN"]))
    .refine((list) => list.length > 0, "Name at least one model.")
    .default(["EE", "NE", "EN", "NN"])
    .describe("The baseline, then the link: `E` is parametric, `N` unknown. Without covariates the link is `E`."),
  components: z.int().min(2).max(20).default(3).describe("The beta distributions in each unknown function."),
  spacing: z.number().min(0.05).max(20).default(1).describe("λ, which sharpens them. Any value but 1 is far slower."),
  concentration: z.number().min(0.01).max(1e9).default(1).describe("Of the symmetric Dirichlet priors of the weights."),
  shape: z.number().min(0.05).max(20).default(1).describe("The Weibull shape on which the baseline is centred."),
  timeScale: positive.optional().describe("Its scale; by default that of the Weibull fit without covariates."),
  prior: z
    .union([
      z.enum(["flat", "jeffreys"]),
      z.strictObject({
        ...normalKeys,
        intercept: intercept.optional().describe("Without it, the intercept's is flat."),
      }),
    ])
    .default("flat")
    .describe("`flat`, `jeffreys`, or independent normal priors on the slopes."),
  potential: column
    .optional()
    .describe("For `jeffreys`: the column of censoring times, known for rows that failed too."),
  individuals: individuals("each row's ordinates in `cpo`", "its `time` and `event`"),
  ...mcmcOptions,
});

export type Options = OptionsOf<typeof options>;

export const inputs = (given: Options) => ({
  outcome: singleEvent(given, { entry: true }),
  design: design(given),
  potential: given.potential === undefined ? undefined : numbers(given.potential, "potential"),
  rowNumbers,
});

export type Data = ValuesOf<ReturnType<typeof inputs>>;

const baseline = { keys: { model: text, measure: text, time: known }, values: intervalColumns } as const;

export const tables = {
  coefficients: {
    about: "The posterior of the intercept, at the mean covariates, and of the slopes.",
    keys: { model: text, term: text },
    values: intervalColumns,
  },
  weights: {
    about: "The posterior of the weights of the `baseline` and of the `link`.",
    keys: { model: text, part: text, component: known },
    values: intervalColumns,
  },
  predictions: {
    about: "The posterior of each profile's survival.",
    keys: { model: text, profile: text, time: known },
    values: intervalColumns,
  },
  baseline: { about: "The `hazard` and `cumulativeHazard` at the mean covariates.", ...baseline },
  baselineCurve: { about: "The same on a grid, from 1,000 draws, for the figure.", ...baseline },
  link: {
    about: "The relative hazard at a linear index, over its exponential; from 1,000 draws.",
    keys: { model: text, index: known },
    values: intervalColumns,
  },
  cpo: {
    about:
      "Each row's leave-one-out density, or survival if censored, and the effective draws behind it. `ordinate` is the same given all the data, the row's own included. See `individuals`.",
    keys: { model: text, row: known },
    values: { time: number, event: number, cpo: number, ess: number, ordinate: number },
  },
  models: {
    about: "The mean deviance, the sum `lpml` of log CPO, and the product of the `censored` rows' CPO.",
    keys: { model: text },
    values: { parameters: known, deviance: number, lpml: number, censored: number },
  },
  correlations: {
    about: "The posterior correlation of each pair of coefficients and weights.",
    keys: { model: text, first: text, second: text },
    values: { estimate: number },
  },
  parametric: {
    about: "Maximum likelihood under `EE`.",
    keys: { term: text },
    values: { estimate: number, se: number },
  },
  densities: {
    about: "The posterior and prior densities of the last model's slopes and weights.",
    keys: { parameter: text, value: known },
    values: densityColumns,
  },
  residualCurve: residualCurveShape,
  ...mcmcTables,
  fit: {
    about: "The events and the time scale.",
    keys: {},
    values: { events: known, timeScale: number, ...mcmcFitColumns },
  },
} as const;

export type MonotoneView = View<typeof options, ReturnType<typeof inputs>, typeof tables>;
