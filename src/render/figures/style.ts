import { attributes, type Content, type Markup, markup, round } from "../markup.js";

/** The width of the printed text, 170 mm, so that a figure prints at its own size. */
export const WIDTH = 640;
/** What a page holds above a caption. A taller figure is scaled down to print. */
export const PAGE_HEIGHT = 820;
export const MARGIN = 6;
export const FONT_SIZE = 12;
export const SMALL = 11;
export const FONT_FAMILY = "Arimo, Arial, Helvetica, 'Liberation Sans', Signs, KaTeX_Main, KaTeX_AMS, sans-serif";

export const INK = "#222";
export const MUTED = "#595959";
export const GRID = "#ebebeb";

// Okabe and Ito (2008), strongest first. Their yellow is darkened, as it vanishes on white.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000", "#8f8400"];
// Nine patterns against eight colours: a pair comes back only after 72 series.
const DASHES = [undefined, "6 2.5", "1.8 2", "8 2 2 2", "12 3", "3.5 3.5", "7 2 1.5 2 1.5 2", "1.5 4.5", "11 2 4 2"];
const NAMED_DASHES = { solid: undefined, dashed: "5 3", dotted: "1.5 2.5" };

/** Square, triangle, diamond, inverted triangle, and triangles to the left and right, as corners about the centre. */
const POLYGONS = [
  [-0.9, -0.9, 0.9, -0.9, 0.9, 0.9, -0.9, 0.9],
  [0, -1.3, 1.2, 0.9, -1.2, 0.9],
  [0, -1.3, 1.3, 0, 0, 1.3, -1.3, 0],
  [0, 1.3, 1.2, -0.9, -1.2, -0.9],
  [-1.3, 0, 0.9, -1.2, 0.9, 1.2],
  [1.3, 0, -0.9, -1.2, -0.9, 1.2],
];

export type Point = [x: number, y: number];

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export interface Drawing {
  width: number;
  height: number;
  content: Content;
}

export interface Pen {
  series?: number;
  faint?: boolean;
  dash?: keyof typeof NAMED_DASHES;
}

export function colour(series: number | undefined): string {
  return series === undefined ? "#444" : COLOURS[series % COLOURS.length];
}

export function segment(x1: number, y1: number, x2: number, y2: number): string {
  return `M${round(x1)} ${round(y1)}L${round(x2)} ${round(y2)}`;
}

export function rectangle({ left, top, right, bottom }: Box): string {
  return `M${round(left)} ${round(top)}H${round(right)}V${round(bottom)}H${round(left)}Z`;
}

/** A path with the given attributes, or nothing if it is empty. */
export function path(data: string, style: Parameters<typeof attributes>[0]): Markup {
  return data ? markup`<path${attributes(style)} d="${data}"/>` : markup``;
}

export function stroke(data: string, { series, faint, dash }: Pen, width = faint ? 0.9 : 1.7): Markup {
  return path(data, {
    fill: "none",
    stroke: colour(series),
    "stroke-width": width,
    "stroke-opacity": faint && "0.55",
    "stroke-dasharray": dash ? NAMED_DASHES[dash] : DASHES[(series ?? 0) % DASHES.length],
  });
}

/** The fill of a band: pale, so that bands show through each other, unless it is `solid`. */
export function shade(data: string, { series, faint, solid }: Pen & { solid?: boolean }): Markup {
  const opacity = faint ? "0.08" : "0.16";
  return path(data, { fill: colour(series), "fill-opacity": solid ? "0.75" : opacity });
}

export function bars(data: string, { series, faint }: Pen): Markup {
  const fill = colour(series);
  const outline = { stroke: fill, "stroke-width": 0.6, "stroke-opacity": faint && "0.4" };
  return path(data, { fill, "fill-opacity": faint ? "0.1" : "0.35", ...outline });
}

/** All the points of a layer as one path. */
export function symbols(points: Point[], pen: Pen & { symbol?: "tick" | "ring" }, radius = 3): Markup {
  const ink = colour(pen.series);
  const opacity = pen.faint && "0.4";
  const each = (shape: string, dx = 0, dy = 0) =>
    points.map(([x, y]) => `M${round(x + dx)} ${round(y + dy)}${shape}`).join("");
  if (pen.symbol === "tick") return path(each("v6", 0, -3), { stroke: ink, "stroke-width": 0.7, opacity });
  if (pen.symbol === "ring") {
    const ring = `a${radius} ${radius} 0 1 0 .1 0z`;
    return path(each(ring, 0, -radius), { fill: "none", stroke: ink, opacity });
  }
  const corners = POLYGONS[((pen.series ?? 0) % (POLYGONS.length + 1)) - 1]?.map((value) => value * radius);
  // A round cap on a stroke of no length is the shortest way to write a disc.
  if (!corners)
    return path(each("h0"), { stroke: ink, "stroke-width": 2 * radius, "stroke-linecap": "round", opacity });
  const sides = corners.slice(2).map((value, k) => round(value - corners[k]));
  return path(each(`l${sides.join(" ")}z`, corners[0], corners[1]), { fill: ink, opacity });
}
