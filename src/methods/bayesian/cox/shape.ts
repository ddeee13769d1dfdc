import { z } from "zod";
import type { ValuesOf } from "../../../data/inputs/input.js";
import { singleEvent } from "../../../data/inputs/outcome.js";
import type { OptionsOf, View } from "../../define.js";
import { stratifiedDesign } from "../../shared/cox-inputs.js";
import { mcmcFitColumns, mcmcOptions, mcmcTables } from "../../shared/mcmc.js";
import { cause, covariates, profiles, strata, times } from "../../shared/options.js";
import { intervalColumns, known, number, text } from "../../tables.js";
import { densityColumns, normalKeys, positive } from "../priors.js";

const weight = z.number().min(1e-15).max(1e15);
const guessed = z.union([positive, z.enum(["fitted", "estimate"])]);

export const options = z.strictObject({
  covariates: covariates.default([]),
  strata: strata.describe("The column, or columns, whose values each have their own baseline, about one guess."),
  cause: cause.optional(),
  profiles: profiles.describe("Whom to predict for. Without it, `average`: the means of the design's columns."),
  times,
  baseline: z
    .enum(["discrete", "piecewise", "gamma-process"])
    .default("discrete")
    .describe("The prior of the baseline: Symons's vague jumps or constant hazards, or Kalbfleisch's gamma process."),
  prior: z
    .union([z.literal("flat"), z.strictObject(normalKeys)])
    .default("flat")
    .describe("`flat`, or independent normal priors on the coefficients."),
  weight: weight.default(1).describe("For `gamma-process`: c, by which the guess is divided to give the variance."),
  guess: z
    .strictObject({
      rate: guessed
        .default("fitted")
        .describe(
          "A number; `fitted`, its value in the parametric model; or `estimate`, with a flat prior on its log.",
        ),
      shape: guessed.default(1).describe("A number, `fitted` or `estimate`."),
    })
    .prefault({})
    .describe("For `gamma-process`: the prior mean of the cumulative hazard, rate × time^shape."),
  center: z
    .boolean()
    .default(true)
    .describe("For `gamma-process`: whether the prior is for the mean covariates, or for 0. It changes the result."),
  ties: z
    .enum(["random", "order", "exact"])
    .default("random")
    .describe("For `gamma-process`: tied failures come in random order, in the order of the rows, or share one jump."),
  sensitivity: z
    .array(weight)
    .max(50)
    .default([1, 5, 25, 125])
    .describe("For `gamma-process`: the weights at which the mode is refitted."),
  ...mcmcOptions,
});

export type Options = OptionsOf<typeof options>;

export const inputs = (given: Options) => ({
  outcome: singleEvent(given, { entry: true, repeats: true }),
  design: stratifiedDesign(given),
});

export type Data = ValuesOf<ReturnType<typeof inputs>>;

const survival = { keys: { profile: text, time: known }, values: intervalColumns } as const;
const hazard = {
  keys: { stratum: text, time: known },
  values: { estimate: number, se: number, guess: number, breslow: number, kalbfleischPrentice: number },
} as const;

export const tables = {
  coefficients: {
    about: "The posterior of each coefficient. The limits bound `ratio`; `probability` is that of a ratio below 1.",
    keys: { term: text },
    values: { estimate: number, se: number, ratio: number, lower: number, upper: number, probability: number },
  },
  mode: {
    about: "The posterior mode, the error from the curvature there, and the standardised third derivative.",
    keys: { term: text },
    values: { estimate: number, se: number, skewness: number },
  },
  sensitivity: {
    about: "The mode under the `gamma-process` at other weights, and the `cox` and `parametric` estimates.",
    keys: { model: text, weight: number, term: text },
    values: { estimate: number, se: number, lower: number, upper: number },
  },
  baseline: {
    about:
      "The posterior of the baseline cumulative hazard given the mode, with the prior guess, Breslow's estimate and that of greatest likelihood. The last is infinite, so `null`, once all at risk have failed.",
    ...hazard,
  },
  baselineCurve: { about: "The same for the figure, in the first six strata.", ...hazard },
  predictions: { about: "The posterior of each profile's survival at `times`.", ...survival },
  curve: { about: "The same at up to 80 times, for the figure.", ...survival },
  densities: {
    about: "The posterior density of each coefficient, with its prior and the normal approximation at the mode.",
    keys: { term: text, value: known },
    values: { ...densityColumns, normal: number },
  },
  ...mcmcTables,
  fit: {
    about: "The log-likelihood and the guess at the mode, and the share of proposals accepted.",
    keys: {},
    values: { events: known, logLik: number, rate: number, shape: number, acceptance: number, ...mcmcFitColumns },
  },
} as const;

export type CoxView = View<typeof options, ReturnType<typeof inputs>, typeof tables>;
