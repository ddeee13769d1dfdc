import type { Figure } from "../../document/blocks.js";
import type { Layer } from "../../document/chart.js";
import { formatLevel, formatNumber, formatPStatement } from "../../document/numbers.js";
import { maximum } from "../../math/arrays.js";
import { riskTableChart } from "../shared/at-risk.js";
import { percentAxis } from "../shared/curves.js";
import { eventWords } from "../shared/follow-up.js";
import { panelFigures } from "../shared/panels.js";
import { formatSpan, timeAxis } from "../shared/times.js";
import type { Results } from "./shape.js";

/** The last step reaches the end of the window. */
function toEnd<Row extends { time: number }>(rows: Row[], { tables }: Results): Row[] {
  return [...rows, { ...rows[rows.length - 1], time: tables.fit[0].to }];
}

export function areaFigure(results: Results): Figure {
  const { tables, inputs } = results;
  const { outcome, groups } = inputs;
  const [window] = tables.fit;
  const rows = toEnd(tables.curve, results);
  const x = rows.map(({ time }) => time);
  const curves = [rows.map(({ first }) => first ?? 0), rows.map(({ second }) => second ?? 0)];
  const lower = x.map((_, k) => Math.min(curves[0][k], curves[1][k]));
  const layers: Layer[] = [
    ...curves.map((upper, series): Layer => ({ mark: "band", series, step: true, x, lower, upper })),
    ...[window.from, window.to].map((at): Layer => ({ mark: "rule", axis: "x", at, faint: true })),
    ...curves.map((y, series): Layer => ({ mark: "line", series, step: true, x, y })),
  ];
  const area = tables.tests.find(({ test }) => test === "abc");
  const words = {
    name: "area",
    caption: `Cumulative incidence of ${eventWords(outcome)} ${formatSpan(window, outcome)}, with the area between the curves tinted as the group that is higher`,
    alt: "Two step curves of cumulative incidence against time, with the region between them filled.",
  };
  return panelFigures(words, [
    {
      remark: area && `Area ${formatNumber(area.estimate)}, ${formatPStatement(area.p)}`,
      x: timeAxis(outcome, window.to),
      y: percentAxis("Cumulative incidence", [{ estimate: maximum(curves.flat()), lower: null, upper: null }]),
      layers,
      legend: groups.labels,
      riskTable: riskTableChart(tables.numbersAtRisk, groups),
    },
  ])[0];
}

export function differenceFigure(results: Results): Figure {
  const { tables, inputs, options } = results;
  const { outcome, groups } = inputs;
  const rows = toEnd(tables.curve, results);
  const x = rows.map(({ time }) => time);
  const paths = [...new Set(tables.paths.map(({ replicate }) => replicate))].map((b): Layer => {
    const own = toEnd(
      tables.paths.filter(({ replicate }) => replicate === b),
      results,
    );
    return {
      mark: "line",
      faint: true,
      dash: "dotted",
      step: true,
      x: own.map((row) => row.time),
      y: own.map((row) => row.estimate),
    };
  });
  const layers: Layer[] = [
    {
      mark: "band",
      series: 0,
      step: true,
      x,
      lower: rows.map((row) => row.lower),
      upper: rows.map((row) => row.upper),
    },
    ...paths,
    { mark: "rule", axis: "y", at: 0 },
    { mark: "line", series: 0, step: true, x, y: rows.map(({ estimate }) => estimate) },
  ];
  const words = {
    name: "difference",
    caption: `Difference in cumulative incidence, ${groups.labels[1]} minus ${groups.labels[0]}, with its simultaneous ${formatLevel(options.level)} band and, dotted, ${paths.length} draws of the difference that noise alone would give`,
    alt: "A step curve of the difference against time inside a band of constant width, over grey curves around zero.",
  };
  const y = { label: "Difference (percentage points)", percent: true };
  return panelFigures(words, [{ x: timeAxis(outcome, tables.fit[0].to), y, layers }])[0];
}

export function histogramFigures({ tables: { tests, histogram }, options }: Results): Figure[] {
  const area = tests.find(({ test }) => test === "abc");
  if (!area || area.p === null) return [];
  const counts = histogram.map(({ count }) => count);
  const marks = [area.statistic, ...(area.critical === null ? [] : [area.critical])];
  const bars: Layer = {
    mark: "rectangles",
    faint: true,
    x1: histogram.map(({ from }) => from),
    x2: histogram.map(({ to }) => to),
    y1: counts.map(() => 0),
    y2: counts,
  };
  const words = {
    name: "replicates",
    caption: "The area statistic against its wild bootstrap distribution under equal curves",
    alt: "A histogram of the replicates, with upright lines at the observed statistic and at the critical value.",
  };
  return panelFigures(words, [
    {
      x: { label: "Area × √n" },
      y: { label: "Draws" },
      shape: "flat",
      layers: [
        bars,
        ...marks.map((at, series): Layer => ({ mark: "line", series, x: [at, at], y: [0, maximum(counts)] })),
      ],
      legend: ["Observed", `${formatLevel(options.level)} critical value`].slice(0, marks.length),
    },
  ]);
}
