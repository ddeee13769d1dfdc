import { z } from "zod";
import { groups } from "../../../data/inputs/columns.js";
import type { ValuesOf } from "../../../data/inputs/input.js";
import { allCauses } from "../../../data/inputs/outcome.js";
import type { OptionsOf, View } from "../../define.js";
import { mcmcFitColumns, mcmcOptions, mcmcTables } from "../../shared/mcmc.js";
import { by, times } from "../../shared/options.js";
import { intervalColumns, known, number, text } from "../../tables.js";
import { byTerm, positive } from "../priors.js";

const intensities = z.strictObject({
  cause: positive.describe("For the probabilities of the causes."),
  hazard: positive.describe("For the hazard."),
});

export const options = z.strictObject({
  by: by.describe("The column, or columns, whose groups are fitted apart under one prior."),
  times,
  range: z
    .tuple([z.number(), z.number()])
    .optional()
    .describe("Where the cells lie, of length L; by default from 0 to the last time. It must hold the follow-up."),
  bandwidth: positive.optional().describe("The standard deviation of the kernel: L/20 by default, and at least L/500."),
  intensity: z
    .union([positive, intensities])
    .optional()
    .describe("The cells expected in a unit of time: 50/L by default, and at most 2000/L."),
  concentration: byTerm(z.number().min(0.05).max(1e6))
    .default(1)
    .describe("Of the Dirichlet prior of a cell's probabilities: a number, or a mapping by status code."),
  rate: positive.optional().describe("The prior mean of the hazard; by default the failures over the time at risk."),
  weight: positive.optional().describe("How many rows at risk that prior is worth; by default 5/(rate × L)."),
  ...mcmcOptions,
});

export type Options = OptionsOf<typeof options>;

export const inputs = (given: Options) => ({
  outcome: allCauses(given, { entry: true }),
  groups: groups(given.by, "by"),
});

export type Data = ValuesOf<ReturnType<typeof inputs>>;

const byCause = { keys: { group: text, cause: text, time: known }, values: intervalColumns } as const;
const comparators = {
  keys: { group: text, estimator: text, measure: text, cause: text, time: known },
  values: { estimate: number },
} as const;

export const tables = {
  probability: { about: "The posterior probability of each cause, given a failure at that time.", ...byCause },
  hazard: { about: "The posterior of each cause's hazard, and of that of `all`.", ...byCause },
  cumulativeHazard: {
    about: "The posterior of the cumulative hazard of all causes.",
    keys: { group: text, time: known },
    values: intervalColumns,
  },
  incidence: { about: "The posterior of each cause's cumulative incidence.", ...byCause },
  cells: {
    about: "The number of cells of the `cause` and `hazard` processes, and the share of births and deaths accepted.",
    keys: { group: text, process: text },
    values: { estimate: number, se: number, acceptance: number },
  },
  comparators: {
    about:
      "The estimates of `nadaraya-watson`, `nelson-aalen`, `beta-process` and `aalen-johansen`, and the `prior` mean.",
    ...comparators,
  },
  curves: {
    about: "The four measures on a grid, from 1,000 draws, for the figures.",
    keys: { group: text, measure: text, cause: text, time: known },
    values: intervalColumns,
  },
  comparatorCurves: { about: "The comparators on that grid.", ...comparators },
  ...mcmcTables,
  fit: {
    about: "The failures, and the prior's numbers as they were used.",
    keys: {},
    values: {
      events: known,
      from: known,
      to: known,
      bandwidth: known,
      causeIntensity: known,
      hazardIntensity: known,
      rate: known,
      weight: known,
      ...mcmcFitColumns,
    },
  },
} as const;

export type SmoothView = View<typeof options, ReturnType<typeof inputs>, typeof tables>;
