import type { Layer } from "../../document/chart.js";
import { sum } from "../../math/arrays.js";
import { type Content, markup } from "../markup.js";
import { drawReference } from "./layers.js";
import { bars, rectangle, segment, shade, stroke, symbols } from "./style.js";
import { lineHeight, textBlock, widest, wrap } from "./text.js";

export const KEY_WIDTH = 24;
const KEY_ROOM = KEY_WIDTH + 6;
const COLUMN_GAP = 18;

/** Draws the sample of a series, starting at `x` with its middle at height `y`. */
export type Key = (series: number, x: number, y: number) => Content;

function faintness(layer: Layer): number {
  return "faint" in layer && layer.faint ? 1 : 0;
}

/** Samples that look like the layers of each series. */
export function layerKey(layers: Layer[]): Key {
  return (series, x, y) => {
    const own = layers.filter((layer) => layer.mark !== "region" && layer.series === series);
    const strongest = own.toSorted((a, b) => faintness(a) - faintness(b));
    const band = strongest.find((layer) => layer.mark === "band");
    const rectangles = strongest.find((layer) => layer.mark === "rectangles");
    const line = strongest.find((layer) => layer.mark === "line");
    const rule = strongest.find((layer) => layer.mark === "rule");
    const points = strongest.filter((layer) => layer.mark === "points").find((layer) => layer.symbol !== "tick");
    const swatch = rectangle({ left: x, right: x + KEY_WIDTH, top: y - 5, bottom: y + 5 });
    const dash = segment(x, y, x + KEY_WIDTH, y);
    const sample = [
      band ? shade(swatch, band) : rectangles && bars(swatch, rectangles),
      line && stroke(dash, line),
      points && !(line && points.faint) && symbols([[x + KEY_WIDTH / 2, y]], points),
    ];
    if (sample.some(Boolean)) return sample;
    return rule ? drawReference(dash, rule) : stroke(dash, { series });
  };
}

/**
 * The names of the series, in as few rows as fit between `room.left` and `room.right`. It starts at `indent` if there
 * is space for that. A series without a name is left out.
 */
export function drawLegend(
  names: string[],
  key: Key,
  room: { left: number; right: number; indent: number },
  top: number,
) {
  const available = room.right - room.left;
  const entries = names
    .map((name, series) => ({ series, lines: wrap(name, available - KEY_ROOM) }))
    .filter(({ lines }) => lines.length > 0);
  if (entries.length === 0) return { content: undefined, bottom: top };

  const columnWidths = (count: number) =>
    Array.from({ length: count }, (_, column) => {
      const lines = entries.filter((_, k) => k % count === column).flatMap((entry) => entry.lines);
      return KEY_ROOM + widest(lines) + COLUMN_GAP;
    });
  let rows = 1;
  let widths = columnWidths(entries.length);
  while (widths.length > 1 && sum(widths) - COLUMN_GAP > available) {
    widths = columnWidths(Math.ceil(entries.length / ++rows));
  }

  const left = Math.min(room.indent, room.right - sum(widths) + COLUMN_GAP);
  const items: Content[] = [];
  let y = top;
  for (let first = 0; first < entries.length; first += widths.length) {
    const row = entries.slice(first, first + widths.length);
    for (const [column, { series, lines }] of row.entries()) {
      const x = left + sum(widths.slice(0, column));
      items.push(key(series, x, y + lineHeight() / 2), textBlock(lines, x + KEY_ROOM, y));
    }
    y += Math.max(...row.map(({ lines }) => lines.length)) * lineHeight() + 3;
  }
  return { content: markup`<g class="legend">\n${items}\n</g>`, bottom: y + 5 };
}
