/** The array of `value(0)` to `value(length - 1)`. */
export function tabulate(length: number, value: (index: number) => number): Float64Array {
  const values = new Float64Array(length);
  for (let i = 0; i < length; i++) values[i] = value(i);
  return values;
}

/** The running totals of `term(0)` to `term(length - 1)`. */
export function cumulativeSum(length: number, term: (index: number) => number): Float64Array {
  const totals = new Float64Array(length);
  let total = 0;
  for (let i = 0; i < length; i++) {
    total += term(i);
    totals[i] = total;
  }
  return totals;
}

/** 0, 1, …, length - 1. */
export function indexes(length: number): Int32Array {
  const all = new Int32Array(length);
  for (let i = 0; i < length; i++) all[i] = i;
  return all;
}

/** The indexes below `length` that pass the test, ascending. */
export function indexesWhere(length: number, test: (index: number) => boolean): Int32Array {
  const found = new Int32Array(length);
  let count = 0;
  for (let i = 0; i < length; i++) if (test(i)) found[count++] = i;
  return found.subarray(0, count);
}

/**
 * `values[at[0]], values[at[1]], …` in an array of the same type. Each type has a loop of its own, since one that had
 * seen all three would test the type at every element.
 */
export function gather<T extends Float64Array | Int32Array | Uint8Array>(values: T, at: ArrayLike<number>): T {
  const places = at instanceof Int32Array ? at : Int32Array.from(at);
  if (values instanceof Float64Array) return gatherDoubles(values, places) as T;
  return (values instanceof Int32Array ? gatherIntegers(values, places) : gatherBytes(values, places)) as T;
}

function gatherDoubles(values: Float64Array, at: Int32Array): Float64Array {
  const taken = new Float64Array(at.length);
  for (let i = 0; i < at.length; i++) taken[i] = values[at[i]];
  return taken;
}

function gatherIntegers(values: Int32Array, at: Int32Array): Int32Array {
  const taken = new Int32Array(at.length);
  for (let i = 0; i < at.length; i++) taken[i] = values[at[i]];
  return taken;
}

function gatherBytes(values: Uint8Array, at: Int32Array): Uint8Array {
  const taken = new Uint8Array(at.length);
  for (let i = 0; i < at.length; i++) taken[i] = values[at[i]];
  return taken;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** Every pair, in the order of the list. */
export function pairsOf<Item>(items: readonly Item[]): [Item, Item][] {
  return items.flatMap((first, k) => items.slice(k + 1).map((second): [Item, Item] => [first, second]));
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** Multiplies each of `values` by its factor, in place. */
export function multiplyEach(values: Float64Array, factors: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] *= factors[i];
  return values;
}

/** Unlike `Math.max(...values)`, this takes any length. NaN is passed over. */
export function maximum(values: ArrayLike<number>): number {
  let largest = -Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > largest) largest = values[i];
  return largest;
}

export function minimum(values: ArrayLike<number>): number {
  let smallest = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < smallest) smallest = values[i];
  return smallest;
}

export function countOf(values: ArrayLike<number>, value: number): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (values[i] === value) count++;
  return count;
}

/** How many of the ascending values are ≤ x. One less is the index of the step that holds at x. O(log n). */
export function countAtMost(sorted: ArrayLike<number>, x: number): number {
  let count = 0;
  for (let left = sorted.length; left > 0; left >>= 1)
    if (sorted[count + (left >> 1)] <= x) count += left - (left >> 1);
  return count;
}

/** How many of the ascending values are < x. O(log n). */
export function countBelow(sorted: ArrayLike<number>, x: number): number {
  let count = 0;
  for (let left = sorted.length; left > 0; left >>= 1) if (sorted[count + (left >> 1)] < x) count += left - (left >> 1);
  return count;
}

/** At most `most` of the indexes below `length`, evenly spaced, with the first and the last. */
export function evenIndexes(length: number, most: number): number[] {
  if (length <= most) return Array.from({ length }, (_, i) => i);
  return Array.from({ length: most }, (_, i) => Math.round((i * (length - 1)) / (most - 1)));
}

/** log Σ exp(term), without overflow. Terms too small to change the sum are passed over. */
export function logSumExp(terms: ArrayLike<number>): number {
  const top = maximum(terms);
  if (top === -Infinity) return top;
  let total = 0;
  for (let k = 0; k < terms.length; k++) if (terms[k] - top > -45) total += Math.exp(terms[k] - top);
  return top + Math.log(total);
}

export function addMultiple(into: Float64Array, factor: number, values: Float64Array): void {
  for (let i = 0; i < into.length; i++) into[i] += factor * values[i];
}

/** The same for `count` values from `start`, added from `at` on. Four at a time, as a short loop's time goes in its own checks. */
export function addRange(
  into: Float64Array,
  at: number,
  factor: number,
  values: Float64Array,
  start: number,
  count: number,
): void {
  const end = at + count;
  let from = start;
  let to = at;
  for (; to + 3 < end; to += 4, from += 4) {
    const v0 = values[from];
    const v1 = values[from + 1];
    const v2 = values[from + 2];
    const v3 = values[from + 3];
    into[to] += factor * v0;
    into[to + 1] += factor * v1;
    into[to + 2] += factor * v2;
    into[to + 3] += factor * v3;
  }
  for (; to < end; to++, from++) into[to] += factor * values[from];
}

/** `count` equally spaced points, with both ends exact. */
export function evenPoints(from: number, to: number, count: number): Float64Array {
  const step = (to - from) / (count - 1);
  return tabulate(count, (k) => (k === count - 1 ? to : from + k * step));
}

/** The value at x of the right-continuous function that steps to `values[k]` at `steps[k]`. O(log n). */
export function stepAt(steps: ArrayLike<number>, values: ArrayLike<number>, x: number, before = 0): number {
  return values[countAtMost(steps, x) - 1] ?? before;
}

/** The largest absolute value: 0 for none, NaN if any is NaN. */
export function largestSize(values: ArrayLike<number>): number {
  let largest = 0;
  for (let k = 0; k < values.length; k++) largest = Math.max(largest, Math.abs(values[k]));
  return largest;
}

/** `countBelow`, by a short walk where the answer lies at `last` or just past it, as it does for ascending values. */
export function countBelowFrom(sorted: Float64Array, value: number, last: number): number {
  const end = Math.min(last + 16, sorted.length);
  if ((last > 0 && sorted[last - 1] >= value) || (end < sorted.length && sorted[end] < value))
    return countBelow(sorted, value);
  let count = last;
  while (count < end && sorted[count] < value) count++;
  return count;
}
