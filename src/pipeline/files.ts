import { accessSync, constants, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { compareText } from "../data/codes.js";
import { fileSource, headOf } from "../data/read/source.js";
import { decoded } from "../data/read/text/encoding.js";
import { InputError } from "../faults/errors.js";
import { nearest, quote } from "../faults/suggest.js";
import { checkSpecSize } from "../spec/limits.js";

/** Refuses a path that the user named, if it is no file that can be read. `what` says what it was to be. */
export function requireFile(file: string, what: string): void {
  if (isFolder(file)) throw new InputError(`${file} is a folder. Name a ${what}.`);
  if (!existsSync(file)) {
    const folder = dirname(file);
    const near = isFolder(folder) ? nearest(basename(file), readdirSync(folder).sort(compareText)) : undefined;
    throw new InputError(`There is no ${what} ${file}. ${near ? `Did you mean ${quote(near)}?` : "Check the path."}`);
  }
  try {
    accessSync(file, constants.R_OK);
  } catch {
    throw new InputError(`The ${what} ${file} may not be read. Check its permissions.`);
  }
}

/** A spec's text, from UTF-8, UTF-16 or Windows-1252, with plain line ends. */
export async function readSpecText(file: string): Promise<string> {
  requireFile(file, "spec");
  checkSpecSize(statSync(file).size, file);
  const { text } = await decoded(await fileSource(file));
  return new TextDecoder()
    .decode(await headOf(text, Infinity))
    .replace(/\r\n?/g, "\n")
    .normalize("NFC");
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
