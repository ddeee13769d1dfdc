import { sum } from "../../../math/arrays.js";

// The fused lasso signal approximator minimises (1/N) Σ (yⱼ − aⱼ)² + λ Σ |aⱼ − aⱼ₋₁|.

/** The whole solution path: for each boundary between cells j − 1 and j, the λ at which it closes. */
export interface FusedPath {
  values: Float64Array;
  /** 0 where the neighbours are equal from the start, and at index 0. */
  fusedAt: Float64Array;
}

/** Neighbours are equal if they differ by less than this share of the largest value. */
const EQUAL = 1e-13;
const SAME_RUN = 1e-9;

/** A binary heap of boundaries by their meeting times, any of which may change. */
class Meetings {
  size = 0;
  readonly #times: Float64Array;
  readonly #boundaries: Int32Array;
  readonly #places: Int32Array;

  constructor(capacity: number) {
    this.#times = new Float64Array(capacity);
    this.#boundaries = new Int32Array(capacity);
    this.#places = new Int32Array(capacity);
  }

  get earliest(): number {
    return this.#times[0];
  }

  add(boundary: number, time: number): void {
    this.#settle(this.size++, boundary, time);
  }

  change(boundary: number, time: number): void {
    this.#settle(this.#places[boundary], boundary, time);
  }

  take(): number {
    const first = this.#boundaries[0];
    if (--this.size > 0) this.#settle(0, this.#boundaries[this.size], this.#times[this.size]);
    return first;
  }

  #settle(start: number, boundary: number, time: number): void {
    const times = this.#times;
    let at = start;
    while (at > 0 && times[(at - 1) >> 1] > time) at = this.#move((at - 1) >> 1, at);
    for (let child = 2 * at + 1; child < this.size; child = 2 * at + 1) {
      if (child + 1 < this.size && times[child + 1] < times[child]) child++;
      if (times[child] >= time) break;
      at = this.#move(child, at);
    }
    times[at] = time;
    this.#boundaries[at] = boundary;
    this.#places[boundary] = at;
  }

  #move(from: number, to: number): number {
    this.#times[to] = this.#times[from];
    this.#boundaries[to] = this.#boundaries[from];
    this.#places[this.#boundaries[to]] = to;
    return from;
  }
}

/**
 * As the penalty grows, runs of equal cells merge and never split, and a jump keeps its sign until it closes (Hoefling
 * 2010). With pull μ = Nλ/2, a run's value is its mean + μ (sign after − sign before)/length, so each pair of
 * neighbours has a meeting time, and a heap takes them in order. O(N log N).
 */
export function fusedPath(values: Float64Array): FusedPath {
  const count = values.length;
  // A run is named by its first cell, and so is the boundary before it.
  const [previous, next] = [new Int32Array(count + 1), new Int32Array(count + 1)];
  const [totals, fusedAt] = [new Float64Array(count), new Float64Array(count)];
  const signs = new Int8Array(count + 1);
  let [run, largest] = [0, 0];
  for (let j = 0; j <= count; j++) {
    if (j > 0 && values[j] !== values[j - 1]) {
      next[run] = j;
      previous[j] = run;
      run = j;
      if (j < count) signs[j] = values[j] > values[j - 1] ? 1 : -1;
    }
    if (j === count) break;
    totals[run] += values[j];
    largest = Math.max(largest, Math.abs(values[j]));
  }

  const meeting = (boundary: number, now: number) => {
    const [left, end, sign] = [previous[boundary], next[boundary], signs[boundary]];
    const gap = sign * (totals[boundary] / (end - boundary) - totals[left] / (boundary - left));
    const closing = sign * ((sign - signs[left]) / (boundary - left) - (signs[end] - sign) / (end - boundary));
    if (closing > 0) return Math.max(gap / closing, now);
    return gap <= EQUAL * largest ? now : Infinity;
  };
  const meetings = new Meetings(count);
  for (let boundary = next[0]; boundary < count; boundary = next[boundary])
    meetings.add(boundary, meeting(boundary, 0));
  while (meetings.size > 0) {
    const now = meetings.earliest;
    const boundary = meetings.take();
    const left = previous[boundary];
    const end = next[boundary];
    fusedAt[boundary] = (2 * now) / count;
    totals[left] += totals[boundary];
    next[left] = end;
    previous[end] = left;
    if (left > 0) meetings.change(left, meeting(left, now));
    if (end < count) meetings.change(end, meeting(end, now));
  }
  return { values, fusedAt };
}

/** The cells from `start` up to `end` share the fitted `estimate`; `mean` is their unshrunk mean. */
export interface Run {
  start: number;
  end: number;
  estimate: number;
  mean: number;
}

/** The solution at one penalty, as its runs. O(N). */
export function runsAt({ values, fusedAt }: FusedPath, lambda: number): Run[] {
  const count = values.length;
  const signAt = (j: number) => (j > 0 && j < count ? Math.sign(values[j] - values[j - 1]) : 0);
  const runOver = (start: number, end: number): Run => {
    const mean = sum(values.subarray(start, end)) / (end - start);
    return {
      start,
      end,
      mean,
      estimate: mean + (((count * lambda) / 2) * (signAt(end) - signAt(start))) / (end - start),
    };
  };
  const open: Run[] = [];
  for (let end = 1; end <= count; end++)
    if (end === count || fusedAt[end] > lambda) open.push(runOver(open.at(-1)?.end ?? 0, end));
  const largest = open.reduce((top, { estimate }) => Math.max(top, Math.abs(estimate)), 0);
  const starts = open.filter(
    ({ estimate }, k) => k === 0 || Math.abs(estimate - open[k - 1].estimate) > SAME_RUN * largest,
  );
  return starts.length === open.length
    ? open
    : starts.map(({ start }, k) => runOver(start, starts[k + 1]?.start ?? count));
}

/** The least penalty at which the solution has fewer than so many jumps; 0 if the values themselves have fewer. */
export function leastPenalty({ fusedAt }: FusedPath, jumps: number): number {
  return fusedAt.toSorted()[fusedAt.length - jumps] ?? 0;
}
