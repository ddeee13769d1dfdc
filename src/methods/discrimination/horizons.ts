import { z } from "zod";
import type { Outcome } from "../../data/inputs/outcome.js";
import type { Rows } from "../../data/rows.js";
import { formatCount, formatGiven, formatNumber } from "../../document/numbers.js";
import type { Estimated } from "../../engine/accuracy/estimated.js";
import { replicatesOf } from "../../engine/resampling/bootstrap.js";
import { listOf } from "../../faults/suggest.js";
import { significant } from "../../math/rounding.js";
import type { Context } from "../define.js";
import { type Censored, checkCensoring } from "../shared/accuracy/censoring.js";
import { warnOfSkipped } from "../shared/bootstrap.js";
import { cause, oneOrMore, resamples } from "../shared/options.js";
import { formatTime } from "../shared/times.js";

// What `time-roc` and `dynamic-accuracy` share: grids of times, and the keys and words of their inference.

const MOST_HORIZONS = 200;
const moment = z.number().nonnegative();

const evenly = z.strictObject({
  from: moment.describe("The first."),
  to: moment.describe("None is later."),
  by: z.number().positive().describe("The step."),
});

/** A list of times or an even grid; a method gets them ascending, each once. */
export const timeGrid = z
  .union([oneOrMore(moment), evenly])
  .transform((given) => {
    if (Array.isArray(given)) return [...new Set(given)].sort((a, b) => a - b);
    const { from, to, by } = given;
    const length = Math.min(Math.floor((to - from) / by + 1e-9), MOST_HORIZONS) + 1;
    return Array.from({ length }, (_, k) => significant(from + k * by, 12));
  })
  .refine((list) => list.length > 0 && list.length <= MOST_HORIZONS, `Give between 1 and ${MOST_HORIZONS} times.`);

export const inferenceKeys = {
  cause: cause
    .optional()
    .describe("The status code of the event of interest; other causes then compete. Without it, every event counts."),
  variance: z
    .enum(["influence", "bootstrap"])
    .optional()
    .describe("By default `influence`, which holds only for Kaplan-Meier weights; otherwise `bootstrap`."),
  resamples: resamples(1000, 0).describe("How many resamples the bootstrap draws. With 0 there are estimates alone."),
  draws: resamples(10_000, 100).describe("How many normal vectors are drawn for bands and adjusted p-values."),
};

interface Weighted extends Censored {
  estimator?: string;
  variance?: "influence" | "bootstrap";
  resamples: number;
  draws: number;
}

const hasInfluence = ({ censoring, estimator }: Weighted) => censoring.model === "km" && estimator !== "nne";

export const usesInfluence = (options: Weighted) => hasInfluence(options) && options.variance !== "bootstrap";

export function checkWeighting(options: Weighted, lastHorizon: number, rows: Rows): void {
  if (options.variance === "influence" && !hasInfluence(options)) {
    rows.fault("variance", "The influence variance holds only for Kaplan-Meier weights. Say `variance: bootstrap`.");
  }
  checkCensoring(options, lastHorizon, rows);
}

/** Gives each estimate its replicates, from resamples that list them in the same order. */
export function attachReplicates(context: Context, estimates: readonly Estimated[], drawn: readonly number[][]): void {
  const replicates = estimates.flatMap((one, k) => {
    if (Number.isNaN(one.estimate)) return [];
    one.replicates = replicatesOf(drawn, k);
    return [one.replicates];
  });
  warnOfSkipped(context, replicates, "they had too few cases, controls or subjects on one side of a threshold");
}

/** `3, 5 and 10 years`. */
export function formatTimes(times: readonly number[], outcome: Pick<Outcome, "unit">): string {
  if (times.length === 1) return formatTime(times[0], outcome);
  const list = listOf(times.map(formatGiven));
  return outcome.unit ? `${list} ${outcome.unit}` : `times ${list}`;
}

export const FEW = 10;

export function weightingChoices(options: Weighted, largestWeight: number | null): string[] {
  const { model, covariates, until } = options.censoring;
  const given = `on ${covariates ? listOf(covariates) : "the markers"}${until ? `, up to ${formatGiven(until)}` : ""}`;
  const source = {
    km: "the Kaplan-Meier curve of censoring",
    cox: `a Cox model of censoring ${given}`,
    aalen: `Aalen's additive model of censoring ${given}`,
    beran: "the Kaplan-Meier curve of censoring among each subject's neighbours",
  }[model];
  return [
    ...(options.estimator === "nne"
      ? []
      : [`Weights come from ${source}; the largest is ${formatNumber(largestWeight)}.`]),
    usesInfluence(options)
      ? "Standard errors come from the influence function, and allow for the estimation of the weights."
      : `Standard errors come from ${formatCount(options.resamples, "bootstrap resample")} of subjects, all being estimated anew in each.`,
    `Bands and adjusted p-values rest on ${formatCount(options.draws, "normal draw")}.`,
  ];
}
