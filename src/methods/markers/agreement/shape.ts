import { z } from "zod";
import { numbers } from "../../../data/inputs/columns.js";
import { all, mapInput } from "../../../data/inputs/input.js";
import { quote } from "../../../faults/suggest.js";
import type { OptionsOf, View } from "../../define.js";
import { column, oneOrMore, resamples } from "../../shared/options.js";
import { known, number, optional, text } from "../../tables.js";

const MOST_RATERS = 50;
const MOST_GROUPS = 8;
const MOST_POINTS = 20;

const raterList = z.array(column).min(2).max(MOST_RATERS);
const proportion = z.number().gt(0).lt(1);
const distance = z.number().positive();
const few = <Item extends z.ZodType>(item: Item) =>
  oneOrMore(item).refine((list) => list.length <= MOST_POINTS, `Give at most ${MOST_POINTS}.`);

export const options = z.strictObject({
  raters: z
    .union([raterList, z.record(z.string(), raterList)])
    .refine(
      (given) => Array.isArray(given) || (Object.keys(given).length > 0 && Object.keys(given).length <= MOST_GROUPS),
      `Give between 1 and ${MOST_GROUPS} groups of raters.`,
    )
    .describe("The raters' columns, with a row a subject; or a name for each group of raters, with its columns."),
  model: z
    .enum(["unstructured", "compound", "empirical"])
    .default("unstructured")
    .describe("Normal differences with any covariance, or with equal variances and correlations; or no model."),
  distribution: z
    .enum(["liu", "exact"])
    .default("liu")
    .describe("For `unstructured`: Liu's approximation to the law of the disagreement, or Ruben's exact series."),
  proportions: few(proportion).default([0.8, 0.9]).describe("The shares of subjects for the overall deviation index."),
  distances: few(distance).default([]).describe("The disagreements for the overall coverage probability."),
  maxDistance: distance
    .optional()
    .describe("The largest tolerable disagreement, up to which the relative area is taken."),
  criteria: z
    .array(
      z.strictObject({
        distance: distance.describe("A tolerable disagreement."),
        proportion: proportion.describe("The share of subjects that must lie within it."),
      }),
    )
    .max(MOST_POINTS)
    .default([])
    .describe("What counts as satisfactory agreement, fixed beforehand. Each is tested by the one-sided bound."),
  resamples: resamples(1000, 0).describe("Bootstrap resamples of subjects; 0 gives estimates alone."),
});

export const tables = {
  indices: {
    about:
      "The `odi` at a proportion, the `ocp` at a distance and the `rauocpc` up to one. `linkSe` is on the log scale for the first and the logit scale for the others. `bound` is one-sided: above for `odi`, else below. With `criteria`, `met` is 1 if it is on the right side of `target`.",
    keys: { group: text, measure: text, at: known },
    values: {
      estimate: number,
      linkSe: optional,
      bound: optional,
      lower: optional,
      upper: optional,
      target: optional,
      met: optional,
    },
  },
  comparisons: {
    about: "The second group of raters less the first, on the log or logit scale.",
    keys: { first: text, second: text, measure: text, at: known },
    values: { estimate: number, se: optional, statistic: optional, p: optional },
  },
  curve: {
    about: "The overall coverage probability at 101 distances, and the share of subjects observed within each.",
    keys: { group: text, distance: known },
    values: { estimate: number, observed: known },
  },
  pairs: {
    about:
      "The second rater less the first: limits of agreement, Lin's concordance, and Pitman's test of equal variances.",
    keys: { group: text, first: text, second: text },
    values: {
      bias: known,
      sd: known,
      loaLower: known,
      loaUpper: known,
      ccc: number,
      cccLower: number,
      cccUpper: number,
      pitmanP: number,
    },
  },
  scaled: {
    about: "The overall concordance `occc`, and the two-way `icc-agreement` and `icc-consistency` of a single rating.",
    keys: { group: text, measure: text },
    values: { estimate: number },
  },
  normality: {
    about: "Mardia's tests of the `skewness` and `kurtosis` of the differences between raters.",
    keys: { group: text, test: text },
    values: { statistic: number, p: number },
  },
  quantiles: {
    about: "The ordered squared Mahalanobis distances of the differences, and their χ² quantiles.",
    keys: { group: text, rank: known },
    values: { expected: known, observed: known },
  },
} as const;

export type Options = OptionsOf<typeof options>;

export function inputs({ raters }: Options) {
  const named = Array.isArray(raters) ? [["all", raters] as const] : Object.entries(raters);
  const groups = named.map(([name, columns]) => {
    const key = Array.isArray(raters) ? ["raters"] : ["raters", name];
    return mapInput(all(columns.map((one, k) => numbers(one, [...key, k]))), (read, rows) => {
      const twice = columns.findIndex((one, k) => columns.indexOf(one) < k);
      if (twice >= 0) rows.fault([...key, twice], `${quote(columns[twice])} is among the raters twice. Remove one.`);
      return { name, raters: read };
    });
  });
  return { groups: all(groups) };
}

export type AgreementView = View<typeof options, ReturnType<typeof inputs>, typeof tables>;
