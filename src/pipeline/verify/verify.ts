import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { AnalysisError, InputError } from "../../faults/errors.js";
import type { BuildOptions } from "../build.js";
import { computeResults } from "../compute.js";
import { filesIn, isFolder } from "../files.js";
import { packageUrl } from "../package.js";
import { planAll } from "../plan.js";
import { SharedPrinter } from "../printer.js";
import { threadsOf } from "../run/schedule.js";
import { checkFormats, DEFAULT_FORMATS, renderedFiles } from "../write/formats.js";
import { writeReport } from "../write/output.js";
import { deviationsOf, EXPECTED, readChecks } from "./cases.js";
import { type Finding, qualificationReport, summaryOf, type Verification } from "./report.js";

/**
 * Runs reference cases afresh, by default those that ship with riskset, and writes a qualification report to `folder`.
 * `unprinted` says why it has no PDF.
 */
export async function verify(
  paths: readonly string[],
  options: BuildOptions,
): Promise<Verification & { folder: string; unprinted?: string }> {
  const { out = "reports", formats = DEFAULT_FORMATS, onProgress } = options;
  checkFormats(formats);
  threadsOf(options);
  const cases = (paths.length > 0 ? paths : [fileURLToPath(packageUrl("test/fixtures"))]).flatMap(casesAt);
  const verification: Verification = { cases: cases.length, findings: [], broken: [] };
  for (const [k, spec] of cases.entries()) {
    const name = `${basename(dirname(spec))}/${basename(spec, ".yaml")}`;
    const checks = readChecks(expectedOf(spec));
    const quiet = { ...options, onProgress: () => onProgress?.({ label: "reference cases", share: k / cases.length }) };
    try {
      const { results } = await computeResults((await planAll([spec], quiet))[0], quiet);
      const findingOf = (check: (typeof checks)[number]): Finding => ({
        name,
        method: results.analyses[check.analysis]?.method ?? "unknown",
        source: check.source,
        deviations: deviationsOf(results, check),
      });
      verification.findings.push(...checks.map(findingOf));
    } catch (error) {
      if (!(error instanceof InputError || error instanceof AnalysisError)) throw error;
      verification.broken.push({ name, message: error.message });
    }
  }
  const folder = join(out, "verification");
  const printer = formats.includes("pdf") ? new SharedPrinter() : undefined;
  const files = await renderedFiles(await qualificationReport(verification), formats, printer).finally(() =>
    printer?.close(),
  );
  if (formats.includes("json")) files.set("verification.json", `${JSON.stringify(summaryOf(verification), null, 2)}\n`);
  writeReport(folder, files);
  return { ...verification, folder, unprinted: printer?.failure };
}

function expectedOf(spec: string): string {
  return spec.replace(/\.yaml$/, "") + EXPECTED;
}

function casesAt(path: string): string[] {
  const found = (isFolder(path) ? filesIn(path) : [path]).filter(
    (file) => file.endsWith(".yaml") && existsSync(expectedOf(file)),
  );
  if (found.length === 0)
    throw new InputError(`There is no reference case at ${path}: a spec NAME.yaml with NAME${EXPECTED} beside it.`);
  return found;
}
