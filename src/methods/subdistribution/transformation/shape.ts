import { z } from "zod";
import type { Link } from "../../../engine/subdistribution/transformation/link.js";
import type { OptionsOf, View } from "../../define.js";
import { coefficientsShape } from "../../shared/coefficients.js";
import { oneOrMore } from "../../shared/options.js";
import { sampleKeys } from "../../shared/subdistribution/keys.js";
import { levelsShape } from "../../shared/subdistribution/levels.js";
import type { sampleInputs } from "../../shared/subdistribution/sample.js";
import { intervalColumns, known, number, type RowOf, text } from "../../tables.js";

const MOST_LINKS = 200;
export const FAMILIES = ["logarithmic", "box-cox"] as const;

const parameters = (most: number) => oneOrMore(z.number().min(0).max(most)).optional();

const link = z.strictObject({
  logarithmic: parameters(100).describe("r in g(x) = log(1 + rx)/r: 0 is Fine-Gray, and 1 is proportional odds."),
  "box-cox": parameters(20).describe("ρ in g(x) = ((1 + x)^ρ − 1)/ρ: 1 is Fine-Gray, and 0 is proportional odds."),
});

/** By family, then ascending, each once. */
export function linksOf(given: z.output<typeof link>): Link[] {
  return FAMILIES.flatMap((family) =>
    [...new Set(given[family])].sort((a, b) => a - b).map((parameter) => ({ family, parameter })),
  );
}

const { cause, covariates, censoringBy, censoringTime, timeEffects, timeCovariates, profiles, times } = sampleKeys;

export const options = z.strictObject({
  cause,
  covariates,
  link: link
    .refine(
      (given) => linksOf(given).length > 0 && linksOf(given).length <= MOST_LINKS,
      `Give between 1 and ${MOST_LINKS} links, as in \`link: { logarithmic: [0, 1] }\`.`,
    )
    .default({ logarithmic: [1] })
    .describe("A number or a list under either family, or both. Every link is fitted, and the best is reported."),
  variance: z
    .enum(["sandwich", "model"])
    .optional()
    .describe("`sandwich` is the default. `model` is the inverse information, and the default with `censoringTime`."),
  censoringBy,
  censoringTime,
  timeEffects,
  timeCovariates,
  profiles,
  times,
});

export const tables = {
  coefficients: coefficientsShape,
  models: {
    about: "Each link's weighted log-likelihood, and twice the number of coefficients less twice that.",
    keys: { family: text, parameter: known },
    values: { logLik: number, aic: number },
  },
  baseline: {
    about: "The baseline A where all terms are 0, before the link is applied, at `times`.",
    keys: { time: known },
    values: { estimate: number, se: number },
  },
  predictions: {
    about: "A profile's cumulative incidence at `times`.",
    keys: { profile: text, time: known },
    values: intervalColumns,
  },
  curve: {
    about: "A profile's cumulative incidence at each event time, or at 200 of them, evenly spaced, if there are more.",
    keys: { profile: text, time: known },
    values: intervalColumns,
  },
  levels: {
    ...levelsShape,
    about: `${levelsShape.about} \`fineGray\` is that mean under the Fine-Gray model.`,
    values: { ...levelsShape.values, fineGray: number },
  },
  fit: {
    about: "The counts by outcome, and the link that is reported.",
    keys: {},
    values: {
      events: known,
      competing: known,
      censored: known,
      family: text,
      parameter: known,
      logLik: number,
      aic: number,
      iterations: known,
    },
  },
} as const;

export type Options = OptionsOf<typeof options>;
export type Results = View<typeof options, ReturnType<typeof sampleInputs>, typeof tables>;
export type Row<Table extends keyof typeof tables> = RowOf<(typeof tables)[Table]>;

/** `logarithmic link with r = 5`. */
export function linkWords({ family, parameter }: { family: string; parameter: number }): string {
  return family === "logarithmic" ? `logarithmic link with r = ${parameter}` : `Box-Cox link with ρ = ${parameter}`;
}
