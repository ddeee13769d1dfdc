import type { Ranks } from "../../math/ranks.js";

/**
 * Counts, of the rows added so far, those that rank below a given row. Each row has one bit, at its place in the order of
 * rank, under a Fenwick tree of the words. That is a sixtieth of the memory of a tree of weights, so a million rows stay
 * in the processor's cache. O(log n) an operation.
 */
export class Tally {
  /** For each row: its own place, the first place of its value, and the place after the last. */
  readonly #places: Int32Array;
  readonly #words: Int32Array;
  readonly #nodes: Int32Array;
  total = 0;

  constructor(ranks: Ranks) {
    this.#places = placesOf(ranks);
    this.#words = new Int32Array((ranks.rank.length >>> 5) + 1);
    this.#nodes = new Int32Array(this.#words.length + 1);
  }

  clear(): void {
    this.#words.fill(0);
    this.#nodes.fill(0);
    this.total = 0;
  }

  /** At most once for a row. */
  add(row: number): void {
    const place = this.#places[3 * row];
    const nodes = this.#nodes;
    this.#words[place >>> 5] |= 1 << (place & 31);
    for (let k = (place >>> 5) + 1; k < nodes.length; k += k & -k) nodes[k]++;
    this.total++;
  }

  /** How many rank lower than this row. */
  below(row: number): number {
    return this.#before(this.#places[3 * row + 1]);
  }

  /** How many tie with this row, which must not have been added. */
  tied(row: number): number {
    const first = this.#places[3 * row + 1];
    const end = this.#places[3 * row + 2];
    return end > first + 1 ? this.#before(end) - this.#before(first) : 0;
  }

  #before(place: number): number {
    const nodes = this.#nodes;
    let count = bitCount(this.#words[place >>> 5] & ~(-1 << (place & 31)));
    for (let k = place >>> 5; k > 0; k &= k - 1) count += nodes[k];
    return count;
  }
}

function placesOf({ rank, distinct, sorted }: Ranks): Int32Array {
  const places = new Int32Array(3 * rank.length);
  const sizes = new Int32Array(distinct.length);
  for (let i = 0; i < rank.length; i++) sizes[rank[i]]++;
  for (let value = 0, first = 0; first < sorted.length; value++) {
    const end = first + sizes[value];
    for (let at = first; at < end; at++) {
      places[3 * sorted[at]] = at;
      places[3 * sorted[at] + 1] = first;
      places[3 * sorted[at] + 2] = end;
    }
    first = end;
  }
  return places;
}

/** The number of ones, by sums of ever wider fields (Warren 2013, section 5.1). */
function bitCount(word: number): number {
  const twos = (word - ((word >>> 1) & 0x55555555)) | 0;
  const fours = (twos & 0x33333333) + ((twos >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
