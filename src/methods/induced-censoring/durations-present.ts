import type { Block, Figure, Table, TableRow } from "../../document/blocks.js";
import type { Layer, Panel } from "../../document/chart.js";
import {
  formatFixed,
  formatGiven,
  formatInterval,
  formatLevel,
  formatP,
  formatPercent,
} from "../../document/numbers.js";
import { maximum } from "../../math/arrays.js";
import { plainTable } from "../shared/blocks.js";
import { type CurveRow, estimatesTable, percentAxis, stepLayers } from "../shared/curves.js";
import { groupHeading } from "../shared/groups.js";
import { panelFigures } from "../shared/panels.js";
import { refitChoice } from "../shared/resampled.js";
import { timeAxis, timeLabel } from "../shared/times.js";
import type { Tables } from "../tables.js";
import type { DurationsInput } from "./durations-inputs.js";
import type { Options, tables } from "./durations-shape.js";

interface DurationsView {
  tables: Tables<typeof tables>;
  inputs: { data: DurationsInput };
  options: Options;
}

const percent = (value?: number | null) => formatPercent(value);
const scaleOf = ({ inputs: { data } }: DurationsView, label = "Second duration") => ({
  timeLabel: label,
  unit: data.unit,
});

function byGroup<Row extends { group: string }>({ inputs: { data } }: DurationsView, rows: readonly Row[]) {
  return data.groups.names.map((name, g) => ({
    label: data.groups.labels[g],
    rows: rows.filter(({ group }) => group === name),
  }));
}

function groupedRows<Row extends { group: string }>(
  view: DurationsView,
  all: readonly Row[],
  cells: (row: Row) => string[],
): TableRow[] {
  return byGroup(view, all).flatMap(({ label, rows }): TableRow[] =>
    rows.length === 0
      ? []
      : [{ cells: [label], role: "heading" }, ...rows.map((row): TableRow => ({ cells: cells(row), role: "item" }))],
  );
}

export function presentDurations(view: DurationsView): Block[] {
  const { tables, options } = view;
  const naive = { heading: "Kaplan–Meier, biased (%)", value: (row: (typeof tables.second)[number]) => row.naive };
  return [
    groupsTable(view),
    estimatesTable(
      "The chance that the second duration has ended by each time",
      options.level,
      byGroup(view, tables.second),
      scaleOf(view),
      naive,
    ),
    ...(tables.differences.length > 0 ? [differencesTable(view)] : []),
    marginsFigure(view),
    ...naiveFigures(view),
    ...(tables.joint.length > 0 ? [jointTable(view), jointFigure(view)] : []),
  ];
}

function groupsTable({ tables, inputs: { data }, options }: DurationsView): Table {
  const rows = tables.groups.map(({ n, intermediate, direct, beyond }, g) => [
    data.groups.labels[g],
    ...[n, intermediate, direct].map((count) => formatFixed(count, 0)),
    percent(beyond),
    formatInterval(tables.association[g]),
    formatP(tables.association[g].p),
  ]);
  return plainTable(
    "Events, and the association between the two durations",
    [
      groupHeading(data.groups),
      "Subjects",
      "Intermediate",
      "Direct",
      "Beyond (%)",
      `Correlation (${formatLevel(options.level)} CI)`,
      "p",
    ],
    rows,
    {
      footnotes: [
        "Direct: a terminal event without an intermediate one, whose second duration is 0. Beyond: the estimated share whose first duration outlasts the follow-up.",
      ],
    },
  );
}

function differencesTable(view: DurationsView): Table {
  return plainTable(
    `Differences in that chance from ${view.inputs.data.groups.labels[0]}`,
    [timeLabel(scaleOf(view)), `Percentage points (${formatLevel(view.options.level)} CI)`, "p"],
    groupedRows(view, view.tables.differences, (row) => [
      formatGiven(row.time),
      formatInterval(row, percent),
      formatP(row.p),
    ]),
  );
}

function jointTable(view: DurationsView): Table {
  return plainTable(
    "The chance that both durations have ended by these times",
    [
      timeLabel(scaleOf(view, "First")),
      timeLabel(scaleOf(view, "Second")),
      `% (${formatLevel(view.options.level)} CI)`,
      "Without the copula (%)",
      "Conditional (%)",
    ],
    groupedRows(view, view.tables.joint, (row) => [
      formatGiven(row.firstTime),
      formatGiven(row.time),
      formatInterval(row, percent),
      percent(row.nonparametric),
      percent(row.conditional),
    ]),
    { footnotes: ["Conditional: the chance that the second has ended, given a first of exactly that length."] },
  );
}

function curvePanel(view: DurationsView, label: string, curves: CurveRow[][], layers: Layer[]): Panel {
  const last = maximum([0, ...curves.flat().map(({ time }) => time)]);
  return { x: timeAxis(scaleOf(view, label), last), y: percentAxis("Ended"), layers };
}

const estimated = (rows: CurveRow[]) => rows.filter(({ estimate }) => estimate !== null);

/** As `stepLayers`, but without bands where there were no resamples. */
function bandedSteps(curves: CurveRow[][]): Layer[] {
  const hasLimits = curves.flat().some(({ lower }) => lower !== null);
  return stepLayers(curves, 0).filter(({ mark }) => hasLimits || mark !== "band");
}

function marginsFigure(view: DurationsView): Figure {
  const { tables, inputs, options } = view;
  const margin = (name: string) =>
    byGroup(view, tables.margins).map(({ rows }) =>
      rows.filter(({ duration }) => duration === name).map((row) => ({ ...row, lower: null, upper: null })),
    );
  const parts = {
    "First duration": margin("first"),
    "Total time": margin("total"),
    "Second duration": byGroup(view, tables.curve).map(({ rows }) => estimated(rows)),
  };
  return {
    kind: "figure",
    name: "durations",
    caption: `The distributions of the first duration and the total time by Kaplan–Meier, and of the second duration by the copula${options.resamples > 1 ? `, with ${formatLevel(options.level)} pointwise limits` : ""}`,
    alt: "Three panels of rising step curves, one curve for each group.",
    chart: {
      type: "panels",
      panels: Object.entries(parts).map(([label, curves]) => curvePanel(view, label, curves, bandedSteps(curves))),
      legend: inputs.data.groups.count > 1 ? inputs.data.groups.labels : undefined,
    },
  };
}

function naiveFigures(view: DurationsView): Figure[] {
  const panels = byGroup(view, view.tables.curve).map(({ label, rows }): Panel => {
    const naive: Layer = {
      mark: "line",
      x: [0, ...rows.map(({ time }) => time)],
      y: [0, ...rows.map((row) => row.naive)],
      step: true,
      dash: "dashed",
    };
    return { title: label, ...curvePanel(view, "Second duration", [rows], [...bandedSteps([estimated(rows)]), naive]) };
  });
  return panelFigures(
    {
      name: "naive",
      caption:
        "The second duration by the copula (solid), and by Kaplan–Meier among those whose first duration ended (dashed), which is biased if the two are associated",
      alt: "For each group, two rising step curves of the chance that the second duration has ended.",
    },
    panels,
  );
}

function jointFigure(view: DurationsView): Figure {
  const { joint } = view.tables;
  const { groups } = view.inputs.data;
  const points = byGroup(view, joint).map(
    ({ rows }, series): Layer => ({
      mark: "points",
      series,
      x: rows.map((row) => row.nonparametric),
      y: rows.map((row) => row.estimate),
    }),
  );
  const diagonal: Layer = { mark: "line", x: [0, 1], y: [0, 1], faint: true };
  const held = joint.flatMap((row) =>
    [row.estimate, row.nonparametric].map((estimate) => ({ estimate, lower: null, upper: null })),
  );
  return {
    kind: "figure",
    name: "joint",
    caption: "A check of the copula: its joint probabilities against those estimated without it",
    alt: "A scatter plot whose points lie near the diagonal if the copula fits.",
    chart: {
      type: "panels",
      panels: [
        {
          x: percentAxis("Without the copula", held),
          y: percentAxis("With the copula", held),
          shape: "square",
          layers: [diagonal, ...points],
        },
      ],
      legend: groups.count > 1 ? groups.labels : undefined,
    },
  };
}

export function durationChoices({ inputs: { data }, options }: DurationsView): string[] {
  return [
    "The first duration ends at the intermediate event, or at the terminal one if that comes first; the second is then 0.",
    refitChoice(options, data.groups.count > 1 ? "of the subjects within each group" : "of the subjects"),
  ];
}
