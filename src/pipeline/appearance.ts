import { readFileSync, statSync } from "node:fs";
import { megabytes } from "../data/limits.js";
import type { Appearance, Logo } from "../document/blocks.js";
import { InputError } from "../faults/errors.js";
import type { Faults } from "../spec/faults.js";
import type { Spec } from "../spec/spec.js";
import { besideSpec, requireFile } from "./files.js";

const MOST_BYTES = 5 * 2 ** 20;

/** The title page and the look that a spec asks for, with its stylesheet and logo read. */
export function readAppearance(
  { appearance }: Spec,
  specFile: string,
  faults: Faults,
  onFile?: (file: string) => void,
): Appearance {
  const { stylesheet, logo, paper, authors = [], ...facts } = appearance;
  const read = <Value>(key: string, path: string | undefined, make: (bytes: Buffer) => Value): Value | undefined => {
    if (path === undefined) return undefined;
    const file = besideSpec(specFile, path);
    onFile?.(file);
    try {
      requireFile(file, key);
      if (!statSync(file).isFile() || statSync(file).size > MOST_BYTES) {
        throw new InputError(`The ${key} must be a file of at most ${megabytes(MOST_BYTES)}.`);
      }
      return make(readFileSync(file));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.at([key], error.message);
      return undefined;
    }
  };
  const labels = { sponsor: "Sponsor", protocol: "Protocol", version: "Version", date: "Date" };
  return {
    paper,
    authors,
    facts: Object.entries(labels).flatMap(([key, label]) => {
      const value = facts[key as keyof typeof labels];
      return value === undefined ? [] : [{ label, value }];
    }),
    stylesheet: read("stylesheet", stylesheet, (bytes) => new TextDecoder().decode(bytes).replace(/\r\n?/g, "\n")),
    logo: read("logo", logo, logoOf),
  };
}

function logoOf(bytes: Buffer): Logo {
  const head = bytes.toString("latin1", 0, 2000);
  if (head.startsWith("\x89PNG")) return { type: "image/png", bytes };
  if (head.startsWith("\xff\xd8\xff")) return { type: "image/jpeg", bytes };
  if (head.includes("<svg")) return { type: "image/svg+xml", bytes };
  throw new InputError("The logo must be a PNG, JPEG or SVG picture.");
}
