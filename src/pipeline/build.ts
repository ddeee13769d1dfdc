import { existsSync } from "node:fs";
import { join } from "node:path";
import { AnalysisError } from "../faults/errors.js";
import { computeResults } from "./compute.js";
import { findSpecs, isFolder } from "./files.js";
import { planAll, type Replacements } from "./plan.js";
import { SharedPrinter } from "./printer.js";
import type { Results } from "./results.js";
import { Cache } from "./run/cache.js";
import { type RunOptions, threadsOf } from "./run/schedule.js";
import { checkFormats, DEFAULT_FORMATS, type Format, reportFiles } from "./write/formats.js";
import { writeReport } from "./write/output.js";
import { writeSite } from "./write/site.js";

export interface BuildOptions extends RunOptions {
  /** Each report goes to a folder within this one. By default `reports`. */
  out?: string;
  /** By default html, pdf, md and json. */
  formats?: readonly Format[];
  /** A file in place of the default table's, or files by the names of tables. */
  data?: Replacements;
  /** `false` computes every analysis afresh, and stores none. */
  cache?: boolean;
  /** Called as each report is written. */
  onReport?: (report: BuiltReport) => void;
}

export interface BuiltReport {
  spec: string;
  folder: string;
  /** The files written, relative to `folder`. */
  files: string[];
  results: Results;
  /** The ids of the analyses that did not come from the cache. */
  computed: string[];
}

/**
 * Builds the reports of specs, or of folders of specs. All are checked before any is computed (InputError). A report
 * with a failed analysis is not written, the others are, and then this rejects with an AnalysisError.
 * `site` is the page that lists the reports, if a folder was built and no other index.html stood in its place.
 */
export async function build(
  specs: string | readonly string[],
  options: BuildOptions = {},
): Promise<{ reports: BuiltReport[]; site?: string }> {
  const { out = "reports", formats = DEFAULT_FORMATS } = options;
  checkFormats(formats);
  threadsOf(options);
  const paths = [specs].flat();
  const plans = await planAll(await findSpecs(paths, out), options);
  const cache = options.cache === false ? undefined : new Cache();
  const printer = formats.includes("pdf") ? new SharedPrinter() : undefined;
  const reports: BuiltReport[] = [];
  const failures: string[] = [];
  try {
    for (const plan of plans) {
      const folder = join(out, plan.name);
      const done = await computeResults(plan, options, cache).catch((error) => {
        if (!(error instanceof AnalysisError)) throw error;
        failures.push(`${plan.file}: ${error.message}\nIts report was not written.`);
      });
      if (!done) continue;
      const files = await reportFiles(plan, done.results, formats, printer);
      options.signal?.throwIfAborted();
      writeReport(folder, files);
      if (printer && !files.has("report.pdf") && existsSync(join(folder, "report.pdf"))) {
        failures.push(`${join(folder, "report.pdf")} is from an earlier build, and may be out of date.`);
      }
      reports.push({ spec: plan.file, folder, files: [...files.keys()], ...done });
      options.onReport?.(reports[reports.length - 1]);
    }
  } finally {
    await printer?.close();
  }
  const isSite =
    reports.length > 0 && paths.some(isFolder) && formats.some((format) => format !== "json" && format !== "md");
  const site = isSite ? await writeSite(out, plans) : undefined;
  if (printer?.failure) failures.unshift(printer.failure);
  if (failures.length > 0) throw new AnalysisError(failures.join("\n\n"));
  return { reports, site };
}
