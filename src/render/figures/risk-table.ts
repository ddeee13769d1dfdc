import type { RiskTable } from "../../document/chart.js";
import { formatFixed } from "../../document/numbers.js";
import { type Content, markup } from "../markup.js";
import { tickSpacing, uncrowded } from "./axes.js";
import { KEY_WIDTH } from "./legend.js";
import type { Tick } from "./scale.js";
import { SMALL, segment, stroke } from "./style.js";
import { centredBlock, lineHeight, textBlock, widest, wrap } from "./text.js";

const LABEL = { size: SMALL };
const TITLE = { size: SMALL, bold: true };
const SMALLEST = 9;
const COUNT_GAP = 6;

/**
 * Measures the numbers at risk of a panel `width` wide. Labels stand before their rows while two lines hold them,
 * and otherwise above, so that long labels never squeeze the curves.
 */
export function riskTable({ parts }: RiskTable, ticks: Tick[], width: number) {
  const rows = parts.flatMap((part) => part.rows);
  const count = (counts: number[], tick: Tick) =>
    Number.isFinite(counts[tick.index]) ? formatFixed(counts[tick.index], 0) : "";
  const columnWidth = (tick: Tick | undefined, size = SMALL) =>
    widest(tick ? rows.map(({ counts }) => count(counts, tick)) : [], { size });
  const keyRoom = rows.some((row) => row.series !== undefined) ? KEY_WIDTH + 5 : 0;
  const labelRoom = 0.27 * width - keyRoom;
  const wordsFit = rows.every(({ label }) => widest(label.split(/\s/), LABEL) <= labelRoom);
  const beside = wordsFit && rows.every(({ label }) => wrap(label, labelRoom, LABEL).length <= 2);
  const labelLines = (label: string) => wrap(label, beside ? labelRoom : width - keyRoom, LABEL);
  const labelWidth = beside
    ? keyRoom +
      widest(
        rows.flatMap(({ label }) => labelLines(label)),
        LABEL,
      ) +
      10
    : 0;

  function draw(left: number, top: number, at: (value: number) => number) {
    // Crowded counts first get smaller, and only then are some left out.
    const fullWidth = Math.max(1, ...ticks.map((tick) => columnWidth(tick)));
    const fitting = Math.floor((2 * SMALL * (tickSpacing(ticks, at) - COUNT_GAP)) / fullWidth) / 2;
    const size = fitting < SMALLEST ? SMALL : Math.min(SMALL, fitting);
    const shown = uncrowded(ticks, at, (tick) => columnWidth(tick, size) + COUNT_GAP - 0.01);
    const items: Content[] = [];
    let y = top;
    for (const part of parts) {
      const title = wrap(part.title, width, TITLE);
      items.push(textBlock(title, left, y + 4, TITLE));
      y += 6 + title.length * lineHeight(TITLE);
      for (const { label, series, counts } of part.rows) {
        const lines = labelLines(label);
        const height = Math.max(1, lines.length + (beside ? 0 : 1)) * lineHeight(LABEL);
        const keyAt = y + (beside ? height : lineHeight(LABEL)) / 2;
        const countsAt = beside ? keyAt : y + height - lineHeight(LABEL) / 2;
        const cells = shown.map((tick) => centredBlock([count(counts, tick)], at(tick.value), countsAt, { size }));
        items.push(
          series !== undefined && stroke(segment(left, keyAt, left + KEY_WIDTH, keyAt), { series }),
          textBlock(lines, left + keyRoom, y, LABEL),
          markup`<g class="counts" text-anchor="middle">\n${cells}\n</g>`,
        );
        y += height + 3;
      }
    }
    return { content: markup`<g class="risk-table">\n${items}\n</g>`, bottom: y };
  }

  return {
    /** The room that it needs before the first tick and after the last. */
    before: labelWidth + columnWidth(ticks[0]) / 2,
    after: columnWidth(ticks.at(-1)) / 2,
    draw,
  };
}
