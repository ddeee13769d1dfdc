import type { Task } from "../../engine/task.js";
import { AnalysisError } from "../../faults/errors.js";
import type { Seed } from "../../math/random.js";
import { runBlock } from "./block.js";
import type { Job, JobOutcome } from "./job.js";

// What the threads of the pool can do. Each writes how far it is into `done[0]`, which the main thread reads.

export interface BlockOrder {
  url: string;
  name: string;
  input: unknown;
  seed: Seed;
  from: number;
  to: number;
}

type Watched<Order> = Order & { done: Float64Array };

export async function block({
  url,
  name,
  input,
  seed,
  from,
  to,
  done,
}: Watched<BlockOrder>): Promise<unknown[] | { failure: string }> {
  const task: Task<unknown, unknown> = (await import(url))[name];
  try {
    return runBlock(task.prepare(input), seed, from, to, (count) => done.fill(count));
  } catch (error) {
    // An error loses its class on the way to another thread.
    if (error instanceof AnalysisError) return { failure: error.message };
    throw error;
  }
}

export async function analysis({ job, done }: Watched<{ job: Job }>): Promise<JobOutcome> {
  const { runJob } = await import("./job.js");
  const progress = (share: number) => done.fill(share);
  return runJob(job, {
    progress,
    repeat: async (task, input, count, seed) =>
      runBlock(task.prepare(input), seed, 0, count, (finished) => progress(finished / count)),
  });
}
