import { existsSync } from "node:fs";
import { InputError } from "../faults/errors.js";
import { DEFAULT_TABLE, type PlanOptions } from "../pipeline/plan.js";
import type { Format } from "../pipeline/write/formats.js";
import { ProgressDisplay } from "./progress.js";

/** The flags of every command that computes. */
export interface RunFlags {
  data?: string[];
  threads?: string;
  quiet?: boolean;
}

export function runOptions({ data = [], threads, quiet }: RunFlags): {
  options: PlanOptions;
  display?: ProgressDisplay;
} {
  const display = quiet ? undefined : new ProgressDisplay(process.stderr);
  const onProgress: PlanOptions["onProgress"] = display && ((progress) => display.show(progress));
  return {
    display,
    options: { data: replacements(data), threads: threads === undefined ? undefined : Number(threads), onProgress },
  };
}

/** The names are checked where they are used. */
export function formatsOf(list?: string): Format[] | undefined {
  return list?.split(",").map((name) => name.trim().toLowerCase() as Format);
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
