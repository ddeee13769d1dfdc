import { z } from "zod";
import { groups } from "../../data/inputs/columns.js";
import { singleEvent } from "../../data/inputs/outcome.js";
import { logRank } from "../../engine/classic/log-rank.js";
import {
  medianFollowUp,
  quantileLimits,
  restrictedMean,
  survivalLimits,
  survivalQuantile,
} from "../../engine/classic/survival-summaries.js";
import { EVENT } from "../../engine/survival/outcome.js";
import { kaplanMeier, nelsonAalen } from "../../engine/survival/product-limit.js";
import { atRiskAt } from "../../engine/survival/risk-table.js";
import { groupSizes } from "../../engine/survival/stretches.js";
import { countOf, maximum, sum } from "../../math/arrays.js";
import { criticalValue } from "../../math/distributions.js";
import { defineMethod } from "../define.js";
import { groupRiskTables, numbersAtRisk } from "../shared/at-risk.js";
import { intervalAt, warnBeyondFollowUp } from "../shared/curves.js";
import {
  censorsOtherCauses,
  defaultTimes,
  OVERSTATED_RISK,
  outcomeChoices,
  warnOfEmptyRiskSets,
  warnOfRank,
} from "../shared/follow-up.js";
import { checkGroupCount, groupWords, warnOfDependence } from "../shared/groups.js";
import { by, cause, times } from "../shared/options.js";
import { formatTime, timeTicks } from "../shared/times.js";
import { chiSquaredRow, ratioRow, waldInterval, waldRow } from "../shared/wald.js";
import { kaplanMeierTables, presentKaplanMeier } from "./kaplan-meier-report.js";

const QUARTILES = [0.25, 0.5, 0.75];

const SCALES = {
  "log-log": "on the log-log scale, the default in SAS",
  log: "on the log scale, the default in R",
  plain: "on the scale of the probability, cut at 0 and 1",
};

export default defineMethod({
  title: "Kaplan-Meier estimate",
  summary: "What share is still free of the event as time passes?",
  options: z.strictObject({
    by,
    cause: cause.optional(),
    times,
    interval: z
      .enum(["log-log", "log", "plain"])
      .default("log-log")
      .describe("The scale on which limits are symmetric."),
    horizon: z.number().positive().optional().describe("Adds the mean survival time restricted to this time."),
  }),
  tables: kaplanMeierTables,

  inputs: (options) => ({
    outcome: singleEvent(options, { entry: true, repeats: true }),
    groups: groups(options.by, "by"),
  }),
  check: ({ groups }, _, rows) => checkGroupCount(groups, rows),

  run({ outcome, groups }, { level, interval, horizon, times: given }, context) {
    const z = criticalValue(level);
    const limits = (estimate: number, se: number) => survivalLimits(estimate, se, z, interval);
    const tables = groupRiskTables(outcome, groups);
    const curves = tables.map(kaplanMeier);
    const last = maximum(outcome.time);
    const times = given ?? defaultTimes(curves, last, outcome.unit);
    const sizes = groupSizes(groups, outcome.subjects);
    const each = groups.names.map((group, g) => ({ group, table: tables[g], curve: curves[g], n: sizes[g] }));
    const test = groups.by.length > 0 ? logRank(outcome, groups) : undefined;

    curves.forEach((curve, g) => {
      warnBeyondFollowUp(context, curve, times, groupWords(groups, g), outcome);
      if (horizon === undefined || horizon <= curve.knownUntil) return;
      const end = formatTime(curve.knownUntil, outcome);
      context.warn(
        `Follow-up of ${groupWords(groups, g)} ends at ${end}, so it has no restricted mean. Choose an earlier \`horizon\`.`,
      );
    });
    if (test) warnOfRank(context, "The log-rank test", test, groups);
    if (censorsOtherCauses(outcome)) context.warn(OVERSTATED_RISK);
    warnOfEmptyRiskSets(context, tables, groups, outcome);
    warnOfDependence(context, outcome);

    const means =
      horizon === undefined ? undefined : each.map(({ table, curve }) => restrictedMean(table, curve, horizon));
    return {
      curve: each.flatMap(({ group, table: { times, atRisk, events, censored }, curve }) => {
        const hazard = nelsonAalen({ times, atRisk, events }).estimate;
        return context.thin(times.length).map((k) => {
          const { estimate, se, lower, upper } = intervalAt(curve, times[k], limits);
          return {
            group,
            time: times[k],
            atRisk: atRisk[k],
            events: events[k],
            censored: censored[k],
            estimate,
            se,
            lower,
            upper,
            cumulativeHazard: hazard[k],
          };
        });
      }),
      estimates: each.flatMap(({ group, table, curve }) =>
        times.map((time) => ({ group, time, atRisk: atRiskAt(table, time), ...intervalAt(curve, time, limits) })),
      ),
      quantiles: each.flatMap(({ group, curve }) =>
        QUARTILES.map((probability) => {
          const estimate = survivalQuantile(curve.times, curve.estimate, probability);
          return { group, probability, estimate, ...quantileLimits(curve, probability, z, interval) };
        }),
      ),
      groups: each.map(({ group, n, table }) => {
        return { group, n, events: sum(table.events), censored: sum(table.censored), followUp: medianFollowUp(table) };
      }),
      numbersAtRisk: numbersAtRisk(tables, groups, timeTicks(last, outcome.unit)),
      restrictedMean: means?.map(({ estimate, se }, g) => ({
        group: groups.names[g],
        ...waldInterval(estimate, se, level),
      })),
      contrasts: means?.length === 2 ? contrastRows(means[0], means[1], level) : undefined,
      tests: test && [{ test: "log-rank", ...chiSquaredRow(test) }],
      fit: [{ events: countOf(outcome.status, EVENT) }],
    };
  },

  present: (view) => presentKaplanMeier(view),

  choices: ({ inputs: { outcome }, options: { interval, horizon }, tables }) => [
    ...outcomeChoices(outcome),
    `Standard errors are Greenwood's, and limits are symmetric ${SCALES[interval]}.`,
    "Where the curve stays exactly at a quartile's level, the quartile is the midpoint to the next event, and is not estimated if there is none, as in SAS.",
    ...(horizon === undefined ? [] : [`The mean is restricted to ${formatTime(horizon, outcome)}.`]),
    ...(tables.tests.length > 0 ? ["The log-rank test is neither weighted nor stratified."] : []),
  ],
});

type Mean = ReturnType<typeof restrictedMean>;

/** The second group against the first. The ratio's limits and test are made on the log scale. */
function contrastRows(first: Mean, second: Mean, level: number) {
  const difference = waldRow(second.estimate - first.estimate, Math.hypot(first.se, second.se), level);
  const logSe = Math.hypot(first.se / first.estimate, second.se / second.estimate);
  const { ratio, ...logRatio } = ratioRow(Math.log(second.estimate / first.estimate), logSe, level);
  return [
    { measure: "difference", ...difference },
    { measure: "ratio", ...logRatio, estimate: ratio, se: ratio * logSe },
  ];
}
