/** Weights on the ranks 0 to size - 1, with sums below a rank in O(log size) (Fenwick 1994). */
export class Fenwick {
  /** Node k holds the ranks from k − lowestBit(k) up to k. */
  readonly #nodes: Float64Array;
  readonly #own: Float64Array;
  #size: number;
  total = 0;

  constructor(size: number) {
    this.#nodes = new Float64Array(size + 1);
    this.#own = new Float64Array(size);
    this.#size = size;
  }

  /** Empties the tree. A smaller `size` than it was made with makes this and `add` cheaper. */
  clear(size = this.#own.length): void {
    this.#size = size;
    this.#nodes.fill(0, 0, size + 1);
    this.#own.fill(0, 0, size);
    this.total = 0;
  }

  add(rank: number, weight: number): void {
    const nodes = this.#nodes;
    const size = this.#size;
    for (let k = rank + 1; k <= size; k += k & -k) nodes[k] += weight;
    this.#own[rank] += weight;
    this.total += weight;
  }

  /** The weight on this very rank. O(1). */
  at(rank: number): number {
    return this.#own[rank];
  }

  /** The weight on lower ranks. */
  below(rank: number): number {
    const nodes = this.#nodes;
    let weight = 0;
    for (let k = rank; k > 0; k &= k - 1) weight += nodes[k];
    return weight;
  }

  /** The weight on lower ranks less that on higher ones: Σ weight × sign(rank − its rank). */
  balance(rank: number): number {
    return 2 * this.below(rank) + this.#own[rank] - this.total;
  }
}
