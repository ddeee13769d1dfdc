import type { Block } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import {
  formatCount,
  formatFixed,
  formatGiven,
  formatInterval,
  formatLevel,
  formatNumber,
  formatPercent,
} from "../../../document/numbers.js";
import { plainTable } from "../../shared/blocks.js";
import { bandLayer, lineLayer, percentAxis } from "../../shared/curves.js";
import { mcmcBlocks } from "../../shared/mcmc-blocks.js";
import { formatTime, timeAxis, timeLabel } from "../../shared/times.js";
import {
  figure,
  formatRate,
  hazardAxis,
  hazardLabel,
  lastTime,
  observedLayer,
  segmentCorners,
} from "../shared/blocks.js";
import { unseenLayers } from "../shared/extrapolation.js";
import { type HazardView, isCauseSpecific } from "../shared/hazard-method.js";
import type { bayesOptions, bayesTables } from "./shape.js";

type View = HazardView<typeof bayesOptions, Record<never, never>, typeof bayesTables>;

export function presentBayes(view: View): Block[] {
  const { tables, inputs, options } = view;
  const { outcome } = inputs;
  const { changes, waic, pml } = tables.fit[0];
  const best = tables.models.reduce((top, row) => (row.probability > top.probability ? row : top));
  const counted = (count: number | null) => (count ? formatCount(count, "change") : "no change");
  const limits = `(${formatLevel(options.level)} CrI)`;
  const hasSurvival = !isCauseSpecific(outcome);
  const segments = tables.segments.map((row, j) => [
    String(row.segment),
    j < tables.changePoints.length ? formatRate(tables.changePoints[j]) : "Open",
    formatRate(row),
  ]);
  const atTimes = tables.hazard.map((row, k) => [
    formatGiven(row.time),
    formatRate(row),
    ...(hasSurvival ? [formatInterval(tables.survival[k], (value) => formatPercent(value))] : []),
  ]);
  return [
    {
      kind: "paragraph",
      text: `The most probable model has ${counted(best.changes)}, with a posterior probability of ${formatPercent(best.probability)}%. Averaged over all models, the WAIC is ${formatFixed(waic, 1)}, and −2 log of the pseudo-marginal likelihood is ${formatFixed(pml, 1)}.`,
    },
    changesFigure(view),
    plainTable(
      `The segments, given ${counted(changes)}: posterior means`,
      ["Segment", `End${outcome.unit ? `, in ${outcome.unit}` : ""} ${limits}`, `${hazardLabel(outcome)} ${limits}`],
      segments,
      {
        footnotes: ["CrI: credible interval."],
      },
    ),
    ...hazardFigures(view),
    plainTable(
      "Posterior means, averaged over the number of changes",
      [timeLabel(outcome), `${hazardLabel(outcome)} ${limits}`, ...(hasSurvival ? [`Survival, % ${limits}`] : [])],
      atTimes,
    ),
    ...(hasSurvival ? survivalBlocks(view) : []),
    ...mcmcBlocks(tables),
  ];
}

function changesFigure({ tables: { models, changePoints, locations, hazardCurve }, inputs: { outcome } }: View): Block {
  const y = { label: "Posterior probability (%)", percent: true };
  const counts = models.map(({ changes }) => changes);
  const bars: Layer = {
    mark: "rectangles",
    x1: counts.map((k) => k - 0.35),
    x2: counts.map((k) => k + 0.35),
    y1: counts.map(() => 0),
    y2: models.map(({ probability }) => probability),
  };
  const spikes = changePoints.map(({ change }, series): Layer => {
    const rows = locations.filter((row) => row.change === change && row.probability > 1e-4);
    return {
      mark: "line",
      series,
      dash: "solid",
      x: rows.flatMap(({ time }) => [time, time, null]),
      y: rows.flatMap(({ probability }) => [0, probability, null]),
    };
  });
  const panels: Panel[] = [
    {
      title: "How many",
      x: { label: "Changes", ticks: counts, domain: [-0.5, counts.length - 0.5] },
      y,
      layers: [bars],
    },
  ];
  if (spikes.length > 0) {
    const legend = changePoints.map(({ change }) => `Change ${change}`);
    panels.push({
      title: `Where, given ${spikes.length}`,
      x: timeAxis(outcome, lastTime(hazardCurve)),
      y,
      layers: spikes,
      legend,
    });
  }
  return figure(
    "changes",
    `The posterior of the number of changes${spikes.length > 0 ? " and of their times" : ""}`,
    "Bars for the number of changes, and spikes at the times where they may be.",
    panels,
  );
}

function hazardFigures({ tables, inputs: { outcome } }: View): Block[] {
  const { hazardCurve, hazardDraws, binned, smoothed, observed } = tables;
  const end = lastTime(hazardCurve);
  const x = timeAxis(outcome, end);
  const bins: Layer = {
    mark: "rectangles",
    faint: true,
    x1: binned.map(({ start }) => start),
    x2: binned.map(({ end }) => end),
    y1: binned.map(() => 0),
    y2: binned.map(({ estimate }) => estimate),
  };
  const hazard: Panel = {
    title: "Posterior mean",
    x,
    y: hazardAxis(outcome, hazardCurve, [...binned, ...smoothed]),
    layers: [bins, bandLayer(hazardCurve), lineLayer(smoothed, { series: 1 }), lineLayer(hazardCurve, { series: 0 })],
  };
  const draws = [...new Set(hazardDraws.map(({ draw }) => draw))].map((draw) => {
    const steps = hazardDraws.filter((row) => row.draw === draw);
    return lineLayer(segmentCorners(steps, end), { faint: true, dash: "solid" });
  });
  const single: Panel = {
    ...hazard,
    title: "Single draws",
    layers: [...draws, lineLayer(hazardCurve, { series: 0 })],
  };
  const fitted = hazardCurve.map(({ time, cumulativeHazard }) => ({ time, estimate: cumulativeHazard }));
  const cumulative: Panel = {
    x,
    y: { label: "Cumulative hazard" },
    layers: [
      observedLayer(
        observed.filter(({ time }) => time <= end),
        "cumulativeHazard",
      ),
      lineLayer(fitted, { series: 0 }),
    ],
  };
  return [
    figure(
      "hazard",
      `The posterior mean hazard: with its pointwise credible band over the rates in equal bins (grey bars), and over ${draws.length} single posterior draws (grey steps)`,
      "The mean hazard against time, over bars of observed rates and over single step functions.",
      [hazard, single],
      ["Posterior mean", ...(smoothed.length > 0 ? ["Kernel estimate"] : [])],
    ),
    figure(
      "cumulative",
      "The posterior mean cumulative hazard over the Nelson-Aalen estimate (grey steps)",
      "A bent line over a rising step function.",
      [cumulative],
    ),
  ];
}

function survivalBlocks({ tables: { survivalCurve, observed, fit }, inputs: { outcome }, options }: View): Block[] {
  const end = lastTime(survivalCurve);
  const layers = [
    ...unseenLayers(options, lastTime(observed), end),
    bandLayer(survivalCurve),
    observedLayer(observed, "survival"),
    lineLayer(survivalCurve, { series: 0 }),
  ];
  const curve = figure(
    "survival",
    "Posterior mean survival with its pointwise credible band, over the Kaplan-Meier curve (grey steps)",
    "Fitted and Kaplan-Meier survival against time.",
    [{ x: timeAxis(outcome, end), y: percentAxis("Survival"), layers }],
  );
  if (!options.horizon) return [curve];
  const { rmst, observedRmst, distance } = fit[0];
  const judged =
    observedRmst === null
      ? ""
      : ` Under the Kaplan-Meier curve it is ${formatNumber(observedRmst)}, and the area between the two curves is ${formatNumber(distance)}.`;
  return [
    curve,
    {
      kind: "paragraph",
      text: `The restricted mean to ${formatTime(options.horizon, outcome)} is ${formatNumber(rmst)}.${judged}`,
    },
  ];
}
