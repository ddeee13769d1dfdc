import { setImmediate } from "node:timers/promises";
import type { Task } from "../../engine/task.js";
import { AnalysisError } from "../../faults/errors.js";
import type { Seed } from "../../math/random.js";
import { runBlock } from "./block.js";
import { runOnPool } from "./pool.js";

export interface Runner {
  threads: number;
  signal?: AbortSignal;
  progress(share: number): void;
}

/** How long the main thread works before it looks up, and the least work that is worth starting threads for. */
const SLICE_MS = 40;
const WORTH_THREADS_MS = 400;
/** So few repeats are chains or starts, each long: timing one here first would leave the other cores idle. */
const FEW = 32;
const BLOCKS_A_THREAD = 8;

/** Starts on the main thread, and hands the rest to the pool once it is seen to be long. The clock moves no digit. */
export async function repeatTask<In, Out>(
  task: Task<In, Out>,
  input: In,
  count: number,
  seed: Seed,
  runner: Runner,
): Promise<Out[]> {
  const { threads, signal, progress } = runner;
  if (threads > 1 && count > 1 && count <= FEW) return repeatOnPool(task, input, seed, 0, count, runner);
  const repeat = task.prepare(input);
  const outputs: Out[] = [];
  while (outputs.length < count) {
    const first = outputs.length;
    const start = performance.now();
    do {
      const index = outputs.length;
      const [output] = runBlock(repeat, seed, index, index + 1, (share) => progress((index + share) / count));
      outputs.push(output);
    } while (outputs.length < count && performance.now() - start < SLICE_MS);
    const left = ((performance.now() - start) * (count - outputs.length)) / (outputs.length - first);
    if (threads > 1 && left > WORTH_THREADS_MS) {
      return outputs.concat(await repeatOnPool(task, input, seed, outputs.length, count, runner));
    }
    await setImmediate();
    signal?.throwIfAborted();
  }
  return outputs;
}

async function repeatOnPool<In, Out>(
  { url, name }: Task<In, Out>,
  input: In,
  seed: Seed,
  first: number,
  count: number,
  runner: Runner,
): Promise<Out[]> {
  const blocks = Math.min(count - first, runner.threads * BLOCKS_A_THREAD);
  const edge = (k: number) => first + Math.round((k * (count - first)) / blocks);
  const orders = Array.from({ length: blocks }, (_, k) => ({ url, name, input, seed, from: edge(k), to: edge(k + 1) }));
  const done = await runOnPool("block", orders, {
    ...runner,
    progress: (finished) => runner.progress((first + finished) / count),
  });
  return done.flatMap((outputs) => {
    if ("failure" in outputs) throw new AnalysisError(outputs.failure);
    return outputs as Out[];
  });
}
