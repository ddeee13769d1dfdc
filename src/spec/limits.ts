import type { Document } from "yaml";
import { grouped, megabytes } from "../data/limits.js";
import { InputError } from "../faults/errors.js";

const SPEC_LIMITS = { bytes: 2 ** 21, depth: 50, values: 500_000, aliases: 10_000 };

export function checkSpecSize(bytes: number, file: string): void {
  if (bytes <= SPEC_LIMITS.bytes) return;
  const sizes = `The spec has ${megabytes(bytes)}, and the limit is ${megabytes(SPEC_LIMITS.bytes)}`;
  throw new InputError(`${sizes}. If this is a data file, name it under \`data\` in a spec.`, { file });
}

function tooDeep(file: string): InputError {
  return new InputError(
    `The spec nests over ${SPEC_LIMITS.depth} deep, which is the limit. Look for a bracket that is never closed, or an alias within itself.`,
    { file },
  );
}

/** The YAML parser recurses, so nesting far past the limit is refused before it starts. */
export function checkText(text: string, file: string): void {
  let depth = 0;
  for (const [bracket] of text.matchAll(/[[\]{}]/g)) {
    depth = Math.max(0, depth + ("[{".includes(bracket) ? 1 : -1));
    if (depth > 10 * SPEC_LIMITS.depth) throw tooDeep(file);
  }
  if (/^ *([-?] +){200}/m.test(text)) throw tooDeep(file);
}

/** The document's value, if it stays within the limits with its aliases written out. */
export function boundedValue(document: Document, file: string): unknown {
  const tooLarge = `With its aliases written out, the spec is past the limit of ${grouped(SPEC_LIMITS.values)} values or ${grouped(SPEC_LIMITS.aliases)} uses of an anchor. Split it.`;
  let value: unknown;
  try {
    value = document.toJS({ maxAliasCount: SPEC_LIMITS.aliases });
  } catch (error) {
    if (error instanceof RangeError) throw tooDeep(file);
    const { message } = error as Error;
    throw new InputError(message.includes("Excessive") ? tooLarge : `This is not valid YAML: ${message}.`, { file });
  }
  let left = SPEC_LIMITS.values;
  const walk = (item: unknown, depth: number): void => {
    if (depth > SPEC_LIMITS.depth) throw tooDeep(file);
    if (--left < 0) throw new InputError(tooLarge, { file });
    if (typeof item === "object" && item !== null) for (const inner of Object.values(item)) walk(inner, depth + 1);
  };
  walk(value, 0);
  return value;
}
