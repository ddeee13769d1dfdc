import type { Forest, ForestEstimate, ForestRow } from "../../document/chart.js";
import { sum } from "../../math/arrays.js";
import { type Content, markup, round } from "../markup.js";
import { bottomAxis, overhang, position } from "./axes.js";
import { drawReference } from "./layers.js";
import { drawLegend, KEY_WIDTH } from "./legend.js";
import { isValue, resolveScale } from "./scale.js";
import {
  colour,
  type Drawing,
  INK,
  MARGIN,
  PAGE_HEIGHT,
  path,
  SMALL,
  segment,
  stroke,
  symbols,
  WIDTH,
} from "./style.js";
import { centredBlock, lineHeight, textBlock, widest, wrap } from "./text.js";

const GAP = 14;
const INDENT = 12;
const LEAST_AXIS = 170;
const WIDEST_LABEL = 220;
const WIDEST_CELL = 170;

/** Type size and the space between rows, from roomy to as tight as stays legible. */
const DENSITIES = [
  { size: SMALL + 0.5, padding: 7 },
  { size: SMALL, padding: 3 },
  { size: 10, padding: 1 },
  { size: 9, padding: 0 },
];

/** A forest plot at the roomiest setting that fits a page. */
export function drawForest(chart: Forest): Drawing {
  let drawing = drawRows(chart, DENSITIES[0]);
  for (const density of DENSITIES.slice(1)) {
    if (drawing.height > PAGE_HEIGHT || drawing.width > WIDTH) drawing = drawRows(chart, density);
  }
  return drawing;
}

function drawRows(chart: Forest, { size, padding }: (typeof DENSITIES)[number]): Drawing {
  const { scale, width, left, right, columns, labelLines } = measure(chart, size);
  const at = position(scale, left, right);
  const line = lineHeight({ size });
  const room = { left: MARGIN, right: width - MARGIN };
  const legend = drawLegend(chart.legend ?? [], drawKey, { ...room, indent: left }, MARGIN);
  const headBottom = legend.bottom + Math.max(0, ...columns.map(({ head }) => head.length)) * line;
  const heads = columns.map(({ head, end }) =>
    textBlock(head, end, headBottom - head.length * line, { size, bold: true, anchor: "end" }),
  );

  const top = headBottom + 4;
  let y = top + 3;
  const rows = chart.rows.map((row) => {
    const label = labelLines(row);
    const cells = row.estimates.map(({ cells }) => columns.map((_, k) => wrap(cells[k] ?? "", WIDEST_CELL, { size })));
    const heights = cells.map((texts) => Math.max(1, ...texts.map((lines) => lines.length)) * line);
    const estimatesHeight = sum(heights);
    const height = Math.max(label.length * line, estimatesHeight, line) + padding;
    const style = { size, bold: row.role === "heading" };
    const items: Content[] = [centredBlock(label, MARGIN + indent(row), y + height / 2, style)];
    let lineTop = y + (height - estimatesHeight) / 2;
    for (const [k, estimate] of row.estimates.entries()) {
      const middle = lineTop + heights[k] / 2;
      items.push(
        drawEstimate(estimate, at, { left, right }, middle),
        columns.map(({ end }, column) => centredBlock(cells[k][column], end, middle, { size, anchor: "end" })),
      );
      lineTop += heights[k];
    }
    y += height;
    return items;
  });

  const bottom = y + 3;
  const axis = bottomAxis(scale, { left, right, top, bottom }, bottom, room);
  const reference = at(chart.reference ?? Number.NaN);
  const content = [
    legend.content,
    heads,
    path(segment(room.left, top, room.right, top), { stroke: INK, "stroke-width": 0.8 }),
    reference >= left && reference <= right && drawReference(segment(reference, top, reference, bottom), {}),
    markup`<g class="data">\n${rows}\n</g>`,
    axis.content,
  ];
  return { width, height: axis.bottom + MARGIN, content };
}

function indent(row: ForestRow): number {
  return row.role === "item" ? INDENT : 0;
}

/** Shares the width among labels, axis and text columns. If they cannot all fit, the figure gets wider. */
function measure(chart: Forest, size: number) {
  const estimates = chart.rows.flatMap((row) => row.estimates);
  const bold = { size, bold: true };
  const texts = chart.columns.map((heading, k) => {
    const cells = estimates.flatMap(({ cells }) => wrap(cells[k] ?? "", WIDEST_CELL, { size }));
    const cellWidth = widest(cells, { size });
    const longestWord = Math.min(widest(heading.split(/\s/), bold), WIDEST_CELL);
    const head = wrap(heading, Math.max(cellWidth + GAP, longestWord, 70), bold);
    return { head, width: Math.max(cellWidth, widest(head, bold)) + GAP };
  });
  const textWidth = (from: number) => sum(texts.slice(from).map(({ width }) => width));

  const spare = WIDTH - 2 * MARGIN - textWidth(0) - LEAST_AXIS - 2 * GAP;
  const labelRoom = Math.max(120, Math.min(WIDEST_LABEL, spare));
  const style = (row: ForestRow) => ({ size, bold: row.role === "heading" });
  const labelLines = (row: ForestRow) => wrap(row.label, labelRoom - indent(row), style(row));
  const labelWidth = Math.max(0, ...chart.rows.map((row) => indent(row) + widest(labelLines(row), style(row))));
  const width = Math.ceil(WIDTH + Math.max(0, labelWidth - spare));

  const axisRoom = width - 2 * MARGIN - labelWidth - textWidth(0);
  const scale = resolveScale(chart.axis, [axisValues(chart, estimates)], Math.max(4, Math.round(axisRoom / 60)));
  const left = Math.round(MARGIN + Math.max(labelWidth + GAP, overhang(scale)));
  const right = Math.round(width - MARGIN - Math.max(textWidth(0) + 4, overhang(scale)));
  const columns = texts.map(({ head }, k) => ({ head, end: width - MARGIN - textWidth(k + 1) }));
  return { scale, width, left, right, columns, labelLines };
}

/** What the axis must hold. An interval so wide that it would flatten the rest is left to run off it. */
function axisValues({ axis, reference }: Forest, estimates: ForestEstimate[]): (number | null)[] {
  const log = axis.scale === "log";
  const lengths = estimates.map(({ lower, upper }) => {
    if (!isValue(lower) || !isValue(upper)) return 0;
    return log ? upper / lower : upper - lower;
  });
  const sorted = lengths.filter((length) => length > 0).sort((a, b) => a - b);
  const longest = log ? 1e4 : 50 * (sorted[Math.floor(sorted.length / 2)] ?? 0);
  const tame = estimates.filter(({ estimate, upper }, k) => {
    const diverged = log && !isValue(upper) && Math.abs(Math.log10(estimate ?? 1)) > 4;
    return lengths[k] <= longest && !diverged;
  });
  return [reference ?? null, ...tame.flatMap(({ estimate, lower, upper }) => [estimate, lower, upper])];
}

function drawKey(series: number, x: number, y: number): Content {
  return [
    stroke(segment(x, y, x + KEY_WIDTH, y), { series, dash: "solid" }, 1.3),
    symbols([[x + KEY_WIDTH / 2, y]], { series }, 3.3),
  ];
}

/** A point on its interval, with an arrow head where that runs off the axis. Without limits the point is hollow. */
function drawEstimate(
  { estimate, lower, upper, series }: ForestEstimate,
  at: (value: number) => number,
  { left, right }: { left: number; right: number },
  y: number,
): Content {
  const xs = [lower, estimate, upper].filter(isValue).map(at);
  if (xs.length === 0) return undefined;
  const held = (x: number) => Math.max(left, Math.min(right, x));
  const off = (x: number) => Math.abs(x - held(x)) > 0.1;
  const [from, to] = [Math.min(...xs), Math.max(...xs)];
  const arrow = (tip: number, back: number) =>
    path(`M${tip} ${round(y)}l${back} -3.5v7z`, { class: "arrow", fill: colour(series) });
  const symbol = isValue(lower) || isValue(upper) ? undefined : "ring";
  return [
    held(from) < held(to) && stroke(segment(held(from), y, held(to), y), { series, dash: "solid" }, 1.3),
    off(from) && from < left && arrow(left - 2, 7),
    off(to) && to > right && arrow(right + 2, -7),
    isValue(estimate) && !off(at(estimate)) && symbols([[at(estimate), y]], { series, symbol }, 3.3),
  ];
}
