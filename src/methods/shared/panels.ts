import type { Figure } from "../../document/blocks.js";
import type { Panel } from "../../document/chart.js";

/** As many panels as a page holds. */
const PANELS = 6;

/** The panels in as many figures as they need: none without panels. A `legend` serves all panels. */
export function panelFigures(
  { name, caption, alt }: Pick<Figure, "name" | "caption" | "alt">,
  panels: Panel[],
  legend?: string[],
): Figure[] {
  return Array.from({ length: Math.ceil(panels.length / PANELS) }, (_, k) => ({
    kind: "figure",
    name: k === 0 ? name : `${name}-${k + 1}`,
    caption: k === 0 ? caption : `Continued. ${caption}`,
    alt,
    chart: { type: "panels", panels: panels.slice(k * PANELS, (k + 1) * PANELS), legend },
  }));
}
