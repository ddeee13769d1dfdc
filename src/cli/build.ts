import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError, printable } from "../faults/errors.js";
import { type BuiltReport, build } from "../pipeline/build.js";
import { DEFAULT_TABLE } from "../pipeline/plan.js";
import type { Format } from "../pipeline/write/formats.js";
import { ProgressDisplay } from "./progress.js";

interface Flags {
  out: string;
  format: string;
  data?: string[];
  threads?: string;
  quiet?: boolean;
}

export async function buildCommand(specs: string[], { out, format, data = [], threads, quiet }: Flags): Promise<void> {
  const display = quiet ? undefined : new ProgressDisplay(process.stderr);
  try {
    await build(specs, {
      out,
      formats: format.split(",").map((name) => name.trim().toLowerCase() as Format),
      data: replacements(data),
      threads: threads === undefined ? undefined : Number(threads),
      onProgress: display && ((progress) => display.show(progress)),
      onReport(report) {
        display?.clear();
        printWarnings(report);
        if (!quiet) printFiles(report);
      },
    });
  } finally {
    display?.clear();
  }
}

function replacements(given: string[]): Record<string, string> {
  const files = new Map<string, string>();
  for (const argument of given) {
    // A path may hold an equals sign too.
    const [, name, file] = (!existsSync(argument) && /^([^=/\\]+)=(.*)$/s.exec(argument)) || [
      argument,
      DEFAULT_TABLE,
      argument,
    ];
    if (files.has(name))
      throw new InputError("--data gives one table two files. Name each table, as in --data visits=new.csv.");
    files.set(name, file);
  }
  return Object.fromEntries(files);
}

function printWarnings({ spec, results }: BuiltReport): void {
  for (const { file, notes = [] } of results.provenance.data) {
    for (const note of notes) console.error(printable(`${spec}: note on ${file}: ${note}`));
  }
  for (const [id, { warnings }] of Object.entries(results.analyses)) {
    for (const warning of warnings) console.error(printable(`${spec}: warning in ${id}: ${warning}`));
  }
}

function printFiles({ folder, files }: BuiltReport): void {
  const [first, ...others] = files.filter((file) => !file.includes("/"));
  if (first) console.log(`Wrote ${[join(folder, first), ...others].join(", ")}`);
}
