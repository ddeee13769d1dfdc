import { gather } from "../../math/arrays.js";
import { Fenwick } from "../../math/fenwick.js";
import type { Ranks } from "../../math/ranks.js";
import type { Pairs } from "../accuracy/pairs.js";

/** So few rows are quicker to compare pair by pair. */
const FEW = 16;

/**
 * Σ sign(Δa) × sign(Δb) over the comparable pairs: how often two markers order a pair alike, less how often they differ.
 * It is a dominance count in three dimensions (Bentley 1980). The blocks are halved; the heads of the earlier half meet
 * all of the later half in a sweep along a, with a Fenwick tree on b; then each half is counted alone. O(n log² n).
 */
export function signAgreement(pairs: Pairs, a: Ranks, b: Ranks): number {
  return new Halving(pairs, a, b).count(0, pairs.starts.length - 1, b.distinct.length);
}

/** The rows of any stretch of blocks stand in that stretch's positions, in order of a, with b ranked among them alone. */
class Halving {
  readonly #starts: Int32Array;
  /** Twice the row's block, plus 1 if it heads pairs. */
  readonly #tags: Int32Array;
  readonly #a: Int32Array;
  readonly #b: Int32Array;
  readonly #spare: Int32Array;
  readonly #byRank: Int32Array;
  readonly #tree: Fenwick;

  constructor({ starts, heads }: Pairs, a: Ranks, b: Ranks) {
    const tags = new Int32Array(heads.length);
    for (let block = 0; block + 1 < starts.length; block++) {
      for (let i = starts[block]; i < starts[block + 1]; i++) tags[i] = 2 * block + heads[i];
    }
    this.#starts = starts;
    this.#tags = gather(tags, a.sorted);
    this.#a = gather(a.rank, a.sorted);
    this.#b = gather(b.rank, a.sorted);
    this.#spare = new Int32Array(3 * heads.length);
    this.#byRank = new Int32Array(b.distinct.length + 1);
    this.#tree = new Fenwick(b.distinct.length);
  }

  /** Over the blocks from `first` up to `end`, whose ranks of b are below `ranks`. */
  count(first: number, end: number, ranks: number): number {
    if (end - first < 2) return 0;
    const from = this.#starts[first];
    const to = this.#starts[end];
    if (to - from <= FEW) return this.#pairByPair(from, to);
    const middle = (first + end) >>> 1;
    const split = this.#starts[middle];
    const across = this.#across(from, to, 2 * middle, ranks);
    this.#separate(from, to, 2 * middle);
    const earlier = this.count(first, middle, this.#rerank(from, split, ranks));
    return across + earlier + this.count(middle, end, this.#rerank(split, to, ranks));
  }

  #pairByPair(from: number, to: number): number {
    const tags = this.#tags;
    const a = this.#a;
    const b = this.#b;
    let total = 0;
    for (let i = from; i < to; i++) {
      for (let j = i + 1; j < to; j++) {
        const comparable = Math.min(tags[i], tags[j]) & 1 & Number(tags[i] !== tags[j]);
        total += comparable * Number(a[j] > a[i]) * (Number(b[j] > b[i]) - Number(b[j] < b[i]));
      }
    }
    return total;
  }

  /**
   * A later row wants its balance on b among the heads below it on a, less that among the heads above. The latter is the
   * balance among all heads less that among those not above, so one sweep serves.
   */
  #across(from: number, to: number, firstLater: number, ranks: number): number {
    const tags = this.#tags;
    const a = this.#a;
    const b = this.#b;
    const tree = this.#tree;
    const later = this.#byRank.fill(0, 0, ranks);
    tree.clear(ranks);
    let total = 0;
    for (let start = from, end = from + 1; start < to; start = end++) {
      while (end < to && a[end] === a[start]) end++;
      if (end > start + 1) total += this.#sweepTie(start, end, firstLater);
      else if (tags[start] >= firstLater) {
        total += 2 * tree.balance(b[start]);
        later[b[start]]++;
      } else if (tags[start] & 1) tree.add(b[start], 1);
    }
    for (let rank = 0, below = 0; rank < ranks; rank++) {
      total -= later[rank] * (2 * below + tree.at(rank) - tree.total);
      below += tree.at(rank);
    }
    return total;
  }

  /** Rows tied on a: the later ones take their balance both before and after the heads among them are added. */
  #sweepTie(start: number, end: number, firstLater: number): number {
    const tags = this.#tags;
    const b = this.#b;
    const tree = this.#tree;
    let total = 0;
    for (let i = start; i < end; i++) if (tags[i] >= firstLater) total += tree.balance(b[i]);
    for (let i = start; i < end; i++) if (tags[i] < firstLater && tags[i] & 1) tree.add(b[i], 1);
    for (let i = start; i < end; i++) {
      if (tags[i] < firstLater) continue;
      total += tree.balance(b[i]);
      this.#byRank[b[i]]++;
    }
    return total;
  }

  /** Moves the earlier half's rows ahead of the later half's, keeping the order of each. */
  #separate(from: number, to: number, firstLater: number): void {
    const tags = this.#tags;
    const a = this.#a;
    const b = this.#b;
    const spare = this.#spare;
    let kept = from;
    let moved = 0;
    // Each row is written to both places and one of them advances: a branch here would be a coin toss.
    for (let i = from; i < to; i++) {
      const isLater = Number(tags[i] >= firstLater);
      spare[moved] = tags[kept] = tags[i];
      spare[moved + 1] = a[kept] = a[i];
      spare[moved + 2] = b[kept] = b[i];
      moved += 3 * isLater;
      kept += 1 - isLater;
    }
    for (let at = 0; at < moved; at += 3, kept++) {
      tags[kept] = spare[at];
      a[kept] = spare[at + 1];
      b[kept] = spare[at + 2];
    }
  }

  /** Closes the gaps in the ranks of b, so that the tree shrinks with the stretch. Returns how many are left. */
  #rerank(from: number, to: number, ranks: number): number {
    const b = this.#b;
    const below = this.#byRank.fill(0, 0, ranks + 1);
    for (let i = from; i < to; i++) below[b[i] + 1] = 1;
    for (let rank = 0; rank < ranks; rank++) below[rank + 1] += below[rank];
    for (let i = from; i < to; i++) b[i] = below[b[i]];
    return below[ranks];
  }
}
