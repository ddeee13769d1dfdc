import type { Panel, Panels } from "../../document/chart.js";
import { type Content, markup } from "../markup.js";
import { drawAnnotations } from "./annotations.js";
import { bottomAxis, leftAxis, OFFSET, overhang, position } from "./axes.js";
import { drawLayer, layerValues } from "./layers.js";
import { drawLegend, layerKey } from "./legend.js";
import { riskTable } from "./risk-table.js";
import { resolveScale } from "./scale.js";
import { type Drawing, MARGIN, MUTED, PAGE_HEIGHT, SMALL, WIDTH } from "./style.js";
import { lineHeight, textBlock, textWidth, widest, wrap } from "./text.js";

const GUTTER = 20;
const ROW_GAP = 14;
const MOST_COLUMNS = 4;
const LARGEST_SQUARE = 290;
const LEAST_HEIGHT = 80;
const TITLE = { bold: true };
const REMARK = { size: SMALL, fill: MUTED };

/** Where a panel stands: its cell of the grid, and within that the stretch that holds its data. */
interface Place {
  cell: { left: number; right: number };
  left: number;
  right: number;
}

type MeasuredPanel = ReturnType<typeof measure>;

/** A grid of panels. If it would overrun a page, the panels are made flatter. */
export function drawPanels(chart: Panels): Drawing {
  const columns = Math.max(1, Math.min(Math.floor(chart.columns ?? 2), chart.panels.length, MOST_COLUMNS));
  let drawing = drawGrid(chart, columns, 1);
  for (const flattening of [0.85, 0.7, 0.55]) {
    if (drawing.height > PAGE_HEIGHT) drawing = drawGrid(chart, columns, flattening);
  }
  return drawing;
}

function drawGrid(chart: Panels, columns: number, flattening: number): Drawing {
  const cellWidth = (WIDTH - 2 * MARGIN - (columns - 1) * GUTTER) / columns;
  const panels = chart.panels.map((panel) => measure(panel, cellWidth, flattening));
  // All panels share their margins, so that their axes line up and have one length.
  const before = Math.ceil(Math.max(0, ...panels.map((panel) => panel.before)));
  const after = Math.ceil(Math.max(0, ...panels.map((panel) => panel.after)));
  const places = panels.map(({ panel }, k): Place => {
    const left = MARGIN + (k % columns) * (cellWidth + GUTTER);
    const full = Math.max(cellWidth - before - after, 20);
    const width = panel.shape === "square" ? Math.min(full, LARGEST_SQUARE * flattening) : full;
    const start = Math.round(left + before + (full - width) / 2);
    return { cell: { left, right: left + cellWidth }, left: start, right: start + Math.floor(width) };
  });

  const key = layerKey(chart.panels.flatMap((panel) => panel.layers));
  const room = { left: MARGIN, right: WIDTH - MARGIN, indent: places[0]?.left ?? MARGIN };
  const legend = drawLegend(chart.legend ?? [], key, room, MARGIN);
  const content: Content[] = [legend.content];
  let top = legend.bottom;
  for (let first = 0; first < panels.length; first += columns) {
    const row = panels.slice(first, first + columns);
    const heads = row.map(({ panel }, k) => drawHead(panel, places[first + k], top));
    const frameTop = Math.max(...heads.map((head) => head.bottom)) + 7;
    const bodies = row.map((panel, k) => drawBody(panel, places[first + k], frameTop));
    content.push(bodies.map((body, k) => markup`<g class="panel">\n${[heads[k].content, body.content]}\n</g>`));
    top = Math.max(...bodies.map((body) => body.bottom)) + ROW_GAP;
  }
  return { width: WIDTH, height: Math.max(top - ROW_GAP, 0) + MARGIN, content };
}

/** Settles a panel's axes and height, and the room that it needs on each side of its data. */
function measure(panel: Panel, cellWidth: number, flattening: number) {
  const values = panel.layers.map(layerValues);
  const square = panel.shape === "square";
  const width = square ? Math.min(cellWidth - 70, LARGEST_SQUARE * flattening) : cellWidth - 70;
  const natural = panel.shape === "flat" ? Math.min(0.45 * width, 150) : Math.min(0.66 * width, 255);
  const wordWidth = 0.28 * cellWidth;
  // Each word on the upright axis gets the lines that it needs, however many there are.
  const words = (panel.y.tickLabels ?? []).map((label) => wrap(label, wordWidth, { size: SMALL }).length);
  const wordsHeight = words.length * (Math.max(0, ...words) * lineHeight({ size: SMALL }) + 3);
  const height = square ? width : Math.round(Math.max(natural * flattening, LEAST_HEIGHT, wordsHeight));
  const tickCount = (length: number, spacing: number) => Math.max(3, Math.min(6, Math.round(length / spacing)));

  const xValues = values.flatMap(({ x }) => x);
  const yValues = values.flatMap(({ y }) => y);
  const x = resolveScale(panel.x, xValues, tickCount(width, square ? 45 : 52));
  const y = resolveScale(panel.y, yValues, tickCount(height, square ? 45 : 40));
  const yAxis = leftAxis(y, height, wordWidth);
  const atRisk = panel.riskTable && panel.x.ticks && riskTable(panel.riskTable, x.ticks, cellWidth);
  const before = Math.max(yAxis.width, overhang(x), atRisk?.before ?? 0);
  const after = Math.max(4, overhang(x), atRisk?.after ?? 0);
  return { panel, x, y, yAxis, atRisk, height, before, after };
}

/** The title with its remark beside it, or beneath it if both do not fit, and then the panel's own legend. */
function drawHead(panel: Panel, { cell, left, right }: Place, top: number) {
  const start = Math.max(cell.left, Math.min(left - OFFSET, cell.right - textWidth(panel.title ?? "", TITLE)));
  const title = wrap(panel.title ?? "", cell.right - start, TITLE);
  const remark = wrap(panel.remark ?? "", right - cell.left, REMARK);
  const beside = title.length > 0 && start + widest(title.slice(-1), TITLE) + 12 + widest(remark, REMARK) <= right;
  const titleBottom = top + title.length * lineHeight(TITLE);
  const remarkTop = beside ? titleBottom - lineHeight(TITLE) + 1 : titleBottom;
  const bottom = Math.max(titleBottom, remarkTop + remark.length * lineHeight(REMARK));
  const legend = drawLegend(panel.legend ?? [], layerKey(panel.layers), { ...cell, indent: left }, bottom + 3);
  const content = [
    textBlock(title, start, top, TITLE),
    textBlock(remark, right, remarkTop, { ...REMARK, anchor: "end" }),
    legend.content,
  ];
  return { content, bottom: legend.content ? legend.bottom - 5 : legend.bottom };
}

function drawBody({ panel, x, y, yAxis, atRisk, height }: MeasuredPanel, { cell, left, right }: Place, top: number) {
  const bottom = top + (panel.shape === "square" ? right - left : height);
  const frame = { left, right, top, bottom, x: position(x, left, right), y: position(y, bottom, top) };
  const xAxis = bottomAxis(x, frame, bottom + OFFSET, cell);
  const table = atRisk?.draw(cell.left, xAxis.bottom, frame.x);
  const content = [
    yAxis.draw(frame),
    xAxis.content,
    markup`<g class="data">\n${panel.layers.map((layer) => drawLayer(layer, frame))}\n</g>`,
    drawAnnotations(panel.layers, frame),
    table?.content,
  ];
  return { content, bottom: table?.bottom ?? xAxis.bottom };
}
