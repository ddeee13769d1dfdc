import { z } from "zod";
import type { Rows } from "../../../data/rows.js";
import { formatGiven } from "../../../document/numbers.js";
import { CENSORED, COMPETING } from "../../../engine/survival/outcome.js";
import type { OptionsOf, View } from "../../define.js";
import { coefficientsShape } from "../../shared/coefficients.js";
import { resamples } from "../../shared/options.js";
import { sampleKeys } from "../../shared/subdistribution/keys.js";
import { checkSample, profilesOf, type Sample, type sampleInputs } from "../../shared/subdistribution/sample.js";
import { known, number, type RowOf, text } from "../../tables.js";

const { cause, covariates, censoringTime, profiles, times } = sampleKeys;
const time = z.number().nonnegative().optional();
const uniform = z.number().positive().describe("Censoring is uniform between 0 and this time.");

export const options = z.strictObject({
  cause,
  covariates,
  profiles,
  times,
  approach: z
    .enum(["wild", "imputation", "bootstrap"])
    .optional()
    .describe(
      "`wild` needs `censoringTime`, and is the default with it. `imputation`, the default without, draws the censoring times of those with a competing event. `bootstrap` resamples subjects.",
    ),
  censoringTime: censoringTime.describe(
    "The column with the time at which follow-up would have ended. The approaches other than `wild` use it only for a benchmark.",
  ),
  censoringModel: z
    .union([z.enum(["kaplan-meier", "cox", "weibull"]), z.strictObject({ uniform })])
    .default("kaplan-meier")
    .describe("What `imputation` draws from. `cox` lets censoring depend on the covariates."),
  imputations: z.int().min(2).max(100_000).default(1000).describe("The completed data sets."),
  subset: z.int().min(1).max(1000).default(10).describe("How many of them each resample averages."),
  resamples: resamples(1000).describe("The draws for the band."),
  from: time.describe("The start of the band; by default, the first decile of the events."),
  to: time.describe("The end of the band; by default, the ninth decile of the events."),
  centre: z
    .enum(["all", "subset"])
    .default("all")
    .describe("The estimate is the mean curve of `all` imputations, or of one random `subset`, as in the paper."),
});

const banded = {
  keys: { profile: text, time: known },
  values: { estimate: number, bandLower: number, bandUpper: number },
} as const;

export const tables = {
  coefficients: coefficientsShape,
  bands: {
    about: "The range of a profile's band, and its half-width on the scale of probability.",
    keys: { profile: text },
    values: { from: known, to: known, halfWidth: number },
  },
  predictions: { about: "A profile's cumulative incidence at `times`, with its band inside the range.", ...banded },
  curve: { about: "The same at each event time.", ...banded },
  benchmark: { about: "With `censoringTime` and another approach, the `curve` that `wild` gives.", ...banded },
  censoring: {
    about: "For a parametric censoring model, the chance of being still uncensored: by Kaplan-Meier, and by the model.",
    keys: { time: known },
    values: { observed: number, fitted: number },
  },
  fit: {
    about: "The counts by outcome, the approach, the imputations used, and the resamples drawn and left out.",
    keys: {},
    values: {
      events: known,
      competing: known,
      censored: known,
      approach: text,
      imputations: known,
      resamples: known,
      failed: known,
    },
  },
} as const;

export type Options = OptionsOf<typeof options>;
export type Results = View<typeof options, ReturnType<typeof sampleInputs>, typeof tables>;
export type Row<Table extends keyof typeof tables> = RowOf<(typeof tables)[Table]>;

export function approachOf({ approach, censoringTime }: Options) {
  return approach ?? (censoringTime ? "wild" : "imputation");
}

export function check(inputs: Sample, options: Options, rows: Rows): void {
  const { censoringModel, from = 0, to = Infinity } = options;
  const { time, status } = inputs.outcome;
  checkSample(inputs, options, rows);
  if (profilesOf(inputs).length === 0) {
    rows.fault(
      "profiles",
      "A band belongs to a predicted curve. Add `profiles`, each with a value for every covariate.",
    );
  }
  if (from > to) rows.fault("from", "The band's `from` must not be after its `to`.");
  if (approachOf(options) === "wild" && !options.censoringTime) {
    rows.fault(
      "approach",
      "`wild` needs every censoring time. Name their column in `censoringTime`, or use `imputation`.",
    );
  }
  if (approachOf(options) !== "imputation") return;
  const columns = [options.outcome.time as string];
  if (censoringModel === "weibull") {
    const message =
      "A Weibull law has no censoring at time 0. Use `kaplan-meier`, or leave out these rows with `where`:";
    rows.refuse("censoringModel", columns, (i) => status[i] === CENSORED && time[i] === 0, message);
  } else if (typeof censoringModel === "object") {
    const end = censoringModel.uniform;
    const message = `Uniform censoring must end after every competing event. Raise \`uniform\` from ${formatGiven(end)} to beyond these:`;
    rows.refuse(["censoringModel", "uniform"], columns, (i) => status[i] === COMPETING && time[i] >= end, message);
  }
}
