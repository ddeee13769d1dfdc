import { z } from "zod";
import type { OptionsOf } from "../define.js";
import { by, code, column, oneOrMore, timeList } from "../shared/options.js";
import { refitOptions } from "../shared/resampled.js";
import { intervalColumns, known, number, text } from "../tables.js";

export const options = z.strictObject({
  first: z
    .strictObject({
      time: column.describe("Its time, or when the watch for it ended, from the same origin as the outcome's."),
      status: column.describe("Whether it happened."),
      censored: oneOrMore(code).default([0]).describe("The codes of `status` that mean it did not."),
    })
    .describe("The intermediate event, such as recurrence. The `outcome` is the terminal event."),
  by,
  times: timeList.optional().describe("The lengths of the second duration to report; by default, 0 and round times."),
  firstTimes: timeList
    .refine((list) => list.length <= 20, "Give at most 20 times.")
    .optional()
    .describe("The lengths of the first duration for the `joint` table, which is left out without them."),
  ...refitOptions,
});

export type Options = OptionsOf<typeof options>;

const testedColumns = { ...intervalColumns, statistic: number, p: number } as const;

export const tables = {
  association: {
    about: "The copula's correlation ρ between the two durations, and the test that it is 0; `theta` is ρ/√(1 − ρ²).",
    keys: { group: text },
    values: { ...testedColumns, theta: number },
  },
  second: {
    about:
      "The chance that the second duration is at most `time`. `naive` is the biased Kaplan–Meier estimate among those whose first duration ended.",
    keys: { group: text, time: known },
    values: { ...intervalColumns, naive: number },
  },
  joint: {
    about:
      "The chance that the first duration is at most `firstTime` and the second at most `time`, by the copula and (`nonparametric`) without it. `conditional` is the second's chance given a first of exactly `firstTime`.",
    keys: { group: text, firstTime: known, time: known },
    values: { ...intervalColumns, nonparametric: number, conditional: number },
  },
  differences: {
    about: "Each later group's `second` estimate minus the first group's, with normal limits.",
    keys: { group: text, time: known },
    values: testedColumns,
  },
  groups: {
    about:
      "Subjects, `intermediate` events, `direct` terminal events without one, all terminal `events` used, and the estimated share whose first duration lasts `beyond` the follow-up.",
    keys: { group: text },
    values: { n: known, intermediate: known, direct: known, events: known, beyond: known },
  },
  curve: {
    about: "As `second`, at the times that the figures draw.",
    keys: { group: text, time: known },
    values: { ...intervalColumns, naive: number },
  },
  margins: {
    about: "One minus the Kaplan–Meier curves of the `first` duration and of the `total` time.",
    keys: { group: text, duration: text, time: known },
    values: { estimate: known },
  },
  fit: {
    about: "`resamples` are drawn for each group; `failed` counts those left out in all.",
    keys: {},
    values: { resamples: known, failed: known },
  },
} as const;
