import type { Report } from "../../document/blocks.js";
import { InputError } from "../../faults/errors.js";
import { quote, suggest } from "../../faults/suggest.js";
import { analysesOf } from "../../spec/spec.js";
import type { Plan } from "../plan.js";
import type { SharedPrinter } from "../printer.js";
import { fillValues } from "../report/prose.js";
import type { Results } from "../results.js";
import type { Files } from "./output.js";
import { resultsJson, tableCsv, tableFile } from "./serialize.js";

const FORMATS = ["html", "pdf", "md", "json", "docx"] as const;
export type Format = (typeof FORMATS)[number];

export const DEFAULT_FORMATS: readonly Format[] = ["html", "pdf", "md", "json"];

export function checkFormats(formats: readonly string[]): void {
  if (formats.length === 0) throw new InputError(`Name at least one format: ${FORMATS.join(", ")}.`);
  const unknown = formats.find((format) => !FORMATS.some((known) => known === format));
  if (unknown !== undefined)
    throw new InputError(`There is no format ${quote(unknown)}. ${suggest(unknown, FORMATS, "formats")}`);
}

/** The files of one report. For `json` alone, nothing that draws is loaded. */
export async function reportFiles(
  plan: Plan,
  results: Results,
  formats: readonly Format[],
  printer?: SharedPrinter,
): Promise<Files> {
  const values = fillValues(plan, results);
  const draws = formats.some((format) => format !== "json");
  const report = draws && (await import("../report/assemble.js")).assembleReport(plan, results, values);
  const files: Files = report ? await renderedFiles(report, formats, printer) : new Map();
  if (formats.includes("json")) {
    files.set("results.json", resultsJson(results));
    for (const { id, method } of analysesOf(plan.spec)) {
      for (const [table, rows] of Object.entries(results.analyses[id].tables))
        files.set(tableFile(id, table), tableCsv(method.tables, table, rows));
    }
  }
  return files;
}

/** A document in each of the formats that are read by people. */
export async function renderedFiles(
  report: Report,
  formats: readonly Format[],
  printer?: SharedPrinter,
): Promise<Files> {
  const { renderReport } = await import("../../render/index.js");
  const wanted = { html: formats.includes("html") || formats.includes("pdf"), markdown: formats.includes("md") };
  const { html = "", markdown = "", figures } = renderReport(report, wanted);
  const files: Files = new Map();
  if (formats.includes("html")) files.set("index.html", html);
  const pdf = await printer?.print(html, report.title);
  if (pdf) files.set("report.pdf", pdf);
  if (formats.includes("docx"))
    files.set("report.docx", await (await import("../../render/word/index.js")).renderWord(report, figures));
  if (wanted.markdown) {
    files.set("report.md", markdown);
    for (const [name, svg] of Object.entries(figures)) files.set(`figures/${name}`, svg);
  }
  return files;
}
