import { countAtMost, countBelow, cumulativeSum, indexes } from "../../../math/arrays.js";
import type { Matrix } from "../../../math/matrix.js";
import type { Grouping, Survival } from "../../survival/outcome.js";
import type { NormalPrior } from "../normal-prior.js";
import type { Spells } from "../rates.js";

/** Time cut into segments in which nobody enters or leaves. A row is at risk in the segments from `first` to `last`. */
export interface Timeline {
  lengths: Float64Array;
  ends: Float64Array;
  first: Int32Array;
  last: Int32Array;
  /** 1 for a row that ends in an event. */
  status: Uint8Array;
  groups: Grouping;
  /** The first segment that is monitored. Earlier ones only teach. */
  start: number;
}

/** A row's intensity is θ · multiplier · exp(β′x), with an independent θ ~ Gamma(shape, rate) for each stratum and piece. */
export interface RateModel {
  strata: Grouping;
  /** Piece k holds the segments from `pieces[k]` up to `pieces[k + 1]`. Its cell in stratum s is k · strata + s. */
  pieces: number[];
  multiplier: Float64Array;
  x: Matrix;
  shape: number;
  rate: number;
  slopes: NormalPrior;
}

/** What a model forecast over the monitored segments. */
export interface Forecast {
  /** For each group, its integrated predictive intensity in each segment. */
  gains: Float64Array[];
  /** Each row's own. */
  residuals: Float64Array;
  logScore: number;
}

type Segments = Pick<Timeline, "lengths" | "ends" | "first" | "last">;

/** Cuts at every entry, exit and break. O(n log n). */
export function studySegments({ time, entry }: Survival, breaks: number[]): Segments {
  const end = time.reduce((a, b) => Math.max(a, b));
  const cuts = [...time, ...(entry ?? []).filter((t) => t > 0), ...breaks.filter((t) => t < end)];
  const ends = Float64Array.from(new Set(cuts)).sort();
  return {
    ends,
    lengths: ends.map((t, j) => t - (j > 0 ? ends[j - 1] : 0)),
    first: Int32Array.from(time, (_, i) => (entry?.[i] ? countAtMost(ends, entry[i]) : 0)),
    last: Int32Array.from(time, (t) => countBelow(ends, t)),
  };
}

/** Each row is a segment, whose length is the gap itself: a difference of their sums would lose the small ones. */
export function gapSegments(gaps: Float64Array): Segments {
  const each = indexes(gaps.length);
  return { lengths: gaps, ends: cumulativeSum(gaps.length, (i) => gaps[i]), first: each, last: each };
}

/** For each segment, the rows whose `segmentOf` it is. */
export function rowsBySegment({ lengths }: Timeline, segmentOf: Int32Array): number[][] {
  const rows = Array.from(lengths, (): number[] => []);
  for (const [i, segment] of segmentOf.entries()) rows[segment].push(i);
  return rows;
}

export function cellCount({ strata, pieces }: RateModel): number {
  return strata.count * (pieces.length - 1);
}

/** The cell of stratum 0 in this segment. */
export function firstCell({ strata, pieces }: RateModel, segment: number): number {
  return (countAtMost(pieces, segment) - 1) * strata.count;
}

/** The data to the end of `segment`, without the events at that end unless `closed`. O(n · pieces). */
export function spellsUntil(timeline: Timeline, model: RateModel, segment: number, closed = true): Spells {
  const { lengths, ends, first, last, status } = timeline;
  const { pieces, strata, multiplier } = model;
  const spells: Record<keyof Spells, number[]> = { row: [], cell: [], exposure: [], event: [] };
  for (let piece = 0; piece + 1 < pieces.length; piece++) {
    for (let i = 0; i < first.length; i++) {
      const from = Math.max(first[i], pieces[piece]);
      const to = Math.min(last[i], pieces[piece + 1] - 1, segment);
      if (from > to) continue;
      spells.row.push(i);
      spells.cell.push(piece * strata.count + strata.index[i]);
      spells.exposure.push(multiplier[i] * (lengths[from] + (ends[to] - ends[from])));
      spells.event.push(to === last[i] && (closed || to < segment) ? status[i] : 0);
    }
  }
  return spells;
}

/** Integrates intensities that are constant in each segment. `intensityIn` is called in order of time. O(n) a segment. */
export function integrateSteps(
  timeline: Timeline,
  intensityIn: (segment: number) => (row: number) => number,
): Forecast {
  const { lengths, first, last, status, groups, start } = timeline;
  const gains = Array.from({ length: groups.count }, () => new Float64Array(lengths.length));
  const residuals = new Float64Array(first.length);
  let logScore = 0;
  for (let j = start; j < lengths.length; j++) {
    const intensityOf = intensityIn(j);
    for (let i = 0; i < first.length; i++) {
      if (first[i] > j || last[i] < j) continue;
      const intensity = intensityOf(i);
      gains[groups.index[i]][j] += intensity * lengths[j];
      residuals[i] += intensity * lengths[j];
      logScore += (last[i] === j && status[i] ? Math.log(intensity) : 0) - intensity * lengths[j];
    }
  }
  return { gains, residuals, logScore };
}
