import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../../faults/errors.js";
import { quote } from "../../faults/suggest.js";
import { filesIn, isFolder, requireFile } from "../files.js";
import { RESULTS_FORMAT, type Results } from "../results.js";

const NAME = "results.json";

const row = z.record(z.string(), z.union([z.string(), z.number(), z.null()]));
const resultsSchema = z.looseObject({
  format: z.literal(RESULTS_FORMAT),
  title: z.string(),
  provenance: z.looseObject({
    version: z.string(),
    seed: z.number(),
    data: z.array(z.looseObject({ file: z.string(), sha256: z.string(), rows: z.number() })),
  }),
  analyses: z.record(
    z.string(),
    z.looseObject({
      method: z.string(),
      level: z.number().default(0.95),
      tables: z.record(z.string(), z.array(row)),
      warnings: z.array(z.string()),
    }),
  ),
});

/** Opens a results.json of this or an earlier format. `file` names it in a fault. */
function parseResults(text: string, file: string): Results {
  const damaged = (why: string) =>
    new InputError(`This results file is damaged: ${why}. Build its report again.`, { file });
  let value: { format?: unknown } | null;
  try {
    value = JSON.parse(text.replace(/^\ufeff/, ""));
  } catch {
    throw damaged(/^<{7} /m.test(text) ? "it holds the marks of a merge conflict" : "it is not valid JSON");
  }
  if (typeof value?.format === "number" && value.format > RESULTS_FORMAT) {
    throw new InputError(
      `These results are of a newer format (${value.format}) than this riskset reads (${RESULTS_FORMAT}). Update riskset.`,
      { file },
    );
  }
  const read = resultsSchema.safeParse(value);
  if (!read.success)
    throw damaged(`${read.error.issues[0].path.join(".") || "its content"} is not as riskset writes it`);
  return read.data as unknown as Results;
}

export function readResults(file: string): Results {
  requireFile(file, "results file");
  return parseResults(readFileSync(file, "utf8"), file);
}

/** Results by the path of their report within a folder of reports; "." for a single report. */
export type Stored = Map<string, Results>;

/** A results file, a report's folder, or a folder of those. */
export function storedAt(path: string): Stored {
  if (!isFolder(path)) return new Map([[".", readResults(path)]]);
  const files = existsSync(join(path, NAME))
    ? [join(path, NAME)]
    : filesIn(path).filter((file) => basename(file) === NAME);
  if (files.length === 0) throw new InputError(`There is no ${NAME} in ${path}. Name a folder of built reports.`);
  return new Map(files.map((file) => [relative(path, dirname(file)).replaceAll("\\", "/") || ".", readResults(file)]));
}

/** The same, as a git commit holds it. Empty if it held none. */
export function storedInGit(ref: string, path: string): Stored {
  const cwd = resolve(isFolder(path) ? path : dirname(path));
  const git = (failure: string, ...words: string[]) => {
    try {
      return execFileSync("git", words, {
        cwd,
        encoding: "utf8",
        maxBuffer: 2 ** 29,
        stdio: ["ignore", "pipe", "pipe"],
      });
    } catch (error) {
      throw new InputError(
        (error as NodeJS.ErrnoException).code === "ENOENT" ? "--git needs git, which is not installed." : failure,
      );
    }
  };
  git(`${path} is not in a git repository.`, "rev-parse", "--git-dir");
  const unknown = `git knows no commit ${quote(ref)} here. Check the name, or fetch it.`;
  const commit = git(unknown, "rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`).trim();
  const isWanted = (file: string) => (isFolder(path) ? basename(file) === NAME : file === basename(path));
  const files = git(unknown, "ls-tree", "-r", "-z", "--name-only", commit).split("\0").filter(isWanted);
  return new Map(
    files.map((file) => [
      dirname(file),
      parseResults(git(unknown, "cat-file", "blob", `${commit}:./${file}`), `${ref}:${file}`),
    ]),
  );
}
