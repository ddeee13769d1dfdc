import { accessSync, constants, existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { compareText } from "../data/codes.js";
import { fileSource, headOf } from "../data/read/source.js";
import { decoded } from "../data/read/text/encoding.js";
import { InputError } from "../faults/errors.js";
import { nearest, quote } from "../faults/suggest.js";
import { checkSpecSize } from "../spec/limits.js";
import { isNotebook } from "../spec/notebook.js";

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
  const { text } = await decoded(await fileSource(file), undefined, "Save the spec as UTF-8.");
  return new TextDecoder()
    .decode(await headOf(text, Infinity))
    .replace(/\r\n?/g, "\n")
    .normalize("NFC");
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** A path in a spec is relative to it. */
export function besideSpec(specFile: string, path: string): string {
  return isAbsolute(path) ? path : join(dirname(specFile), path);
}

export function isMarkdown(file: string): boolean {
  return /\.(md|markdown)$/i.test(file);
}

/** The files in a folder and its subfolders, in order, but for hidden ones, packages and the folder `except`. */
export function filesIn(folder: string, except?: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => compareText(a.name, b.name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) return [path];
      return except !== undefined && resolve(path) === resolve(except) ? [] : filesIn(path, except);
    });
}

/** The specs that the paths name: each file, and all specs within each folder but `out`. */
export async function findSpecs(paths: readonly string[], out: string): Promise<string[]> {
  const found: string[] = [];
  for (const path of paths) {
    const before = found.length;
    if (!isFolder(path)) found.push(path);
    else for (const file of filesIn(path, out)) if (await looksLikeSpec(file)) found.push(file);
    if (found.length === before) {
      throw new InputError(
        `The folder ${path} holds no spec: a .yaml or .json file with \`sections\`, or a .md file with a \`riskset\` block.`,
      );
    }
  }
  return [...new Map(found.map((file) => [resolve(file), file])).values()];
}

/** A project's folder also holds a README, and the settings of other programs. */
async function looksLikeSpec(file: string): Promise<boolean> {
  const isYaml = /\.ya?ml$/i.test(file);
  if (!isYaml && !isMarkdown(file) && !/\.json$/i.test(file)) return false;
  // YAML that cannot be read is taken for a spec, so that its fault is told.
  const text = await readSpecText(file).catch(() => undefined);
  if (text === undefined) return isYaml;
  if (isMarkdown(file)) return isNotebook(text);
  return isYaml
    ? /(^\s*|[{,]\s*)["']?sections["']?\s*:|^(data|outcome)\s*:/m.test(text)
    : /"sections"\s*:\s*\[/.test(text);
}
