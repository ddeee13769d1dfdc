import { z } from "zod";
import { binary } from "../../../data/inputs/columns.js";
import { design, readProfile } from "../../../data/inputs/design.js";
import { mapInput } from "../../../data/inputs/input.js";
import type { Layout } from "../../../data/layout.js";
import type { OptionsOf, View } from "../../define.js";
import { INTERCEPT, type TermName } from "../../shared/coefficients.js";
import { caseCode, code, covariates, oneOrMore, resamples, response } from "../../shared/options.js";
import { known, number, optional, text } from "../../tables.js";
import { cluster, columnsInput, featureTables, markerKeys } from "../curves/feature-shape.js";
import { subjectsInput } from "../curves/subjects.js";
import { clustersInput } from "../ranking/clusters.js";

export const MOST_PROFILES = 50;

export const options = z.strictObject({
  response,
  case: caseCode,
  ...markerKeys,
  covariates: covariates.default([]),
  link: z.enum(["logit", "probit"]).default("logit").describe("The scale on which the AUC is linear."),
  caliper: z
    .union([z.enum(["all", "auto"]), oneOrMore(z.number().nonnegative())])
    .refine(
      (given) => typeof given === "string" || (given.length > 0 && given.length <= 20),
      "Give between 1 and 20 calipers.",
    )
    .default("all")
    .describe(
      "How far apart, in their number covariates unscaled, a case and a control may be. With any but `all`, the time grows with the pairs within it. From a list, or with `auto` from the deciles of the distances, one is chosen.",
    ),
  variance: z
    .enum(["auto", "jackknife", "sandwich", "bootstrap"])
    .default("auto")
    .describe("`auto` is the jackknife, or the sandwich if subjects times distinct pairs of covariates pass 2 × 10⁸."),
  resamples: resamples(1000, 2).describe("For the bootstrap."),
  cluster,
  at: z
    .array(z.record(z.string(), code))
    .max(MOST_PROFILES)
    .optional()
    .describe(
      "Values of the covariates at which to give the AUC; by default the observed cells, if all are categorical.",
    ),
});

const limits = { estimate: number, lower: number, upper: number } as const;

export const tables = {
  coefficients: {
    about:
      "`diff(term)` is the case's value less the control's. With the logit link, `lower` and `upper` bound the `ratio` of AUC odds.",
    keys: { marker: text, term: text },
    values: {
      estimate: number,
      se: number,
      statistic: number,
      p: number,
      ratio: optional,
      lower: number,
      upper: number,
    },
  },
  models: {
    about: "The case-control pairs of each model, and the caliper and variance that were used.",
    keys: { marker: text },
    values: { pairs: known, caliper: optional, variance: text, iterations: known },
  },
  predictions: {
    about: "The AUC at each profile, numbered from 1; for a cell, also its `observed` AUC.",
    keys: { marker: text, profile: known },
    values: { covariates: text, ...limits, observed: optional },
  },
  trends: {
    about:
      "The AUC along each number covariate where cases and controls overlap, the others at their means or reference levels.",
    keys: { marker: text, covariate: text, value: known },
    values: limits,
  },
  calipers: {
    about: "For each candidate, the subjects' `average` fitted AUC and its `gap` from the plain AUC.",
    keys: { marker: text, caliper: known },
    values: { pairs: known, average: number, gap: number },
  },
  ...featureTables,
  fit: { about: "The numbers of subjects, cases and controls.", keys: {}, values: { cases: known, controls: known } },
} as const;

export type Options = OptionsOf<typeof options>;

export function inputs(given: Options) {
  const withProfiles = mapInput(design(given), (read, rows) => {
    const profiles = (given.at ?? []).map((values, k) =>
      readProfile(rows, read.layout, String(k + 1), values, ["at", k]),
    );
    return { ...read, profiles };
  });
  const own = {
    response: binary(given),
    columns: columnsInput(given),
    design: withProfiles,
    clusters: clustersInput(given.cluster),
  };
  return { sample: subjectsInput(given, own) };
}

export type RegressionView = View<typeof options, ReturnType<typeof inputs>, typeof tables>;

/** The terms that involve a number covariate. */
export function numberTerms({ terms, variables }: Layout): number[] {
  return [...terms.keys()].filter((j) => terms[j].parts.some(({ variable }) => !variables[variable].levels));
}

export function termsOf(layout: Layout, differenced = numberTerms(layout)): TermName[] {
  const differences = differenced.map((j) => ({
    name: `diff(${layout.terms[j].name})`,
    label: `${layout.terms[j].label}, case − control`,
  }));
  return [INTERCEPT, ...layout.terms, ...differences];
}
