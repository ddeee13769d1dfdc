import { round } from "../markup.js";
import type { Point } from "./style.js";

/** Points of a curve that fall within this many pixels across are told apart by their extremes alone. */
const COLUMN = 0.5;
/** A step lower than this waits until it has added up to one that shows. */
const LEAST_STEP = 0.25;
const MOST_VERTICES = 6000;
const MOST_MARKS = 1500;

/**
 * Keeps the first, lowest, highest and last point of each column of pixels, which draws the same line as all of them
 * (M4: Jugel and others 2014). A step function needs no first point, as the level before it is held. O(n).
 */
export function thinCurve(points: Point[], step: boolean): Point[] {
  const kept = points.slice(0, 1);
  for (let first = 1, last = 1; first < points.length; first = ++last) {
    const column = Math.floor(points[first][0] / COLUMN);
    let lowest = first;
    let highest = first;
    while (last + 1 < points.length && Math.floor(points[last + 1][0] / COLUMN) === column) {
      last++;
      if (points[last][1] < points[lowest][1]) lowest = last;
      if (points[last][1] > points[highest][1]) highest = last;
    }
    const entry = step ? kept[kept.length - 1][1] : points[first][1];
    const standsOut = (k: number) => (points[k][1] - entry) * (points[k][1] - points[last][1]) > 0;
    const extremes = [Math.min(lowest, highest), Math.max(lowest, highest)].filter(standsOut);
    for (const k of new Set([step ? [] : first, extremes, last].flat())) {
      const [x, y] = kept[kept.length - 1];
      const level = Math.abs(points[k][1] - y) < LEAST_STEP;
      const unseen = level && (step || Math.abs(points[k][0] - x) < COLUMN);
      if (!unseen || k === points.length - 1) kept.push(points[k]);
    }
  }
  // Only a path that doubles back again and again, or runs far off the axis, is still long.
  return evenly(kept, MOST_VERTICES);
}

/** At most about `most` items at even distances, with the last. */
export function evenly<Item>(items: Item[], most: number): Item[] {
  const stride = Math.ceil(items.length / most);
  return items.filter((_, k) => k % stride === 0 || k === items.length - 1);
}

/** The corners of a function that holds each value until the next x. */
export function stepCorners(points: Point[]): Point[] {
  return points.flatMap((point, k): Point[] => (k === 0 ? [point] : [[point[0], points[k - 1][1]], point]));
}

export function polyline(points: Point[]): string {
  let data = "";
  let previous: Point | undefined;
  for (const point of points) {
    const [x, y] = point.map(round);
    if (!previous) data += `M${x} ${y}`;
    else if (x !== previous[0]) data += y === previous[1] ? `H${x}` : `L${x} ${y}`;
    else if (y !== previous[1]) data += `V${y}`;
    previous = [x, y];
  }
  return data;
}

/**
 * Keeps one mark for each cell of a grid, and coarsens the grid until the marks are few enough, so that outliers
 * always stay. A mark is a list of up to four coordinates within the panel. O(n).
 */
export function thinMarks<Mark extends number[]>(marks: Mark[], finest = 0.5): Mark[] {
  let kept = marks;
  for (let cell = finest; cell === finest || kept.length > MOST_MARKS; cell *= 1.3) {
    const taken = new Set<number>();
    kept = kept.filter((mark) => {
      const key = mark.reduce((sum, coordinate) => sum * 8192 + Math.round(coordinate / cell), 0);
      return !taken.has(key) && taken.add(key);
    });
  }
  return kept;
}
