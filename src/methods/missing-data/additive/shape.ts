import { z } from "zod";
import { codeAmong } from "../../../data/codes.js";
import type { Level } from "../../../data/factor.js";
import { design } from "../../../data/inputs/design.js";
import { mapInput, type ValuesOf } from "../../../data/inputs/input.js";
import { allCauses, type Outcome } from "../../../data/inputs/outcome.js";
import type { Rows } from "../../../data/rows.js";
import { UNKNOWN } from "../../../engine/missing-data/additive/masses.js";
import { CENSORED } from "../../../engine/survival/outcome.js";
import { listOf, quote } from "../../../faults/suggest.js";
import type { OptionsOf, View } from "../../define.js";
import { cause, code, columns, covariates, oneOrMore, profiles, times } from "../../shared/options.js";
import { intervalColumns, known, number, testColumns, text } from "../../tables.js";
import { missingShape } from "../counts.js";
import { missingnessShape } from "../missingness.js";
import { profilesMeaning } from "../profiles.js";

export const ESTIMATORS = {
  "doubly-robust": "Doubly robust",
  optimal: "Optimal",
  "known-cause": "Known causes",
  ipw: "Inverse weighting",
};
export type Estimator = keyof typeof ESTIMATORS;

export const options = z.strictObject({
  covariates: covariates.default([]),
  unknown: oneOrMore(code).optional().describe("The status code, or codes, of a failure whose cause is unknown."),
  estimator: z
    .enum(["doubly-robust", "optimal", "known-cause", "ipw"])
    .default("doubly-robust")
    .describe(
      "How unknown causes are made up for. `optimal` and `known-cause` need them to be missing completely at random.",
    ),
  cause: cause.optional().describe("The one cause to show. All are fitted."),
  byCause: z
    .boolean()
    .default(false)
    .describe("Keeps the causes apart. Without this, `unknown` or `cause`, all failures are one cause, `all`."),
  missingnessModel: columns
    .optional()
    .describe("The terms of the chance that a failure's cause is known. By default the covariates and the time."),
  causeModel: columns
    .optional()
    .describe("The terms of the chances of the causes, given a failure. By default the covariates and the time."),
  horizon: z.number().positive().optional().describe("Follow-up is censored at this time before anything is fitted."),
  variance: z
    .enum(["model", "robust"])
    .default("model")
    .describe(
      "With no unknown cause: Lin and Ying's, or the sandwich summed within `outcome.id`. Otherwise the estimator decides.",
    ),
  profiles: profiles.describe(profilesMeaning),
  times,
});

const ofCurve = { keys: { profile: text, cause: text, time: known }, values: intervalColumns } as const;

export const tables = {
  coefficients: {
    about: "A term's addition to the rate of a cause, per unit of time.",
    keys: { cause: text, term: text },
    values: { ...intervalColumns, statistic: number, p: number },
  },
  comparison: {
    about: "If causes are unknown, the same by each of the four estimators.",
    keys: { estimator: text, cause: text, term: text },
    values: intervalColumns,
  },
  cumulativeHazard: { about: "A profile's cumulative hazard of a cause at `times`.", ...ofCurve },
  incidence: { about: "A profile's cumulative incidence of a cause at `times`.", ...ofCurve },
  predictions: {
    about: "A profile's chance of no failure by each of `times`.",
    keys: { profile: text, time: known },
    values: intervalColumns,
  },
  hazardCurve: { about: "The cumulative hazard at up to 40 times of failure, for the figure.", ...ofCurve },
  incidenceCurve: { about: "The incidence at the same times.", ...ofCurve },
  tests: {
    about:
      "`wald`: that no term acts on a cause. `missingness` and `agreement`, of cause `all`: that causes are missing completely at random.",
    keys: { test: text, cause: text },
    values: testColumns,
  },
  missingness: missingnessShape("a failure's cause is known"),
  missing: missingShape("failures there are, and how many lack a cause"),
  fit: {
    about: "All failures, those of unknown cause, the share that is known, and the largest weight of a known one.",
    keys: {},
    values: { events: known, unknown: known, knownShare: number, maxWeight: number },
  },
} as const;

export type Options = OptionsOf<typeof options>;
export type Inputs = ValuesOf<ReturnType<typeof inputs>>;
export type Results = View<typeof options, ReturnType<typeof inputs>, typeof tables>;

export function inputs(given: Options) {
  const { unknown, outcome } = given;
  const events = { ...Object.fromEntries((unknown ?? []).map((one) => [one, "Unknown cause"])), ...outcome.events };
  const byDefault = [...new Set([...given.covariates, ...(outcome.time === undefined ? [] : [outcome.time])])];
  const model = (key: "missingnessModel" | "causeModel") =>
    unknown && design({ covariates: given[key] ?? byDefault }, given[key] ? key : "covariates");
  return {
    outcome: mapInput(
      allCauses({ ...given, outcome: { ...outcome, events } }, { entry: true, repeats: true }),
      (read, rows) => failuresOf(read, given, rows),
    ),
    design: design(given),
    missingness: model("missingnessModel"),
    causeModel: model("causeModel"),
  };
}

/** The outcome censored at the horizon. `fitted` are its causes, and `causeOf` is each failure's index among them, or UNKNOWN. */
function failuresOf(outcome: Outcome, { unknown, cause, byCause, horizon = Infinity }: Options, rows: Rows) {
  const codes = outcome.causes.map((level) => level.code);
  const unknownCodes = (unknown ?? []).map((one) => codeAmong(codes, one));
  const absent = unknownCodes.filter((one) => !codes.includes(one));
  if (absent.length > 0)
    rows.warn(
      `No analysed row has the status ${listOf(absent, "or")}, given as unknown. The statuses of failures are ${listOf(codes)}.`,
    );
  const status = outcome.status.map((own, i) => (outcome.time[i] > horizon ? CENSORED : own));
  const isApart = unknown !== undefined || cause !== undefined || byCause;
  const occurring = outcome.causes.filter(({ code: one }, k) => status.includes(k + 1) && !unknownCodes.includes(one));
  const within = horizon < Infinity ? " by the horizon" : "";
  if (occurring.length === 0)
    rows.fail([], `No analysed row has a failure of known cause${within}, so nothing can be fitted.`);
  const fitted: Level[] = isApart ? occurring : [{ code: "all", label: outcome.eventLabel }];
  if (outcome.cause && !fitted.some(({ code: one }) => one === outcome.cause?.code)) {
    rows.fail(
      "cause",
      `No analysed row is known to have the cause ${quote(outcome.cause.code)}${within}. The causes are ${listOf(fitted.map((level) => level.code))}.`,
    );
  }
  const places = codes.map((one) => (isApart ? fitted.findIndex((level) => level.code === one) : 0));
  return {
    ...outcome,
    time: outcome.time.map((time) => Math.min(time, horizon)),
    entry: outcome.entry?.map((entry) => Math.min(entry, horizon)),
    status,
    fitted,
    shown: [...fitted.keys()].filter((j) => !outcome.cause || fitted[j].code === outcome.cause.code),
    causeOf: Int32Array.from(status, (own) => places[own - 1] ?? UNKNOWN),
  };
}
