import { labelWithUnit } from "../../../data/layout.js";
import type { Block } from "../../../document/blocks.js";
import type { Panel } from "../../../document/chart.js";
import {
  formatCount,
  formatFixed,
  formatGiven,
  formatInterval,
  formatNumber,
  formatP,
  formatRatio,
} from "../../../document/numbers.js";
import { forestFigure, formatAccuracy, outcomeWords, withLevel } from "../../shared/accuracy/blocks.js";
import { inSentence, plainTable } from "../../shared/blocks.js";
import { panelFigures } from "../../shared/panels.js";
import { markerList } from "../curves/feature-shape.js";
import { featureChoices } from "../curves/measure.js";
import { unitWords } from "../ranking/clusters.js";
import { type RegressionView, termsOf } from "./shape.js";

export function present({ tables, inputs: { sample }, options }: RegressionView): Block[] {
  const markers = markerList(sample.columns, options);
  const { layout } = sample.design;
  const { link, level } = options;
  const labels = new Map(termsOf(layout).map(({ name, label }) => [name, label]));
  const byMarker = <Row extends { marker: string }, Line>(
    rows: Row[],
    line: (row: Row) => Line,
    heading: (label: string) => Line,
  ) =>
    markers.flatMap(({ name, label }) => [
      { ...heading(label), role: "heading" as const },
      ...rows.filter(({ marker }) => marker === name).map((row) => ({ ...line(row), role: "item" as const })),
    ]);
  const table = <Row extends { marker: string }>(
    caption: string,
    headings: string[],
    rows: Row[],
    cells: (row: Row) => string[],
  ) =>
    rows.length > 0
      ? [
          plainTable(
            caption,
            headings,
            byMarker(
              rows,
              (row) => ({ cells: cells(row) }),
              (label) => ({ cells: [label] }),
            ),
          ),
        ]
      : [];

  const trends = markers.flatMap(({ name, label }) =>
    layout.variables.flatMap((variable): Panel[] => {
      const own = tables.trends.filter(
        (row) => row.marker === name && row.covariate === variable.name && row.estimate !== null,
      );
      const x = own.map(({ value }) => value);
      const layers: Panel["layers"] = [
        { mark: "rule", axis: "y", at: 0.5, faint: true },
        { mark: "band", series: 0, x, lower: own.map(({ lower }) => lower), upper: own.map(({ upper }) => upper) },
        { mark: "line", series: 0, x, y: own.map(({ estimate }) => estimate) },
      ];
      return own.length > 0
        ? [{ title: label, x: { label: labelWithUnit(variable) }, y: { label: "AUC", domain: [0, 1] }, layers }]
        : [];
    }),
  );
  const held = layout.variables.length > 1 ? ", the other covariates at their means or reference levels" : "";
  const hasCells = tables.predictions.some(({ observed }) => observed !== undefined);
  const forest = byMarker(
    tables.predictions,
    (row) => ({
      label: row.covariates,
      estimates: [
        { estimate: row.estimate, lower: row.lower, upper: row.upper, series: 0, cells: [formatAccuracy(row)] },
        ...(hasCells
          ? [
              {
                estimate: row.observed ?? null,
                lower: null,
                upper: null,
                series: 1,
                cells: [formatFixed(row.observed, 3)],
              },
            ]
          : []),
      ],
    }),
    (label) => ({ label, estimates: [] }),
  );
  const chart = {
    axis: { label: "AUC" },
    reference: 0.5,
    columns: [withLevel("AUC", level)],
    rows: forest,
    legend: hasCells ? ["Model", "The cell alone"] : undefined,
  };
  return [
    ...table(
      `Regression of the ${link} of the AUC for ${outcomeWords(sample.response)}`,
      [
        "Term",
        "Coefficient",
        "Standard error",
        withLevel(link === "logit" ? "Ratio of AUC odds" : "Coefficient", level),
        "p",
      ],
      tables.coefficients,
      (row) => {
        const interval = row.ratio === undefined ? formatInterval(row) : formatRatio({ ...row, ratio: row.ratio });
        return [
          labels.get(row.term) ?? row.term,
          formatNumber(row.estimate),
          formatNumber(row.se),
          row.term === "(intercept)" ? "" : interval,
          formatP(row.p),
        ];
      },
    ),
    ...table(
      "Calipers tried",
      ["Caliper", "Pairs", "Average fitted AUC", "Gap from the plain AUC"],
      tables.calipers,
      (row) => [
        formatNumber(row.caliper),
        formatFixed(row.pairs, 0),
        formatFixed(row.average, 3),
        formatFixed(row.gap, 3),
      ],
    ),
    ...panelFigures(
      {
        name: "trends",
        caption: `Fitted AUC with its pointwise band, where cases and controls overlap${held}`,
        alt: "The fitted AUC against each number covariate.",
      },
      trends,
    ),
    ...(tables.predictions.some(({ estimate }) => estimate !== null)
      ? [forestFigure({ name: "forest", caption: "AUC among subjects with the same covariates" }, chart)]
      : []),
  ];
}

export function choices({ tables, inputs: { sample }, options }: RegressionView): string[] {
  const markers = markerList(sample.columns, options);
  const models = tables.models.map(({ pairs, caliper, variance }, k) => {
    const within = caliper === undefined ? "" : ` within a caliper of ${formatGiven(caliper)}`;
    const errors =
      variance === "none" ? "" : `, and its standard errors are from the ${variance} by ${unitWords(sample.clusters)}`;
    return `The model of ${inSentence(markers[k].label)} rests on ${formatCount(pairs, "pair")}${within}${errors}.`;
  });
  const chosen =
    tables.calipers.length > 0 ? ["The caliper was chosen from the data, which the standard errors ignore."] : [];
  return [...featureChoices(sample, options), ...models, ...chosen];
}
