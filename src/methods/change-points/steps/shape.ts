import { z } from "zod";
import { individuals } from "../../shared/individuals.js";
import { column, covariates, oneOrMore, resamples } from "../../shared/options.js";
import { intervalColumns, known, number, text } from "../../tables.js";

export const stepOptions = z.strictObject({
  response: column.describe("The number column whose mean steps."),
  steps: z
    .record(z.string(), z.union([z.int().min(1).max(20), z.literal("auto")]))
    .describe(
      "For each column, the number of steps in it. A single column may have `auto`, for the number of least BIC.",
    ),
  maxChanges: z.int().min(1).max(20).default(5).describe("The most steps that `auto` tries."),
  covariates: covariates.default([]),
  along: column
    .optional()
    .describe(
      "Makes the one threshold a straight line in this column. The search is exact up to 3,000 rows without covariates.",
    ),
  random: column.optional().describe("Gives each subject in this column its own level, step and threshold."),
  minSize: z
    .int()
    .min(1)
    .optional()
    .describe(
      "The fewest rows in each interval of a column, or on each side of the line; by default a twentieth of them, and at least 2.",
    ),
  algorithm: z
    .enum(["auto", "iterative"])
    .default("auto")
    .describe(
      "`auto` finds the exact optimum where it can, and else the best of 21 local searches. `iterative` is the thesis's own method, which with `random` takes at most 500 subjects.",
    ),
  resamples: resamples(999).describe("The permutations for the test of no step."),
  individuals: individuals("with `random`, each one's means in `subjects`", "each row's mean in `fitted`"),
  start: z
    .record(z.string(), z.union([oneOrMore(z.number()), column]))
    .optional()
    .describe(
      "For `iterative`: each column's starting thresholds; with `along`, the line's intercept and slope; with `random`, one value for all, or the column that holds each subject's own.",
    ),
  rescale: z
    .number()
    .gt(0)
    .lt(0.5)
    .default(0.05)
    .describe("For `iterative`: the share by which the data are pulled away from a threshold."),
  reduce: z
    .number()
    .gt(0)
    .max(1)
    .default(0.5)
    .describe("For `iterative`: the factor that shrinks `rescale` when a threshold turns back."),
  tolerance: z
    .number()
    .positive()
    .optional()
    .describe(
      "For `iterative`: the move at which to stop. By default 1% of the column's least gap, 10% with `random`, and with `along` 1e-6 for the squared moves.",
    ),
  preliminary: z
    .int()
    .min(0)
    .max(10_000)
    .default(10)
    .describe("For `iterative` with `along`: the iterations before `reduce` applies."),
  maxIterations: z.int().min(1).max(10_000).default(100).describe("For `iterative`: the most iterations."),
});

export const stepTables = {
  changePoints: {
    about:
      "A threshold: the mean steps above `estimate`, and `gapEnd` is the next value in the data. The limits are from the profile likelihood. With `random` it is the mean threshold, with Wald limits.",
    keys: { variable: text, change: known },
    values: { estimate: number, gapEnd: number, se: number, lower: number, upper: number },
  },
  threshold: {
    about: "With `along`, the line's intercept and slope.",
    keys: { term: text },
    values: { estimate: number },
  },
  coefficients: {
    about:
      "The intercept, each step's jump and the covariates, with limits that take the thresholds as known (but not with `random`). `working` is from the last iteration's regression.",
    keys: { term: text },
    values: { ...intervalColumns, working: number },
  },
  models: {
    about: "For one column, the best fit with each number of steps.",
    keys: { changes: known },
    values: { rss: known, logLik: number, bic: number },
  },
  tests: {
    about: "For one column, the largest F statistic of one step against none, with its permutation p-value.",
    keys: { test: text },
    values: { statistic: number, p: number },
  },
  fitted: {
    about:
      "With `individuals: full`, the fitted mean of each row, counted from 1 in the data. Its limits take the thresholds as known; with `iterative` both are from the last iteration's regression, which allows a little for their estimation. With `random` it is the subject's own, without limits.",
    keys: { row: known },
    values: { estimate: number, lower: number, upper: number },
  },
  levels: {
    about: "The mean in each interval of a column, with all other terms at their averages.",
    keys: { variable: text, segment: known },
    values: { start: known, end: known, ...intervalColumns },
  },
  profile: {
    about: "Twice the loss of log-likelihood as one threshold moves and the others stay.",
    keys: { variable: text, change: known, value: known },
    values: { deviance: number },
  },
  surface: {
    about:
      "With two thresholds, the same as both move, on a grid near the best pair. With `along`, `first` is the line's height at the mean of that column and `second` its slope.",
    keys: { first: known, second: known },
    values: { firstEnd: known, secondEnd: known, deviance: number },
  },
  path: {
    about: "With `iterative`, the start and each update.",
    keys: { term: text, iteration: known },
    values: { estimate: number },
  },
  variances: {
    about: "With `random`, the variances between subjects, and the residual's.",
    keys: { component: text },
    values: { estimate: number },
  },
  subjects: {
    about: "With `random`, each subject's posterior means. See `individuals`.",
    keys: { id: text },
    values: { intercept: number, step: number, change: number },
  },
  curve: {
    about: "With `random`, the mean over subjects, at average covariates.",
    keys: { value: known },
    values: { estimate: number },
  },
  fit: {
    about:
      "`algorithm` is `exact`, `local` or `iterative`, and `converged` 1 or 0. The BIC counts the thresholds and the variance.",
    keys: {},
    values: {
      rss: number,
      sigma: number,
      logLik: number,
      bic: number,
      algorithm: text,
      iterations: number,
      converged: known,
      minSize: number,
      critical: number,
    },
  },
} as const;
