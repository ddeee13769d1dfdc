import { countBelow } from "../../../math/arrays.js";
import { normalCdf, normalQuantile } from "../../../math/distributions.js";
import type { Random } from "../../../math/random.js";
import { kernelCdf, REACH } from "./kernel.js";

export interface Smoothing {
  range: [number, number];
  bandwidth: number;
  /** The points of the Poisson process in a unit of time. */
  intensity: number;
}

/** The conjugate law of the levels of a cell, a level for each kind of failure. */
export interface CellLaw {
  kinds: number;
  /** The log marginal likelihood of a cell that holds `counts` latent places. */
  logMarginal(from: number, to: number, counts: Int32Array): number;
  /** Draws the levels given those counts. */
  draw(from: number, to: number, counts: Int32Array, random: Random): number[];
}

/** A step function: cell l reaches from `edges[l]` to `edges[l + 1]`, midway between points, and has `levels[kind][l]`. */
export interface Steps {
  points: number[];
  edges: number[];
  levels: number[][];
}

/** A Poisson process on the range, given that it has a point. */
export function priorPoints({ range: [from, to], intensity }: Smoothing, random: Random): number[] {
  const points: number[] = [];
  const first = from - Math.log1p(random.uniform() * Math.expm1(-intensity * (to - from))) / intensity;
  for (let point = Math.min(first, to); point <= to; point += random.exponential() / intensity) points.push(point);
  return points;
}

/**
 * Gasbarra and Karia's (2000) sampler for a kernel-smoothed step function with a random number of steps. Each failure
 * has a latent place, given which the levels integrate out, so a birth or death needs no proposal for them.
 */
export class PartitionSampler {
  proposals = 0;
  accepted = 0;
  /** The mean number of points of the Poisson process. */
  readonly expected: number;
  readonly #smoothing: Smoothing;
  readonly #law: CellLaw;
  /** For each kind, the ascending times of its failures, and their latent places. */
  readonly #times: Float64Array[];
  readonly #places: Float64Array[];
  readonly #counts: Int32Array;

  constructor(smoothing: Smoothing, law: CellLaw, times: Float64Array[]) {
    this.expected = smoothing.intensity * (smoothing.range[1] - smoothing.range[0]);
    this.#smoothing = smoothing;
    this.#law = law;
    this.#times = times;
    this.#places = times.map((own) => own.slice());
    this.#counts = new Int32Array(law.kinds);
  }

  /** A partition from the prior, with levels drawn as if each failure's place were its time. */
  start(random: Random): Steps {
    return this.#withLevels(priorPoints(this.#smoothing, random), random);
  }

  /** New places, as many births or deaths as points are expected, and new levels. O(failures · cells within reach). */
  step(steps: Steps, random: Random): Steps {
    for (let kind = 0; kind < this.#law.kinds; kind++) this.#drawPlaces(kind, steps, random);
    const points = steps.points.slice();
    for (let k = 0; k < this.expected; k++) this.accepted += Number(this.#jump(points, random));
    this.proposals += Math.ceil(this.expected);
    return this.#withLevels(points, random);
  }

  /** The log of the ratio of priors and proposals for a death among `count` points. A birth has its reciprocal. */
  logDeathRatio(count: number): number {
    return Math.log(count / this.expected);
  }

  #drawPlaces(kind: number, { edges, levels }: Steps, random: Random): void {
    const { bandwidth } = this.#smoothing;
    const [times, places, own] = [this.#times[kind], this.#places[kind], levels[kind]];
    const totals = new Float64Array(own.length);
    const perUnit = 1 / bandwidth;
    let first = 0;
    let last = 0;
    for (let j = 0; j < times.length; j++) {
      const time = times[j];
      if (j === 0 || time !== times[j - 1]) {
        while (first + 1 < own.length && edges[first + 1] < time - REACH * bandwidth) first++;
        while (last + 1 < own.length && edges[last + 1] < time + REACH * bandwidth) last++;
        let below = kernelCdf((edges[first] - time) * perUnit);
        let total = 0;
        for (let l = first; l <= last; l++) {
          const above = kernelCdf((edges[l + 1] - time) * perUnit);
          total += own[l] * (above - below);
          totals[l] = total;
          below = above;
        }
      }
      const target = random.uniform() * totals[last];
      let cell = first;
      while (cell < last && totals[cell] < target) cell++;
      const z = truncatedNormal((edges[cell] - time) * perUnit, (edges[cell + 1] - time) * perUnit, random);
      places[j] = Math.min(Math.max(time + bandwidth * z, edges[cell]), edges[cell + 1]);
    }
    places.sort();
  }

  #jump(points: number[], random: Random): boolean {
    const [from, to] = this.#smoothing.range;
    if (random.uniform() < 0.5) {
      const point = from + (to - from) * random.uniform();
      const k = countBelow(points, point);
      const logRatio = this.#gain(points, k - 1, point, k) - this.logDeathRatio(points.length + 1);
      if (!(-random.exponential() < logRatio)) return false;
      points.splice(k, 0, point);
      return true;
    }
    if (points.length === 1) return false;
    const k = random.integer(points.length);
    const logRatio = this.logDeathRatio(points.length) - this.#gain(points, k - 1, points[k], k + 1);
    if (!(-random.exponential() < logRatio)) return false;
    points.splice(k, 1);
    return true;
  }

  /** What the log marginal likelihood gains by `point` between the points `left` and `right`, if they exist. */
  #gain(points: number[], left: number, point: number, right: number): number {
    const { range } = this.#smoothing;
    const hasLeft = left >= 0;
    const hasRight = right < points.length;
    const from = left > 0 ? (points[left - 1] + points[left]) / 2 : range[0];
    const to = right + 1 < points.length ? (points[right] + points[right + 1]) / 2 : range[1];
    const start = hasLeft ? (points[left] + point) / 2 : from;
    const end = hasRight ? (point + points[right]) / 2 : to;
    let middle = hasLeft ? to : from;
    if (hasLeft && hasRight) middle = (points[left] + points[right]) / 2;
    const withPoint = this.#logMarginal(from, start) + this.#logMarginal(start, end) + this.#logMarginal(end, to);
    return withPoint - this.#logMarginal(from, middle) - this.#logMarginal(middle, to);
  }

  #logMarginal(from: number, to: number): number {
    return to > from ? this.#law.logMarginal(from, to, this.#count(from, to)) : 0;
  }

  #count(from: number, to: number): Int32Array {
    const isLast = to === this.#smoothing.range[1];
    for (let kind = 0; kind < this.#counts.length; kind++) {
      const places = this.#places[kind];
      this.#counts[kind] = (isLast ? places.length : countBelow(places, to)) - countBelow(places, from);
    }
    return this.#counts;
  }

  #withLevels(points: number[], random: Random): Steps {
    const [from, to] = this.#smoothing.range;
    const edges = [from];
    const levels = this.#times.map((): number[] => []);
    for (let l = 0; l < points.length; l++) {
      edges.push(l + 1 < points.length ? (points[l] + points[l + 1]) / 2 : to);
      const drawn = this.#law.draw(edges[l], edges[l + 1], this.#count(edges[l], edges[l + 1]), random);
      for (let kind = 0; kind < drawn.length; kind++) levels[kind].push(drawn[kind]);
    }
    return { points, edges, levels };
  }
}

/** A standard normal within (from, to): by rejection from the uniform if that is short, else by inverting the nearer tail. */
function truncatedNormal(from: number, to: number, random: Random): number {
  if (from + to > 0) return -truncatedNormal(-to, -from, random);
  const peak = Math.min(to, 0);
  if (from * from - peak * peak > 6) {
    const below = normalCdf(from);
    return normalQuantile(below + random.uniform() * (normalCdf(to) - below));
  }
  for (;;) {
    const z = from + (to - from) * random.uniform();
    if (2 * random.exponential() > z * z - peak * peak) return z;
  }
}
