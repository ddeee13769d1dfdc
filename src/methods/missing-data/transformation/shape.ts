import { z } from "zod";
import { groups } from "../../../data/inputs/columns.js";
import { design } from "../../../data/inputs/design.js";
import { type ValuesOf, whereKnown } from "../../../data/inputs/input.js";
import { singleEvent } from "../../../data/inputs/outcome.js";
import type { Rows } from "../../../data/rows.js";
import { EVENT } from "../../../engine/survival/outcome.js";
import type { OptionsOf, View } from "../../define.js";
import { coefficientsShape } from "../../shared/coefficients.js";
import { cause, columns, covariates, profiles, resamples, times } from "../../shared/options.js";
import { intervalColumns, known, number, optional, text } from "../../tables.js";
import { missingShape } from "../counts.js";
import { missingnessShape } from "../missingness.js";
import { profilesMeaning } from "../profiles.js";

const MOST_FOR_CHENG = 30_000;
const MOST_GROUPS = 50;

export const options = z.strictObject({
  covariates: covariates.refine((list) => list.length > 0, "Name a covariate."),
  link: z
    .enum(["proportional-hazards", "proportional-odds", "probit"])
    .default("proportional-hazards")
    .describe("The law of the error, which says what a coefficient means."),
  estimator: z
    .enum(["ipw", "complete-case"])
    .default("ipw")
    .describe("Weights the rows that have an outcome by the inverse of their chance of one, or uses them alone."),
  missingnessModel: columns
    .optional()
    .describe("The terms of the chance that an outcome is recorded. By default the covariates."),
  censoringBy: columns
    .optional()
    .describe(`The column, or columns, within whose groups (up to ${MOST_GROUPS}) censoring is estimated.`),
  variance: z
    .enum(["sandwich", "bootstrap", "cheng"])
    .default("sandwich")
    .describe(
      `Of the coefficients; curves always use the sandwich. \`cheng\` is for one censoring curve, no weights and up to ${MOST_FOR_CHENG} rows.`,
    ),
  resamples: resamples(500, 2).describe("For the bootstrap."),
  cause: cause.optional(),
  profiles: profiles.describe(profilesMeaning),
  times,
});

export const tables = {
  coefficients: {
    keys: coefficientsShape.keys,
    values: { ...coefficientsShape.values, ratio: optional },
    about:
      "A coefficient, positive for earlier failure. `lower` and `upper` bound `ratio`; for `probit`, which has none, they bound `estimate`.",
  },
  comparison: {
    about: "If outcomes are missing, the coefficients by both estimators, with sandwich errors.",
    keys: { estimator: text, term: text },
    values: intervalColumns,
  },
  transformation: {
    about: "The transformation h at `times`.",
    keys: { time: known },
    values: { estimate: number, se: number },
  },
  predictions: {
    about: "A profile's survival at `times`.",
    keys: { profile: text, time: known },
    values: intervalColumns,
  },
  transformationCurve: {
    about: "The transformation at up to 60 times of failure, for the figure.",
    keys: { time: known },
    values: intervalColumns,
  },
  curve: {
    about: "A profile's survival at the same times.",
    keys: { profile: text, time: known },
    values: intervalColumns,
  },
  missingness: missingnessShape("an outcome is recorded"),
  missing: missingShape("rows there are, and how many lack an outcome"),
  weights: {
    about: "The histogram of the weights of the rows that have an outcome.",
    keys: { from: known },
    values: { to: known, count: known },
  },
  resampled: {
    about: "The histogram of a coefficient's resamples.",
    keys: { term: text, from: known },
    values: { to: known, count: known },
  },
  quantiles: {
    about: "Quantiles of a coefficient's resamples, by the standard normal quantile.",
    keys: { term: text, normal: known },
    values: { quantile: number },
  },
  fit: {
    about:
      "`n` counts the rows that lack an outcome too. `finalSurvival` is the Kaplan-Meier estimate at the last time.",
    keys: {},
    values: { missing: known, events: known, maxWeight: number, finalSurvival: number, iterations: known },
  },
} as const;

export type Options = OptionsOf<typeof options>;
export type Inputs = ValuesOf<ReturnType<typeof inputs>>;
export type Results = View<typeof options, ReturnType<typeof inputs>, typeof tables>;

export function inputs(given: Options) {
  const { time, status } = given.outcome;
  return {
    recorded: whereKnown(
      singleEvent(given),
      time === undefined || status === undefined ? [] : [time, status],
      "outcome",
    ),
    design: design(given),
    missingness: design(
      { covariates: given.missingnessModel ?? given.covariates },
      given.missingnessModel ? "missingnessModel" : "covariates",
    ),
    censoringGroups: groups(given.censoringBy, "censoringBy"),
  };
}

export function check(
  { recorded, censoringGroups }: Inputs,
  { variance, estimator, censoringBy }: Options,
  rows: Rows,
): void {
  if (!recorded.value.status.includes(EVENT))
    rows.fault([], "No analysed row has the event, so nothing can be fitted.");
  if (censoringGroups.count > MOST_GROUPS)
    rows.fault(
      "censoringBy",
      `There are ${censoringGroups.count} censoring groups, and the limit is ${MOST_GROUPS}. Merge them with \`derive\`.`,
    );
  if (variance !== "cheng") return;
  const obstacle = [
    censoringBy && "allows for one censoring curve alone",
    estimator === "ipw" && recorded.present.length < rows.count && "does not allow for the weights of missing outcomes",
    rows.count > MOST_FOR_CHENG && `visits every pair, and is limited to ${MOST_FOR_CHENG} rows`,
  ].find(Boolean);
  if (obstacle) rows.fault("variance", `Cheng's variance ${obstacle}. Use \`sandwich\` or \`bootstrap\`.`);
}
