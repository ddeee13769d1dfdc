import { labelWithUnit } from "../../../data/layout.js";
import type { Block, Figure, Table } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import {
  formatCount,
  formatFixed,
  formatGiven,
  formatInterval,
  formatLevel,
  formatNumber,
  formatP,
} from "../../../document/numbers.js";
import { evenIndexes, pairsOf } from "../../../math/arrays.js";
import { withLevel } from "../../shared/accuracy/blocks.js";
import { capitalized, plainTable } from "../../shared/blocks.js";
import { panelFigures } from "../../shared/panels.js";
import type { AgreementView } from "./shape.js";

const MOST_PANELS = 12;
const MOST_POINTS = 1000;

function indexLabel({ measure, at }: { measure: string; at: number }): string {
  if (measure === "odi") return `Deviation index for ${formatLevel(at)} of subjects`;
  return `${measure === "ocp" ? "Coverage probability at" : "Relative area up to"} ${formatGiven(at)}`;
}

/** The rows of each group, under its name if there are several. */
function byGroup<Row extends { group: string }>(
  { inputs: { groups } }: AgreementView,
  rows: Row[],
  cells: (row: Row) => string[],
) {
  return groups.flatMap(({ name }) => {
    const own = rows.filter(({ group }) => group === name).map(cells);
    if (groups.length === 1) return own.map((line) => ({ cells: line }));
    return [
      { cells: [capitalized(name)], role: "heading" as const },
      ...own.map((line) => ({ cells: line, role: "item" as const })),
    ];
  });
}

export function present(view: AgreementView): Block[] {
  return [
    indexTable(view),
    ...comparisonTables(view),
    coverageFigure(view),
    ...usualTables(view),
    ...differenceFigures(view),
    ...quantileFigures(view),
  ];
}

function indexTable(view: AgreementView): Table {
  const { level, resamples, criteria } = view.options;
  const headings = [
    ...(resamples > 0 ? [withLevel("Estimate", level), `One-sided ${formatLevel(level)} bound`] : ["Estimate"]),
    ...(criteria.length > 0 ? ["Target", "Shown to be met"] : []),
  ];
  const rows = byGroup(view, view.tables.indices, (row) => {
    const { estimate, lower = null, upper = null, bound, target, met } = row;
    const format = (value?: number | null) => (row.measure === "odi" ? formatNumber(value) : formatFixed(value, 3));
    const cells = [
      resamples > 0 ? formatInterval({ estimate, lower, upper }, format) : format(estimate),
      bound == null ? "NE" : `${row.measure === "odi" ? "≤" : "≥"} ${format(bound)}`,
      target == null ? "" : format(target),
      target == null ? "" : met == null ? "NE" : met ? "Yes" : "No",
    ];
    return [indexLabel(row), ...cells.slice(0, headings.length)];
  });
  const footnotes = ["A subject's disagreement is the root mean square of the differences between pairs of raters."];
  return plainTable("Overall agreement indices", ["Index", ...headings], rows, { footnotes });
}

function comparisonTables({ tables: { comparisons }, options: { resamples } }: AgreementView): Table[] {
  if (comparisons.length === 0) return [];
  const headings = ["Comparison", "Index", "Difference", ...(resamples > 0 ? ["Standard error", "p"] : [])];
  const rows = comparisons.map((row) => {
    const cells = [formatFixed(row.estimate, 2), formatFixed(row.se, 2), formatP(row.p)];
    return [`${capitalized(row.second)} − ${row.first}`, indexLabel(row), ...cells].slice(0, headings.length);
  });
  const footnotes = [
    "Differences are on the log scale for the deviation index, and otherwise on the logit scale. The p-values are not adjusted for their number.",
  ];
  return [plainTable("Groups of raters compared", headings, rows, { labels: 2, footnotes })];
}

function usualTables(view: AgreementView): Table[] {
  const {
    tables,
    inputs: { groups },
    options: { level },
  } = view;
  const labels = new Map(groups.flatMap(({ raters }) => raters.map(({ name, label }) => [name, label] as const)));
  const pairs = byGroup(view, tables.pairs, (row) => [
    `${labels.get(row.second)} − ${labels.get(row.first)}`,
    formatInterval({ estimate: row.bias, lower: row.loaLower, upper: row.loaUpper }),
    formatInterval({ estimate: row.ccc, lower: row.cccLower, upper: row.cccUpper }, (value) => formatFixed(value, 2)),
    formatP(row.pitmanP),
  ]);
  const overall = groups.map(({ name }) => [
    capitalized(name),
    ...tables.scaled.filter(({ group }) => group === name).map(({ estimate }) => formatFixed(estimate, 3)),
    ...tables.normality.filter(({ group }) => group === name).map(({ p }) => formatP(p)),
  ]);
  return [
    plainTable(
      "Pairs of raters",
      [
        "Pair",
        `Bias (${formatLevel(level)} limits of agreement)`,
        withLevel("Concordance", level),
        "Equal variances, p",
      ],
      pairs,
    ),
    plainTable(
      "Scaled agreement, and normality of the differences",
      ["Raters", "Overall concordance", "ICC, agreement", "ICC, consistency", "Skewness, p", "Kurtosis, p"],
      overall,
      {
        footnotes: [
          "ICC: intraclass correlation. Scaled measures rise with the spread between subjects; the overall indices do not.",
        ],
      },
    ),
  ];
}

function coverageFigure({ tables, inputs: { groups }, options: { criteria, model } }: AgreementView): Figure {
  const layers = groups.flatMap(({ name }, series): Layer[] => {
    const own = tables.curve.filter(({ group }) => group === name);
    const x = own.map(({ distance }) => distance);
    const observed: Layer = { mark: "line", series, step: true, x, y: own.map((row) => row.observed) };
    if (model === "empirical") return [observed];
    return [
      { ...observed, faint: true, dash: "solid" },
      { mark: "line", series, x, y: own.map(({ estimate }) => estimate) },
    ];
  });
  const marks: Layer = {
    mark: "points",
    symbol: "ring",
    x: criteria.map((one) => one.distance),
    y: criteria.map((one) => one.proportion),
  };
  const panel: Panel = {
    x: { label: labelWithUnit({ label: "Disagreement", unit: groups[0].raters[0].unit }) },
    y: { label: "Subjects within it (%)", domain: [0, 1], percent: true },
    layers: [...layers, marks],
  };
  return {
    kind: "figure",
    name: "coverage",
    caption: `Overall coverage probability${model === "empirical" ? "" : ", fitted and observed (steps)"}${criteria.length > 0 ? ", with the criteria (rings)" : ""}`,
    alt: "The share of subjects whose disagreement is within each distance, for each group of raters.",
    chart: {
      type: "panels",
      panels: [panel],
      legend: groups.length > 1 ? groups.map(({ name }) => capitalized(name)) : undefined,
    },
  };
}

function differenceFigures({ tables, inputs: { groups } }: AgreementView): Figure[] {
  const pairs = groups.flatMap(({ raters }) => pairsOf(raters));
  const panels = pairs.slice(0, MOST_PANELS).map(([first, second], k): Panel => {
    const shown = evenIndexes(first.values.length, MOST_POINTS);
    const { bias, loaLower, loaUpper } = tables.pairs[k];
    const x = shown.map((i) => (first.values[i] + second.values[i]) / 2);
    const y = shown.map((i) => second.values[i] - first.values[i]);
    const ends = [Math.min(...x), Math.max(...x)];
    const lines = [bias, loaLower, loaUpper].map(
      (at, j): Layer => ({ mark: "line", x: ends, y: [at, at], dash: j > 0 ? "dashed" : "solid" }),
    );
    return {
      title: `${second.label} − ${first.label}`,
      x: { label: labelWithUnit({ label: "Mean of the two", unit: first.unit }) },
      y: { label: "Difference" },
      layers: [{ mark: "points", series: 0, faint: true, x, y }, ...lines],
    };
  });
  const which = pairs.length > MOST_PANELS ? ` of the first ${MOST_PANELS} pairs` : "";
  const caption = `Bland–Altman plots${which}, with the bias and the limits of agreement (dashed)`;
  return panelFigures(
    { name: "differences", caption, alt: "For each pair of raters, their difference against their mean." },
    panels,
  );
}

function quantileFigures({ tables, inputs: { groups } }: AgreementView): Figure[] {
  const panels = groups.flatMap(({ name }): Panel[] => {
    const own = tables.quantiles.filter(({ group }) => group === name);
    if (own.length === 0) return [];
    const ends = [0, own[own.length - 1].expected];
    const layers: Layer[] = [
      { mark: "line", x: ends, y: ends, dash: "dotted" },
      { mark: "points", series: 0, x: own.map(({ expected }) => expected), y: own.map(({ observed }) => observed) },
    ];
    return [
      {
        title: groups.length > 1 ? capitalized(name) : undefined,
        x: { label: "χ² quantile" },
        y: { label: "Squared distance" },
        layers,
      },
    ];
  });
  const caption = "Mahalanobis distances of the differences between raters, which follow the line if they are normal";
  return panelFigures({ name: "normality", caption, alt: "Ordered squared distances against χ² quantiles." }, panels);
}

export function choices({ options: { model, distribution, resamples } }: AgreementView): string[] {
  const law = distribution === "liu" ? "by Liu's approximation" : "exact, by Ruben's series";
  return [
    {
      unstructured: `The differences between raters are taken to be normal with any covariance; the law of the disagreement is ${law}.`,
      compound: "The ratings are taken to be normal, with equal variances and equal correlations.",
      empirical: "The indices are those of the observed disagreements, without a model.",
    }[model],
    ...(resamples > 0
      ? [
          `Standard errors come from ${formatCount(resamples, "bootstrap resample")} of subjects, the same for all raters.`,
        ]
      : []),
  ];
}
