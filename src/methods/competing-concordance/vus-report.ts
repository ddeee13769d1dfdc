import type { Block, Figure } from "../../document/blocks.js";
import type { Layer, Panel } from "../../document/chart.js";
import { formatLevel, formatP } from "../../document/numbers.js";
import { chanceVolume } from "../../engine/competing-concordance/volume.js";
import { contrastLabel, formatAccuracy, labelOf, withLevel } from "../shared/accuracy/blocks.js";
import { inSentence, plainTable } from "../shared/blocks.js";
import { percentAxis } from "../shared/curves.js";
import { panelFigures } from "../shared/panels.js";
import { formatTime } from "../shared/times.js";
import { classesTable } from "./classes.js";
import { chanceWords } from "./ordered.js";
import { overTime } from "./over-time.js";
import type { Results } from "./vus-shape.js";

export function present(results: Results): Block[] {
  const {
    tables,
    inputs: { outcome, markers },
    options: { level, times },
  } = results;
  const cells = (row: (typeof tables.estimates)[number]) => [
    formatTime(row.time, outcome),
    formatAccuracy(row),
    formatP(row.p),
  ];
  const estimates = tables.estimates.map((row) => [labelOf(markers, row.marker), ...cells(row)]);
  const contrasts = tables.contrasts.map((row) => [contrastLabel(markers, row), ...cells(row)]);
  const panel = overTime(
    markers.map(({ name }) => tables.estimates.filter(({ marker }) => marker === name)),
    times,
    outcome,
    "Volume",
    chanceVolume(outcome.levels.length),
  );
  const caption = `Volume under the ROC surface with ${formatLevel(level)} limits. The line is chance, ${chanceWords(outcome)}.`;
  return [
    classesTable(tables.classes, outcome.levels, outcome),
    plainTable("Volume under the ROC surface", ["Marker", "At", withLevel("Volume", level), "p"], estimates, {
      labels: 2,
      footnotes: [`p is for the test against chance, ${chanceWords(outcome)}.`],
    }),
    ...(contrasts.length > 0
      ? [
          plainTable("Differences in volume", ["Markers", "At", withLevel("Difference", level), "p"], contrasts, {
            labels: 2,
          }),
        ]
      : []),
    {
      kind: "figure",
      name: "volume",
      caption,
      alt: "Each marker's volume against time.",
      chart: { type: "panels", panels: [panel], legend: markers.map(({ label }) => label) },
    },
    ...shapeFigures(results),
  ];
}

function shapeFigures({ tables: { distributions, surface }, inputs: { outcome, markers } }: Results): Figure[] {
  if (distributions.length === 0) return [];
  const { levels } = outcome;
  const contours = [...new Set(surface.map(({ milder }) => milder))].sort((a, b) => a - b);
  const panels = markers.flatMap(({ name, label, model }): Panel[] => {
    const curves = levels.map(({ code }, series): Layer => {
      const rows = distributions.filter((row) => row.marker === name && row.class === code);
      return {
        mark: "line",
        step: true,
        series,
        x: [rows[0].value, ...rows.map(({ value }) => value)],
        y: [0, ...rows.map(({ share }) => share)],
      };
    });
    const lines = contours.map((wanted, k): Layer => {
      const rows = surface.filter((row) => row.marker === name && row.milder === wanted);
      const last = rows.at(-1);
      return {
        mark: "line",
        series: k,
        x: [...rows.map(({ severe }) => severe), last?.severe ?? null],
        y: [...rows.map(({ eventFree }) => eventFree), last ? 0 : null],
      };
    });
    const spread: Panel = {
      title: label,
      x: { label: model ? "Linear predictor" : label },
      y: percentAxis("At or below"),
      legend: levels.map((one) => one.label),
      layers: curves,
    };
    if (levels.length !== 3) return [spread];
    const right = (k: number) => percentAxis(`${levels[k].label}, classed rightly`);
    const legend = contours.map((wanted) => `${100 * wanted}%`);
    return [spread, { title: label, x: right(0), y: right(2), legend, layers: lines }];
  });
  const when = formatTime(distributions[0].time, outcome);
  const ofSurface =
    levels.length === 3
      ? `, and contours of its ROC surface: the shares of the outer classes that two cut points can class rightly, given that share of the middle class (${inSentence(levels[1].label)})`
      : "";
  return panelFigures(
    {
      name: "classes",
      caption: `Each marker's distribution in the classes at ${when}${ofSurface}`,
      alt: "Cumulative distributions of the markers by class.",
    },
    panels,
  );
}
