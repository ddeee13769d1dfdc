import { setMaxListeners } from "node:events";
import type { Piscina } from "piscina";
import { sum } from "../../math/arrays.js";
import type * as worker from "./worker.js";

type Work = typeof worker;
type OrderOf<Name extends keyof Work> = Omit<Parameters<Work[Name]>[0], "done">;

const IDLE_MS = 10_000;
const WATCH_MS = 100;

/** By their number of threads. Idle threads end by themselves, and never keep the process alive. */
const pools = new Map<number, Piscina>();

async function poolOf(threads: number): Promise<Piscina> {
  const { Piscina } = await import("piscina");
  const filename = new URL("./worker.js", import.meta.url).href;
  const pool =
    pools.get(threads) ??
    new Piscina({
      filename,
      minThreads: 0,
      maxThreads: threads,
      idleTimeout: IDLE_MS,
      recordTiming: false,
      execArgv: [],
    });
  pools.set(threads, pool);
  return pool;
}

/** Runs the orders on the pool and gives their results in order. `progress` gets the sum of what they have done. */
export async function runOnPool<Name extends keyof Work>(
  name: Name,
  orders: readonly OrderOf<Name>[],
  { threads, signal, progress }: { threads: number; signal?: AbortSignal; progress(done: number): void },
): Promise<Awaited<ReturnType<Work[Name]>>[]> {
  const pool = await poolOf(threads);
  signal?.throwIfAborted();
  const done = new Float64Array(new SharedArrayBuffer(8 * orders.length));
  // Stops the other orders when one throws, when `progress` does, or when the caller aborts.
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const forward = () => stop.abort(signal?.reason);
  signal?.addEventListener("abort", forward);
  const watch = setInterval(() => {
    try {
      progress(sum(done));
    } catch (error) {
      stop.abort(error);
    }
  }, WATCH_MS);
  try {
    return await Promise.all(
      orders.map((order, k) => pool.run({ ...order, done: done.subarray(k, k + 1) }, { name, signal: stop.signal })),
    );
  } catch (error) {
    stop.abort(error);
    throw stop.signal.reason;
  } finally {
    clearInterval(watch);
    signal?.removeEventListener("abort", forward);
  }
}
