import { z } from "zod";
import { groups } from "../../data/inputs/columns.js";
import type { ValuesOf } from "../../data/inputs/input.js";
import { competingRisks } from "../../data/inputs/outcome.js";
import type { OptionsOf, View } from "../define.js";
import { numbersAtRiskShape } from "../shared/at-risk.js";
import { cause, columns, oneOrMore, resamples } from "../shared/options.js";
import { intervalColumns, known, number, type RowOf, text } from "../tables.js";

export const options = z.strictObject({
  by: columns.describe("The column, or columns, whose values form exactly two groups."),
  cause: cause
    .optional()
    .describe("The status code of the event of interest; the others compete. Without it, every event counts."),
  from: z.number().nonnegative().default(0).describe("The start of the window. The curves still begin at time 0."),
  to: z
    .number()
    .positive()
    .optional()
    .describe("The end of the window; by default, the earlier of the two groups' last events of any cause."),
  tests: oneOrMore(z.enum(["abc", "ks", "cvm", "pepe", "lyu"]))
    .refine((list) => list.length > 0 && new Set(list).size === list.length, "Name at least one test, and each once.")
    .default(["abc", "ks", "cvm", "pepe"])
    .describe(
      "`abc` is the area between the curves, `ks` their largest distance, `cvm` the integral of its square, and `pepe` the signed area. `lyu` is not valid, and serves to retrace published analyses. The report quotes the first.",
    ),
  multipliers: z
    .enum(["poisson", "normal", "rademacher"])
    .default("poisson")
    .describe("The law of the multipliers: Poisson(1) − 1, standard normal, or ±1."),
  correction: z.boolean().default(true).describe("Inflates the multipliers by 1 + n/(n₁n₂), for small samples."),
  ties: z
    .enum(["adjust", "ignore"])
    .default("adjust")
    .describe("`adjust` is valid with or without tied events. `ignore` rejects too often where times are coarse."),
  resamples: resamples(9999).describe("The draws of the wild bootstrap."),
});

export const tables = {
  tests: {
    about:
      "A distance between the curves and its test. The resampled tests also have the replicates' `level` quantile and mean, on the scale of `statistic`, and the Monte Carlo error of p.",
    keys: { test: text },
    values: { estimate: number, statistic: number, p: number, critical: number, nullMean: number, mcse: number },
  },
  groups: {
    about:
      "A group's counts over all follow-up, its number at risk at the end of the window, and the area under its curve over the window: the mean time lost to the cause.",
    keys: { group: text },
    values: { n: known, events: known, competing: known, censored: known, atRisk: known, ...intervalColumns },
  },
  contrasts: {
    about: "The signed area (`timeLost`), second group minus first.",
    keys: { measure: text },
    values: intervalColumns,
  },
  curve: {
    about:
      "At the start of the window and each event time in it: both incidences, second minus first, and the simultaneous band of that difference.",
    keys: { time: known },
    values: { first: number, second: number, ...intervalColumns },
  },
  paths: {
    about: "The first 20 replicates of the difference, at up to 150 times.",
    keys: { replicate: known, time: known },
    values: { estimate: number },
  },
  histogram: {
    about: "How many replicates of the `abc` statistic lie in each bin.",
    keys: { from: known },
    values: { to: known, count: known },
  },
  numbersAtRisk: numbersAtRiskShape,
  fit: {
    about: "The window, the number of draws, and the factor on the multipliers.",
    keys: {},
    values: { from: known, to: known, resamples: known, inflation: known },
  },
} as const;

export function inputs(given: Options) {
  return { outcome: competingRisks(given, { entry: true }), groups: groups(given.by, "by") };
}

export type Options = OptionsOf<typeof options>;
export type Inputs = ValuesOf<ReturnType<typeof inputs>>;
export type Results = View<typeof options, ReturnType<typeof inputs>, typeof tables>;
export type Row<Table extends keyof typeof tables> = RowOf<(typeof tables)[Table]>;
