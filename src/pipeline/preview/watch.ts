import { statSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { AnalysisError, InputError } from "../../faults/errors.js";
import { renderPage } from "../../render/html.js";
import { markup } from "../../render/markup.js";
import { computeResults } from "../compute.js";
import { type PlanOptions, planAll } from "../plan.js";
import type { Results } from "../results.js";
import { Cache } from "../run/cache.js";
import { reportFiles } from "../write/formats.js";

/** One attempt at the report. After a mistake, `page` is the last good one. */
export interface Refresh {
  page: string;
  mistake?: string;
  results?: Results;
  computed?: string[];
}

/** Looking at a few files is cheap, and unlike the system's notices it works however an editor saves, and on any disk. */
const LOOK_MS = 15;

function stampOf(file: string): string {
  try {
    const { mtimeMs, ctimeMs, size, ino } = statSync(file);
    return [mtimeMs, ctimeMs, size, ino].join();
  } catch {
    return "absent";
  }
}

/** Builds the page, and again whenever the spec or a file that it names changes. A change cuts short a build under way. */
export async function* watchReport(spec: string, options: PlanOptions): AsyncGenerator<Refresh> {
  const cache = new Cache();
  let page = renderPage("Preview", markup`<p>The report will appear here.</p>`);
  while (!options.signal?.aborted) {
    const stamps = new Map([[spec, stampOf(spec)]]);
    const outdated = new AbortController();
    const changed = (async () => {
      while (!options.signal?.aborted && [...stamps].every(([file, stamp]) => stampOf(file) === stamp))
        await setTimeout(LOOK_MS);
      outdated.abort();
    })();
    const own = { ...options, signal: outdated.signal, onFile: (file: string) => stamps.set(file, stampOf(file)) };
    let refresh: Refresh;
    try {
      const [plan] = await planAll([spec], own);
      const { results, computed } = await computeResults(plan, own, cache);
      page = String((await reportFiles(plan, results, ["html"])).get("index.html"));
      refresh = { page, results, computed };
    } catch (error) {
      const isOurs = error instanceof InputError || error instanceof AnalysisError;
      refresh = {
        page,
        mistake: isOurs ? error.message : `This is a fault in riskset. Please report it:\n${(error as Error).stack}`,
      };
    }
    if (!outdated.signal.aborted) yield refresh;
    await changed;
  }
}
