import type { Block, Table } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import {
  formatFixed,
  formatGiven,
  formatLevel,
  formatNumber,
  formatP,
  formatRatio,
} from "../../../document/numbers.js";
import { maximum } from "../../../math/arrays.js";
import { plainTable } from "../../shared/blocks.js";
import { estimatesTable, lineLayer, MOST_BANDS, percentAxis } from "../../shared/curves.js";
import { outcomeChoices, survivalWord } from "../../shared/follow-up.js";
import { groupingWords } from "../../shared/groups.js";
import { mcmcChoice } from "../../shared/mcmc.js";
import { mcmcBlocks } from "../../shared/mcmc-blocks.js";
import { panelFigures } from "../../shared/panels.js";
import { timeAxis } from "../../shared/times.js";
import { VAGUE_CHOICES } from "../baselines.js";
import { asCredible, bandLayers, CREDIBLE, credibleHeading, where } from "../posteriors.js";
import { densityPanel, priorChoices } from "../priors.js";
import type { CoxView } from "./shape.js";

export function present(view: CoxView): Block[] {
  const { terms } = view.inputs.design.layout;
  return [
    ...(terms.length > 0 ? [coefficientTable(view)] : []),
    ...densityFigures(view),
    ...sensitivityBlocks(view),
    ...baselineFigures(view),
    ...predictionBlocks(view),
    ...mcmcBlocks(
      view.tables,
      (parameter) => terms.find(({ name }) => name === parameter)?.label ?? `Guess: ${parameter}`,
    ),
  ];
}

function coefficientTable({ tables, inputs: { design }, options: { level } }: CoxView): Table {
  const cells = tables.coefficients.map((row, j) => [
    design.layout.terms[j].label,
    `${formatNumber(row.estimate)} (${formatNumber(row.se)})`,
    formatRatio(row),
    formatP(row.probability),
    formatNumber(tables.mode[j].estimate),
    formatFixed(tables.mode[j].skewness, 2),
  ]);
  const headings = ["Term", "Mean (SD)", credibleHeading("Hazard ratio", level), "P(ratio < 1)", "Mode", "Skewness"];
  const footnotes = [CREDIBLE, "The mean, mode and skewness are those of the coefficient, the log of the ratio."];
  return plainTable("Posterior of the hazard ratios", headings, cells, { footnotes });
}

function densityFigures({ tables, inputs: { design } }: CoxView): Block[] {
  const panels = design.layout.terms.map(({ name: term, label }): Panel => {
    const rows = where(tables.densities, { term });
    const panel = densityPanel(label, "Log hazard ratio", rows);
    const normal = lineLayer(
      rows.map(({ value, normal }) => ({ time: value, estimate: normal })),
      { series: 2 },
    );
    return { ...panel, legend: [...(panel.legend ?? []), "Normal at the mode"], layers: [...panel.layers, normal] };
  });
  const caption = "Posterior of each coefficient, with its prior and the normal approximation at the mode";
  return panelFigures({ name: "densities", caption, alt: "Three density curves for each coefficient." }, panels);
}

function sensitivityBlocks({ tables: { sensitivity }, inputs: { design }, options: { level } }: CoxView): Block[] {
  if (sensitivity.length === 0) return [];
  const { terms } = design.layout;
  const names: Record<string, string> = { cox: "Cox", parametric: "Parametric" };
  const cells = terms.flatMap(({ name: term, label }) => [
    { cells: [label], role: "heading" as const },
    ...where(sensitivity, { term }).map(({ model, weight, estimate, se }) => ({
      cells: [names[model] ?? `Gamma process, c = ${formatGiven(weight)}`, formatNumber(estimate, 4), formatNumber(se)],
      role: "item" as const,
    })),
  ]);
  const panels = terms.flatMap(({ name: term, label }): Panel[] => {
    const rows = where(sensitivity, { term, model: "gamma-process" });
    if (rows.length < 2) return [];
    const [x, y, lower, upper] = (["weight", "estimate", "lower", "upper"] as const).map((key) =>
      rows.map((row) => row[key]),
    );
    const limits = Object.keys(names).map((model, k): Layer => {
      const [{ estimate }] = where(sensitivity, { term, model });
      return { mark: "line", series: k + 1, x, y: x.map(() => estimate) };
    });
    const layers: Layer[] = [
      ...limits,
      { mark: "intervals", series: 0, x, lower, upper },
      { mark: "points", series: 0, x, y },
    ];
    const legend = ["Gamma process", ...Object.values(names)];
    return [{ title: label, x: { label: "Weight c", scale: "log" }, y: { label: "Log hazard ratio" }, legend, layers }];
  });
  const caption = `The mode, with its ${formatLevel(level)} normal interval, against the weight of the prior`;
  return [
    plainTable("Sensitivity of the mode to the baseline's prior", ["Baseline", "Coefficient", "Standard error"], cells),
    ...panelFigures(
      { name: "sensitivity", caption, alt: "Each coefficient at several weights, with two level lines." },
      panels,
    ),
  ];
}

function baselineFigures({ tables, inputs: { outcome, design }, options }: CoxView): Block[] {
  const isGamma = options.baseline === "gamma-process";
  const panels = [...new Set(tables.baselineCurve.map(({ stratum }) => stratum))].map((stratum): Panel => {
    const rows = where(tables.baselineCurve, { stratum });
    const line = (key: "guess" | "breslow" | "kalbfleischPrentice") =>
      rows.map((row) => ({ time: row.time, estimate: row[key] }));
    return {
      title: design.strata.by.length > 0 ? design.strata.labels[design.strata.names.indexOf(stratum)] : undefined,
      x: timeAxis(outcome, maximum(outcome.time)),
      y: { label: "Cumulative hazard" },
      legend: ["Posterior mean", "Breslow", "Kalbfleisch-Prentice", ...(isGamma ? ["Prior mean"] : [])],
      layers: [
        lineLayer(rows, { series: 0, step: options.baseline === "discrete" }),
        lineLayer(line("breslow"), { series: 1, step: true }),
        lineLayer(line("kalbfleischPrentice"), { series: 2, step: true }),
        ...(isGamma ? [lineLayer(line("guess"), { series: 3 })] : []),
      ],
    };
  });
  const caption = `Cumulative hazard at ${options.center ? "the mean covariates" : "covariates of 0"}, given the mode`;
  return panelFigures({ name: "baseline", caption, alt: "Estimates of the cumulative hazard against time." }, panels);
}

function predictionBlocks({ tables, inputs: { outcome, design }, options: { level, baseline } }: CoxView): Block[] {
  const names = [...new Set(tables.predictions.map(({ profile }) => profile))];
  if (names.length === 0) return [];
  const word = survivalWord(outcome);
  const series = names.map((profile) => ({ label: profile, rows: where(tables.predictions, { profile }) }));
  const layers = names
    .flatMap((profile, k) => bandLayers(where(tables.curve, { profile }), k, baseline === "discrete"))
    .filter(({ mark }) => mark !== "band" || names.length <= MOST_BANDS);
  const legend = names.length > 1 || design.profiles.length > 0 ? names : undefined;
  const panel = { x: timeAxis(outcome, maximum(outcome.time)), y: percentAxis(word), legend, layers };
  const caption = `Posterior mean of ${word.toLowerCase()} ${design.profiles.length > 0 ? "for each profile" : "at the mean covariates"}`;
  return [
    asCredible(estimatesTable(caption, level, series, outcome)),
    ...panelFigures({ name: "survival", caption, alt: "Survival curves against time, with credible bands." }, [panel]),
  ];
}

export function choices(view: CoxView): string[] {
  const { inputs, options, tables } = view;
  const { strata, layout } = inputs.design;
  return [
    ...outcomeChoices(inputs.outcome),
    ...priorChoices(options.prior, layout.terms),
    ...(options.baseline === "gamma-process" ? processChoices(view) : [VAGUE_CHOICES[options.baseline]]),
    ...(strata.by.length > 0
      ? [`Each of the ${strata.count} strata of ${groupingWords(strata)} has its own baseline.`]
      : []),
    tables.fit[0].chains ? mcmcChoice(options) : "No chain is needed: the draws of the baseline are independent.",
  ];
}

function processChoices({ options: { weight, guess, center, ties }, tables: { fit } }: CoxView): string[] {
  const origins = {
    fitted: "was taken from these data, by the parametric model, and then held fixed",
    estimate: "is unknown, with a flat prior on its logarithm; this is its mode",
  };
  return [
    `The cumulative hazard at ${center ? "the mean covariates" : "covariates of 0"} is a gamma process of weight c = ${formatGiven(weight)} about the guess ${formatNumber(fit[0].rate)} × t${fit[0].shape === 1 ? "" : ` to the power ${formatNumber(fit[0].shape)}`}.`,
    ...Object.entries(guess).flatMap(([part, how]) =>
      typeof how === "string" ? [`The guess's ${part} ${origins[how]}.`] : [],
    ),
    ties === "exact" ? "Tied failures share one jump." : "Each failure has a jump of its own.",
  ];
}
