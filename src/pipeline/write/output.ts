import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../faults/errors.js";
import type { Results } from "../results.js";
import { tableFile } from "./serialize.js";

/** By their paths within the report's folder. */
export type Files = Map<string, string | Uint8Array>;

/**
 * Writes all the files beside the folder, and only then renames them into it, so that a build that fails or is killed
 * leaves the last report whole. The only files removed are tables and figures that the replaced report listed as its own.
 */
export function writeReport(folder: string, files: Files): void {
  let staging: string | undefined;
  try {
    mkdirSync(dirname(folder), { recursive: true });
    staging = mkdtempSync(join(dirname(folder), `.${basename(folder)}-`));
    const moves = [...files].map(([path, content], k) => {
      const [from, to] = [join(staging as string, String(k)), join(folder, path)];
      writeFileSync(from, content);
      mkdirSync(dirname(to), { recursive: true });
      if (statSync(to, { throwIfNoEntry: false })?.isDirectory()) throw new Error(`${to} is a folder`);
      return [from, to];
    });
    const stale = ownFiles(folder, files).filter((path) => !files.has(path));
    // The PDF goes first: a viewer that holds it open is what most often stops a rename.
    for (const [from, to] of moves.sort(([, a], [, b]) => Number(b.endsWith(".pdf")) - Number(a.endsWith(".pdf"))))
      renameSync(from, to);
    for (const path of stale) rmSync(join(folder, path), { force: true });
  } catch (error) {
    throw new InputError(
      `The report cannot be written to ${folder}: ${(error as Error).message}. Choose another folder with --out.`,
    );
  } finally {
    if (staging) rmSync(staging, { recursive: true, force: true });
  }
}

/** The tables of the results.json, and the figures of the report.md, that are about to be replaced. */
function ownFiles(folder: string, replacing: Files): string[] {
  const old = (name: string) =>
    replacing.has(name) && existsSync(join(folder, name)) ? readFileSync(join(folder, name), "utf8") : "";
  const figures = [...old("report.md").matchAll(/^!\[.*\]\((figures\/[^)]+)\)$/gm)].map(([, path]) => path);
  return [...tablesOf(old("results.json")), ...figures].filter((path) =>
    /^(tables|figures)\/[\p{L}\p{N}_-]+\.(csv|svg)$/u.test(path),
  );
}

function tablesOf(json: string): string[] {
  try {
    const { analyses } = JSON.parse(json) as Results;
    return Object.entries(analyses).flatMap(([id, { tables }]) =>
      Object.keys(tables).map((table) => tableFile(id, table)),
    );
  } catch {
    return [];
  }
}
