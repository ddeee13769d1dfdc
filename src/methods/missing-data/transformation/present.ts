import type { Block, Figure } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import { formatCount, formatFixed, formatLevel, formatNumber, formatPercent } from "../../../document/numbers.js";
import { listOf } from "../../../faults/suggest.js";
import { maximum } from "../../../math/arrays.js";
import { inSentence } from "../../shared/blocks.js";
import { estimatesTable, MOST_BANDS, percentAxis } from "../../shared/curves.js";
import { differenceForest, differenceTable } from "../../shared/differences.js";
import { outcomeChoices } from "../../shared/follow-up.js";
import { groupingWords } from "../../shared/groups.js";
import { panelFigures } from "../../shared/panels.js";
import { forestPlot, ratioTable } from "../../shared/ratios.js";
import { timeAxis } from "../../shared/times.js";
import { factorsOf, missingTable } from "../counts.js";
import { missingnessTable } from "../missingness.js";
import { profileFootnotes, profilesOf } from "../profiles.js";
import type { Results } from "./shape.js";

const SCALES = {
  "proportional-hazards": { ratio: "Hazard ratio", coefficient: "Log hazard ratio" },
  "proportional-odds": { ratio: "Odds ratio of failure", coefficient: "Log odds ratio of failure" },
  probit: { ratio: undefined, coefficient: "Shift towards failure, in standard deviations" },
};

export function present(results: Results): Block[] {
  const { tables, inputs, options } = results;
  const { design, missingness, recorded } = inputs;
  const isPartial = tables.fit[0].missing > 0;
  const series = profilesOf(design).map(({ name }) => ({
    label: name,
    rows: tables.predictions.filter(({ profile }) => profile === name),
  }));
  const predictions = estimatesTable("Predicted survival", options.level, series, recorded.value);
  return [
    ...(isPartial
      ? [missingTable("Rows without an outcome", "Rows", tables.missing, factorsOf(design, missingness))]
      : []),
    ...(tables.coefficients.length > 0 ? effectBlocks(results) : []),
    ...(isPartial
      ? [missingnessTable(tables.missingness, missingness.layout, "an outcome is recorded"), ...weightFigures(results)]
      : []),
    { ...predictions, footnotes: [...(predictions.footnotes ?? []), ...profileFootnotes(design)] },
    curveFigure(results),
    ...resampleFigures(results),
  ];
}

function effectBlocks({
  tables,
  inputs: {
    design: { layout },
  },
  options: { link, level },
}: Results): Block[] {
  const { ratio, coefficient } = SCALES[link];
  const own = [{ label: coefficient, rows: tables.coefficients }];
  const ratios = ratio && {
    rows: tables.coefficients.map((row) => ({ ...row, ratio: row.ratio ?? null })),
    layout,
    measure: ratio,
    level,
  };
  const caption = `${ratio ?? coefficient} for each covariate`;
  const table = ratios ? ratioTable(ratios, caption) : differenceTable(caption, layout, own, level);
  if (tables.comparison.length === 0)
    return [
      table,
      ratios ? forestPlot(ratios, caption) : differenceForest("forest", caption, coefficient, layout, own, level),
    ];
  const both = Object.entries({ ipw: "Weighted", "complete-case": "Complete cases" }).map(([name, label]) => ({
    label,
    rows: tables.comparison.filter(({ estimator }) => estimator === name),
  }));
  return [
    table,
    differenceForest(
      "forest",
      `${coefficient}, weighted and from the complete cases, with sandwich errors`,
      coefficient,
      layout,
      both,
      level,
    ),
  ];
}

function bars(rows: { from: number; to: number; count: number }[]): Layer {
  return {
    mark: "rectangles",
    series: 0,
    x1: rows.map(({ from }) => from),
    x2: rows.map(({ to }) => to),
    y1: rows.map(() => 0),
    y2: rows.map(({ count }) => count),
  };
}

function weightFigures({ tables: { weights } }: Results): Figure[] {
  const caption = "Weights of the rows that have an outcome";
  const panel: Panel = { x: { label: "Weight" }, y: { label: "Rows" }, shape: "flat", layers: [bars(weights)] };
  return panelFigures(
    { name: "weights", caption, alt: `Histogram of the ${inSentence(caption)}.` },
    weights.length > 0 ? [panel] : [],
  );
}

function curveFigure({ tables, inputs: { design, recorded }, options: { level } }: Results): Figure {
  const profiles = profilesOf(design).map(({ name }) => name);
  const x = timeAxis(recorded.value, maximum(tables.curve.map(({ time }) => time)));
  const layersOf = (curves: Results["tables"]["transformationCurve"][]) => [
    ...(curves.length > MOST_BANDS ? [] : curves).map(
      (rows, series): Layer => ({
        mark: "band",
        series,
        x: rows.map(({ time }) => time),
        lower: rows.map(({ lower }) => lower),
        upper: rows.map(({ upper }) => upper),
      }),
    ),
    ...curves.map(
      (rows, series): Layer => ({
        mark: "line",
        series,
        x: rows.map(({ time }) => time),
        y: rows.map(({ estimate }) => estimate),
      }),
    ),
  ];
  const panels: Panel[] = [
    {
      title: "Survival",
      x,
      y: percentAxis("Survival"),
      legend: profiles,
      layers: layersOf(profiles.map((name) => tables.curve.filter(({ profile }) => profile === name))),
    },
    { title: "Transformation", x, y: { label: "h(t)" }, layers: layersOf([tables.transformationCurve]) },
  ];
  const caption = `Predicted survival and the estimated transformation, with pointwise ${formatLevel(level)} limits, at ${formatCount(tables.transformationCurve.length, "time")} of failure joined by lines`;
  return {
    kind: "figure",
    name: "curves",
    caption,
    alt: "Each profile's survival, and the transformation, against time.",
    chart: { type: "panels", panels },
  };
}

function resampleFigures({ tables, inputs: { design } }: Results): Figure[] {
  const panels = design.layout.terms.flatMap(({ name, label }, j): Panel[] => {
    const quantiles = tables.quantiles.filter(({ term }) => term === name);
    const { estimate, se } = tables.coefficients[j];
    if (quantiles.length < 2 || estimate === null || se === null) return [];
    const normal = quantiles.map((row) => row.normal);
    const layers: Layer[] = [
      { mark: "line", faint: true, x: normal, y: normal.map((z) => estimate + z * se) },
      { mark: "points", series: 0, x: normal, y: quantiles.map(({ quantile }) => quantile) },
    ];
    return [
      {
        title: label,
        x: { label: "Coefficient" },
        y: { label: "Resamples" },
        layers: [bars(tables.resampled.filter(({ term }) => term === name))],
      },
      { title: label, x: { label: "Normal quantile" }, y: { label: "Coefficient" }, layers },
    ];
  });
  const caption = "The resampled coefficients, and their quantiles beside those that the intervals assume";
  return panelFigures(
    { name: "resamples", caption, alt: "A histogram and a normal quantile plot of each coefficient's resamples." },
    panels,
  );
}

export function choices({ tables, inputs, options }: Results): string[] {
  const { n, missing, maxWeight, finalSurvival } = tables.fit[0];
  const model = listOf(inputs.missingness.layout.covariates.map(({ label }) => inSentence(label))) || "nothing";
  const lacking = `The outcome is missing for ${formatFixed(missing, 0)} of ${formatCount(n, "row")} (${formatPercent(missing / n)}%).`;
  const handling = {
    ipw: `The others are weighted by the inverse of their chance of one, which is assumed to depend on ${model} alone, logistically. The largest weight is ${formatNumber(maxWeight)}.`,
    "complete-case":
      "They are left out, which assumes that whether an outcome is recorded depends on the covariates alone.",
  };
  const errors = {
    sandwich: "Errors are the sandwich's, which allows for the estimated censoring and weights.",
    cheng:
      "The coefficients' errors are those of Cheng, Wei and Ying, which run small in small samples; those of curves are the sandwich's.",
    bootstrap: `The coefficients' errors come from ${formatCount(options.resamples, "resample")} of all rows; those of curves are the sandwich's.`,
  };
  const by = groupingWords(inputs.censoringGroups);
  return [
    ...outcomeChoices(inputs.recorded.value),
    `The link is that of ${options.link === "probit" ? "normal errors" : options.link.replace("-", " ")}.`,
    missing > 0 ? `${lacking} ${handling[options.estimator]}` : "No outcome is missing.",
    `Censoring is taken as independent of the covariates${by ? ` within groups of ${by}` : ""}, and ${formatPercent(finalSurvival, 0)}% outlive the follow-up.`,
    errors[options.variance],
  ];
}
