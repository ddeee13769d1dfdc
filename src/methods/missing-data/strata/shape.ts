import { z } from "zod";
import { groups } from "../../../data/inputs/columns.js";
import { design } from "../../../data/inputs/design.js";
import { type ValuesOf, whereKnown } from "../../../data/inputs/input.js";
import { singleEvent } from "../../../data/inputs/outcome.js";
import type { Rows } from "../../../data/rows.js";
import { quote } from "../../../faults/suggest.js";
import type { OptionsOf, View } from "../../define.js";
import { numbersAtRiskShape } from "../../shared/at-risk.js";
import { cause, columns } from "../../shared/options.js";
import { known, number, testColumns, text } from "../../tables.js";

const MOST_GROUPS = 12;
const MOST_STRATA = 50;

const some = columns.refine((list) => list.length > 0, "Name a column.");

export const options = z.strictObject({
  by: some.describe(`The column, or columns, whose values form the randomised groups (up to ${MOST_GROUPS}).`),
  strata: some.describe(
    `The column, or columns, whose values form the strata (up to ${MOST_STRATA}). A row that lacks one has an unknown stratum.`,
  ),
  auxiliary: columns
    .default([])
    .describe("The terms that predict the stratum. With none, an unknown stratum is shared out as the known ones are."),
  stratumModel: z
    .enum(["logistic", "local"])
    .default("logistic")
    .describe("One multinomial model, or a local one at each unknown row, on number columns alone."),
  span: z
    .number()
    .positive()
    .max(1)
    .default(0.7)
    .describe("For `local`: the share of the known rows that are neighbours."),
  degree: z.int().min(0).max(2).default(2).describe("For `local`: the degree of the polynomial."),
  censoringWeights: z
    .boolean()
    .default(true)
    .describe("Weights each row by the inverse of its group's chance of being still uncensored."),
  horizon: z.number().positive().optional().describe("Failures after this time are ignored."),
  cause: cause.optional(),
});

export const tables = {
  tests: {
    about: "`calibrated`, and `complete-case`: the stratified log-rank test on the rows of known stratum.",
    keys: { test: text },
    values: testColumns,
  },
  groups: {
    about: "A group's rows, failures and unknown strata, and its score: positive for more failures than expected.",
    keys: { group: text },
    values: { n: known, events: known, missing: known, score: number, se: number },
  },
  strata: {
    about: "The rows known to be in a stratum, and those expected in it.",
    keys: { stratum: text },
    values: { known, expected: number },
  },
  curve: {
    about:
      "At each time of a group: its Kaplan-Meier survival, its chance of being still uncensored, and its score so far.",
    keys: { group: text, time: known },
    values: { estimate: number, uncensored: number, score: number },
  },
  numbersAtRisk: numbersAtRiskShape,
  chances: {
    about:
      "The histogram of the fitted chance of a stratum, as the share of the `known` or of the `unknown` rows. `local` fits the unknown alone.",
    keys: { stratum: text, rows: text, from: known },
    values: { to: known, share: number },
  },
  fit: {
    about: "`n` counts the rows of unknown stratum too. `maxWeight` is the largest censoring weight at a failure.",
    keys: {},
    values: { missing: known, events: known, maxWeight: number },
  },
} as const;

export type Options = OptionsOf<typeof options>;
export type Inputs = ValuesOf<ReturnType<typeof inputs>>;
export type Results = View<typeof options, ReturnType<typeof inputs>, typeof tables>;

export function inputs(given: Options) {
  return {
    outcome: singleEvent(given),
    groups: groups(given.by, "by"),
    strata: whereKnown(groups(given.strata, "strata"), given.strata, "strata"),
    auxiliary: design({ covariates: given.auxiliary }, "auxiliary"),
  };
}

export function check({ groups, strata, auxiliary }: Inputs, { stratumModel }: Options, rows: Rows): void {
  if (groups.count < 2)
    rows.fault(
      "by",
      `All rows are in the group ${quote(groups.names[0])}, so there is nothing to compare. Check \`by\` and \`where\`.`,
    );
  for (const [key, count, most] of [
    ["by", groups.count, MOST_GROUPS],
    ["strata", strata.value.count, MOST_STRATA],
  ] as const) {
    if (count > most)
      rows.fault(key, `\`${key}\` makes ${count} groups, and the limit is ${most}. Merge them with \`derive\`.`);
  }
  if (stratumModel !== "local") return;
  const { variables } = auxiliary.layout;
  const categorical = variables.find(({ levels }) => levels);
  if (categorical)
    rows.fault(
      "auxiliary",
      `${quote(categorical.name)} is categorical, and the local model takes numbers alone. Use \`stratumModel: logistic\`.`,
    );
  if (variables.length === 0) rows.fault("stratumModel", "The local model needs `auxiliary` columns to be local in.");
}
