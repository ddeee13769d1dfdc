import { gather, indexes, sum } from "./arrays.js";

const SMALL = 256;
const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;

/**
 * The indexes that put `values` in ascending order; equal values keep their order. No value may be NaN.
 * A radix sort on the upper 32 bits of each double, which seldom agree unless the values do; the runs in which they
 * agree are then finished on the lower 32. O(n).
 */
export function order(values: Float64Array): Int32Array {
  const n = values.length;
  if (n < 2 * SMALL) return mergeOrder(values);
  if (isAscending(values)) return indexes(n);
  const upper = new Uint32Array(n);
  const lower = new Uint32Array(n);
  writeSortableBits(values, upper, lower);
  const { items, keys } = radixSort({ items: indexes(n), keys: upper });
  finishRuns(items, keys, lower);
  return items;
}

function isAscending(values: Float64Array): boolean {
  for (let i = 1; i < values.length; i++) if (values[i] < values[i - 1]) return false;
  return true;
}

/** The values in ascending order, with any NaN last. The radix sort pays from a few thousand on. */
export function sortedCopy(values: Float64Array): Float64Array {
  return values.length < 8 * SMALL || Number.isNaN(sum(values)) ? values.toSorted() : gather(values, order(values));
}

/** For few values, where the built-in sort spends its time in calling the comparison. */
function mergeOrder(values: Float64Array): Int32Array {
  const n = values.length;
  let [from, to]: Int32Array[] = [indexes(n), new Int32Array(n)];
  for (let width = 1; width < n; width *= 2) {
    for (let start = 0; start < n; start += 2 * width) {
      const middle = Math.min(start + width, n);
      const end = Math.min(middle + width, n);
      let left = start;
      let right = middle;
      let at = start;
      while (left < middle && right < end) {
        // Without a branch, which would be a coin toss.
        const isRight = Number(values[from[right]] < values[from[left]]);
        to[at++] = from[left + isRight * (right - left)];
        right += isRight;
        left += 1 - isRight;
      }
      while (left < middle) to[at++] = from[left++];
      while (right < end) to[at++] = from[right++];
    }
    [from, to] = [to, from];
  }
  return from;
}

function finishRuns(sorted: Int32Array, upper: Uint32Array, lower: Uint32Array): void {
  const n = sorted.length;
  for (let start = 0, end = 1; start < n; start = end++) {
    let varies = false;
    for (; end < n && upper[end] === upper[start]; end++) varies ||= lower[sorted[end]] !== lower[sorted[start]];
    if (varies) sortRun(sorted.subarray(start, end), lower);
  }
}

/** Reorders `rows` so that their groups (0 to groupCount - 1) ascend, keeping the order within each. O(n). */
export function orderByGroup(
  rows: Int32Array,
  group: Int32Array,
  groupCount: number,
): { rows: Int32Array; starts: Int32Array } {
  const starts = new Int32Array(groupCount + 1);
  const grouped = new Int32Array(rows.length);
  countGroups(rows, group, starts);
  for (let g = 0; g < groupCount; g++) starts[g + 1] += starts[g];
  placeInGroups(rows, group, starts.slice(), grouped);
  return { rows: grouped, starts };
}

function countGroups(rows: Int32Array, group: Int32Array, counts: Int32Array): void {
  for (let i = 0; i < rows.length; i++) counts[group[rows[i]] + 1]++;
}

function placeInGroups(rows: Int32Array, group: Int32Array, next: Int32Array, grouped: Int32Array): void {
  for (let i = 0; i < rows.length; i++) grouped[next[group[rows[i]]]++] = rows[i];
}

/** Each double as two unsigned words that compare as the doubles do. */
function writeSortableBits(values: Float64Array, upper: Uint32Array, lower: Uint32Array): void {
  const bits = new DataView(new ArrayBuffer(8));
  for (let i = 0; i < values.length; i++) {
    bits.setFloat64(0, values[i] + 0, true); // adding 0 turns -0 into 0
    const high = bits.getInt32(4, true);
    const negative = high >> 31;
    upper[i] = high ^ (negative | 0x80000000);
    lower[i] = bits.getInt32(0, true) ^ negative;
  }
}

/** The items in the order of their keys. The arrays given are used up. */
function radixSort(given: Keyed): Keyed {
  const n = given.items.length;
  const counts = new Int32Array(3 * DIGITS);
  countDigits(given.keys, counts);
  let [from, to]: Keyed[] = [given, { items: new Int32Array(n), keys: new Uint32Array(n) }];
  for (let place = 0; place < 3; place++) {
    const next = counts.subarray(place * DIGITS, (place + 1) * DIGITS);
    if (next.includes(n)) continue;
    for (let digit = 0, before = 0; digit < DIGITS; digit++) {
      before += next[digit];
      next[digit] = before - next[digit];
    }
    distribute(from, to, place * DIGIT_BITS, next);
    [from, to] = [to, from];
  }
  return from;
}

/** How often each value occurs, of each of a key's three digits. */
function countDigits(keys: Uint32Array, counts: Int32Array): void {
  for (let i = 0; i < keys.length; i++) {
    const key = keys[i];
    counts[key & (DIGITS - 1)]++;
    counts[DIGITS + ((key >>> DIGIT_BITS) & (DIGITS - 1))]++;
    counts[2 * DIGITS + (key >>> (2 * DIGIT_BITS))]++;
  }
}

interface Keyed {
  items: Int32Array;
  keys: Uint32Array;
}

/** One stable pass on a digit. `next` holds the first place of each of its values. */
function distribute({ items, keys }: Keyed, to: Keyed, shift: number, next: Int32Array): void {
  const { items: toItems, keys: toKeys } = to;
  for (let i = 0; i < keys.length; i++) {
    const place = next[(keys[i] >>> shift) & (DIGITS - 1)]++;
    toItems[place] = items[i];
    toKeys[place] = keys[i];
  }
}

function sortRun(run: Int32Array, key: Uint32Array): void {
  if (run.length >= SMALL) {
    const keys = Uint32Array.from(run, (item) => key[item]);
    run.set(radixSort({ items: run, keys }).items);
    return;
  }
  for (let i = 1; i < run.length; i++) {
    const item = run[i];
    let j = i;
    for (; j > 0 && key[run[j - 1]] > key[item]; j--) run[j] = run[j - 1];
    run[j] = item;
  }
}
