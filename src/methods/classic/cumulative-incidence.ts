import { z } from "zod";
import { groups, strataOf } from "../../data/inputs/columns.js";
import { allCauses } from "../../data/inputs/outcome.js";
import { grayTests } from "../../engine/classic/gray.js";
import { aalenJohansen } from "../../engine/survival/aalen-johansen.js";
import { logLogLimits } from "../../engine/survival/intervals.js";
import { knownUntil, productLimit } from "../../engine/survival/product-limit.js";
import { atRiskAt } from "../../engine/survival/risk-table.js";
import { groupSizes } from "../../engine/survival/stretches.js";
import { maximum, sum } from "../../math/arrays.js";
import { criticalValue } from "../../math/distributions.js";
import { defineMethod } from "../define.js";
import { groupRiskTables, numbersAtRisk } from "../shared/at-risk.js";
import { inSentence } from "../shared/blocks.js";
import { intervalAt, warnBeyondFollowUp } from "../shared/curves.js";
import { defaultTimes, entryChoices, warnOfEmptyRiskSets, warnOfRank } from "../shared/follow-up.js";
import { checkGroupCount, groupingWords, groupWords, warnOfDependence } from "../shared/groups.js";
import { by, cause, strata, times } from "../shared/options.js";
import { timeTicks } from "../shared/times.js";
import { chiSquaredRow } from "../shared/wald.js";
import { incidenceTables, presentIncidence, shownCauses } from "./cumulative-incidence-report.js";

export default defineMethod({
  title: "Cumulative incidence",
  summary: "What share has had each of several competing events as time passes?",
  options: z.strictObject({
    by,
    strata: strata.describe("The column, or columns, within whose values Gray's test compares the groups."),
    times,
    cause: cause.optional().describe("Shows this cause alone. The others still compete with it."),
    variance: z.enum(["aalen", "delta"]).default("aalen").describe("Aalen's estimator, or that of the delta method."),
  }),
  tables: incidenceTables,

  inputs: (options) => ({
    outcome: allCauses(options, { entry: true, repeats: true }),
    groups: groups(options.by, "by"),
    strata: strataOf(options.strata),
  }),

  check({ groups, strata }, _, rows) {
    checkGroupCount(groups, rows);
    if (strata.by.length > 0 && groups.by.length === 0) {
      rows.fault("strata", "`strata` serves the test between groups, and there are none. Give `by`, or remove it.");
    }
  },

  run({ outcome, groups, strata }, { level, variance, times: given }, context) {
    const z = criticalValue(level);
    const limits = (estimate: number, se: number) => logLogLimits(estimate, se, z);
    const causes = shownCauses(outcome).map((level) => ({ ...level, status: outcome.causes.indexOf(level) + 1 }));
    const tables = groupRiskTables(outcome, groups, outcome.causes.length);
    const ends = tables.map((table) => ({ knownUntil: knownUntil(table.times, productLimit(table)) }));
    const last = maximum(outcome.time);
    const times = given ?? defaultTimes(ends, last, outcome.unit);
    const sizes = groupSizes(groups, outcome.subjects);

    const each = tables.flatMap((table, g) =>
      causes.map(({ code, status }) => {
        const group = groups.names[g];
        const incidence = aalenJohansen(table, status, variance);
        const rowAt = (time: number, atRisk = atRiskAt(table, time)) => {
          const { estimate, se, lower, upper } = intervalAt(incidence, time, limits);
          return { group, cause: code, time, atRisk, estimate, se, lower, upper };
        };
        return {
          curve: context.thin(table.times.length).map((k) => rowAt(table.times[k], table.atRisk[k])),
          estimates: times.map((time) => rowAt(time)),
          counts: { group, cause: code, n: sizes[g], events: sum(table.byCause[status - 1]) },
        };
      }),
    );
    const tested = groups.by.length > 0 && !outcome.entry;
    const tests = tested
      ? grayTests(
          outcome,
          groups,
          causes.map(({ status }) => status),
          strata,
        )
      : undefined;

    if (causes.length === 0) context.warn("No row has an event, so there is no incidence to estimate.");
    if (groups.by.length > 0 && !tested)
      context.warn("Gray's test is not defined with delayed entry, and is left out.");
    for (const [k, test] of (tests ?? []).entries())
      warnOfRank(context, `Gray's test for ${inSentence(causes[k].label)}`, test, groups);
    for (const [g, end] of ends.entries()) warnBeyondFollowUp(context, end, times, groupWords(groups, g), outcome);
    warnOfEmptyRiskSets(context, tables, groups, outcome);
    warnOfDependence(context, outcome);

    return {
      curve: each.flatMap(({ curve }) => curve),
      estimates: each.flatMap(({ estimates }) => estimates),
      groups: each.map(({ counts }) => counts),
      numbersAtRisk: numbersAtRisk(tables, groups, timeTicks(last, outcome.unit)),
      tests: tests?.map((test, k) => ({ cause: causes[k].code, ...chiSquaredRow(test) })),
      fit: [{ events: sum(each.map(({ counts }) => counts.events)) }],
    };
  },

  present: (view) => presentIncidence(view),

  choices: ({ inputs: { outcome, strata }, options: { variance }, tables }) => [
    ...entryChoices(outcome),
    variance === "aalen"
      ? "The variance is Aalen's, the default in SAS and in R's cmprsk."
      : "The variance comes from the delta method, which with one cause is Greenwood's.",
    "Limits are symmetric on the log-log scale.",
    ...(tables.tests.length > 0
      ? [`Gray's test is unweighted${strata.by.length > 0 ? `, and stratified by ${groupingWords(strata)}` : ""}.`]
      : []),
  ],
});
