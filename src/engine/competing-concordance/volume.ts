import { order } from "../../math/sort.js";
import type { Classes } from "./classes.js";

/** The volume of a marker that knows nothing: 1/K!. */
export function chanceVolume(classes: number): number {
  return classes <= 1 ? 1 : chanceVolume(classes - 1) / classes;
}

/**
 * The volume under the ROC surface (Qu 2022): the weighted share of tuples, one subject from each class, whose markers are in
 * the classes' order, a run of r ties counting 1/r!. No tuple is visited. A marker costs one sort and O(nK²), in buffers that
 * the next reuses. No class may be empty.
 */
export class Volumes {
  readonly #classes: Classes;
  readonly #count: number;
  readonly #values: Float64Array;
  /** For each member, the index of its value among the distinct ones, ascending; for each of those, each class's share there. */
  readonly #blockOf: Int32Array;
  readonly #masses: Float64Array;
  #blocks = 0;
  /** For each distinct value, the chains complete before it: from a low and a high severe end, and from the other end. */
  readonly #chains: Float64Array[];
  /** Of the loaded marker in each direction, once it has been swept. */
  readonly #volumes: (number | undefined)[] = [undefined, undefined];

  constructor(classes: Classes) {
    const size = classes.members.length;
    this.#classes = classes;
    this.#count = classes.totals.length;
    this.#values = new Float64Array(size);
    this.#blockOf = new Int32Array(size);
    this.#masses = new Float64Array(size * this.#count);
    this.#chains = [0, 1, 2].map(() => new Float64Array((size + 1) * (this.#count + 1)));
  }

  /** Takes a marker, with a value for every row. False if it is the same for all members. */
  load(marker: Float64Array): boolean {
    const { members, classOf, share } = this.#classes;
    const [values, masses, count] = [this.#values, this.#masses.fill(0), this.#count];
    for (let m = 0; m < members.length; m++) values[m] = marker[members[m]];
    const sorted = order(values);
    let block = 0;
    for (let at = 0; at < sorted.length; at++) {
      const m = sorted[at];
      if (at > 0 && values[m] !== values[sorted[at - 1]]) block++;
      this.#blockOf[m] = block;
      masses[block * count + classOf[m]] += share[m];
    }
    this.#blocks = block + 1;
    this.#volumes.fill(undefined);
    return block > 0;
  }

  /** With `highIsSevere`, the first class should have the highest values. */
  estimate(highIsSevere: boolean): number {
    const way = Number(highIsSevere);
    this.#volumes[way] ??= this.#sweep(highIsSevere, false, this.#chains[way]);
    return this.#volumes[way];
  }

  /** Each row's weight times the volume's derivative in it, written to `into`; 0 for a row in no class. */
  influence(highIsSevere: boolean, into: Float64Array): Float64Array {
    const { members, classOf, share } = this.#classes;
    const [before, after] = [this.#chains[Number(highIsSevere)], this.#chains[2]];
    const volume = this.estimate(highIsSevere);
    this.#sweep(!highIsSevere, true, after);
    const [masses, count, last] = [this.#masses, this.#count, this.#blocks - 1];
    into.fill(0);
    for (let m = 0; m < members.length; m++) {
      const block = this.#blockOf[m];
      const ahead = (highIsSevere ? last - block : block) * (count + 1);
      const behind = (highIsSevere ? block : last - block) * (count + 1);
      // The member's run of ties takes in the classes from a to b.
      let credit = 0;
      const own = classOf[m];
      for (let a = own, left = 1; a >= 0; a--) {
        if (a < own) left *= masses[block * count + a] / (own - a + 1);
        if (left === 0) break;
        for (let b = own, run = left; b < count; b++) {
          if (b > own) run *= masses[block * count + b] / (b - a + 1);
          if (run === 0) break;
          credit += before[ahead + a] * run * after[behind + count - 1 - b];
        }
      }
      into[members[m]] = share[m] * (credit - volume);
    }
    return into;
  }

  /** Row v of `chains` gets, for each k, the weight of the ordered chains of the first k classes among the first v values. */
  #sweep(descending: boolean, fromLastClass: boolean, chains: Float64Array): number {
    const [masses, count, blocks] = [this.#masses, this.#count, this.#blocks];
    chains.fill(0, 0, count + 1);
    chains[0] = 1;
    const step = fromLastClass ? -1 : 1;
    for (let v = 0, at = 0; v < blocks; v++, at += count + 1) {
      const first = (descending ? blocks - 1 - v : v) * count + (fromLastClass ? count - 1 : 0);
      chains[at + count + 1] = 1;
      for (let k = 1; k <= count; k++) {
        let total = chains[at + k];
        for (let r = 1, run = 1; r <= k; r++) {
          const mass = masses[first + step * (k - r)];
          if (mass === 0) break;
          run *= r > 1 ? mass / r : mass;
          total += chains[at + k - r] * run;
        }
        chains[at + count + 1 + k] = total;
      }
    }
    return chains[blocks * (count + 1) + count];
  }
}
