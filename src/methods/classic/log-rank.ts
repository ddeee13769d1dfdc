import { z } from "zod";
import { groups, strataOf } from "../../data/inputs/columns.js";
import { singleEvent } from "../../data/inputs/outcome.js";
import { formatFixed, formatGiven } from "../../document/numbers.js";
import { logRank } from "../../engine/classic/log-rank.js";
import { EVENT } from "../../engine/survival/outcome.js";
import { groupSizes } from "../../engine/survival/stretches.js";
import { sum } from "../../math/arrays.js";
import { defineMethod } from "../define.js";
import { plainTable, testsTable } from "../shared/blocks.js";
import { eventWords, outcomeChoices, warnOfRank } from "../shared/follow-up.js";
import { byWords, checkGroupCount, groupHeading, groupingWords, warnOfDependence } from "../shared/groups.js";
import { cause, columns, strata } from "../shared/options.js";
import { chiSquaredRow } from "../shared/wald.js";
import { known, testColumns, text } from "../tables.js";

const exponent = z.number().nonnegative().default(0);

export default defineMethod({
  title: "Log-rank test",
  summary: "Do groups differ in the hazard of an event?",
  options: z.strictObject({
    by: columns
      .refine((list) => list.length > 0, "Name a column.")
      .describe("The column, or columns, whose values form the groups to compare."),
    strata,
    cause: cause.optional(),
    rho: exponent.describe("The power of S(t−) in the weights: above 0, early times count for more."),
    gamma: exponent.describe("The power of 1 − S(t−) in the weights: above 0, late times count for more."),
  }),
  tables: {
    tests: { about: "The test, `log-rank`.", keys: { test: text }, values: testColumns },
    groups: {
      about: "A group's subjects and events. With `rho` or `gamma`, `observed` and `expected` are weighted sums.",
      keys: { group: text },
      values: { n: known, events: known, observed: known, expected: known },
    },
    fit: { about: "The events in all groups.", keys: {}, values: { events: known } },
  },

  inputs: (options) => ({
    outcome: singleEvent(options, { entry: true, repeats: true }),
    groups: groups(options.by, "by"),
    strata: strataOf(options.strata),
  }),
  check: ({ groups }, _, rows) => checkGroupCount(groups, rows),

  run({ outcome, groups, strata }, { rho, gamma }, context) {
    const test = logRank(outcome, groups, { strata, rho, gamma });
    const sizes = groupSizes(groups, outcome.subjects);
    const events = new Float64Array(groups.count);
    for (let i = 0; i < groups.index.length; i++) if (outcome.status[i] === EVENT) events[groups.index[i]]++;
    warnOfRank(context, "The log-rank test", test, groups);
    warnOfDependence(context, outcome, "Use `cox` with `variance: robust`.");
    return {
      tests: [{ test: "log-rank", ...chiSquaredRow(test) }],
      groups: groups.names.map((group, g) => {
        return { group, n: sizes[g], events: events[g], observed: test.observed[g], expected: test.expected[g] };
      }),
      fit: [{ events: sum(events) }],
    };
  },

  present({ tables, inputs: { outcome, groups, strata }, options: { rho, gamma } }) {
    const weighted = rho > 0 || gamma > 0;
    const name = weighted ? `Fleming-Harrington (${formatGiven(rho)}, ${formatGiven(gamma)})` : "Log-rank";
    const sums = weighted ? ["Observed, weighted", "Expected, weighted"] : ["Expected"];
    const lines = tables.groups.map(({ n, events, observed, expected }, g) => [
      groups.labels[g],
      formatFixed(n, 0),
      formatFixed(events, 0),
      ...(weighted ? [observed, expected] : [expected]).map((value) => formatFixed(value, weighted ? 2 : 1)),
    ]);
    const stratified = strata.by.length > 0 ? `, stratified by ${groupingWords(strata)}` : "";
    return [
      plainTable(
        `Observed and expected events${byWords(groups)}`,
        [groupHeading(groups), "N", "Events", ...sums],
        lines,
      ),
      testsTable(`Test of equal hazards of ${eventWords(outcome)}${stratified}`, tables.tests, () => name),
    ];
  },

  choices: ({ inputs: { outcome, strata }, options: { rho, gamma } }) => [
    ...outcomeChoices(outcome),
    rho > 0 || gamma > 0
      ? `The weights have ρ = ${formatGiven(rho)} and γ = ${formatGiven(gamma)}.`
      : "All event times have the same weight.",
    ...(strata.by.length > 0 ? [`Groups are compared within ${strata.count} strata of ${groupingWords(strata)}.`] : []),
    "The variance is hypergeometric, which allows for tied times; there is no continuity correction.",
  ],
});
