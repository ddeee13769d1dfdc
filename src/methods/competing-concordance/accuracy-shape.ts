import { z } from "zod";
import { categories } from "../../data/inputs/columns.js";
import { combine, mapInput, type ValuesOf } from "../../data/inputs/input.js";
import { allCauses } from "../../data/inputs/outcome.js";
import type { Rows } from "../../data/rows.js";
import { MEASURES } from "../../engine/competing-concordance/measures.js";
import { maximum } from "../../math/arrays.js";
import type { OptionsOf, View } from "../define.js";
import { censoringDesign, censoringOption, checkCensoring } from "../shared/accuracy/censoring.js";
import { column, oneOrMore, resamples, timeList } from "../shared/options.js";
import { intervalColumns, known, text } from "../tables.js";
import { classesShape } from "./classes.js";
import { alignedWith, models, riskModels } from "./risk-models.js";

const MOST_FOLDS = 50;
const MOST_CAUSES = 8;

export const options = z.strictObject({
  times: timeList
    .refine((list) => list.length <= 50, "Give at most 50 times.")
    .describe("The times by which the risks are predicted."),
  models,
  measures: oneOrMore(z.enum(MEASURES))
    .refine((list) => list.length > 0, "Name a measure.")
    .default([...MEASURES])
    .describe(
      "`excStar` over all classes takes time in the square of the rows, as do risks from Cox models. The rest take a sort.",
    ),
  folds: z
    .union([z.int().min(2).max(MOST_FOLDS), column])
    .optional()
    .describe("Cross-validates: a number of random folds, or a column of their labels."),
  censoring: censoringOption(["km", "cox"], "`cox` needs them"),
  resamples: resamples(1000, 0).describe(
    "For the bootstrap, which refits each model that was fitted on these rows. 0 gives estimates alone.",
  ),
  interval: z
    .enum(["bca", "percentile"])
    .default("bca")
    .describe(
      "The bootstrap's limits. `bca` also refits with each row left out, or each of 200 groups above 1,000 rows.",
    ),
});

const which = { time: known, measure: text, class: text } as const;

export const tables = {
  classes: classesShape,
  measures: {
    about: "A measure for one class, or for `all` at once.",
    keys: { model: text, ...which },
    values: intervalColumns,
  },
  contrasts: {
    about: "A model's measure less that of one earlier in the list.",
    keys: { model: text, reference: text, ...which },
    values: intervalColumns,
  },
  risks: {
    about: "For two causes, at the last time: how many of a class have their two risks in a cell of side 0.025.",
    keys: { model: text, class: text, first: known, second: known },
    values: { n: known },
  },
} as const;

export type Options = OptionsOf<typeof options>;
export type Inputs = ValuesOf<ReturnType<typeof inputs>>;
export type Results = View<typeof options, ReturnType<typeof inputs>, typeof tables>;

export function inputs(given: Options) {
  const { folds, times } = given;
  return {
    judged: mapInput(
      combine({ outcome: allCauses(given), models: riskModels(given.models) }),
      ({ outcome, models }, rows) => {
        const { length } = outcome.causes;
        if (length === 0 || length > MOST_CAUSES)
          rows.fail([], `The analysed rows have ${length} causes, and this method needs between 1 and ${MOST_CAUSES}.`);
        return {
          outcome,
          models: models.map((model) =>
            alignedWith(model, outcome.causes, { times: times.length, hasFolds: folds !== undefined }, rows),
          ),
        };
      },
    ),
    folds: typeof folds === "string" ? categories(folds, "folds") : undefined,
    censoring: censoringDesign(given),
  };
}

export function check({ folds }: Inputs, given: Options, rows: Rows): void {
  if (folds && (folds.levels.length < 2 || folds.levels.length > MOST_FOLDS))
    rows.fault("folds", `${folds.name} makes ${folds.levels.length} folds. Give between 2 and ${MOST_FOLDS}.`);
  if (given.censoring.model === "cox" && !given.censoring.covariates)
    rows.fault("censoring", "The Cox model of censoring needs its `covariates`.");
  checkCensoring(given, maximum(given.times), rows);
}
