import type { ValuesOf } from "../../data/inputs/input.js";
import type { Rows } from "../../data/rows.js";
import type { View } from "../define.js";
import { checkSample, profilesOf, sampleInputs } from "../shared/subdistribution/sample.js";
import { checkSubgroups, subgroupsInput } from "../shared/subgroups.js";
import type { RowOf } from "../tables.js";
import { checkCauseSpecific } from "./cause-specific.js";
import type { Options, options, tables } from "./shape.js";

export type Inputs = ValuesOf<ReturnType<typeof inputs>>;
export type Results = View<typeof options, ReturnType<typeof inputs>, typeof tables>;
export type Row<Table extends keyof typeof tables> = RowOf<(typeof tables)[Table]>;

export function inputs(options: Options) {
  return { ...sampleInputs(options), subgroups: subgroupsInput(options.subgroups) };
}

export function check(read: Inputs, options: Options, rows: Rows): void {
  checkSample(read, options, rows);
  checkCauseSpecific(read, options, rows);
  if (options.band && profilesOf(read).length === 0) {
    rows.fault("band", "A band belongs to a predicted curve. Add `profiles`, or remove `band`.");
  }
  checkSubgroups(read.subgroups, read.design, rows, Object.keys(options.timeEffects ?? {}));
}
