import type { Task } from "../../engine/task.js";
import { AnalysisError } from "../../faults/errors.js";
import { evenIndexes } from "../../math/arrays.js";
import { Random, type Seed } from "../../math/random.js";
import type { Common, Context } from "../../methods/define.js";
import { loadMethod, type MethodName } from "../../methods/registry.js";
import { type AnalysisResult, type Row, tidyTables } from "../results.js";

/** All that one analysis's numbers depend on, as plain data. */
export interface Job {
  method: MethodName;
  options: Common & Record<string, unknown>;
  inputs: Record<string, unknown>;
  counts: { n: number; dropped: number };
  warnings: string[];
  seed: Seed;
  fullCurves: boolean;
  /** What the analyses that it names offered, by id. */
  models: Map<string, unknown>;
}

export type JobOutcome = { result: AnalysisResult; model?: unknown } | { failure: string };

/** What a job needs from the thread that it runs on. */
export interface Host {
  repeat<In, Out>(task: Task<In, Out>, input: In, count: number, seed: Seed): Promise<Out[]>;
  progress(share: number): void;
}

const CURVE_ROWS = 1000;

export async function runJob(job: Job, host: Host): Promise<JobOutcome> {
  const method = await loadMethod(job.method);
  const warnings = new Set(job.warnings);
  let model: unknown;
  const context: Context = {
    dropped: job.counts.dropped,
    warn: (message) => warnings.add(message),
    thin: (length) => evenIndexes(length, job.fullCurves ? Infinity : CURVE_ROWS),
    random: (name) => new Random([...job.seed, name]),
    repeat: (task, input, count, name = task.name) => host.repeat(task, input, count, [...job.seed, name]),
    progress: host.progress,
    offer: (offered) => {
      model = offered;
    },
    model: (id) => job.models.get(id),
  };
  try {
    const computed = (await method.run(job.inputs as never, job.options, context)) as Record<string, Row[]>;
    return {
      result: {
        method: job.method,
        level: job.options.level,
        tables: tidyTables(method.tables, computed, job.counts),
        warnings: [...warnings],
      },
      model,
    };
  } catch (error) {
    if (error instanceof AnalysisError) return { failure: error.message };
    throw error;
  }
}
