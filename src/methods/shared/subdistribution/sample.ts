import type { z } from "zod";
import { groups, numbers } from "../../../data/inputs/columns.js";
import { type Design, design, type Profile } from "../../../data/inputs/design.js";
import type { ValuesOf } from "../../../data/inputs/input.js";
import { competingRisks } from "../../../data/inputs/outcome.js";
import type { Rows } from "../../../data/rows.js";
import { formatCount } from "../../../document/numbers.js";
import { censoringComplete, type FineGrayFit } from "../../../engine/fine-gray/fit.js";
import type { Covariates } from "../../../engine/fine-gray/paths.js";
import { groupsEndingEarly } from "../../../engine/fine-gray/risk-sets.js";
import { CENSORED, COMPETING, EVENT, type Survival } from "../../../engine/survival/outcome.js";
import { ROUNDING } from "../../../engine/survival/ties.js";
import { listOf, quote } from "../../../faults/suggest.js";
import { countOf } from "../../../math/arrays.js";
import { mean } from "../../../math/summary.js";
import type { Context, OptionsOf } from "../../define.js";
import type { sampleKeys } from "./keys.js";
import {
  checkTimeCovariates,
  externalOf,
  pathOf,
  type TimeCovariates,
  timeCovariatesInput,
  withoutSources,
} from "./time-covariates.js";
import { checkTimeEffects, timeTermsOf } from "./time-effects.js";

// What every regression on a subdistribution reads from the data, and checks there.

type Keys = OptionsOf<z.ZodObject<typeof sampleKeys>>;
type SampleOptions = Pick<Keys, "outcome" | "cause" | "covariates"> & Partial<Keys> & { causeSpecific?: unknown };

export type Sample = ValuesOf<ReturnType<typeof sampleInputs>>;

const FEW_EVENTS = 5;

export function sampleInputs(options: SampleOptions) {
  const { censoringBy, censoringTime } = options;
  return {
    outcome: competingRisks(options),
    design: design({ ...options, profiles: withoutSources(options) }),
    timeCovariates: timeCovariatesInput(options),
    censoringGroups: groups(censoringBy, "censoringBy"),
    censoringTime: censoringTime ? numbers(censoringTime, "censoringTime", { optional: true }) : undefined,
  };
}

export function checkSample(read: Sample, options: SampleOptions, rows: Rows): void {
  const { outcome, design, censoringTime } = read;
  const { time, status } = outcome;
  if (!status.includes(EVENT)) {
    const cure = "Choose another cause, or widen `where`.";
    rows.fault(
      "cause",
      `No analysed row has the cause ${quote(String(options.cause))}, so nothing can be fitted. ${cure}`,
    );
  }
  if (censoringTime && options.censoringBy) {
    rows.fault("censoringBy", "With `censoringTime` no censoring curve is estimated. Remove `censoringBy`.");
  }
  if (censoringTime) {
    const ends = withRounding(censoringTime.values, time);
    rows.refuse(
      "censoringTime",
      [options.outcome.time as string, censoringTime.name],
      (i) => status[i] === COMPETING && !(ends[i] >= time[i]),
      "A row with a competing event needs a censoring time, not before that event. Correct these rows, or remove `censoringTime` to use weights:",
    );
  }
  if (options.timeEffects || read.timeCovariates) {
    const isModelled = (code: number) => code === EVENT || (options.causeSpecific && code === COMPETING);
    const eventTimes = time.filter((_, i) => isModelled(status[i]));
    checkTimeEffects(rows, design.layout, options.timeEffects ?? {}, eventTimes);
    if (read.timeCovariates) checkTimeCovariates(rows, read.timeCovariates, design, eventTimes);
  }
}

/** A censoring time that falls short of an event time by rounding alone still reaches it. */
function withRounding(censoringTime: Float64Array, time: Float64Array): Float64Array {
  const slack = ROUNDING * mean(time);
  return censoringTime.map((end) => end + slack);
}

/** The outcome as the subdistribution's risk sets see it. */
export function modelledOutcome({ outcome, censoringTime }: Sample): Survival {
  return censoringTime ? censoringComplete(outcome, withRounding(censoringTime.values, outcome.time)) : outcome;
}

/** Without covariates there is one curve, for `all`. */
export function profilesOf(sample: { design: Design; timeCovariates?: TimeCovariates }): (Profile & Covariates)[] {
  const { layout, profiles } = sample.design;
  const { timeCovariates } = sample;
  if (timeCovariates) {
    return profiles.map((profile, m) => {
      const { sources, description } = timeCovariates.profiles[m];
      const words = [profile.description, description].filter(Boolean).join(", ");
      return { ...profile, description: words, external: pathOf(timeCovariates, sources) };
    });
  }
  if (profiles.length > 0 || layout.variables.length > 0) return profiles;
  return [{ name: "all", x: new Float64Array(0), description: "" }];
}

/** The terms beyond the layout's, by name and as the engine takes them. */
export function changingTerms({ design, timeCovariates }: Sample, { timeEffects }: Pick<SampleOptions, "timeEffects">) {
  const timeTerms = timeTermsOf(design.layout, timeEffects);
  return { names: [...timeTerms, ...(timeCovariates?.terms ?? [])], timeTerms, external: externalOf(timeCovariates) };
}

export function varianceOf({ variance, censoringTime }: SampleOptions) {
  return variance ?? (censoringTime ? "model" : "sandwich");
}

/** Fine and Gray's three kinds of data, or none where nothing competes. Only `weighted` has no true likelihood. */
export function kindOfData({ outcome: { status }, censoringGroups, censoringTime }: Sample) {
  if (!status.includes(COMPETING)) return "one cause";
  if (censoringTime) return "censoring-complete";
  return status.includes(CENSORED) || censoringGroups.count > 1 ? "weighted" : "complete";
}

export function outcomeCounts({ outcome: { status } }: Sample) {
  return { events: countOf(status, EVENT), competing: countOf(status, COMPETING), censored: countOf(status, CENSORED) };
}

/** `alone` names what the model becomes where nothing competes. */
export function warnOfData(
  context: Context,
  { outcome, censoringGroups }: Sample,
  fit: FineGrayFit,
  alone: string,
): void {
  if (!outcome.status.includes(COMPETING)) {
    context.warn(`No row has a competing event, so this is ${alone}.`);
  }
  const early = groupsEndingEarly(fit.design.sets).map((group) => quote(censoringGroups.names[group]));
  if (early.length > 0) {
    context.warn(
      `Follow-up in the censoring ${early.length > 1 ? "groups" : "group"} ${listOf(early)} ends with a failure while events go on in others. Subjects with a competing event leave the risk set at that end, as in cmprsk. Merge groups to keep them.`,
    );
  }
  const events = countOf(outcome.status, EVENT);
  const coefficients = fit.aliased.filter((isAliased) => !isAliased).length;
  if (events < FEW_EVENTS * coefficients) {
    context.warn(
      `With ${formatCount(events, "event")} for ${formatCount(coefficients, "coefficient")}, fewer than ${FEW_EVENTS} each, the ratios may be too extreme and the intervals too narrow. Try fewer terms.`,
    );
  }
}
