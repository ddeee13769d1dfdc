import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { AnalysisError, InputError } from "../../faults/errors.js";
import type { Prepared } from "../prepare.js";
import type { AnalysisResult } from "../results.js";
import type { Cache } from "./cache.js";
import { type Job, type JobOutcome, runJob } from "./job.js";
import { runOnPool } from "./pool.js";
import { type Runner, repeatTask } from "./repeat.js";

/** How far the current step of the work is. */
export interface Progress {
  /** The step, such as the id of an analysis. */
  label: string;
  /** From 0 to 1. */
  share: number;
}

export interface RunOptions {
  /** By default, the cores there are. It changes no digit. */
  threads?: number;
  onProgress?: (progress: Progress) => void;
  /** Aborting rejects with the signal's reason, and leaves earlier output as it was. */
  signal?: AbortSignal;
}

const MOST_THREADS = 256;
/** From this many rows, an analysis takes longer than copying its inputs to another thread. */
const LARGE = 50_000;

export function threadsOf({ threads = availableParallelism() }: RunOptions): number {
  if (Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS) return threads;
  throw new InputError(`The number of threads must be a whole number from 1 to ${MOST_THREADS}.`);
}

/**
 * Computes the analyses, each after those that it needs. Large ones that are ready together take a thread each; the
 * others take turns on the main thread and share out their resamples.
 */
export async function computeAll(
  prepared: readonly Prepared[],
  options: RunOptions,
  cache?: Cache,
): Promise<{ byId: Map<string, AnalysisResult>; computed: string[] }> {
  const { signal, onProgress } = options;
  const threads = threadsOf(options);
  const runner = (label: string): Runner => ({
    threads,
    signal,
    progress(share) {
      signal?.throwIfAborted();
      onProgress?.({ label, share });
    },
  });
  const outcomes = new Map<string, JobOutcome>();
  const keys = new Map<string, string>();
  const computed: string[] = [];
  let waiting = prepared;
  while (waiting.length > 0) {
    const ready = waiting.filter(({ needs }) => needs.every((id) => outcomes.has(id)));
    for (const one of cache ? ready.filter(({ analysis }) => !keys.has(analysis.id)) : []) {
      const key = cache?.keyOf(jobOf(one, outcomes)) as string;
      const stored = cache?.get(key);
      keys.set(one.analysis.id, key);
      if (stored) outcomes.set(one.analysis.id, stored);
    }
    const due = ready.filter(({ analysis }) => !outcomes.has(analysis.id));
    const large = due.filter(({ analysed }) => analysed.length >= LARGE);
    const batch = threads > 1 && large.length > 1 ? large : due.slice(0, 1);
    const ids = batch.map(({ analysis }) => analysis.id);
    const done =
      batch.length > 0
        ? await runBatch(
            batch.map((one) => jobOf(one, outcomes)),
            runner(ids.join(", ")),
          )
        : [];
    for (const [k, outcome] of done.entries()) {
      outcomes.set(ids[k], outcome);
      computed.push(ids[k]);
      if ("result" in outcome) cache?.set(keys.get(ids[k]) as string, outcome);
    }
    // What needs a failed analysis cannot run. The others still do, so that every failure is told.
    const failed = (id: string) => "failure" in (outcomes.get(id) ?? {});
    for (const { analysis, needs } of waiting) {
      const cause = needs.find(failed);
      if (cause) outcomes.set(analysis.id, { failure: `It needs ${cause}, which failed.` });
    }
    waiting = waiting.filter(({ analysis }) => !outcomes.has(analysis.id));
  }
  const failures = [...outcomes].flatMap(([id, outcome]) =>
    "failure" in outcome ? [`The analysis ${id} failed. ${outcome.failure}`] : [],
  );
  if (failures.length > 0) throw new AnalysisError(failures.join("\n"));
  return {
    byId: new Map([...outcomes].flatMap(([id, outcome]) => ("result" in outcome ? [[id, outcome.result]] : []))),
    computed,
  };
}

async function runBatch(jobs: Job[], runner: Runner): Promise<JobOutcome[]> {
  const { progress, signal } = runner;
  if (signal) await setImmediate();
  progress(0);
  const done =
    jobs.length > 1
      ? await runOnPool(
          "analysis",
          jobs.map((job) => ({ job })),
          { ...runner, progress: (finished) => progress(finished / jobs.length) },
        )
      : [
          await runJob(jobs[0], {
            progress,
            repeat: (task, input, count, seed) => repeatTask(task, input, count, seed, runner),
          }),
        ];
  progress(1);
  return done;
}

function jobOf(
  { analysis, inputs, selection, analysed, warnings, needs }: Prepared,
  outcomes: Map<string, JobOutcome>,
): Job {
  return {
    method: analysis.methodName,
    options: analysis.options,
    inputs,
    counts: { n: analysed.length, dropped: selection.rows.length - analysed.length },
    warnings,
    seed: [analysis.seed, analysis.id],
    fullCurves: analysis.fullCurves,
    models: new Map(needs.map((id) => [id, (outcomes.get(id) as { model?: unknown }).model])),
  };
}
