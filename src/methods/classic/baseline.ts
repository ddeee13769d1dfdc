import { z } from "zod";
import { type Categories, groups, type Numbers, variable } from "../../data/inputs/columns.js";
import { all } from "../../data/inputs/input.js";
import { labelWithUnit } from "../../data/layout.js";
import type { TableRow } from "../../document/blocks.js";
import { formatFixed, formatNumber } from "../../document/numbers.js";
import { countLevels, describeByGroup } from "../../engine/classic/describe.js";
import { groupSizes } from "../../engine/survival/stretches.js";
import { quote } from "../../faults/suggest.js";
import { sum } from "../../math/arrays.js";
import { defineMethod } from "../define.js";
import { plainTable } from "../shared/blocks.js";
import { byWords, checkGroupCount } from "../shared/groups.js";
import { by, columns } from "../shared/options.js";
import { known, number, type RowOf, text } from "../tables.js";

const tables = {
  numeric: {
    about: "A number column in a group, and in the group `all`; `n` counts the values that are not missing.",
    keys: { variable: text, group: text },
    values: {
      n: known,
      missing: known,
      mean: number,
      sd: number,
      min: number,
      q1: number,
      median: number,
      q3: number,
      max: number,
    },
  },
  categorical: {
    about: "A level in a group, and in `all`. `percent` leaves out the group's `missing` values of that variable.",
    keys: { variable: text, level: text, group: text },
    values: { count: known, percent: number, missing: known },
  },
  groups: { about: "The rows in each group, and in `all`.", keys: { group: text }, values: { n: known } },
} as const;

type NumericRow = RowOf<typeof tables.numeric>;
type CategoricalRow = RowOf<typeof tables.categorical>;

const ALL = "all";
const MOST_LEVELS = 200;

export default defineMethod({
  title: "Baseline characteristics",
  summary: "Who was in the study?",
  options: z.strictObject({
    columns: columns
      .refine((list) => list.length > 0 && new Set(list).size === list.length, "Name at least one column, each once.")
      .describe("The columns to describe. Text, or a column with `levels`, is counted; numbers are summarised."),
    by,
  }),
  tables,

  inputs: (options) => ({
    variables: all(
      options.columns.map((name, k) => variable(name, ["columns", k], { optional: true, keepEmpty: true })),
    ),
    groups: groups(options.by, "by"),
  }),

  check({ variables, groups }, _, rows) {
    checkGroupCount(groups, rows);
    if (groups.by.length > 0 && groups.names.includes(ALL)) {
      rows.fault("by", `A group is called ${quote(ALL)}, as the total is in the results. Rename it with \`derive\`.`);
    }
    variables.forEach((one, k) => {
      if (!("levels" in one) || one.levels.length <= MOST_LEVELS) return;
      const size = `${quote(one.name)} has ${one.levels.length} different values, and the limit is ${MOST_LEVELS}`;
      rows.fault(["columns", k], `${size}. Merge them with \`derive\`, or leave the column out.`);
    });
  },

  run({ variables, groups }, _, context) {
    const sizes = [...groupSizes(groups), groups.index.length];
    // Without `by`, the one group is the total already.
    const shown = (groups.by.length > 0 ? [...groups.names, ALL] : [ALL]).map((group, g) => ({ group, n: sizes[g] }));
    const numeric: NumericRow[] = [];
    const categorical: CategoricalRow[] = [];
    for (const one of variables) {
      if ("levels" in one) {
        const counts = countLevels({ index: one.index, count: one.levels.length }, groups);
        one.levels.forEach(({ code: level }, k) => {
          shown.forEach(({ group, n }, g) => {
            const [count, present] = [counts[g][k], sum(counts[g])];
            categorical.push({
              variable: one.name,
              level,
              group,
              count,
              percent: (100 * count) / present,
              missing: n - present,
            });
          });
        });
      } else {
        const summaries = describeByGroup(one.values, groups);
        shown.forEach(({ group, n }, g) => {
          numeric.push({ variable: one.name, group, missing: n - summaries[g].n, ...summaries[g] });
        });
      }
    }
    const sparse = [...numeric.filter(({ n }) => n < 2), ...categorical.filter(({ percent }) => Number.isNaN(percent))];
    for (const name of new Set(sparse.map((row) => row.variable))) {
      context.warn(`${name} has too few values in some group for all of its summaries.`);
    }
    return { numeric, categorical, groups: shown };
  },

  present({ tables, inputs: { variables, groups } }) {
    const headings = tables.groups.map(({ n }, g) => `${groups.labels[g] ?? "All"}\nN = ${formatFixed(n, 0)}`);
    const lines = variables.flatMap((one) => {
      const own = ({ variable }: { variable: string }) => variable === one.name;
      return "levels" in one
        ? categoricalLines(one, tables.categorical.filter(own))
        : numericLines(one, tables.numeric.filter(own));
    });
    const footnotes = [
      ...(tables.numeric.length > 0 ? ["SD: standard deviation. Q1, Q3: the lower and upper quartiles."] : []),
      ...(tables.categorical.some(({ missing }) => missing > 0) ? ["Percentages are of those with a value."] : []),
    ];
    return [
      plainTable(`Characteristics${byWords(groups) || " of the sample"}`, ["Characteristic", ...headings], lines, {
        footnotes,
      }),
    ];
  },

  choices: ({ tables }) => [
    ...(tables.numeric.length > 0
      ? ["Quartiles invert the empirical distribution function and average at a jump, as in SAS (type 2 in R)."]
      : []),
    "A row that lacks a characteristic is left out of that characteristic alone.",
  ],
});

const item = (label: string, cells: string[]): TableRow => ({ cells: [label, ...cells], role: "item" });

function missingLine(rows: readonly { missing: number }[]): TableRow[] {
  const counts = rows.map(({ missing }) => formatFixed(missing, 0));
  return rows.some(({ missing }) => missing > 0) ? [item("Missing", counts)] : [];
}

/** The spread of all rows sets the decimals of every column. */
function numericLines(named: Numbers, rows: readonly NumericRow[]): TableRow[] {
  const spread = rows.at(-1)?.sd || 1;
  const decimals = spread >= 100 ? 0 : Math.max(1, 1 - Math.floor(Math.log10(spread)));
  const moment = (value: number | null, places = decimals) =>
    decimals > 6 || spread >= 1e12 ? formatNumber(value) : formatFixed(value, places);
  const formatFor = (values: (number | null)[]) => (value: number | null) =>
    moment(value, values.every((one) => Number.isInteger(one ?? 0)) ? 0 : decimals);
  const quartile = formatFor(rows.flatMap(({ q1, median, q3 }) => [q1, median, q3]));
  const extreme = formatFor(rows.flatMap(({ min, max }) => [min, max]));
  return [
    { cells: [labelWithUnit(named)], role: "heading" },
    item(
      "Mean (SD)",
      rows.map(({ mean, sd }) => `${moment(mean)} (${moment(sd)})`),
    ),
    item(
      "Median (Q1 to Q3)",
      rows.map(({ median, q1, q3 }) => `${quartile(median)} (${quartile(q1)} to ${quartile(q3)})`),
    ),
    item(
      "Range",
      rows.map(({ min, max }) => `${extreme(min)} to ${extreme(max)}`),
    ),
    ...missingLine(rows),
  ];
}

function categoricalLines({ label, levels }: Categories, rows: readonly CategoricalRow[]): TableRow[] {
  const ofLevel = (code?: string) => rows.filter(({ level }) => level === code);
  const cell = ({ count, percent }: CategoricalRow) =>
    count === 0 ? "0" : `${formatFixed(count, 0)} (${formatFixed(percent, 1)})`;
  return [
    { cells: [`${label}, n (%)`], role: "heading" },
    ...levels.map((level) => item(level.label, ofLevel(level.code).map(cell))),
    ...missingLine(ofLevel(levels[0]?.code)),
  ];
}
