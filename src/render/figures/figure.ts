import type { Figure } from "../../document/blocks.js";
import { attributes, markup } from "../markup.js";
import { drawForest } from "./forest.js";
import { drawPanels } from "./panels.js";
import { FONT_FAMILY, FONT_SIZE, INK } from "./style.js";

/** A figure as standalone SVG, an element a line. It has no ids and no styles, so it can also stand in any page. */
export function drawFigure({ chart, caption, alt }: Pick<Figure, "chart" | "caption" | "alt">): string {
  const { width, content, ...drawing } = chart.type === "forest" ? drawForest(chart) : drawPanels(chart);
  const height = Math.ceil(drawing.height);
  const root = attributes({
    xmlns: "http://www.w3.org/2000/svg",
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: "img",
    "font-family": FONT_FAMILY,
    "font-size": FONT_SIZE,
    fill: INK,
    "stroke-linejoin": "round",
  });
  return markup`<svg${root}>\n${[
    markup`<title>${caption}</title>`,
    markup`<desc>${alt}</desc>`,
    markup`<rect width="${width}" height="${height}" fill="#fff"/>`,
    content,
  ]}\n</svg>\n`.source;
}
