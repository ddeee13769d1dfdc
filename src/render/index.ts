import type { Report } from "../document/blocks.js";
import type { Chart } from "../document/chart.js";
import { drawFigure } from "./figures/figure.js";
import { renderHtml } from "./html.js";
import { renderMarkdown } from "./markdown.js";
import { outlineReport } from "./outline.js";
import { remembered } from "./remember.js";

const draw = remembered(100, (chart: Chart, caption: string, alt: string) => drawFigure({ chart, caption, alt }));

/** Renders a report. `figures` has each figure as standalone SVG, by the name under which the Markdown links it. */
export function renderReport(
  report: Report,
  options: { html: boolean; markdown: boolean },
): { html?: string; markdown?: string; figures: Record<string, string> } {
  const outline = outlineReport(report);
  const figures: Record<string, string> = {};
  for (const item of outline.items)
    if (item.kind === "figure") figures[item.file] = draw(item.chart, item.caption, item.alt);
  return {
    ...(options.html && { html: renderHtml(outline, figures) }),
    ...(options.markdown && { markdown: renderMarkdown(outline) }),
    figures,
  };
}
