import { type Content, markup } from "../markup.js";
import type { Scale, Tick } from "./scale.js";
import { type Box, GRID, INK, path, SMALL, segment } from "./style.js";
import { centredBlock, lineHeight, textBlock, textWidth, widest, wrap } from "./text.js";

/** How far an axis stands off the data, so that a curve along zero does not hide in it. */
export const OFFSET = 6;
const TICK = 4;
const TICK_TEXT = { size: SMALL };
const AXIS_LINE = { fill: "none", stroke: INK, "stroke-width": 0.8, "stroke-linecap": "square" };

/** A value far off the axis is held at this many lengths of it, so that coordinates stay finite and short. */
const FAR = 200;

/** The function from a value to its pixel, for an axis that runs between two pixels. */
export function position(scale: Scale, start: number, end: number): (value: number) => number {
  return (value) => start + (end - start) * Math.max(-FAR, Math.min(FAR, scale.fraction(value)));
}

/** Every tick, or every second or third and so on: the most whose labels, each of the given size, do not touch. */
export function uncrowded(ticks: Tick[], at: (value: number) => number, size: (tick: Tick) => number): Tick[] {
  const apart = (a: Tick, b: Tick) => Math.abs(at(a.value) - at(b.value)) >= (size(a) + size(b)) / 2;
  for (let stride = 1; ; stride++) {
    const kept = ticks.filter((_, k) => k % stride === 0);
    if (kept.every((tick, k) => k === 0 || apart(kept[k - 1], tick))) return kept;
  }
}

/** The least distance between neighbouring ticks. */
export function tickSpacing(ticks: Tick[], at: (value: number) => number): number {
  return Math.min(...ticks.slice(1).map((tick, k) => Math.abs(at(tick.value) - at(ticks[k].value))));
}

/** How far the numbers of a horizontal axis can reach past its ends. */
export function overhang(scale: Scale): number {
  const numbers = scale.worded ? [] : scale.ticks.map((tick) => tick.label);
  return widest(numbers, TICK_TEXT) / 2;
}

/** A horizontal axis whose line is at height `top`. Its label keeps within `room`. */
export function bottomAxis(scale: Scale, { left, right }: Box, top: number, room: Pick<Box, "left" | "right">) {
  const at = position(scale, left, right);
  const fitting = (x: number) => 2 * Math.min(x - room.left, room.right - x);
  const spacing = Math.max(tickSpacing(scale.ticks, at) - 6, 40);
  const lines = ({ label, value }: Tick) =>
    scale.worded ? wrap(label, Math.max(40, Math.min(spacing, fitting(at(value)))), TICK_TEXT) : [label];
  const labelled = uncrowded(scale.ticks, at, (tick) => widest(lines(tick), TICK_TEXT) + 5);
  const depth = Math.max(1, ...labelled.map((tick) => lines(tick).length)) * lineHeight(TICK_TEXT);
  const labelTop = top + TICK + 2 + depth + 4;
  const middle = (left + right) / 2;
  const label = wrap(scale.label, fitting(middle));
  const marks = scale.ticks.map(({ value }) => segment(at(value), top, at(value), top + TICK));
  const content = markup`<g class="x-axis" text-anchor="middle">\n${[
    path(segment(left, top, right, top), AXIS_LINE),
    path(marks.join(""), { class: "ticks", ...AXIS_LINE }),
    labelled.map((tick) => textBlock(lines(tick), at(tick.value), top + TICK + 2, TICK_TEXT)),
    textBlock(label, middle, labelTop),
  ]}\n</g>`;
  return { content, bottom: labelTop + label.length * lineHeight() };
}

/** An upright axis, measured before it is placed. Words at its ticks wrap at `wordWidth`. */
export function leftAxis(scale: Scale, height: number, wordWidth: number) {
  const lines = ({ label }: Tick) => (scale.worded ? wrap(label, wordWidth, TICK_TEXT) : [label]);
  const tickWidth = OFFSET + TICK + 3 + widest(scale.ticks.flatMap(lines), TICK_TEXT);
  const label = wrap(scale.label, textWidth(scale.label) <= height + 16 ? height + 16 : height);
  const width = tickWidth + 7 + label.length * lineHeight();

  function draw({ left, right, top, bottom }: Box): Content {
    const at = position(scale, bottom, top);
    const x = left - OFFSET;
    const labelled = uncrowded(scale.ticks, at, (tick) => lines(tick).length * lineHeight(TICK_TEXT));
    const across = (from: number, to: number) =>
      scale.ticks.map(({ value }) => segment(from, at(value), to, at(value))).join("");
    return markup`<g class="y-axis" text-anchor="end">\n${[
      path(across(x, right), { stroke: GRID, "stroke-width": 0.8 }),
      path(segment(x, top, x, bottom) + across(x - TICK, x), AXIS_LINE),
      labelled.map((tick) => centredBlock(lines(tick), x - TICK - 3, at(tick.value), TICK_TEXT)),
      markup`<g transform="translate(${left - width} ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">`,
      textBlock(label, 0, 0),
      markup`</g>`,
    ]}\n</g>`;
  }
  return { width, draw };
}
