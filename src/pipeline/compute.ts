import { analysesOf } from "../spec/spec.js";
import { version } from "./package.js";
import type { Plan } from "./plan.js";
import { type AnalysisResult, RESULTS_FORMAT, type Results } from "./results.js";
import type { Cache } from "./run/cache.js";
import { computeAll, type RunOptions } from "./run/schedule.js";

/** A plan's results, and the ids of the analyses that did not come from the cache. */
export async function computeResults(
  { name, spec, data, prepared }: Plan,
  options: RunOptions,
  cache?: Cache,
): Promise<{ results: Results; computed: string[] }> {
  const { onProgress } = options;
  const named: RunOptions = {
    ...options,
    onProgress: onProgress && (({ label, share }) => onProgress({ label: `${name}: ${label}`, share })),
  };
  const { byId, computed } = await computeAll(prepared, named, cache);
  const results: Results = {
    format: RESULTS_FORMAT,
    title: spec.title ?? name,
    provenance: { version: version(), seed: spec.seed, data },
    analyses: Object.fromEntries(analysesOf(spec).map(({ id }) => [id, byId.get(id) as AnalysisResult])),
  };
  return { results, computed };
}
