import type { Level } from "../../data/factor.js";
import type { Groups } from "../../data/inputs/columns.js";
import type { Outcome } from "../../data/inputs/outcome.js";
import type { Block, Figure, Table } from "../../document/blocks.js";
import type { Layer, Panel } from "../../document/chart.js";
import { formatFixed, formatLevel, formatPStatement } from "../../document/numbers.js";
import { maximum } from "../../math/arrays.js";
import { numbersAtRiskShape, riskTableChart } from "../shared/at-risk.js";
import { inSentence, plainTable, testsTable } from "../shared/blocks.js";
import { estimatesTable, MOST_BANDS, percentAxis, stepLayers } from "../shared/curves.js";
import { MOST_CURVES, TOO_MANY_CURVES } from "../shared/follow-up.js";
import { byWords, groupHeading } from "../shared/groups.js";
import { timeAxis } from "../shared/times.js";
import { intervalColumns, known, type Tables, testColumns, text } from "../tables.js";

const incidenceColumns = {
  keys: { group: text, cause: text, time: known },
  values: { atRisk: known, ...intervalColumns },
} as const;

export const incidenceTables = {
  curve: {
    about: "The incidence of a cause at a time at which someone has an event or is censored.",
    ...incidenceColumns,
  },
  estimates: { about: "The incidence of a cause at each of `times`.", ...incidenceColumns },
  groups: {
    about: "A group's subjects, and its events of a cause.",
    keys: { group: text, cause: text },
    values: { n: known, events: known },
  },
  numbersAtRisk: numbersAtRiskShape,
  tests: { about: "With `by` and without delayed entry, Gray's test.", keys: { cause: text }, values: testColumns },
  fit: { about: "The events of the causes shown, in all groups.", keys: {}, values: { events: known } },
} as const;

interface View {
  tables: Tables<typeof incidenceTables>;
  inputs: { outcome: Outcome; groups: Groups };
  options: { level: number };
}

export function shownCauses({ cause, causes }: Outcome): Level[] {
  return causes.filter(({ code }) => !cause || code === cause.code);
}

export function presentIncidence(view: View): Block[] {
  const {
    tables,
    inputs: { outcome, groups },
    options: { level },
  } = view;
  const causes = shownCauses(outcome);
  if (causes.length === 0) return [];
  const estimates = causes.map(({ code, label }) => {
    const series = byGroup(tables.estimates, groups, code).map((rows, g) => ({ label: groups.labels[g], rows }));
    return estimatesTable(`Cumulative incidence of ${inSentence(label)}${byWords(groups)}`, level, series, outcome);
  });
  const stacked = groups.by.length === 0 && causes.length > 1;
  const tooMany = (stacked ? causes.length : groups.count) > MOST_CURVES;
  const labelOf = ({ cause }: { cause: string }) => causes.find(({ code }) => code === cause)?.label ?? cause;
  return [
    countsTable(view, causes),
    ...(tooMany ? [TOO_MANY_CURVES] : stacked ? [stackedFigure(view, causes)] : causeFigures(view, causes)),
    ...estimates,
    ...(tables.tests.length > 0
      ? [testsTable(`Gray's test of equal cumulative incidence${byWords(groups)}`, tables.tests, labelOf, "Cause")]
      : []),
  ];
}

function byGroup<Row extends { group: string; cause: string }>(
  rows: readonly Row[],
  { names }: Groups,
  code: string,
): Row[][] {
  return names.map((name) => rows.filter(({ group, cause }) => group === name && cause === code));
}

function countsTable({ tables, inputs: { groups } }: View, causes: readonly Level[]): Table {
  const lines = groups.names.map((name, g) => {
    const own = tables.groups.filter(({ group }) => group === name);
    return [groups.labels[g], ...[own[0].n, ...own.map(({ events }) => events)].map((count) => formatFixed(count, 0))];
  });
  return plainTable(
    `First events${byWords(groups)}`,
    [groupHeading(groups), "N", ...causes.map(({ label }) => label)],
    lines,
  );
}

/** What every panel has: the time axis, and the numbers at risk beneath it. */
function frame({ tables, inputs: { outcome, groups } }: View): Pick<Panel, "x" | "riskTable"> {
  return { x: timeAxis(outcome, maximum(outcome.time)), riskTable: riskTableChart(tables.numbersAtRisk, groups) };
}

/** Two panels with their numbers at risk fill a page, so further causes go into further figures. */
const PANELS = 2;

function causeFigures(view: View, causes: readonly Level[]): Figure[] {
  const {
    tables,
    inputs: { groups },
    options: { level },
  } = view;
  const bands = groups.count <= MOST_BANDS ? `, with pointwise ${formatLevel(level)} limits` : "";
  const panelOf = ({ code, label }: Level): Panel => {
    const curves = byGroup(tables.curve, groups, code);
    const test = tables.tests.find(({ cause }) => cause === code);
    const y = percentAxis("Cumulative incidence", curves.flat());
    return {
      ...frame(view),
      title: label,
      remark: test && `Gray's ${formatPStatement(test.p)}`,
      y,
      layers: stepLayers(curves, 0),
    };
  };
  const together = groups.count <= MOST_BANDS ? PANELS : 1;
  return Array.from({ length: Math.ceil(causes.length / together) }, (_, k) => {
    const own = causes.slice(k * together, (k + 1) * together);
    const subject = `${own.map(({ label }) => inSentence(label)).join(" and of ")}${byWords(groups)}`;
    return {
      kind: "figure",
      name: k === 0 ? "incidence" : `incidence-${k + 1}`,
      caption: `Cumulative incidence of ${subject}${bands}${own.length > 1 ? ". Each panel has its own vertical scale." : ""}`,
      alt: `Step curves of the cumulative incidence of ${subject} against time, above the numbers at risk.`,
      chart: {
        type: "panels",
        columns: 1,
        legend: groups.by.length > 0 ? groups.labels : undefined,
        panels: own.map(panelOf),
      },
    };
  });
}

function stackedFigure(view: View, causes: readonly Level[]): Figure {
  const curves = causes.map(({ code }) => view.tables.curve.filter(({ cause }) => cause === code));
  const x = [0, ...curves[0].map(({ time }) => time)];
  let top = x.map(() => 0);
  const layers = curves.flatMap((rows, series): Layer[] => {
    const lower = top;
    top = lower.map((below, k) => below + (rows[k - 1]?.estimate ?? 0));
    return [
      { mark: "band", series, x, lower, upper: top, step: true },
      { mark: "line", series, x, y: top, step: true },
    ];
  });
  const y = percentAxis(
    "Cumulative incidence",
    top.map((estimate) => ({ estimate, lower: null, upper: null })),
  );
  return {
    kind: "figure",
    name: "incidence",
    caption:
      "Cumulative incidence of each cause, stacked. The height of a layer is that cause's incidence, and the top line is that of any event.",
    alt: "Stacked step curves of the cumulative incidence of each cause against time, above the numbers at risk.",
    chart: { type: "panels", legend: causes.map(({ label }) => label), panels: [{ ...frame(view), y, layers }] },
  };
}
