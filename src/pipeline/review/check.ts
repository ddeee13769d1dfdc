import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../faults/errors.js";
import type { BuildOptions } from "../build.js";
import { computeResults } from "../compute.js";
import { findSpecs } from "../files.js";
import { type Plan, planAll } from "../plan.js";
import type { Results } from "../results.js";
import { checkFormats, DEFAULT_FORMATS, type Format, reportFiles } from "../write/formats.js";
import { type Comparison, compareResults } from "./compare.js";
import { readResults } from "./stored.js";

export interface Checked {
  folder: string;
  /** If the numbers moved. */
  comparison?: Comparison;
  /** The files that are absent or out of date, a sentence each. */
  stale: string[];
}

/** Computes each spec afresh and sets it against the results and Markdown in its folder. Writes nothing, not even to the cache. */
export async function checkReports(specs: readonly string[], options: BuildOptions): Promise<Checked[]> {
  const { out = "reports", formats: asked = DEFAULT_FORMATS } = options;
  checkFormats(asked);
  const formats = asked.filter((format) => format === "md" || format === "json");
  if (formats.length === 0) throw new InputError("--check compares results and Markdown. Add json or md to --format.");
  const checked: Checked[] = [];
  for (const plan of await planAll(await findSpecs(specs, out), options)) {
    const folder = join(out, plan.name);
    const has = (format: Format) =>
      (format === "md" ? ["report.md", "figures"] : ["results.json", "tables"]).some((name) =>
        existsSync(join(folder, name)),
      );
    // A project may commit one of the two formats alone.
    const committed = options.formats === undefined && formats.some(has) ? formats.filter(has) : formats;
    checked.push(await checkReport(plan, (await computeResults(plan, options)).results, folder, committed));
  }
  return checked;
}

async function checkReport(plan: Plan, fresh: Results, folder: string, formats: Format[]): Promise<Checked> {
  const file = join(folder, "results.json");
  const stored = existsSync(file) ? readResults(file) : undefined;
  const comparison = stored && (await compareResults(stored, fresh));
  if (comparison?.differs) return { folder, comparison, stale: [`${file} differs from a fresh build.`] };
  // Last digits that are no difference could still round the other way in a page, so the pages are made from the stored ones.
  const against = async (results: Results) => staleFiles(folder, await reportFiles(plan, results, formats));
  const stale = await against(stored ? { ...fresh, analyses: stored.analyses } : fresh);
  return { folder, stale: stale.length > 0 && stored && (await against(fresh)).length === 0 ? [] : stale };
}

function staleFiles(folder: string, files: Map<string, string | Uint8Array>): string[] {
  const problems = [...files].flatMap(([name, content]) => {
    const path = join(folder, name);
    if (!existsSync(path)) return [`${path} is missing.`];
    if (name === "results.json") return [];
    const [old, now] = [readFileSync(path, "utf8"), String(content)].map((text) => text.split(/\r?\n/));
    const line = Array.from({ length: Math.max(old.length, now.length) }).findIndex((_, k) => old[k] !== now[k]);
    if (line < 0) return [];
    const excerpt = name.endsWith(".svg")
      ? ""
      : `\n  old: ${old[line]?.slice(0, 200) ?? ""}\n  new: ${now[line]?.slice(0, 200) ?? ""}`;
    return [`${path}:${line + 1} differs from a fresh build.${excerpt}`];
  });
  return existsSync(folder) ? problems : [`${folder} has not been built.`];
}
