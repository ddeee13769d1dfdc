import { indexes } from "./arrays.js";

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
  if (n < SMALL) return indexes(n).sort((a, b) => values[a] - values[b] || a - b);
  const { upper, lower } = sortableBits(values);
  const sorted = indexes(n);
  radixSort(sorted, upper);
  for (let start = 0, end = 1; start < n; start = end++) {
    let varies = false;
    for (; end < n && upper[end] === upper[start]; end++) varies ||= lower[sorted[end]] !== lower[sorted[start]];
    if (varies) sortRun(sorted.subarray(start, end), lower);
  }
  return sorted;
}

/** Reorders `rows` so that their groups (0 to groupCount - 1) ascend, keeping the order within each. O(n). */
export function orderByGroup(
  rows: Int32Array,
  group: Int32Array,
  groupCount: number,
): { rows: Int32Array; starts: Int32Array } {
  const starts = new Int32Array(groupCount + 1);
  for (let i = 0; i < rows.length; i++) starts[group[rows[i]] + 1]++;
  for (let g = 0; g < groupCount; g++) starts[g + 1] += starts[g];
  const next = starts.slice();
  const grouped = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) grouped[next[group[rows[i]]]++] = rows[i];
  return { rows: grouped, starts };
}

/** Each double as two unsigned words that compare as the doubles do. */
function sortableBits(values: Float64Array): { upper: Uint32Array; lower: Uint32Array } {
  const upper = new Uint32Array(values.length);
  const lower = new Uint32Array(values.length);
  const bits = new DataView(new ArrayBuffer(8));
  for (let i = 0; i < values.length; i++) {
    bits.setFloat64(0, values[i] + 0, true); // adding 0 turns -0 into 0
    const high = bits.getInt32(4, true);
    const negative = high >> 31;
    upper[i] = high ^ (negative | 0x80000000);
    lower[i] = bits.getInt32(0, true) ^ negative;
  }
  return { upper, lower };
}

/** Sorts `keys` in place, and `items` along with them. */
function radixSort(items: Int32Array, keys: Uint32Array): void {
  const n = items.length;
  let from = { items, keys };
  let to: typeof from = { items: new Int32Array(n), keys: new Uint32Array(n) };
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    if (distribute(from.items, from.keys, to.items, to.keys, shift)) [from, to] = [to, from];
  }
  items.set(from.items);
  keys.set(from.keys);
}

/** One stable pass on a digit. False, with nothing moved, if all keys share that digit. */
function distribute(items: Int32Array, keys: Uint32Array, toItems: Int32Array, toKeys: Uint32Array, shift: number) {
  const next = new Int32Array(DIGITS + 1);
  for (let i = 0; i < keys.length; i++) next[((keys[i] >>> shift) & (DIGITS - 1)) + 1]++;
  if (next.includes(keys.length)) return false;
  for (let digit = 0; digit < DIGITS; digit++) next[digit + 1] += next[digit];
  for (let i = 0; i < keys.length; i++) {
    const place = next[(keys[i] >>> shift) & (DIGITS - 1)]++;
    toItems[place] = items[i];
    toKeys[place] = keys[i];
  }
  return true;
}

function sortRun(run: Int32Array, key: Uint32Array): void {
  if (run.length >= SMALL) {
    const keys = Uint32Array.from(run, (item) => key[item]);
    radixSort(run, keys);
    return;
  }
  for (let i = 1; i < run.length; i++) {
    const item = run[i];
    let j = i;
    for (; j > 0 && key[run[j - 1]] > key[item]; j--) run[j] = run[j - 1];
    run[j] = item;
  }
}
