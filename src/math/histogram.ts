import { maximum, minimum } from "./arrays.js";

/** Equal bars over the range of the finite values, or over `range`. None if that is a single point. */
export function histogram(all: Float64Array, bars: number, range?: [number, number]) {
  const values = all.filter(Number.isFinite);
  const [first, last] = range ?? [minimum(values), maximum(values)];
  const width = (last - first) / bars;
  if (!(width > 0)) return [];
  const counts = new Int32Array(bars);
  for (const value of values) counts[Math.min(Math.floor((value - first) / width), bars - 1)]++;
  return Array.from(counts, (count, k) => ({
    from: first + k * width,
    to: first + (k + 1) * width,
    count,
    density: count / (values.length * width),
  }));
}
