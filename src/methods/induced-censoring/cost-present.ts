import { labelWithUnit } from "../../data/layout.js";
import type { Block, Figure, Table, TableRow } from "../../document/blocks.js";
import type { Layer } from "../../document/chart.js";
import {
  formatCount,
  formatInterval,
  formatLevel,
  formatP,
  formatPercent,
  formatRatio,
} from "../../document/numbers.js";
import { capitalized, plainTable } from "../shared/blocks.js";
import { estimatesTable, MOST_BANDS, percentAxis } from "../shared/curves.js";
import { forestPlot } from "../shared/ratios.js";
import { refitChoice } from "../shared/resampled.js";
import type { Tables } from "../tables.js";
import type { CostInput } from "./cost-inputs.js";
import type { Options, tables } from "./cost-shape.js";

interface CostView {
  tables: Tables<typeof tables>;
  inputs: { data: CostInput };
  options: Options;
}

const MODELS = [
  { model: "time", label: "Survival time", scale: "time" },
  { model: "copula", label: "Cost, copula estimator", scale: "cost" },
  { model: "compound", label: "Cost, compound estimator", scale: "cost" },
] as const;

export function presentCosts(view: CostView): Block[] {
  const { coefficients, distribution, curve, residuals } = view.tables;
  return [
    ...(coefficients.length > 0 ? [coefficientsTable(view), ...ratiosFigure(view)] : []),
    summaryTable(view),
    ...(distribution.length > 0 ? [distributionTable(view)] : []),
    ...(curve.length > 0 ? [distributionFigure(view)] : []),
    ...(residuals.length > 0 ? [checkFigure(view)] : []),
  ];
}

function coefficientsTable({ tables, inputs: { data }, options }: CostView): Table {
  const rows = MODELS.flatMap(({ model, label, scale }): TableRow[] => {
    const transform = options.transform[scale];
    const measure = transform === "log" ? "ratio" : `difference${transform === "sqrt" ? " of square roots" : ""}`;
    const own = tables.coefficients.filter((row) => row.model === model);
    return [
      { cells: [`${label}: ${measure}`], role: "heading" },
      ...own.map(
        (row, j): TableRow => ({
          cells: [
            data.layout.terms[j].label,
            transform === "log" ? formatRatio(row) : formatInterval(row),
            formatP(row.p),
          ],
          role: "item",
        }),
      ),
    ];
  });
  return plainTable(
    "Effects on survival time and on lifetime cost",
    ["Term", `Effect (${formatLevel(options.level)} CI)`, "p"],
    rows,
    {
      footnotes: ["A level is compared with the first. The effect of a numeric covariate is for one unit more."],
    },
  );
}

function ratiosFigure({ tables, inputs: { data }, options }: CostView): Figure[] {
  const series = MODELS.filter(({ scale }) => options.transform[scale] === "log").map(({ model, label }) => ({
    label,
    rows: tables.coefficients.filter((row) => row.model === model),
  }));
  const ratios = { rows: [], layout: data.layout, measure: "Ratio", level: options.level };
  return series.length > 0 ? [forestPlot(ratios, "The covariates' effects as ratios", series)] : [];
}

function summaryTable({ tables, inputs: { data }, options }: CostView): Table {
  const models = ["copula", "compound"].filter((model) => tables.association.some((row) => row.model === model));
  const cells = (rows: CostView["tables"]["association" | "costs"]) =>
    rows.toReversed().map((row) => formatInterval(row));
  const costs = data.profiles.flatMap(({ name }) =>
    ["Mean", "Median"].map((measure) => [
      `${measure} cost, ${name}`,
      ...cells(tables.costs.filter((row) => row.profile === name && row.measure === measure.toLowerCase())),
    ]),
  );
  return plainTable(
    costs.length > 0
      ? "Lifetime cost, and its association with survival"
      : "The association of lifetime cost with survival",
    ["Quantity", ...models.map((model) => `${capitalized(model)} estimator (${formatLevel(options.level)} CI)`)],
    [...costs, ["Correlation of the copula", ...cells(tables.association)]],
    { footnotes: data.profiles.flatMap(({ name, description }) => (description ? [`${name}: ${description}.`] : [])) },
  );
}

function distributionTable({ tables, inputs: { data }, options }: CostView): Table {
  const series = data.profiles.map(({ name }) => ({
    label: name,
    rows: tables.distribution
      .filter(({ model, profile }) => model === "copula" && profile === name)
      .map((row) => ({ ...row, time: row.amount })),
  }));
  return estimatesTable("The chance that lifetime cost exceeds each amount", options.level, series, {
    timeLabel: data.named.label,
    unit: data.named.unit,
  });
}

function distributionFigure({ tables, inputs: { data }, options }: CostView): Figure {
  const isBanded = data.profiles.length <= MOST_BANDS && options.resamples > 1;
  const layers = data.profiles.flatMap(({ name }, series): Layer[] => {
    const rows = tables.curve.filter(({ profile }) => profile === name);
    const [x, y, lower, upper] = (["amount", "estimate", "lower", "upper"] as const).map((column) =>
      rows.map((row) => row[column]),
    );
    const line: Layer = { mark: "line", series, x, y, step: true };
    return isBanded ? [{ mark: "band", series, x, lower, upper, step: true }, line] : [line];
  });
  return {
    kind: "figure",
    name: "distribution",
    caption: `The chance that lifetime cost exceeds each amount${isBanded ? `, with ${formatLevel(options.level)} pointwise limits` : ""}`,
    alt: "For each profile, a falling curve of the chance of a larger lifetime cost.",
    chart: {
      type: "panels",
      panels: [{ x: { label: labelWithUnit(data.named) }, y: percentAxis("Chance of a larger cost"), layers }],
      legend: data.profiles.length > 1 ? data.profiles.map(({ name }) => name) : undefined,
    },
  };
}

function checkFigure({ tables: { residuals } }: CostView): Figure {
  const layers: Layer[] = [
    ...[-1.96, 0, 1.96].map((at): Layer => ({ mark: "rule", axis: "y", at, faint: true })),
    {
      mark: "points",
      series: 0,
      symbol: "ring",
      x: residuals.map(({ score }) => score),
      y: residuals.map(({ residual }) => residual),
    },
  ];
  return {
    kind: "figure",
    name: "copula",
    caption:
      "A check of the normal copula among those with an event. If it holds, the cloud is level and of even spread, with 95% of it between the outer lines.",
    alt: "A scatter plot of the cost's unexplained normal score against the normal score of time.",
    chart: {
      type: "panels",
      panels: [
        { x: { label: "Normal score of the time residual" }, y: { label: "Unexplained score of cost" }, layers },
      ],
    },
  };
}

export function costChoices({ tables: { fit }, inputs: { data }, options }: CostView): string[] {
  const [{ n, events, beyond }] = fit;
  const { transform, weight } = options;
  return [
    `The costs of ${formatCount(events, "subject")} with an event are used, and the times of all ${n}.`,
    beyond === null
      ? ""
      : `An estimated ${formatPercent(beyond)}% outlive the follow-up; their costs are extrapolated by the copula.`,
    data.x.columns > 0
      ? `Time is on the ${transform.time} scale and cost on the ${transform.cost} scale, with ${weight === "gehan" ? "Gehan's" : "log-rank"} weights.`
      : "",
    refitChoice(options, "of the subjects"),
  ].filter(Boolean);
}
