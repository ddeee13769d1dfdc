import { groups, numbers } from "../../data/inputs/columns.js";
import { design, type Profile } from "../../data/inputs/design.js";
import type { ValuesOf } from "../../data/inputs/input.js";
import { competingRisks } from "../../data/inputs/outcome.js";
import type { Rows } from "../../data/rows.js";
import { censoringComplete } from "../../engine/fine-gray/fit.js";
import { CENSORED, COMPETING, EVENT, type Survival } from "../../engine/survival/outcome.js";
import { ROUNDING } from "../../engine/survival/ties.js";
import { quote } from "../../faults/suggest.js";
import { mean } from "../../math/summary.js";
import type { OptionsOf, View } from "../define.js";
import { checkSubgroups, subgroupsInput } from "../shared/subgroups.js";
import type { RowOf } from "../tables.js";
import type { options, tables } from "./shape.js";
import { checkTimeEffects } from "./time-effects.js";

export type Options = OptionsOf<typeof options>;
export type Inputs = ValuesOf<ReturnType<typeof inputs>>;
export type Results = View<typeof options, ReturnType<typeof inputs>, typeof tables>;
export type Row<Table extends keyof typeof tables> = RowOf<(typeof tables)[Table]>;

export function inputs(options: Options) {
  const { censoringBy, censoringTime } = options;
  return {
    outcome: competingRisks(options),
    design: design(options),
    censoringGroups: groups(censoringBy, "censoringBy"),
    censoringTime: censoringTime ? numbers(censoringTime, "censoringTime", { optional: true }) : undefined,
    subgroups: subgroupsInput(options.subgroups),
  };
}

export function check(read: Inputs, options: Options, rows: Rows): void {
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
  if (options.band && profilesOf(read).length === 0) {
    rows.fault("band", "A band belongs to a predicted curve. Add `profiles`, or remove `band`.");
  }
  checkSubgroups(read.subgroups, design, rows, Object.keys(options.timeEffects ?? {}));
  if (options.timeEffects) {
    const isModelled = (code: number) => code === EVENT || (options.causeSpecific && code === COMPETING);
    const eventTimes = time.filter((_, i) => isModelled(status[i]));
    checkTimeEffects(rows, design.layout, options.timeEffects, eventTimes);
  }
}

/** A censoring time that falls short of an event time by rounding alone still reaches it. */
function withRounding(censoringTime: Float64Array, time: Float64Array): Float64Array {
  const slack = ROUNDING * mean(time);
  return censoringTime.map((end) => end + slack);
}

/** The outcome as the subdistribution's risk sets see it. */
export function modelledOutcome({ outcome, censoringTime }: Inputs): Survival {
  return censoringTime ? censoringComplete(outcome, withRounding(censoringTime.values, outcome.time)) : outcome;
}

/** Without covariates there is one curve, for `all`. */
export function profilesOf({ design: { layout, profiles } }: Inputs): Profile[] {
  if (profiles.length > 0 || layout.variables.length > 0) return profiles;
  return [{ name: "all", x: new Float64Array(0), description: "" }];
}

export function varianceOf({ variance, censoringTime }: Options) {
  return variance ?? (censoringTime ? "model" : "sandwich");
}

/** Fine and Gray's three kinds of data, or none where nothing competes. Only `weighted` has no true likelihood. */
export function kindOfData({ outcome: { status }, censoringGroups, censoringTime }: Inputs) {
  if (!status.includes(COMPETING)) return "one cause";
  if (censoringTime) return "censoring-complete";
  return status.includes(CENSORED) || censoringGroups.count > 1 ? "weighted" : "complete";
}
