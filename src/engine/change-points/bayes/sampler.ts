import gammaln from "@stdlib/math-base-special-gammaln";
import { sum } from "../../../math/arrays.js";
import type { Random } from "../../../math/random.js";
import { defineChains } from "../../mcmc/chains.js";
import type { StepHazard } from "../step-hazard.js";
import { type ChangeModel, drawRates, logWeightSampler, segmentWeight } from "./model.js";

export interface State {
  /** Ascending indexes. */
  changes: number[];
  rates: number[];
  /** The rate of the rates' prior. */
  rate: number;
}

/** The places of what a chain records. The times of the changes and the rates follow, in turn: rate, time, rate, … */
export const RECORDED = { changes: 0, logPosterior: 1, lastHazard: 2, rate: 3 } as const;
const FIRST_RATE = 4;

/** The joint density of the changes and the data, with the rates integrated out. */
function logJoint(model: ChangeModel, changes: readonly number[], rate: number): number {
  const weight = segmentWeight(model, rate);
  return [0, ...changes].reduce(
    (total, from, j) => total + weight(from, changes[j] ?? model.end),
    model.logPrior[changes.length],
  );
}

export function drawFromPrior({ prior, logPrior, end }: ChangeModel, random: Random): State {
  const count = logWeightSampler(logPrior.map((_, k) => k * Math.log(prior.changes) - gammaln(k + 1)))(random);
  const points = new Set<number>();
  while (points.size < 2 * count + 1) points.add(1 + random.integer(end - 1));
  const changes = [...points].sort((a, b) => a - b).filter((_, k) => k % 2 === 1);
  const rate = prior.hyper ? prior.rate * random.exponential() : prior.rate;
  return { changes, rate, rates: [0, ...changes].map(() => random.gamma(prior.shape) / rate) };
}

/** One iteration of Cooney and White's (2021) collapsed sampler: a birth or death, a move, then the rates. O(end). */
export function step(state: State, model: ChangeModel, random: Random, scratch = new Float64Array(model.end)): State {
  const changes = birthOrDeath(state, model, random);
  if (changes.length > 0) {
    const j = random.integer(changes.length);
    const [from, to] = [changes[j - 1] ?? 0, changes[j + 1] ?? model.end];
    const weight = segmentWeight(model, state.rate);
    for (let at = from + 1; at < to; at++) scratch[at] = weight(from, at) + weight(at, to);
    changes[j] = from + 1 + logWeightSampler(scratch.subarray(from + 1, to))(random);
  }
  const rates = drawRates(model, changes, state.rate, random);
  const { hyper, shape, rate } = model.prior;
  return { changes, rates, rate: hyper ? random.gamma(rates.length * shape + 1) / (sum(rates) + 1 / rate) : rate };
}

function birthOrDeath({ changes, rate }: State, model: ChangeModel, random: Random): number[] {
  const most = model.logPrior.length - 1;
  if (most === 0) return [];
  const birthChance = (count: number) => (count === 0 ? 1 : count === most ? 0 : 0.5);
  const logBirthRatio = (fewer: number[], more: number[]) => {
    const back = (1 - birthChance(more.length)) / more.length;
    const forth = birthChance(fewer.length) / (model.end - more.length);
    return logJoint(model, more, rate) - logJoint(model, fewer, rate) + Math.log(back / forth);
  };
  if (random.uniform() < birthChance(changes.length)) {
    const free = changes.reduce(
      (at, taken) => (taken <= at ? at + 1 : at),
      1 + random.integer(model.end - 1 - changes.length),
    );
    const more = [...changes, free].sort((a, b) => a - b);
    return -random.exponential() < logBirthRatio(changes, more) ? more : [...changes];
  }
  const fewer = changes.toSpliced(random.integer(changes.length), 1);
  return -random.exponential() < -logBirthRatio(fewer, changes) ? fewer : [...changes];
}

export const changeChains = defineChains(
  import.meta.url,
  "changeChains",
  ({ model }: { model: ChangeModel }) =>
    (random) => {
      const scratch = new Float64Array(model.end);
      let state = drawFromPrior(model, random);
      return {
        width: FIRST_RATE + 2 * model.logPrior.length - 1,
        step() {
          state = step(state, model, random, scratch);
        },
        record(into) {
          const { changes, rates, rate } = state;
          const logPosterior = logJoint(model, changes, rate) - (model.prior.hyper ? rate / model.prior.rate : 0);
          into.set([changes.length, logPosterior, rates[changes.length], rate]);
          for (const [j, own] of rates.entries()) into[FIRST_RATE + 2 * j] = own;
          for (const [j, index] of changes.entries()) into[FIRST_RATE + 2 * j + 1] = model.times[index];
        },
      };
    },
);

export function recordedHazard(draw: Float64Array): StepHazard {
  const { [RECORDED.changes]: count } = draw;
  return {
    cuts: Array.from({ length: count }, (_, j) => draw[FIRST_RATE + 2 * j + 1]),
    rates: Array.from({ length: count + 1 }, (_, j) => draw[FIRST_RATE + 2 * j]),
  };
}
