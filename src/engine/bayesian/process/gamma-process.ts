import type { Random } from "../../../math/random.js";
import type { Baseline, Functional, Guess, Slopes } from "./baseline.js";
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
    this.#logTimes = Float64Array.from(slots.to, (time) => (time > 0 ? Math.log(time) : 0));
  }

  logLik(weights: Float64Array, guess: Guess, slopes?: Slopes): number {
    const [c, mass, guessed, logTimes] = [this.#weight, this.#mass, this.#guessed, this.#logTimes];
    const { logRate, shape } = guess;
    if (logRate !== this.#guess.logRate || shape !== this.#guess.shape) {
      this.#guess = guess;
      for (let k = 0; k < mass.length; k++) guessed[k] = this.#guessAt(this.#slots.to[k]);
    }
    sumOverRows(this.#slots, weights, mass);
    const bySlot = slopes && new Float64Array(mass.length);
    const constant = Math.log(c * shape) + logRate;
    let total = 0;
    for (let k = 1; k < mass.length; k++) {
      const jump = this.#jumps[k];
      if (jump) {
        total += constant + (shape - 1) * logTimes[k] + jump.update(c + mass[k], weights);
        if (!slopes || !bySlot) continue;
        jump.addSlopes(weights, slopes.rows);
        bySlot[k] = -jump.moment(1);
        slopes.logRate += 1;
        slopes.logShape += 1 + shape * logTimes[k];
      } else if (mass[k] > 0) {
        const exponent = c * Math.log1p(mass[k] / c);
        const gain = guessed[k] - guessed[k - 1];
        total -= exponent * gain;
        if (!slopes || !bySlot) continue;
        bySlot[k] = -gain / (1 + mass[k] / c);
        slopes.logRate -= exponent * gain;
        slopes.logShape -= exponent * shape * (guessed[k] * logTimes[k] - guessed[k - 1] * logTimes[k - 1]);
      }
    }
    if (slopes && bySlot) addOverSlots(this.#slots, bySlot, slopes.rows);
    return total;
  }

  /** Over a gap the increment is Gamma(c ΔΛ*, c + A). */
  sum(stratum: number, times: ArrayLike<number>, functional: Functional): Float64Array {
    const { starts, to } = this.#slots;
    const [c, end] = [this.#weight, starts[stratum + 1]];
    const totals = new Float64Array(times.length);
    let [total, reached, k] = [0, 0, starts[stratum]];
    const advance = (guessed: number) => {
      if (guessed > reached) total += functional.gamma(c * (guessed - reached), c + this.#mass[k]);
      reached = guessed;
    };
    for (let t = 0; t < times.length; t++) {
      for (; k < end && to[k] <= times[t]; k++) {
        const jump = this.#jumps[k];
        if (jump) total += functional.jump(jump);
        else advance(this.#guessed[k]);
      }
      if (k < end) advance(this.#guessAt(times[t]));
      totals[t] = total;
    }
    return totals;
  }

  draw(stratum: number, times: ArrayLike<number>, random: Random): Float64Array {
    return this.sum(stratum, times, {
      gamma: (shape, rate) => random.gamma(shape) / rate,
      jump: (jump) => jump.draw(random),
    });
  }

  knownUntil(stratum: number): number {
    return lastTime(this.#slots, stratum);
  }

  #guessAt(time: number): number {
    return Math.exp(this.#guess.logRate + this.#guess.shape * Math.log(time));
  }
}
