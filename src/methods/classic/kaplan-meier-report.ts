import type { Groups } from "../../data/inputs/columns.js";
import type { Outcome } from "../../data/inputs/outcome.js";
import { labelWithUnit } from "../../data/layout.js";
import type { Block, Figure, Table } from "../../document/blocks.js";
import type { Layer } from "../../document/chart.js";
import {
  formatFixed,
  formatGiven,
  formatInterval,
  formatLevel,
  formatNumber,
  formatP,
  formatPStatement,
  formatRatio,
} from "../../document/numbers.js";
import { evenIndexes, maximum } from "../../math/arrays.js";
import { numbersAtRiskShape, riskTableChart } from "../shared/at-risk.js";
import { inSentence, plainTable, testsTable } from "../shared/blocks.js";
import { estimatesTable, MOST_BANDS, percentAxis, stepLayers } from "../shared/curves.js";
import { eventWords, MOST_CURVES, survivalWord, TOO_MANY_CURVES } from "../shared/follow-up.js";
import { byWords, groupHeading } from "../shared/groups.js";
import { formatTime, timeAxis, timeLabel } from "../shared/times.js";
import { intervalColumns, known, number, type Tables, testColumns, text } from "../tables.js";

export const kaplanMeierTables = {
  curve: {
    about:
      "A time at which someone has the event or is censored: the counts there, survival, and the Nelson-Aalen estimate.",
    keys: { group: text, time: known },
    values: { atRisk: known, events: known, censored: known, ...intervalColumns, cumulativeHazard: known },
  },
  estimates: {
    about: "Survival at each of `times`.",
    keys: { group: text, time: known },
    values: { atRisk: known, ...intervalColumns },
  },
  quantiles: {
    about:
      "The time by which the share `probability` (0.25, 0.5, 0.75) has had the event; `null` if it is not reached.",
    keys: { group: text, probability: known },
    values: { estimate: number, lower: number, upper: number },
  },
  groups: {
    about: "A group's subjects, and its median follow-up by the reverse Kaplan-Meier method.",
    keys: { group: text },
    values: { n: known, events: known, censored: known, followUp: number },
  },
  numbersAtRisk: numbersAtRiskShape,
  restrictedMean: {
    about: "With `horizon`, the area under the curve.",
    keys: { group: text },
    values: intervalColumns,
  },
  contrasts: {
    about: "With `horizon` and two groups, the `difference` and the `ratio` of restricted means, second against first.",
    keys: { measure: text },
    values: { ...intervalColumns, statistic: number, p: number },
  },
  tests: { about: "With `by`, the test `log-rank`.", keys: { test: text }, values: testColumns },
  fit: { about: "The events in all groups.", keys: {}, values: { events: known } },
} as const;

interface View {
  tables: Tables<typeof kaplanMeierTables>;
  inputs: { outcome: Outcome; groups: Groups };
  options: { level: number; horizon?: number };
}

export function presentKaplanMeier(view: View): Block[] {
  const {
    tables,
    inputs: { outcome, groups },
    options: { level, horizon },
  } = view;
  const survival = survivalWord(outcome);
  const series = groups.names.map((name, g) => ({
    label: groups.labels[g],
    rows: tables.estimates.filter(({ group }) => group === name),
  }));
  return [
    summaryTable(view),
    groups.count > MOST_CURVES ? TOO_MANY_CURVES : survivalFigure(view),
    ...(isCrowded(groups) ? [endingsTable(view)] : []),
    estimatesTable(`${survival} at chosen times${byWords(groups)}`, level, series, outcome),
    ...(horizon === undefined ? [] : [meansTable(view, horizon)]),
    ...(tables.tests.length > 0
      ? [testsTable(`Test of equal hazards of ${eventWords(outcome)}`, tables.tests, () => "Log-rank")]
      : []),
  ];
}

function summaryTable({ tables, inputs: { outcome, groups }, options: { level } }: View): Table {
  const decimals = timeDecimals([
    ...tables.quantiles.flatMap((row) => [row.estimate, row.lower, row.upper]),
    ...tables.groups.map((row) => row.followUp),
  ]);
  const time = (value: number | null | undefined) => formatFixed(value, decimals);
  const lines = tables.groups.map(({ group, n, events, censored, followUp }, g) => {
    const [q1, median, q3] = tables.quantiles.filter((row) => row.group === group);
    const counts = [n, events, censored].map((count) => formatFixed(count, 0));
    return [
      groups.labels[g],
      ...counts,
      formatInterval(median, time),
      `${time(q1.estimate)}, ${time(q3.estimate)}`,
      time(followUp),
    ];
  });
  const headings = ["N", "Events", "Censored", `Median (${formatLevel(level)} CI)`, "Quartiles", "Median\nfollow-up"];
  const unreached = lines.some((cells) => cells.slice(1).join().includes("NE"));
  const caption = labelWithUnit({ label: `Time to ${eventWords(outcome)}`, unit: outcome.unit }) + byWords(groups);
  return plainTable(caption, [groupHeading(groups), ...headings], lines, {
    footnotes: unreached ? ["NE: not estimable, as the curve or its limit does not fall that far."] : [],
  });
}

/** None for whole times; else enough for three digits of the longest, and at least one. */
function timeDecimals(times: readonly (number | null)[]): number {
  const found = times.filter((time) => time !== null);
  if (found.every(Number.isInteger)) return 0;
  return Math.min(Math.max(2 - Math.floor(Math.log10(maximum(found))), 1), 12);
}

function meansTable({ tables, inputs: { outcome, groups }, options: { level } }: View, horizon: number): Table {
  const [first, second] = groups.labels;
  const lines = [
    ...tables.restrictedMean.map((row, g) => [groups.labels[g], formatInterval(row), formatNumber(row.se), ""]),
    ...tables.contrasts.map((row) =>
      row.measure === "ratio"
        ? [`Ratio, ${second} to ${first}`, formatRatio({ ...row, ratio: row.estimate }), "", formatP(row.p)]
        : [`Difference, ${second} less ${first}`, formatInterval(row), formatNumber(row.se), formatP(row.p)],
    ),
  ];
  const width = tables.contrasts.length > 0 ? 4 : 3;
  return plainTable(
    `Mean ${inSentence(survivalWord(outcome))} time, restricted to ${formatTime(horizon, outcome)}`,
    [groupHeading(groups), `Estimate (${formatLevel(level)} CI)`, "Standard error", "p"].slice(0, width),
    lines.map((cells) => cells.slice(0, width)),
  );
}

/** A label longer than this takes two lines beneath the axis. */
const ONE_LINE = 24;
const MOST_LINES = 8;

/** Whether three counts for each group would leave the curves no room on a page. */
function isCrowded({ labels }: Groups): boolean {
  return labels.length * (labels.some(({ length }) => length > ONE_LINE) ? 2 : 1) > MOST_LINES;
}

/** The counts that a crowded figure leaves out. */
function endingsTable({ tables, inputs: { outcome, groups } }: View): Table {
  const each = groups.names.map((name) => tables.numbersAtRisk.filter(({ group }) => group === name));
  const lines = each.map((rows, g) => [
    groups.labels[g],
    ...rows.map(({ events, censored }) => `${formatFixed(events, 0)} (${formatFixed(censored, 0)})`),
  ]);
  const headings = [groupHeading(groups), ...each[0].map(({ time }) => formatGiven(time))];
  const table = plainTable("Cumulative events, with censorings in parentheses", headings, lines);
  return {
    ...table,
    columns: table.columns.map((column, j) => (j > 0 ? { ...column, span: timeLabel(outcome) } : column)),
  };
}

/** More marks than this on one curve run together. */
const MOST_TICKS = 300;

function survivalFigure({ tables, inputs: { outcome, groups }, options: { level } }: View): Figure {
  const curves = groups.names.map((name) => tables.curve.filter(({ group }) => group === name));
  const ticks = curves.map((rows, series): Layer => {
    const censorings = rows.filter(({ censored }) => censored > 0);
    const marked = evenIndexes(censorings.length, MOST_TICKS).map((k) => censorings[k]);
    return {
      mark: "points",
      symbol: "tick",
      series,
      x: marked.map(({ time }) => time),
      y: marked.map(({ estimate }) => estimate),
    };
  });
  const subject = `${inSentence(survivalWord(outcome))}${byWords(groups)}`;
  const bands = groups.count <= MOST_BANDS ? `, with pointwise ${formatLevel(level)} limits` : "";
  const entered = outcome.entry ? " Only those who entered before a time are at risk at it." : "";
  return {
    kind: "figure",
    name: "survival",
    caption: `Kaplan-Meier estimate of ${subject}${bands}. Upright marks show censored times.${isCrowded(groups) ? "" : " Events and censorings are cumulative."}${entered}`,
    alt: `Step curves of ${subject} against time, above a table of the numbers at risk.`,
    chart: {
      type: "panels",
      legend: groups.by.length > 0 ? groups.labels : undefined,
      panels: [
        {
          remark: tables.tests.map(({ p }) => `Log-rank ${formatPStatement(p)}`)[0],
          x: timeAxis(outcome, maximum(outcome.time)),
          y: percentAxis(survivalWord(outcome)),
          layers: [...stepLayers(curves, 1), ...ticks],
          riskTable: riskTableChart(
            tables.numbersAtRisk,
            groups,
            isCrowded(groups) ? ["atRisk"] : ["atRisk", "events", "censored"],
          ),
        },
      ],
    },
  };
}
