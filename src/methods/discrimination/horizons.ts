import { z } from "zod";
import { type Design, design } from "../../data/inputs/design.js";
import type { Input } from "../../data/inputs/input.js";
import type { Outcome } from "../../data/inputs/outcome.js";
import type { Rows } from "../../data/rows.js";
import { formatCount, formatGiven, formatNumber } from "../../document/numbers.js";
import type { Estimated } from "../../engine/accuracy/estimated.js";
import { replicatesOf } from "../../engine/resampling/bootstrap.js";
import { CENSORED, type Survival } from "../../engine/survival/outcome.js";
import { listOf } from "../../faults/suggest.js";
import { significant } from "../../math/rounding.js";
import type { Context } from "../define.js";
import { warnOfSkipped } from "../shared/bootstrap.js";
import { cause, columns, oneOrMore, resamples } from "../shared/options.js";
import { formatTime } from "../shared/times.js";

// The keys, checks and warnings of the methods that weight for censoring at a horizon.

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

export function censoringOption<const Models extends readonly ["km", ...string[]]>(models: Models) {
  return z
    .strictObject({
      model: z
        .enum(models)
        .describe(
          "`km`, the Kaplan-Meier curve, assumes that censoring depends on nothing. The others let it depend on markers or covariates.",
        ),
      covariates: columns.optional().describe("What a regression of censoring takes; by default, all the markers."),
      until: z
        .number()
        .positive()
        .optional()
        .describe(
          "A fixed end of study, later than every horizon: censorings from then on are not events of the regression.",
        ),
    })
    .prefault({ model: "km" } as never)
    .describe("How the chance of being uncensored is estimated. One model serves all markers.");
}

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

export interface Weighted {
  censoring: { model: string; covariates?: string[]; until?: number };
  estimator?: string;
  variance?: "influence" | "bootstrap";
  resamples: number;
  draws: number;
}

const hasInfluence = ({ censoring, estimator }: Weighted) => censoring.model === "km" && estimator !== "nne";

export const usesInfluence = (options: Weighted) => hasInfluence(options) && options.variance !== "bootstrap";

export function censoringDesign({ censoring: { covariates } }: Weighted): Input<Design> | undefined {
  return covariates && design({ covariates }, ["censoring", "covariates"]);
}

export function checkWeighting(options: Weighted, lastHorizon: number, rows: Rows): void {
  const { censoring, variance } = options;
  if (variance === "influence" && !hasInfluence(options)) {
    rows.fault("variance", "The influence variance holds only for Kaplan-Meier weights. Say `variance: bootstrap`.");
  }
  const isRegression = censoring.model === "cox" || censoring.model === "aalen";
  for (const key of ["covariates", "until"] as const) {
    if (censoring[key] === undefined || isRegression) continue;
    rows.fault(
      ["censoring", key],
      `The censoring model ${censoring.model} takes no \`${key}\`. Remove it, or say \`model: cox\`.`,
    );
  }
  if (censoring.until !== undefined && censoring.until <= lastHorizon) {
    rows.fault(["censoring", "until"], `\`until\` must be later than the last horizon, ${formatGiven(lastHorizon)}.`);
  }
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

const HEAVY = 20;

export function warnOfWeight(context: Context, largest: number): void {
  if (!(largest > HEAVY)) return;
  context.warn(
    `The largest censoring weight is ${formatNumber(largest)}, so a few subjects stand for many and the estimates are unstable. Choose an earlier horizon.`,
  );
}

/** A mass of censorings at the end of the study says nothing of who drops out, and drags Cox's coefficients to 0. */
export function warnOfFixedEnd(
  context: Context,
  { time, status }: Survival,
  last: number,
  { censoring }: Weighted,
): void {
  if (censoring.model !== "cox" || (censoring.until ?? Infinity) <= last) return;
  const censored = time.filter((_, i) => status[i] === CENSORED);
  const atEnd = censored.filter((t) => t === last).length;
  if (atEnd < 2 || atEnd <= 0.1 * censored.length) return;
  context.warn(
    `${atEnd} of the ${censored.length} censorings are at the last time, which draws the censoring model's coefficients towards 0. If the study ended then, say \`until: ${last}\` under \`censoring\`.`,
  );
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
