import type { Block, Figure, Table, TableRow } from "../../document/blocks.js";
import type { Layer, Panel } from "../../document/chart.js";
import { formatCount, formatFixed, formatGiven, formatNumber, formatP } from "../../document/numbers.js";
import { forestFigure, formatAccuracy, rocFigure, rocPanel, withLevel } from "../shared/accuracy/blocks.js";
import { capitalized, inSentence, plainTable, testsTable } from "../shared/blocks.js";
import { panelFigures } from "../shared/panels.js";
import { waldInterval } from "../shared/wald.js";
import type { ReclassificationView as View } from "./reclassification-shape.js";

const MEASURES: Record<string, string> = {
  auc: "Change in AUC",
  "nri-continuous": "Continuous NRI",
  "nri-event-rate": "NRI at the event rate",
  "nri-weighted": "Weighted NRI",
  "nri-categorical": "Categorical NRI",
  idi: "IDI",
};

const OUTCOMES = ["events", "nonevents"];

export function presentReclassification(view: View): Block[] {
  const { tables, inputs, options } = view;
  const [old, next] = inputs.markers;
  const testName = ({ test }: { test: string }) => (test === "wald" ? "Wald" : "Likelihood ratio");
  const unnested = `The same after each model is given noise of strength ${formatGiven(options.unnest)}: a demonstration, not a test to report`;
  return [
    plainTable(
      "The two models",
      ["Model", "AUC", "Discrimination slope", "Brier score"],
      tables.models.map(({ auc, slope, brier }, k) => [
        inputs.markers[k].label,
        ...[auc, slope, brier].map((value) => formatFixed(value, 3)),
      ]),
    ),
    ...(tables.added.length > 0
      ? [testsTable("Tests of the terms by which the models differ", tables.added, testName)]
      : []),
    improvementTable(
      `Improvement from ${inSentence(old.label)} to ${inSentence(next.label)}`,
      tables.improvement,
      tables.binormal,
      options.level,
    ),
    ...(tables.unnested.length > 0 ? [improvementTable(unnested, tables.unnested, [], options.level)] : []),
    ...movementTables(view),
    ...figures(view),
  ];
}

function improvementTable(
  caption: string,
  rows: View["tables"]["improvement"],
  binormal: View["tables"]["binormal"],
  level: number,
): Table {
  type Row = (typeof rows)[number];
  const error = (row: Row, value: number | null, kind: string) =>
    formatNumber(value, 2) + (row.variance === kind && resampled ? "*" : "");
  const resampled = rows.some(({ seBootstrap }) => seBootstrap !== null);
  const ifNormal = (row: Row) => binormal.find(({ measure }) => measure === row.measure && row.component === "overall");
  const columns = [
    { heading: withLevel("Estimate", level), isShown: true, cell: formatAccuracy },
    { heading: "SE, formula", isShown: true, cell: (row: Row) => error(row, row.seFormula, "formula") },
    { heading: "SE, bootstrap", isShown: resampled, cell: (row: Row) => error(row, row.seBootstrap, "bootstrap") },
    { heading: "p", isShown: rows.some(({ p }) => p !== null), cell: (row: Row) => formatP(row.p) },
    {
      heading: "If normal",
      isShown: binormal.length > 0,
      cell: (row: Row) => (ifNormal(row) ? formatFixed(ifNormal(row)?.estimate, 3) : ""),
    },
  ].filter(({ isShown }) => isShown);
  const lines = rows.map((row): TableRow => {
    const cells = columns.map(({ cell }) => cell(row));
    return row.component === "overall"
      ? { cells: [MEASURES[row.measure], ...cells] }
      : { role: "item", cells: [capitalized(row.component), ...cells] };
  });
  const footnotes = [
    "NRI, net reclassification index; IDI, integrated discrimination improvement; SE, standard error.",
    ...(resampled ? ["* The standard error behind the interval."] : []),
    ...(binormal.length > 0
      ? ["“If normal” is the value that normal predictors with a common covariance would give."]
      : []),
  ];
  return plainTable(caption, ["Measure", ...columns.map(({ heading }) => heading)], lines, { footnotes });
}

function movementTables({ tables, options: { cutoffs } }: View): Table[] {
  if (cutoffs.length === 0) return [];
  const edges = cutoffs.map((cutoff) => formatGiven(100 * cutoff));
  const names = [
    ...edges.map((edge, k) => (k === 0 ? `< ${edge}%` : `${edges[k - 1]} to < ${edge}%`)),
    `≥ ${edges.at(-1)}%`,
  ];
  return OUTCOMES.map((outcome) => {
    const counts = (old: number) =>
      tables.movement.filter((row) => row.outcome === outcome && row.old === old).map(({ n }) => formatFixed(n, 0));
    const table = plainTable(
      `Movement of the ${outcome} between categories of risk`,
      ["Old risk", ...names],
      names.map((name, k) => [name, ...counts(k + 1)]),
    );
    return { ...table, columns: table.columns.map((column, j) => (j > 0 ? { ...column, span: "New risk" } : column)) };
  });
}

function figures(view: View): Figure[] {
  const { tables, inputs, options } = view;
  const risks = OUTCOMES.map((outcome, series): Panel => {
    const rows = tables.risks.filter((row) => row.outcome === outcome);
    const rules = options.cutoffs.flatMap((at) =>
      (["x", "y"] as const).map((axis): Layer => ({ mark: "rule", axis, at, faint: true })),
    );
    return {
      title: capitalized(outcome),
      shape: "square",
      x: { label: "Old risk (%)", domain: [0, 1], percent: true },
      y: { label: "New risk (%)", domain: [0, 1], percent: true },
      layers: [
        ...rules,
        { mark: "line", x: [0, 1], y: [0, 1], dash: "dotted" },
        { mark: "points", series, symbol: "ring", x: rows.map((row) => row.old), y: rows.map((row) => row.new) },
      ],
    };
  });
  const curves = rocPanel(
    tables.models.map(({ model }) => ({ curve: tables.curve.filter((row) => row.model === model) })),
    { legend: tables.models.map(({ auc }, k) => `${inputs.markers[k].label}: AUC ${formatFixed(auc, 3)}`) },
  );
  const histograms = [...new Set(tables.replicates.map(({ measure }) => measure))].map((measure): Panel => {
    const bars = tables.replicates.filter((row) => row.measure === measure);
    const [x1, x2] = [bars.map(({ from }) => from), bars.map(({ to }) => to)];
    return {
      x: { label: MEASURES[measure] },
      y: { label: "Density" },
      layers: [
        {
          mark: "rectangles",
          series: 0,
          faint: true,
          x1,
          x2,
          y1: bars.map(() => 0),
          y2: bars.map(({ density }) => density),
        },
        { mark: "line", x: x1.map((from, k) => (from + x2[k]) / 2), y: bars.map(({ normal }) => normal) },
      ],
    };
  });
  const riskWords =
    "New against old risk, to the nearest per cent. The new model is better where events lie above the diagonal and nonevents below it.";
  const histogramWords = "Bootstrap replicates, under the normal curve that the formula implies";
  return [
    ...panelFigures(
      { name: "risks", caption: riskWords, alt: "New against old risk, for events and nonevents apart." },
      risks,
    ),
    rocFigure("ROC curves of the two models", curves),
    intervalFigure(view),
    ...panelFigures(
      { name: "replicates", caption: histogramWords, alt: "A histogram and a normal curve for each measure." },
      histograms,
    ),
  ];
}

function intervalFigure({ tables: { improvement }, options: { level } }: View): Figure {
  const overall = improvement.filter(({ component }) => component === "overall");
  const resampled = overall.some(({ seBootstrap }) => seBootstrap !== null);
  const rows = overall.map(({ measure, estimate, seFormula, seBootstrap }) => ({
    label: MEASURES[measure],
    estimates: (resampled ? [seFormula, seBootstrap] : [seFormula]).map((se, series) => {
      const limits =
        estimate === null || se === null ? { estimate, lower: null, upper: null } : waldInterval(estimate, se, level);
      return { ...limits, series, cells: [formatAccuracy(limits)] };
    }),
  }));
  const caption = `The measures of improvement, with intervals by the formula${resampled ? " and by the bootstrap" : ""}`;
  return forestFigure(
    { name: "improvement", caption },
    {
      axis: { label: "New less old" },
      reference: 0,
      columns: [withLevel("Estimate", level)],
      rows,
      legend: resampled ? ["Formula", "Bootstrap"] : undefined,
    },
  );
}

export function reclassificationChoices({ tables, inputs: { response }, options }: View): string[] {
  const byFormula = [
    ...new Set(tables.improvement.filter(({ variance }) => variance === "formula").map(({ measure }) => measure)),
  ];
  const isMixed = tables.improvement.some(({ variance }) => variance === "bootstrap");
  const bootstrap = `${formatCount(options.resamples, "bootstrap resample")}${options.stratified ? " of cases and controls apart" : ""}, in which any model fitted on these rows is refitted`;
  return [
    `An event is a row in which ${inSentence(response.label)} is ${response.caseLabel}.`,
    ...(tables.fit[0].nested
      ? ["The models are nested, so the measures have no p-values: the test is that of the coefficients."]
      : []),
    byFormula.length === 0
      ? `Intervals come from ${bootstrap}.`
      : isMixed
        ? `The added effect is strong, so the change in AUC, the continuous NRI and the NRI at the event rate take the formula's error. The other intervals come from ${bootstrap}.`
        : "Intervals come from the formulas, which take the risks as fixed.",
  ];
}
