import { groups } from "../../../data/inputs/columns.js";
import { design } from "../../../data/inputs/design.js";
import type { ValuesOf } from "../../../data/inputs/input.js";
import { allCauses, competingRisks } from "../../../data/inputs/outcome.js";
import type { Rows } from "../../../data/rows.js";
import { formatCount } from "../../../document/numbers.js";
import { FORMS } from "../../../engine/subdistribution/parametric/distributions.js";
import { COMPETING } from "../../../engine/survival/outcome.js";
import { riskTables } from "../../../engine/survival/risk-table.js";
import { maximum, sum } from "../../../math/arrays.js";
import type { OptionsOf, View } from "../../define.js";
import { inSentence } from "../../shared/blocks.js";
import { checkGroupCount, groupWords } from "../../shared/groups.js";
import type { RowOf } from "../../tables.js";
import type { options, tables } from "./shape.js";

export type Options = OptionsOf<typeof options>;
export type Inputs = ValuesOf<ReturnType<typeof inputs>>;
export type Results = View<typeof options, ReturnType<typeof inputs>, typeof tables>;
export type Row<Table extends keyof typeof tables> = RowOf<(typeof tables)[Table]>;

export function inputs(options: Options) {
  return {
    outcome: options.cause === undefined ? allCauses(options) : competingRisks(options),
    groups: groups(options.by, "by"),
    design: design(options),
  };
}

/** Cause c has the status c + 1. */
export function causesOf({ outcome }: Inputs): { code: string; label: string }[] {
  const { cause, causes, status } = outcome;
  if (!cause) return causes;
  const others = causes.filter(({ code }) => code !== cause.code);
  const label = others.length === 1 ? others[0].label : "Other causes";
  return status.includes(COMPETING) ? [cause, { code: "other", label }] : [cause];
}

/** The direct and the cause-specific model are two values of the copula's λ. */
export function lambdaOf({ joint, lambda }: Options) {
  return { direct: 0, "cause-specific": 1, clayton: lambda }[joint];
}

/** The end of each group's follow-up. */
export function lastTimes({ outcome: { time }, groups: { index, count } }: Inputs): number[] {
  const last = new Array<number>(count).fill(0);
  for (let i = 0; i < time.length; i++) last[index[i]] = Math.max(last[index[i]], time[i]);
  return last;
}

export function check(read: Inputs, options: Options, rows: Rows): void {
  const { outcome, groups, design } = read;
  const causes = causesOf(read);
  const before = rows.faults;
  checkGroupCount(groups, rows);
  if (causes.length === 0)
    rows.fault("outcome", "No analysed row has an event, so nothing can be fitted. Widen `where`.");
  if (options.joint === "clayton" && causes.length !== 2) {
    const cure = causes.length > 2 ? "Name one in `cause` to pool the others." : "Use `joint: direct`.";
    rows.fault("joint", `The copula joins two causes, and the analysed rows have ${causes.length}. ${cure}`);
  }
  if (options.joint !== "clayton" && options.lambda !== "estimate") {
    rows.fault("lambda", "`lambda` belongs to the copula. Add `joint: clayton`, or remove it.");
  }
  if (options.phi === "estimate" && design.x.columns === 0) {
    rows.fault(
      "phi",
      "φ says how covariates act, so it cannot be estimated without them. Add `covariates`, or remove `phi`.",
    );
  }
  if (rows.faults > before) return;
  const shapes = maximum(options.distribution.map((name) => FORMS[name].terms.length));
  const needed = shapes + design.x.columns + Number(options.phi === "estimate");
  for (const [g, { byCause, censored, times }] of riskTables(outcome, groups, causes.length).entries()) {
    const whose = groupWords(groups, g);
    for (const [c, { label }] of causes.entries()) {
      const events = sum(byCause[c]);
      if (events >= needed) continue;
      rows.fault(
        "distribution",
        `In ${whose}, ${inSentence(label)} has ${formatCount(events, "event")} for ${needed} parameters. Use a simpler form or fewer covariates, pool causes with \`cause\`, or merge groups.`,
      );
    }
    if (lambdaOf(options) === 0 && causes.length > 1 && sum(censored) === 0) {
      rows.fault(
        "joint",
        `No one in ${whose} is censored, so nothing keeps the direct model's incidences from adding to more than 1. Use \`joint: cause-specific\`.`,
      );
    }
    if (times[times.length - 1] === 0) rows.fault("outcome", `Every time in ${whose} is 0. Check \`outcome.time\`.`);
  }
}
