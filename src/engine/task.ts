import type { Random } from "../math/random.js";

/**
 * Work that is repeated with fresh random numbers: a resample, a chain, a start of an optimiser. Repeats may run on
 * other threads, in any order, so each depends on its own arguments alone. Input and output are plain data.
 */
export interface Task<Input, Output> {
  /** The module that exports the task and the name of that export, by which another thread finds it. */
  url: string;
  name: string;
  /** Does once what the repeats share, such as sorting and allocating. */
  prepare(input: Input): Repeat<Output>;
}

/** A repeat that takes long tells `progress` what share of itself is done. */
export type Repeat<Output> = (random: Random, index: number, progress: (share: number) => void) => Output;

/** `export const draws = defineTask(import.meta.url, "draws", (input: Input) => (random) => …)` */
export function defineTask<Input, Output>(
  url: string,
  name: string,
  prepare: (input: Input) => Repeat<Output>,
): Task<Input, Output> {
  return { url, name, prepare };
}
