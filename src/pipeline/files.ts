import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { compareText } from "../data/column.js";
import { InputError } from "../faults/errors.js";
import { nearest, quote } from "../faults/suggest.js";

/** The bytes of a file that the user named. `what` says what it was to be. */
export function readInputFile(file: string, what: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "EISDIR") throw new InputError(`${file} is a folder. Name a ${what}.`);
    if (code !== "ENOENT" && code !== "ENOTDIR") throw new InputError(`The ${what} ${file} cannot be read: ${message}`);
    const folder = dirname(file);
    const near = isFolder(folder) ? nearest(basename(file), readdirSync(folder).sort(compareText)) : undefined;
    throw new InputError(`There is no ${what} ${file}. ${near ? `Did you mean ${quote(near)}?` : "Check the path."}`);
  }
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** The specs that the paths name: each file, and all specs within each folder but `out`. */
export function findSpecs(paths: readonly string[], out: string): string[] {
  const found = paths.flatMap((path) => {
    if (!isFolder(path)) return [path];
    const specs = specsIn(path, resolve(out));
    if (specs.length === 0) throw new InputError(`The folder ${path} holds no spec. A spec is a .yaml or .json file.`);
    return specs;
  });
  return [...new Map(found.map((file) => [resolve(file), file])).values()];
}

function specsIn(folder: string, out: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => compareText(a.name, b.name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return resolve(path) === out ? [] : specsIn(path, out);
      if (/\.ya?ml$/i.test(path)) return [path];
      return /\.json$/i.test(path) && /"sections"\s*:\s*\[/.test(readFileSync(path, "utf8")) ? [path] : [];
    });
}

/** A file that ships with riskset, by its path in the package. */
export function packageUrl(path: string): URL {
  return new URL(`../../${path}`, import.meta.url);
}

export function version(): string {
  return JSON.parse(readFileSync(packageUrl("package.json"), "utf8")).version;
}
