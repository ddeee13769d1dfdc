import { join } from "node:path";
import { type BuildOptions, type BuiltReport, build } from "../pipeline/build.js";
import { formatsOf, type RunFlags, runOptions } from "./flags.js";
import { printWarnings } from "./warnings.js";

interface Flags extends RunFlags {
  out: string;
  format?: string;
  cache: boolean;
  check?: boolean;
}

export async function buildCommand(specs: string[], flags: Flags): Promise<void> {
  const { out, format, cache, check, quiet } = flags;
  const { options: common, display } = runOptions(flags);
  const options: BuildOptions = {
    ...common,
    out,
    cache,
    formats: formatsOf(format),
  };
  if (check) {
    const [{ checkReports }, { reportCheck }] = await Promise.all([
      import("../pipeline/review/check.js"),
      import("./check.js"),
    ]);
    reportCheck(await checkReports(specs, options).finally(() => display?.clear()), quiet);
    return;
  }
  const onReport = (report: BuiltReport) => {
    display?.clear();
    printWarnings(report.spec, report.results);
    if (!quiet) console.log(describe(report));
  };
  const { site } = await build(specs, { ...options, onReport }).finally(() => display?.clear());
  if (site && !quiet) console.log(`Open ${site} to see them all.`);
}

function describe({ folder, files, results, computed }: BuiltReport): string {
  const [first, ...others] = files.filter((file) => !file.includes("/"));
  const reused = Object.keys(results.analyses).length - computed.length;
  return `Wrote ${[join(folder, first ?? ""), ...others].join(", ")}${reused > 0 ? ` (${computed.length} computed, ${reused} from the cache)` : ""}`;
}
