import type { Layer } from "../../document/chart.js";
import type { Content } from "../markup.js";
import { complete, curves, type Frame, inside, regionSpan } from "./layers.js";
import { type Box, colour, MUTED, type Point, SMALL } from "./style.js";
import { lineHeight, textBlock, widest, wrap } from "./text.js";

const STYLE = { size: SMALL };
const GAP = 4;

/**
 * The text within a panel. Each label takes the first free place about its point, one that no line crosses if it can, and is
 * left out if there is none.
 */
export function drawAnnotations(layers: Layer[], frame: Frame): Content {
  const taken: Box[] = [];
  const drawn = layers.some(({ mark }) => mark === "labels")
    ? layers.flatMap((layer) =>
        layer.mark === "line" ? curves(layer.x, [layer.y], layer.step ?? false, frame).flat() : [],
      )
    : [];

  function place(lines: string[], fill: string, corners: (width: number, height: number) => Point[]): Content {
    const width = widest(lines, STYLE);
    const height = lines.length * lineHeight(STYLE);
    const free = corners(width, height)
      .map(([left, top]) => ({ left, top, right: left + width, bottom: top + height }))
      .filter(({ left, top, right, bottom }) => inside(frame, [left, top]) && inside(frame, [right, bottom]))
      .filter((candidate) => !taken.some((other) => overlap(candidate, other)));
    const box = free.find((candidate) => !drawn.some((line) => crosses(line, candidate))) ?? free[0];
    if (!box) return undefined;
    taken.push(box);
    return textBlock(lines, box.left, box.top, { ...STYLE, fill });
  }

  return layers.map((layer) => {
    if (layer.mark === "region") {
      const span = regionSpan(layer.from, layer.to, frame);
      if (!span || !layer.label) return undefined;
      const lines = wrap(layer.label, Math.max(span.right - span.left - 2 * GAP, 70), STYLE);
      const centred = (width: number) => Math.min((span.left + span.right - width) / 2, frame.right - width);
      return place(lines, MUTED, (width) => [[Math.max(centred(width), frame.left), span.top + GAP]]);
    }
    if (layer.mark !== "labels") return undefined;
    return complete(layer.x, layer.y).map((k) => {
      const point: Point = [frame.x(Number(layer.x[k])), frame.y(Number(layer.y[k]))];
      if (!inside(frame, point)) return undefined;
      const lines = wrap(layer.text[k] ?? "", (frame.right - frame.left) / 2 - GAP, STYLE);
      return place(lines, layer.faint ? MUTED : colour(layer.series), (width, height) => around(point, width, height));
    });
  });
}

/** Below and to the right comes first, as that side of a rising curve is free. */
function around([x, y]: Point, width: number, height: number): Point[] {
  const tops = [y + 1, y - height - 1, y + height + 1, y - 2 * height - 1];
  return [x + GAP, x - GAP - width].flatMap((left) => tops.map((top): Point => [left, top]));
}

function crosses(line: Point[], { left, top, right, bottom }: Box): boolean {
  return line.slice(1).some(([x, y], k) => {
    const [fromX, fromY] = line[k];
    const ends = [Math.max(Math.min(fromX, x), left), Math.min(Math.max(fromX, x), right)];
    if (ends[0] > ends[1]) return false;
    const heights = x === fromX ? [fromY, y] : ends.map((at) => fromY + ((y - fromY) * (at - fromX)) / (x - fromX));
    return Math.min(...heights) < bottom && Math.max(...heights) > top;
  });
}

function overlap(a: Box, b: Box): boolean {
  return a.left < b.right + 2 && b.left < a.right + 2 && a.top < b.bottom && b.top < a.bottom;
}
