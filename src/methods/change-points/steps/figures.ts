import { labelWithUnit } from "../../../data/layout.js";
import type { Figure } from "../../../document/blocks.js";
import type { Layer, Panel } from "../../../document/chart.js";
import { formatNumber } from "../../../document/numbers.js";
import { evenIndexes, maximum, minimum } from "../../../math/arrays.js";
import { mean } from "../../../math/summary.js";
import type { View } from "../../define.js";
import { inSentence } from "../../shared/blocks.js";
import { bandLayer, lineLayer } from "../../shared/curves.js";
import { panelFigures } from "../../shared/panels.js";
import { figure, profilePanel, segmentCorners } from "../shared/blocks.js";
import type { stepInputs } from "./inputs.js";
import type { stepOptions, stepTables } from "./shape.js";

export type StepView = View<typeof stepOptions, ReturnType<typeof stepInputs>, typeof stepTables>;

const MOST_POINTS = 1500;
const MOST_SUBJECTS = 6;
const RESPONSE_CLASSES = 3;
/** Twice the loss of log-likelihood, at the outer edge of each shade. */
const SHADES = [4, 12, 30];

function points(
  x: Float64Array,
  y: Float64Array,
  rows: readonly number[],
  style: { series?: number; faint?: boolean } = { faint: true },
): Layer {
  return { mark: "points", x: rows.map((i) => x[i]), y: rows.map((i) => y[i]), ...style };
}

function shownRows({ inputs: { response } }: StepView): { rows: number[]; remark: string } {
  const rows = evenIndexes(response.values.length, MOST_POINTS);
  return { rows, remark: rows.length < response.values.length ? ` (${MOST_POINTS} of the rows are shown)` : "" };
}

export function thresholdFigures(view: StepView): Figure[] {
  const { tables, inputs, options } = view;
  const { response, stepped, design } = inputs;
  const names = Object.keys(options.steps);
  const { rows, remark } = shownRows(view);
  const fits = stepped.map((column, j): Panel => {
    const corners = segmentCorners(
      tables.levels.filter(({ variable }) => variable === names[j]),
      Infinity,
    );
    return {
      x: { label: labelWithUnit(column) },
      y: { label: labelWithUnit(response) },
      layers: [bandLayer(corners), points(column.values, response.values, rows), lineLayer(corners, { series: 0 })],
    };
  });
  const labels = tables.changePoints.map(({ variable }) => labelWithUnit(stepped[names.indexOf(variable)]));
  const profiles = tables.changePoints.map(({ variable, change }, k) => {
    const own = tables.profile.filter((row) => row.variable === variable && row.change === change);
    return profilePanel(
      `Threshold ${change}`,
      labels[k],
      own.map(({ value, deviance }) => ({ at: value, deviance })),
      tables.fit[0].critical ?? 0,
      true,
    );
  });
  const held = stepped.length > 1 || design.layout.terms.length > 0 ? ", other terms at their averages" : "";
  return [
    ...panelFigures(
      {
        name: "steps",
        caption: `The data and the fitted steps with their limits${held}${remark}`,
        alt: "A scatter plot with a step function through it.",
      },
      fits,
    ),
    ...panelFigures(
      {
        name: "profile",
        caption: "Profile likelihood of each threshold. Values below the level line are in its confidence set.",
        alt: "The loss of likelihood against the threshold.",
      },
      profiles,
    ),
    ...surfaceFigure(
      view,
      "both thresholds move",
      labels.map((label, k) => `${k === 0 ? "First" : "Second"} threshold: ${inSentence(label)}`),
      tables.changePoints.map(({ estimate }) => estimate),
    ),
  ];
}

function surfaceFigure(
  { tables: { surface } }: StepView,
  what: string,
  labels: string[],
  fitted: (number | null)[],
): Figure[] {
  if (surface.length === 0) return [];
  const layers = SHADES.map((edge, series): Layer => {
    const cells = surface.filter(({ deviance }) => SHADES.find((bound) => (deviance ?? Infinity) <= bound) === edge);
    const [x1, x2, y1, y2] = (["first", "firstEnd", "second", "secondEnd"] as const).map((name) =>
      cells.map((cell) => cell[name]),
    );
    return { mark: "rectangles", series, x1, x2, y1, y2 };
  });
  const legend = SHADES.map((edge, k) => `${SHADES[k - 1] ?? 0} to ${edge}`);
  const panel: Panel = {
    x: { label: labels[0] },
    y: { label: labels[1] },
    layers: [...layers, { mark: "points", x: [fitted[0]], y: [fitted[1]] }],
  };
  return [
    figure(
      "surface",
      `Twice the loss of log-likelihood as ${what}, with a point at the estimate`,
      "A map of pairs of values, shaded by their likelihood.",
      [panel],
      legend,
    ),
  ];
}

export function lineFigure(view: StepView): Figure[] {
  const { response, stepped, along } = view.inputs;
  if (!along) return [];
  const [intercept, slope] = view.tables.threshold.map(({ estimate }) => estimate ?? 0);
  const { rows, remark } = shownRows(view);
  const ranked = rows.toSorted((a, b) => response.values[a] - response.values[b]);
  const edges = Array.from(
    { length: RESPONSE_CLASSES },
    (_, k) => response.values[ranked[Math.ceil(((k + 1) * ranked.length) / RESPONSE_CLASSES) - 1]],
  );
  const classes = [...new Set(edges)].map((edge) =>
    ranked.filter((i) => edges.find((bound) => response.values[i] <= bound) === edge),
  );
  const ends = [minimum(along.values), maximum(along.values)];
  const [low, high] = [minimum(stepped[0].values), maximum(stepped[0].values)];
  const panel: Panel = {
    x: { label: labelWithUnit(along) },
    y: { label: labelWithUnit(stepped[0]), domain: [low - (high - low) / 25, high + (high - low) / 25] },
    layers: [
      ...classes.map((own, series) => points(along.values, stepped[0].values, own, { series })),
      { mark: "line", x: ends, y: ends.map((end) => intercept + slope * end) },
    ],
  };
  const legend = classes.map(
    (own) =>
      `${response.label} ${formatNumber(response.values[own[0]])} to ${formatNumber(response.values[own[own.length - 1]])}`,
  );
  return [
    figure(
      "line",
      `The threshold line, with the rows marked by thirds of the response${remark}`,
      "A scatter plot divided by a straight line.",
      [panel],
      legend,
    ),
    ...surfaceFigure(
      view,
      "the line moves",
      [`Threshold at the mean of ${inSentence(along.label)}`, "Slope"],
      [intercept + slope * mean(along.values), slope],
    ),
  ];
}

export function subjectFigure({ tables, inputs: { response, stepped, subjects, design } }: StepView): Figure[] {
  if (!subjects || tables.subjects.length === 0) return [];
  const [column] = stepped;
  const ranked = [...tables.subjects.keys()].sort(
    (a, b) => (tables.subjects[a].change ?? 0) - (tables.subjects[b].change ?? 0),
  );
  const average = lineLayer(
    tables.curve.map(({ value, estimate }) => ({ time: value, estimate })),
    { series: 1 },
  );
  const [low, high] = [minimum(column.values), maximum(column.values)];
  const panels = evenIndexes(ranked.length, MOST_SUBJECTS).map((k): Panel => {
    const { intercept, step, change } = tables.subjects[ranked[k]];
    const rows = [...subjects.index.keys()].filter((i) => subjects.index[i] === ranked[k]);
    const [before, after] = [intercept, (intercept ?? 0) + (step ?? 0)];
    const own: Layer = {
      mark: "line",
      series: 0,
      step: true,
      x: [low, Math.min(Math.max(change ?? low, low), high), high],
      y: [before, after, after],
    };
    return {
      title: subjects.labels[ranked[k]],
      x: { label: labelWithUnit(column) },
      y: { label: labelWithUnit(response) },
      layers: [points(column.values, response.values, rows), average, own],
    };
  });
  const held = design.layout.terms.length > 0 ? "; a subject's own step is at covariates 0" : "";
  return [
    figure(
      "subjects",
      `Subjects from the earliest threshold to the latest${held}`,
      "For each of several subjects, its data, its own step and the mean curve.",
      panels,
      ["The subject's step", "Mean over subjects"],
    ),
  ];
}

export function pathFigures({ tables: { path } }: StepView, labels: string[]): Figure[] {
  const panels = [...new Set(path.map(({ term }) => term))].map((term, k): Panel => {
    const own = path
      .filter((row) => row.term === term)
      .map(({ iteration, estimate }) => ({ time: iteration, estimate }));
    return {
      title: labels[k],
      x: { label: "Iteration" },
      y: { label: "Estimate" },
      layers: [lineLayer(own, { series: 0 })],
    };
  });
  return panelFigures(
    { name: "path", caption: "The path of the iterations", alt: "The estimate against the iteration." },
    panels,
  );
}
