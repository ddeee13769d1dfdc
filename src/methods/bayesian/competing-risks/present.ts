import type { Level } from "../../../data/factor.js";
import type { Block } from "../../../document/blocks.js";
import type { Axis, Layer, Panel } from "../../../document/chart.js";
import { formatGiven, formatInterval, formatLevel, formatNumber } from "../../../document/numbers.js";
import { evenIndexes } from "../../../math/arrays.js";
import { capitalized, inSentence, plainTable } from "../../shared/blocks.js";
import { estimatesTable, lineLayer, percentAxis } from "../../shared/curves.js";
import { entryChoices } from "../../shared/follow-up.js";
import { mcmcChoice } from "../../shared/mcmc.js";
import { mcmcBlocks } from "../../shared/mcmc-blocks.js";
import { panelFigures } from "../../shared/panels.js";
import { timeAxis, timeLabel } from "../../shared/times.js";
import { asCredible, bandLayers, CREDIBLE, credibleHeading, where } from "../posteriors.js";
import { valueFor } from "../priors.js";
import type { SmoothView } from "./shape.js";

const ESTIMATORS: Record<string, string> = {
  prior: "Prior mean",
  "nadaraya-watson": "Nadaraya-Watson",
  "nelson-aalen": "Nelson-Aalen",
  "beta-process": "Beta process",
  "aalen-johansen": "Aalen-Johansen",
};

export function present(view: SmoothView): Block[] {
  const { tables, inputs, options } = view;
  const { outcome, groups } = inputs;
  const titled = (g: number, label?: string) =>
    [groups.by.length > 0 && groups.labels[g], label].filter(Boolean).join(": ");
  const byCause = <T>(make: (g: number, cause: Level, i: number) => T) =>
    groups.names.flatMap((_, g) => outcome.causes.map((cause, i) => make(g, cause, i)));
  const tableOf = (caption: string, rows: typeof tables.probability) => {
    const series = byCause((g, { code, label }) => ({
      label: titled(g, label),
      rows: where(rows, { group: groups.names[g], cause: code }),
    }));
    return series.length > 0 ? [asCredible(estimatesTable(caption, options.level, series, outcome))] : [];
  };
  const panelOf = (g: number, measure: string, y: Axis, cause?: Level) => ({
    ...curvePanel(view, { group: groups.names[g], measure, cause: cause?.code ?? "all" }, y),
    title: titled(g, cause?.label) || undefined,
  });
  const shares = byCause((g, cause, i) => {
    const panel = panelOf(g, "probability", percentAxis("Share of failures"), cause);
    return { ...panel, layers: [...panel.layers, rug(view, g, i)] };
  });
  const hazards = groups.names.flatMap((_, g) => [
    panelOf(g, "hazard", { label: "Hazard" }),
    panelOf(g, "cumulativeHazard", { label: "Cumulative hazard" }),
  ]);
  const incidenceAxis = percentAxis("Cumulative incidence", where(tables.curves, { measure: "incidence" }));
  const incidences = byCause((g, cause) => panelOf(g, "incidence", incidenceAxis, cause));
  const figures = (name: string, what: string, panels: Panel[], remark = "") => {
    const caption = `${what}, with its pointwise ${formatLevel(options.level)} credible band${remark}`;
    return panelFigures({ name, caption, alt: `${what} against time, beside simpler estimates.` }, panels);
  };
  const rates = tables.cumulativeHazard.map((row) => [
    titled(groups.names.indexOf(row.group), formatGiven(row.time)),
    formatInterval(where(tables.hazard, { group: row.group, time: row.time, cause: "all" })[0]),
    formatInterval(row),
  ]);
  const headings = [
    timeLabel(outcome),
    ...["Hazard", "Cumulative hazard"].map((what) => credibleHeading(what, options.level)),
  ];
  const probability = "Probability of each cause, given a failure at that time";
  return [
    ...(outcome.causes.length > 1
      ? [
          ...tableOf(probability, tables.probability),
          ...figures("probability", probability, shares, " and a tick for each failure"),
        ]
      : []),
    plainTable("Hazard of failure from any cause", headings, rates, { footnotes: [CREDIBLE] }),
    ...figures("hazard", "Hazard of failure from any cause", hazards),
    ...tableOf("Cumulative incidence of each cause", tables.incidence),
    ...figures("incidence", "Cumulative incidence of each cause", incidences),
    ...mcmcBlocks(tables, (parameter) => parameterLabel(view, parameter)),
  ];
}

function curvePanel(
  { tables, inputs }: SmoothView,
  key: { group: string; measure: string; cause: string },
  y: Axis,
): Panel {
  const others = where(tables.comparatorCurves, key);
  const estimators = Object.keys(ESTIMATORS).filter((name) => others.some(({ estimator }) => estimator === name));
  return {
    x: timeAxis(inputs.outcome, tables.fit[0].to),
    y,
    legend: ["Posterior mean", ...estimators.map((name) => ESTIMATORS[name])],
    layers: [
      ...bandLayers(where(tables.curves, key), 0),
      ...estimators.map((estimator, k) => lineLayer(where(others, { estimator }), { series: k + 1 })),
    ],
  };
}

/** `A:probability[1, 3]` is `A: probability of melanoma death at 3`. */
function parameterLabel({ inputs: { outcome, groups } }: SmoothView, parameter: string): string {
  const g = groups.names.findIndex((name) => parameter.startsWith(`${name}:`));
  const words = parameter
    .slice(g < 0 ? 0 : groups.names[g].length + 1)
    .replace(/^cells\[(.*)\]$/, "cells of the $1 process")
    .replace(/^hazard\[(.*)\]$/, "hazard at $1")
    .replace(/^probability\[(.*), (.*)\]$/, (_, cause, time) => {
      const label = outcome.causes.find(({ code }) => code === cause)?.label ?? cause;
      return `probability of ${inSentence(label)} at ${time}`;
    });
  return g < 0 ? capitalized(words) : `${groups.labels[g]}: ${words}`;
}

function rug({ inputs: { outcome, groups } }: SmoothView, group: number, cause: number): Layer {
  const failures = outcome.time.filter((_, i) => groups.index[i] === group && outcome.status[i] === cause + 1).sort();
  const x = evenIndexes(failures.length, 300).map((k) => failures[k]);
  return { mark: "points", symbol: "tick", x, y: x.map(() => 0.02) };
}

export function choices({ inputs: { outcome }, options, tables }: SmoothView): string[] {
  const [{ from, to, bandwidth, causeIntensity, hazardIntensity, rate, weight }] = tables.fit;
  const defaults = (["range", "bandwidth", "intensity", "rate", "weight"] as const).filter((key) => !options[key]);
  const shapes = outcome.causes.map(
    ({ code, label }) => `${formatGiven(valueFor(options.concentration, code))} for ${label}`,
  );
  return [
    ...entryChoices(outcome),
    `The cells lie between ${formatNumber(from)} and ${formatNumber(to)}, and the Gaussian kernel has a bandwidth of ${formatNumber(bandwidth)}.`,
    ...(shapes.length > 1
      ? [
          `The causes have ${formatNumber(causeIntensity)} cells in a unit of time a priori, each with a Dirichlet prior: ${shapes.join("; ")}.`,
        ]
      : []),
    `The hazard has ${formatNumber(hazardIntensity)} cells in a unit of time a priori, each with a gamma prior of mean ${formatNumber(rate)} that is worth ${formatNumber(weight)} rows at risk.`,
    ...(defaults.length > 0 ? [`These were taken from the data, by default: ${defaults.join(", ")}.`] : []),
    mcmcChoice(options),
  ];
}
