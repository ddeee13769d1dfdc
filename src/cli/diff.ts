import { InputError } from "../faults/errors.js";
import { type Comparison, compareResults } from "../pipeline/review/compare.js";
import { differs, type Review, reviewHtml, reviewMarkdown } from "../pipeline/review/describe.js";
import { type Stored, storedAt, storedInGit } from "../pipeline/review/stored.js";

export async function diffCommand(paths: string[], { git, format }: { git?: string; format: string }): Promise<void> {
  if (format !== "md" && format !== "html") throw new InputError("The format of a diff is md or html.");
  if (paths.length !== (git === undefined ? 2 : 1))
    throw new InputError("Say `riskset diff OLD NEW`, or `riskset diff --git REF FOLDER`.");
  const now = storedAt(paths[paths.length - 1]);
  const review = await reviewOf(git === undefined ? storedAt(paths[0]) : storedInGit(git, paths[0]), now);
  process.stdout.write(format === "html" ? await reviewHtml(review) : reviewMarkdown(review));
  process.exitCode = differs(review) ? 1 : 0;
}

async function reviewOf(old: Stored, now: Stored): Promise<Review> {
  // One report is set against one other, whatever their folders are called.
  const isPair = old.size === 1 && now.size === 1 && (old.has(".") || now.has("."));
  const before: Stored = isPair ? new Map([[[...now.keys()][0], [...old.values()][0]]]) : old;
  const changed: Comparison[] = [];
  for (const [name, results] of now) {
    const earlier = before.get(name);
    const comparison = earlier && (await compareResults(earlier, results));
    if (comparison?.differs) changed.push(comparison);
  }
  const onlyIn = (one: Stored, other: Stored) =>
    [...one].filter(([name]) => !other.has(name)).map(([, { title }]) => title);
  return { changed, added: onlyIn(now, before), removed: onlyIn(before, now) };
}
