import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = join(ROOT, "dist/cli/main.js");

/** A folder holding these files, removed when the test ends. */
export function project(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "riskset-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const write = (name, content) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    folder,
    write,
    path: (name) => join(folder, name),
    read: (name) => readFileSync(join(folder, name), "utf8"),
    /** Runs the command in the folder. */
    riskset: (args, env = {}) =>
      spawnSync(process.execPath, [COMMAND, ...args], {
        cwd: folder,
        encoding: "utf8",
        env: { ...process.env, ...env },
      }),
    /** The content of every file under a subfolder, by its path there. */
    snapshot: (name) =>
      Object.fromEntries(
        filesUnder(join(folder, name)).map((file) => [
          relative(join(folder, name), file),
          readFileSync(file, "latin1"),
        ]),
      ),
  };
}

export function filesUnder(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath ?? entry.path, entry.name))
    .sort();
}
