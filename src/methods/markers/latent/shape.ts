import { z } from "zod";
import { numbers } from "../../../data/inputs/columns.js";
import { design } from "../../../data/inputs/design.js";
import { all } from "../../../data/inputs/input.js";
import type { OptionsOf, View } from "../../define.js";
import { coefficientsShape } from "../../shared/coefficients.js";
import { column, columns } from "../../shared/options.js";
import { intervalColumns, known, text } from "../../tables.js";
import { basisInputs, basisKeys, basisTables } from "../curves/basis.js";
import { subjectsInput } from "../curves/subjects.js";

export const MOST_SCORES = 15;

export const options = z.strictObject({
  markers: columns
    .default([])
    .describe(`Number columns, in place of \`curves\`. At most ${MOST_SCORES}, as of components.`),
  ...basisKeys,
  covariates: columns
    .default([])
    .describe("The columns on which the prevalence depends, with `a:b` for an interaction."),
  intercept: z.boolean().default(true).describe("Whether the model of the prevalence has one."),
  anchor: column
    .optional()
    .describe(
      "A number column that is higher in disease, to name the classes; by default `reference`, else the first score.",
    ),
  information: z
    .enum(["outer", "hessian"])
    .default("outer")
    .describe("Standard errors from the outer product of the scores, or from the observed information."),
  cutoff: z.number().gt(0).lt(1).default(0.5).describe("The probability above which disease is predicted."),
  starts: z
    .int()
    .min(0)
    .max(1000)
    .default(0)
    .describe("Random starts of EM, beyond those at the quartiles of each score, covariate and the anchor."),
});

export const tables = {
  auc: {
    about:
      "The binormal AUC of each score or column, and `combined`. `direction` says whether it is `higher` or `lower` in disease.",
    keys: { marker: text },
    values: { ...intervalColumns, direction: text },
  },
  classes: {
    about: "Each marker among the diseased (1) and the others (0), and its `weight` in the composite.",
    keys: { marker: text },
    values: { mean1: known, mean0: known, sd1: known, sd0: known, weight: known },
  },
  correlations: {
    about: "The markers' correlations within each class.",
    keys: { first: text, second: text },
    values: { correlation1: known, correlation0: known },
  },
  coefficients: coefficientsShape,
  predictions: {
    about:
      "Every subject's `set` (`train` or `test`), the `probability` of disease from the `composite`, and the `posterior` from all scores.",
    keys: { subject: text },
    values: { set: text, composite: known, probability: known, posterior: known, predicted: known },
  },
  curve: {
    about: "The binormal ROC curves.",
    keys: { marker: text, specificity: known },
    values: { sensitivity: known },
  },
  typical: {
    about: "The mean curve of each class, 1 for the diseased.",
    keys: { class: known, curve: text, time: known },
    values: { value: known },
  },
  ...basisTables,
  fit: {
    about: "The subjects in training, their mean posterior, and how many distinct `maxima` the starts reached.",
    keys: {},
    values: { logLik: known, prevalence: known, iterations: known, maxima: known },
  },
} as const;

export type Options = OptionsOf<typeof options>;

export function inputs(given: Options) {
  const own = {
    ...basisInputs(given),
    columns: all(given.markers.map((name, k) => numbers(name, ["markers", k]))),
    design: design(given),
    anchor: given.anchor === undefined ? undefined : numbers(given.anchor, "anchor", { optional: true }),
  };
  return { sample: subjectsInput(given, own) };
}

export type LatentView = View<typeof options, ReturnType<typeof inputs>, typeof tables>;
