#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { AnalysisError, InputError, printable } from "../faults/errors.js";
import { version } from "../pipeline/package.js";

// Each command loads its own file when it is called, so that --help answers at once.

const program = new Command("riskset")
  .description("Survival, competing risks and marker evaluation: from a YAML spec to a reproducible report.")
  .version(version())
  .showHelpAfterError("Add --help for the commands and their options.")
  .exitOverride();

program
  .command("build")
  .description("compute the analyses of each spec and write its report")
  .argument("<spec...>", "spec files, or folders of them")
  .option("--out <dir>", "the folder for the reports", "reports")
  .option("--format <list>", "any of html, pdf, md and json, with commas", "html,pdf,md,json")
  .option("--data <[name=]file>", "use this file for the default table, or the named one; may be repeated", collect)
  .option("--threads <count>", "threads to compute on (default: the cores there are)")
  .option("--quiet", "print warnings and errors alone")
  .action(async (specs, flags) => (await import("./build.js")).buildCommand(specs, flags));

program
  .command("inspect")
  .description("show how a data file is read, and what each column holds")
  .argument("<file>", "a text file, a workbook or a SAS transport file")
  .option("--encoding <name>", "as `encoding` under a spec's `data`; so are the options below")
  .option("--delimiter <character>")
  .option("--decimal <mark>")
  .option("--header <line>")
  .option("--sheet <name>")
  .option("--missing <code>", "may be repeated", collect)
  .option("--date-format <order>")
  .action(async (file, flags) => (await import("./inspect.js")).inspectCommand(file, flags));

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function exitStatus(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof InputError) {
    console.error(
      error.faults.length > 1 ? `${error.message}\n\n${error.faults.length} faults in all.` : error.message,
    );
    return 2;
  }
  if (error instanceof AnalysisError) console.error(printable(error.message));
  else console.error("This is a fault in riskset, not in your spec or data. Please report it:\n", error);
  return 1;
}

await program.parseAsync().catch((error) => {
  process.exitCode = exitStatus(error);
});
