import { existsSync } from "node:fs";
import { join } from "node:path";
import { AnalysisError, InputError } from "../faults/errors.js";
import { quote, suggest } from "../faults/suggest.js";
import { analysesOf } from "../spec/spec.js";
import { findSpecs } from "./files.js";
import { version } from "./package.js";
import { type Plan, planAll, type Replacements } from "./plan.js";
import { SharedPrinter } from "./printer.js";
import { assembleReport } from "./report/assemble.js";
import { fillProse } from "./report/prose.js";
import { type AnalysisResult, RESULTS_FORMAT, type Results } from "./results.js";
import { computeAll, type RunOptions, threadsOf } from "./run/schedule.js";
import { type Files, writeReport } from "./write/output.js";
import { resultsJson, tableCsv, tableFile } from "./write/serialize.js";

const FORMATS = ["html", "pdf", "md", "json"] as const;
export type Format = (typeof FORMATS)[number];

export interface BuildOptions extends RunOptions {
  /** Each report goes to a folder within this one. By default `reports`. */
  out?: string;
  /** By default html, pdf, md and json. */
  formats?: readonly Format[];
  /** A file in place of the default table's, or files by the names of tables. */
  data?: Replacements;
  /** Called as each report is written. */
  onReport?: (report: BuiltReport) => void;
}

export interface BuiltReport {
  spec: string;
  folder: string;
  /** The files written, relative to `folder`. */
  files: string[];
  results: Results;
}

/**
 * Builds the reports of specs, or of folders of specs. All are checked before any is computed (InputError). A report
 * with a failed analysis is not written, the others are, and then this rejects with an AnalysisError.
 */
export async function build(
  specs: string | readonly string[],
  options: BuildOptions = {},
): Promise<{ reports: BuiltReport[] }> {
  const { out = "reports", formats = FORMATS } = options;
  checkFormats(formats);
  threadsOf(options);
  const plans = await planAll(findSpecs([specs].flat(), out), options);
  const printer = formats.includes("pdf") ? new SharedPrinter() : undefined;
  const reports: BuiltReport[] = [];
  const failures: string[] = [];
  try {
    for (const plan of plans) {
      const folder = join(out, plan.name);
      const results = await compute(plan, options).catch((error) => {
        if (!(error instanceof AnalysisError)) throw error;
        failures.push(`${plan.file}: ${error.message}\nIts report was not written.`);
      });
      if (!results) continue;
      const files = await renderFiles(plan, results, formats, printer);
      options.signal?.throwIfAborted();
      writeReport(folder, files);
      if (printer?.failure && existsSync(join(folder, "report.pdf"))) {
        failures.push(`${join(folder, "report.pdf")} is from an earlier build, and may be out of date.`);
      }
      reports.push({ spec: plan.file, folder, files: [...files.keys()], results });
      options.onReport?.(reports[reports.length - 1]);
    }
  } finally {
    await printer?.close();
  }
  if (printer?.failure) failures.unshift(printer.failure);
  if (failures.length > 0) throw new AnalysisError(failures.join("\n\n"));
  return { reports };
}

function checkFormats(formats: readonly string[]): void {
  if (formats.length === 0) throw new InputError(`Name at least one format: ${FORMATS.join(", ")}.`);
  const unknown = formats.find((format) => !FORMATS.some((known) => known === format));
  if (unknown !== undefined)
    throw new InputError(`There is no format ${quote(unknown)}. ${suggest(unknown, FORMATS, "formats")}`);
}

async function compute({ name, spec, data, prepared }: Plan, options: RunOptions): Promise<Results> {
  const { onProgress } = options;
  const computed = await computeAll(prepared, {
    ...options,
    onProgress: onProgress && (({ label, share }) => onProgress({ label: `${name}: ${label}`, share })),
  });
  return {
    format: RESULTS_FORMAT,
    title: spec.title ?? name,
    provenance: { version: version(), seed: spec.seed, data },
    analyses: Object.fromEntries(analysesOf(spec).map(({ id }) => [id, computed.get(id) as AnalysisResult])),
  };
}

async function renderFiles(
  plan: Plan,
  results: Results,
  formats: readonly Format[],
  printer?: SharedPrinter,
): Promise<Files> {
  const prose = fillProse(plan, results);
  const files: Files = new Map();
  if (formats.some((format) => format !== "json")) {
    const { renderReport } = await import("../render/index.js");
    const wanted = { html: formats.includes("html") || formats.includes("pdf"), markdown: formats.includes("md") };
    const { html = "", markdown = "", figures } = renderReport(assembleReport(plan, results, prose), wanted);
    if (formats.includes("html")) files.set("index.html", html);
    const pdf = await printer?.print(html, results.title);
    if (pdf) files.set("report.pdf", pdf);
    if (wanted.markdown) {
      files.set("report.md", markdown);
      for (const [name, svg] of Object.entries(figures)) files.set(`figures/${name}`, svg);
    }
  }
  if (formats.includes("json")) {
    files.set("results.json", resultsJson(results));
    for (const { id, method } of analysesOf(plan.spec)) {
      for (const [table, rows] of Object.entries(results.analyses[id].tables)) {
        files.set(tableFile(id, table), tableCsv(method.tables, table, rows));
      }
    }
  }
  return files;
}
