import type { Band, Intervals, Layer, Line, Points, Rectangles, Rule, Values } from "../../document/chart.js";
import { type Content, type Markup, markup } from "../markup.js";
import { isValue } from "./scale.js";
import { type Box, bars, type Point, path, rectangle, segment, shade, stroke, symbols } from "./style.js";
import { evenly, polyline, stepCorners, thinCurve, thinMarks } from "./thin.js";

/** The box that holds a panel's data, and the pixel of a value along each axis. */
export interface Frame extends Box {
  x(value: number): number;
  y(value: number): number;
}

const MOST_RUNS = 600;

/** The values of a layer that each axis must hold. */
export function layerValues(layer: Layer): { x: Values[]; y: Values[] } {
  switch (layer.mark) {
    case "band":
    case "intervals":
      return { x: [layer.x], y: [layer.lower, layer.upper] };
    case "rectangles":
      return { x: [layer.x1, layer.x2], y: [layer.y1, layer.y2] };
    case "rule":
      return { x: [], y: [], [layer.axis]: [[layer.at]] };
    case "region":
      return { x: [[layer.from, layer.to]], y: [] };
    default:
      return { x: [layer.x], y: [layer.y] };
  }
}

/** The marks of a layer. Text is left to `drawAnnotations`, which keeps it apart. */
export function drawLayer(layer: Layer, frame: Frame): Content {
  switch (layer.mark) {
    case "line":
      return drawLine(layer, frame);
    case "band":
      return drawBand(layer, frame);
    case "points":
      return drawPoints(layer, frame);
    case "intervals":
      return drawIntervals(layer, frame);
    case "rectangles":
      return drawRectangles(layer, frame);
    case "rule":
      return drawRule(layer, frame);
    case "region": {
      const span = regionSpan(layer.from, layer.to, frame);
      return span && path(rectangle(span), { fill: "#000", "fill-opacity": "0.06" });
    }
    case "labels":
      return undefined;
  }
}

export function regionSpan(from: number, to: number, frame: Frame): Box | undefined {
  const [left, right] = clip(frame.x(from), frame.x(to), frame.left, frame.right) ?? [0, 0];
  return left < right ? { ...frame, left, right } : undefined;
}

export function inside({ left, top, right, bottom }: Box, [x, y]: Point): boolean {
  return x > left - 0.1 && x < right + 0.1 && y > top - 0.1 && y < bottom + 0.1;
}

/** The part of the stretch between `a` and `b` that lies between `low` and `high`. */
function clip(a: number, b: number, low: number, high: number): [number, number] | undefined {
  const from = Math.max(Math.min(a, b), low);
  const to = Math.min(Math.max(a, b), high);
  return from <= to + 0.1 ? [from, to] : undefined;
}

/** The indices at which every column has a value. */
export function complete(...columns: Values[]): number[] {
  const indices: number[] = [];
  for (let k = 0; k < columns[0].length; k++) if (columns.every((column) => isValue(column[k]))) indices.push(k);
  return indices;
}

/** For each unbroken stretch of values, the corners of each of the curves `ys`. */
export function curves(x: Values, ys: Values[], step: boolean, frame: Frame): Point[][][] {
  const runs: number[][] = [];
  let previous = -2;
  for (const k of complete(x, ...ys)) {
    if (k > previous + 1) runs.push([]);
    runs[runs.length - 1].push(k);
    previous = k;
  }
  return evenly(runs, MOST_RUNS).map((run) =>
    ys.map((y) => {
      const points = run.map((k): Point => [frame.x(Number(x[k])), frame.y(Number(y[k]))]);
      if (!step) return thinCurve(points, false);
      // The last value before a gap still holds until the gap begins.
      const gap = x[run[run.length - 1] + 1];
      if (isValue(gap)) points.push([frame.x(gap), points[points.length - 1][1]]);
      return stepCorners(thinCurve(points, true));
    }),
  );
}

/** Cuts off what leaves the frame. A nested viewport does that without the id that a clip path would need. */
function clipped(element: Markup, outlines: Point[][], frame: Frame): Markup {
  if (outlines.every((outline) => outline.every((point) => inside(frame, point)))) return element;
  const [x, y, width, height] = [
    frame.left - 1,
    frame.top - 1,
    frame.right - frame.left + 2,
    frame.bottom - frame.top + 2,
  ];
  const viewport = markup`x="${x}" y="${y}" width="${width}" height="${height}" viewBox="${x} ${y} ${width} ${height}"`;
  return markup`<svg ${viewport}>\n${element}\n</svg>`;
}

function drawLine(layer: Line, frame: Frame): Content {
  const lines = curves(layer.x, [layer.y], layer.step ?? false, frame).flat();
  // A value between two gaps has no line to lie on.
  const lone = lines.filter((line) => line.length === 1 && inside(frame, line[0])).flat();
  const drawn = lines.filter((line) => line.length > 1);
  return [clipped(stroke(drawn.map(polyline).join(""), layer), drawn, frame), symbols(lone, layer, 1.5)];
}

function drawBand(layer: Band, frame: Frame): Content {
  const edges = curves(layer.x, [layer.lower, layer.upper], layer.step ?? false, frame);
  const outlines = edges.map(([lower, upper]) => [...upper, ...lower.reverse()]);
  return clipped(shade(outlines.map((outline) => `${polyline(outline)}Z`).join(""), layer), outlines, frame);
}

function drawPoints(layer: Points, frame: Frame): Content {
  const all = complete(layer.x, layer.y).map((k): Point => [frame.x(Number(layer.x[k])), frame.y(Number(layer.y[k]))]);
  const shown = all.filter((point) => inside(frame, point));
  const radius = shown.length > 60 ? 1.7 : 3;
  return symbols(thinMarks(shown, layer.symbol === "tick" ? 2 : 0.5), layer, radius);
}

function drawIntervals(layer: Intervals, frame: Frame): Content {
  const all = complete(layer.x, layer.lower, layer.upper).flatMap((k) => {
    const x = frame.x(Number(layer.x[k]));
    const ends = clip(
      frame.y(Number(layer.lower[k])),
      frame.y(Number(layer.upper[k])),
      frame.top - 1,
      frame.bottom + 1,
    );
    return ends && inside(frame, [x, frame.top]) ? [[x, ...ends]] : [];
  });
  const strokes = thinMarks(all).map(([x, top, bottom]) => {
    // An end that was cut off lies just outside the frame and gets no cap, as the interval goes on.
    const capped = all.length <= 60 ? [top, bottom].filter((y) => inside(frame, [x, y])) : [];
    return segment(x, top, x, bottom) + capped.map((y) => segment(x - 3, y, x + 3, y)).join("");
  });
  return stroke(strokes.join(""), { ...layer, dash: "solid" }, layer.faint ? 0.8 : 1.2);
}

function drawRectangles(layer: Rectangles, frame: Frame): Content {
  const { x1, x2, y1, y2 } = layer;
  const marks = complete(x1, x2, y1, y2).flatMap((k) => {
    const across = clip(frame.x(Number(x1[k])), frame.x(Number(x2[k])), frame.left, frame.right);
    const down = clip(frame.y(Number(y1[k])), frame.y(Number(y2[k])), frame.top, frame.bottom);
    return across && down ? [[...across, ...down]] : [];
  });
  const outlines = thinMarks(marks).map(([left, right, top, bottom]) => rectangle({ left, right, top, bottom }));
  return bars(outlines.join(""), layer);
}

function drawRule(layer: Rule, frame: Frame): Content {
  const at = frame[layer.axis](layer.at);
  const from: Point = layer.axis === "x" ? [at, frame.top] : [frame.left, at];
  const to: Point = layer.axis === "x" ? [at, frame.bottom] : [frame.right, at];
  return inside(frame, from) && drawReference(segment(...from, ...to), layer);
}

export function drawReference(data: string, { series, faint }: Pick<Rule, "series" | "faint">): Markup {
  return stroke(data, { series, faint, dash: "dashed" }, series === undefined ? 0.8 : 1.1);
}
