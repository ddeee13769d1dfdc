import { column, type Matrix, row, zeros } from "../../math/matrix.js";
import type { Random } from "../../math/random.js";
import { defineTask, type Task } from "../task.js";

export interface ChainLength {
  /** Iterations that are discarded. */
  warmup: number;
  /** Iterations that are kept after them. */
  iterations: number;
}

/** One Markov chain, standing at its own dispersed start. */
export interface Chain<Extra = undefined> {
  /** How many numbers `record` writes. */
  width: number;
  /** One iteration. Proposals may adapt only while `warming`. */
  step(warming: boolean): void;
  /** Writes what is monitored. Called once for each kept iteration, so it may also add to running sums. */
  record(into: Float64Array): void;
  /** What else the chain has gathered, such as its acceptance rate, as plain data. */
  finish?(): Extra;
}

export interface ChainRun<Extra = undefined> {
  /** A row for each kept iteration. */
  draws: Matrix;
  extra?: Extra;
}

const PROGRESS_EVERY = 256;

/**
 * A sampler as a task, one chain a repeat. `prepare` does what the chains share, and returns what starts one:
 * `export const chains = defineChains(import.meta.url, "chains", (input: Input) => (random) => ({ width, step, record }))`,
 * run by `context.repeat(chains, { ...input, warmup, iterations }, count)`.
 */
export function defineChains<Input, Extra = undefined>(
  url: string,
  name: string,
  prepare: (input: Input & ChainLength) => (random: Random) => Chain<Extra>,
): Task<Input & ChainLength, ChainRun<Extra>> {
  return defineTask(url, name, (input: Input & ChainLength) => {
    const start = prepare(input);
    return (random, _, progress) => runChain(start(random), input, progress);
  });
}

function runChain<Extra>(
  chain: Chain<Extra>,
  { warmup, iterations }: ChainLength,
  progress: (share: number) => void,
): ChainRun<Extra> {
  const draws = zeros(iterations, chain.width);
  for (let k = -warmup; k < iterations; k++) {
    chain.step(k < 0);
    if (k >= 0) chain.record(row(draws, k));
    if (k % PROGRESS_EVERY === 0) progress((k + warmup) / (warmup + iterations));
  }
  return { draws, extra: chain.finish?.() };
}

/** The draws of the monitored number `index`, an array for each chain. */
export function drawsOf(runs: readonly { draws: Matrix }[], index: number): Float64Array[] {
  return runs.map(({ draws }) => column(draws, index));
}

/** The chains one after another. */
export function pooled(chains: readonly Float64Array[]): Float64Array {
  const all = new Float64Array(chains.reduce((total, { length }) => total + length, 0));
  let filled = 0;
  for (const chain of chains) {
    all.set(chain, filled);
    filled += chain.length;
  }
  return all;
}

/** Every kept iteration of every chain, as views of their rows. */
export function allDraws(runs: readonly { draws: Matrix }[]): Float64Array[] {
  return runs.flatMap(({ draws }) => Array.from({ length: draws.rows }, (_, k) => row(draws, k)));
}
