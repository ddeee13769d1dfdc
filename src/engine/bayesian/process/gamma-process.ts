import { gather, indexesWhere, sum, tabulate } from "../../../math/arrays.js";
import type { Random } from "../../../math/random.js";
import { type Baseline, Draw, type Functional, type Guess, quickLog1p, type Slopes, SMALL_RATIO } from "./baseline.js";
import { type FailureJump, failureJump } from "./jumps.js";
import { addOverSlots, lastTime, type Slots, sumOverRows } from "./slots.js";

/**
 * Kalbfleisch's (1978) baseline: a gamma process with mean Λ* and variance Λ* / c. With A the weight at risk, the
 * log-likelihood is −c ∫ log(1 + A/c) dΛ* + Σ log(c λ* I) over the jumps. O(n) an evaluation.
 */
export class GammaProcess implements Baseline {
  readonly #slots: Slots;
  readonly #weight: number;
  readonly #mass: Float64Array;
  readonly #jumps: (FailureJump | undefined)[];
  /** The slots that are jumps, and the gaps with rows in them. */
  readonly #jumpSlots: Int32Array;
  readonly #gapSlots: Int32Array;
  readonly #sumOfLogTimes: number;
  /** 0 stands for the logarithm of time 0, which always meets a factor of 0. */
  readonly #logTimes: Float64Array;
  /** Λ* at the end of each slot. */
  readonly #guessed: Float64Array;
  #guess: Guess = { logRate: Number.NaN, shape: Number.NaN };

  constructor(slots: Slots, weight: number) {
    this.#slots = slots;
    this.#weight = weight;
    this.#mass = new Float64Array(slots.to.length);
    this.#guessed = new Float64Array(slots.to.length);
    this.#jumps = slots.failing.map((rows) => (rows.length > 0 ? failureJump(rows) : undefined));
    this.#logTimes = tabulate(slots.to.length, (k) => (slots.to[k] > 0 ? Math.log(slots.to[k]) : 0));
    this.#jumpSlots = indexesWhere(slots.to.length, (k) => slots.failing[k].length > 0);
    this.#gapSlots = indexesWhere(slots.to.length, (k) => slots.failing[k].length === 0 && slots.count[k] > 0);
    this.#sumOfLogTimes = sum(gather(this.#logTimes, this.#jumpSlots));
  }

  logLik(weights: Float64Array, guess: Guess, slopes?: Slopes): number {
    const { logRate, shape } = guess;
    if (logRate !== this.#guess.logRate || shape !== this.#guess.shape) {
      this.#guess = guess;
      for (let k = 0; k < this.#guessed.length; k++) this.#guessed[k] = this.#guessAt(this.#slots.to[k]);
    }
    sumOverRows(this.#slots, weights, this.#mass);
    const density =
      this.#jumpSlots.length * (Math.log(this.#weight * shape) + logRate) + (shape - 1) * this.#sumOfLogTimes;
    const total = density + this.#logIntegrals(weights) - this.#exponent();
    if (slopes) this.#addSlopes(weights, slopes);
    return total;
  }

  /** Σ log I. The integrals are multiplied, and a logarithm is taken only when their product nears the end of the range. */
  #logIntegrals(weights: Float64Array): number {
    const [c, mass, jumps, jumpSlots] = [this.#weight, this.#mass, this.#jumps, this.#jumpSlots];
    let total = 0;
    let product = 1;
    for (let j = 0; j < jumpSlots.length; j++) {
      const jump = jumps[jumpSlots[j]] as FailureJump;
      jump.update(c + mass[jumpSlots[j]], weights);
      total += jump.logScale;
      product *= jump.integral;
      if (product > 1e-100 && product < 1e100) continue;
      total += Math.log(product);
      product = 1;
    }
    return total + Math.log(product);
  }

  /** c ∫ log(1 + A/c) dΛ*. The logarithm follows A from gap to gap, as long as that moves little. */
  #exponent(): number {
    const [c, mass, guessed, gapSlots] = [this.#weight, this.#mass, this.#guessed, this.#gapSlots];
    let total = 0;
    let logarithm = 0;
    let before = 0;
    for (let j = 0; j < gapSlots.length; j++) {
      const k = gapSlots[j];
      const change = mass[k] - before;
      if (Math.abs(change) < SMALL_RATIO * before) logarithm += quickLog1p(change / (c + before));
      else logarithm = Math.log1p(mass[k] / c);
      before = mass[k];
      total += logarithm * (guessed[k] - guessed[k - 1]);
    }
    return c * total;
  }

  #addSlopes(weights: Float64Array, slopes: Slopes): void {
    const [c, mass, guessed, logTimes, { shape }] = [
      this.#weight,
      this.#mass,
      this.#guessed,
      this.#logTimes,
      this.#guess,
    ];
    const bySlot = new Float64Array(mass.length);
    for (const k of this.#jumpSlots) {
      const jump = this.#jumps[k] as FailureJump;
      jump.addSlopes(weights, slopes.rows);
      bySlot[k] = -jump.moment(1);
    }
    slopes.logRate += this.#jumpSlots.length;
    slopes.logShape += this.#jumpSlots.length + shape * this.#sumOfLogTimes;
    for (const k of this.#gapSlots) {
      const exponent = c * Math.log1p(mass[k] / c);
      const gain = guessed[k] - guessed[k - 1];
      bySlot[k] = -gain / (1 + mass[k] / c);
      slopes.logRate -= exponent * gain;
      slopes.logShape -= exponent * shape * (guessed[k] * logTimes[k] - guessed[k - 1] * logTimes[k - 1]);
    }
    addOverSlots(this.#slots, bySlot, slopes.rows);
  }

  /** Over a gap the increment is Gamma(c ΔΛ*, c + A). */
  sum(stratum: number, times: ArrayLike<number>, functional: Functional): Float64Array {
    const { starts, to } = this.#slots;
    const [c, mass, guessed, end] = [this.#weight, this.#mass, this.#guessed, starts[stratum + 1]];
    const totals = new Float64Array(times.length);
    let total = 0;
    let reached = 0;
    for (let k = starts[stratum], t = 0; k < end && t < times.length; ) {
      const jump = this.#jumps[k];
      const isCut = to[k] > times[t];
      const next = isCut ? this.#guessAt(times[t]) : guessed[k];
      if (jump && !isCut) total += functional.jump(jump);
      else if (next > reached) total += functional.gamma(c * (next - reached), c + mass[k]);
      reached = next;
      if (isCut) totals[t++] = total;
      else if (++k === end) totals.fill(total, t);
    }
    return totals;
  }

  draw(stratum: number, times: ArrayLike<number>, random: Random): Float64Array {
    return this.sum(stratum, times, new Draw(random));
  }

  knownUntil(stratum: number): number {
    return lastTime(this.#slots, stratum);
  }

  #guessAt(time: number): number {
    return Math.exp(this.#guess.logRate + this.#guess.shape * Math.log(time));
  }
}
