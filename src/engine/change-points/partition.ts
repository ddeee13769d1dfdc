export interface Partition {
  /** The positions of the cuts, ascending. */
  cuts: number[];
  /** The sum of the segments' gains. */
  gain: number;
}

/** A later cut must be better by more than rounding error. */
const TIE = 1e-12;

/**
 * The best way to cut the positions from 0 to `end` with no cut, one, and so on up to `most`, by dynamic programming
 * (Bellman and Roth 1969). `gain(a, b)` is the worth of the segment between two positions, and −∞ if it is not allowed.
 * The list stops before the first count that is impossible. Ties go to the earliest cut.
 * O(end) for one cut, else O(most × end²), with each gain computed once.
 */
export function bestPartitions(end: number, gain: (from: number, to: number) => number, most: number): Partition[] {
  const best = Array.from({ length: most + 1 }, () => new Float64Array(end).fill(-Infinity));
  const next = best.map(() => new Int32Array(end));
  const gains = new Float64Array(end);
  for (let from = end - 1; from >= 0; from--) {
    best[0][from] = gain(from, end);
    const layers = from === 0 ? most : most - 1;
    if (layers < 1) continue;
    for (let to = from + 1; to < end; to++) gains[to] = gain(from, to);
    for (let k = 1; k <= layers; k++) {
      const to = bestCut(gains, best[k - 1], from + 1);
      next[k][from] = to;
      if (to > 0) best[k][from] = gains[to] + best[k - 1][to];
    }
  }
  const partitions: Partition[] = [];
  for (let count = 0; count <= most && best[count][0] > -Infinity; count++) {
    const cuts: number[] = [];
    for (let k = count; k > 0; k--) cuts.push(next[k][cuts.at(-1) ?? 0]);
    partitions.push({ cuts, gain: best[count][0] });
  }
  return partitions;
}

function bestCut(gains: Float64Array, rest: Float64Array, first: number): number {
  let cut = 0;
  let toBeat = -Infinity;
  for (let to = first; to < gains.length; to++) {
    const total = gains[to] + rest[to];
    if (total > toBeat) {
      cut = to;
      toBeat = total + TIE * Math.abs(total);
    }
  }
  return cut;
}

/** The bound on twice the loss of log-likelihood that makes a confidence set for a change-point (Siegmund 1988). */
export function changeCritical(level: number): number {
  return -2 * Math.log(1 - Math.sqrt(level));
}
