import { z } from "zod";
import { mcmcFitColumns, mcmcOptions, mcmcTables } from "../../shared/mcmc.js";
import { intervalColumns, known, number } from "../../tables.js";
import { extrapolationOptions } from "../shared/extrapolation.js";
import { hazardOptions } from "../shared/hazard-method.js";
import { observedShape, smoothedShape } from "../shared/rows.js";

export const bayesOptions = z.strictObject({
  prior: z
    .strictObject({
      shape: z.number().positive().default(1).describe("The shape of each rate's gamma prior."),
      rate: z
        .number()
        .positive()
        .optional()
        .describe(
          "Its rate, a length of time. By default a year in `outcome.unit`; in another unit, the time at risk for each event.",
        ),
      changes: z.number().positive().default(1).describe("The mean of the Poisson prior on the number of changes."),
      hyper: z.boolean().default(false).describe("Makes that rate unknown: exponential, with mean `rate`."),
    })
    .prefault({})
    .describe("The priors of the rates and of the number of changes."),
  maxChanges: z.int().min(0).max(20).default(6).describe("The most changes that the prior allows."),
  changes: z
    .int()
    .min(0)
    .max(20)
    .optional()
    .describe("The number of changes to describe; by default the most probable."),
  algorithm: z
    .enum(["exact", "mcmc"])
    .optional()
    .describe(
      "By default `exact` up to 3,000 distinct event times, and the paper's sampler beyond. `exact` takes at most 10,000 (3,000 with `prior.hyper`), and `mcmc` at most 3e9 for those times × the iterations of all chains.",
    ),
  draws: z
    .int()
    .min(100)
    .max(200_000)
    .default(4000)
    .describe("The posterior draws behind the limits, the curves and the criteria."),
  ...extrapolationOptions,
  ...hazardOptions,
  ...mcmcOptions,
});

const posteriorColumns = { estimate: number, se: number, median: number, lower: number, upper: number } as const;

export const bayesTables = {
  models: {
    about: "The posterior of the number of changes.",
    keys: { changes: known },
    values: { probability: known },
  },
  changePoints: {
    about:
      "The time of each change, given their number in `fit`. Its limits are event times, and the change could lie up to `nextEvent`, the first after `upper`.",
    keys: { change: known },
    values: { ...posteriorColumns, nextEvent: number },
  },
  locations: {
    about:
      "The chance of each change at each event time, given their number. Past 1,000 times, a row also holds those left out before it.",
    keys: { change: known, time: known },
    values: { probability: known },
  },
  segments: {
    about: "The rate in each segment, given the number of changes.",
    keys: { segment: known },
    values: posteriorColumns,
  },
  hazard: {
    about: "The hazard at `times`, averaged over the number of changes.",
    keys: { time: known },
    values: posteriorColumns,
  },
  survival: { about: "Survival at `times`, averaged likewise.", keys: { time: known }, values: intervalColumns },
  hazardCurve: {
    about: "On a grid over the fitted follow-up, the hazard, and the mean cumulative hazard.",
    keys: { time: known },
    values: { ...posteriorColumns, cumulativeHazard: number },
  },
  hazardDraws: {
    about: "For the figures: the steps of 25 single posterior draws of the hazard, with any number of changes.",
    keys: { draw: known, start: known },
    values: { end: known, estimate: number },
  },
  survivalCurve: { about: "Survival on a grid out to `horizon`.", keys: { time: known }, values: intervalColumns },
  binned: {
    about: "For the figures: events over time at risk in equal bins.",
    keys: { start: known },
    values: { end: known, estimate: number },
  },
  observed: observedShape,
  smoothed: smoothedShape,
  ...mcmcTables,
  fit: {
    about:
      "The number of changes described and the prior's `rate`. The rest is averaged over that number: the evidence (`exact` only), the criteria, and with a `horizon` the restricted mean, that of the Kaplan-Meier curve, and the area between the curves.",
    keys: {},
    values: {
      events: known,
      changes: number,
      rate: number,
      logEvidence: number,
      waic: number,
      pml: number,
      rmst: number,
      distance: number,
      observedRmst: number,
      ...mcmcFitColumns,
    },
  },
} as const;
