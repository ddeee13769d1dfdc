#!/usr/bin/env node
import module from "node:module";
import { Command, CommanderError } from "commander";
import { AnalysisError, InputError, printable } from "../faults/errors.js";
import { version } from "../pipeline/package.js";

// From Node 22.1, compiled code is kept between runs.
(module as { enableCompileCache?(): void }).enableCompileCache?.();

// Each command loads its own file when it is called, so that --help answers at once.

const program = new Command("riskset")
  .description("Survival, competing risks and marker evaluation: from a YAML spec to a reproducible report.")
  .version(version())
  .showHelpAfterError("Add --help for the commands and their options.")
  .exitOverride();

const OTHER_DATA = "use this file for the default table, or the named one; may be repeated";
const FORMATS = "any of html, pdf, md, json and docx, with commas (default: all but docx)";

/** A command that computes. */
function computing(name: string): Command {
  return program
    .command(name)
    .option("--threads <count>", "threads to compute on (default: the cores there are)")
    .option("--quiet", "print warnings and errors alone");
}

program
  .command("init")
  .description("start a project; nothing is overwritten")
  .argument("[folder]", "where", ".")
  .option("--data <file>", "guess a first spec from this file's columns")
  .action(async (folder, flags) => (await import("./init.js")).initCommand(folder, flags));

computing("build")
  .description("compute the analyses of each spec and write its report")
  .argument("<spec...>", "spec files, or folders of them")
  .option("--out <dir>", "the folder for the reports", "reports")
  .option("--format <list>", FORMATS)
  .option("--data <[name=]file>", OTHER_DATA, collect)
  .option("--no-cache", "compute every analysis afresh")
  .option("--check", "write nothing; exit 1 if the results or Markdown in --out differ from a fresh build")
  .action(async (specs, flags) => (await import("./build.js")).buildCommand(specs, flags));

computing("preview")
  .description("show a report in the browser, and refresh it when its spec or data change")
  .argument("<spec>")
  .option("--data <[name=]file>", OTHER_DATA, collect)
  .option("--port <number>", "the port, or the next that is free", "4580")
  .action(async (spec, flags) => (await import("./preview.js")).previewCommand(spec, flags));

program
  .command("diff")
  .description("say what changed between two sets of results; exit 1 if anything did")
  .argument("<results...>", "OLD and NEW: results.json files, or folders of reports; with --git, NEW alone")
  .option("--git <ref>", "take the old results from this commit")
  .option("--format <format>", "md, or html with the curves drawn", "md")
  .action(async (paths, flags) => (await import("./diff.js")).diffCommand(paths, flags));

computing("verify")
  .description(
    "check this installation against reference values, and write a qualification report; exit 1 on a failure",
  )
  .argument("[cases...]", "folders of reference cases (default: those that ship with riskset)")
  .option("--out <dir>", "the report goes to verification/ in this folder", "reports")
  .option("--format <list>", FORMATS)
  .action(async (paths, flags) => (await import("./verify.js")).verifyCommand(paths, flags));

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

program
  .command("methods")
  .description("list the methods by the question that they answer, or show one's keys")
  .argument("[name]")
  .action(async (name) => (await import("./methods.js")).methodsCommand(name));

program
  .command("schema")
  .description("print the JSON Schema of a spec, for an editor")
  .action(async () =>
    console.log(JSON.stringify(await (await import("../spec/json-schema.js")).specSchema(), null, 2)),
  );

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

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

await program.parseAsync().catch((error) => {
  process.exitCode = exitStatus(error);
});
