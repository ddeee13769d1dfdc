import {
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  type Node,
  parseDocument,
  type YAMLError,
} from "yaml";
import { InputError, type Path, type Place } from "../faults/errors.js";

/** Where in a value a fault lies: at its key, or at an offset into its text. */
export type Within = "key" | number;

/** A spec as written, which can say where each of its values stands. */
export interface Source {
  value: unknown;
  locate(path: Path, within?: Within): Place;
}

const QUOTE_IT = "If this is an expression or a text, put the whole value in quotes.";
const HINTS: Partial<Record<YAMLError["code"], string>> = {
  TAG_RESOLVE_FAILED: 'YAML takes a leading ! for a tag: put the whole value in quotes, as in "!missing(age)".',
  BLOCK_AS_IMPLICIT_KEY: `Check the indentation. ${QUOTE_IT}`,
  BLOCK_IN_FLOW: QUOTE_IT,
  BAD_SCALAR_START: QUOTE_IT,
  UNEXPECTED_TOKEN: `Check the brackets and the indentation. ${QUOTE_IT}`,
  TAB_AS_INDENT: "Indent with spaces.",
  DUPLICATE_KEY: "Remove one of the two.",
  MULTIPLE_DOCS: "A spec is one document: remove the --- line.",
};

export function parseSource(text: string, file: string): Source {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true, logLevel: "error" });
  const lines = text.split("\n");
  const placeAt = (offset: number): Place => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line, column: col, text: lines[line - 1] };
  };
  const problems = [...document.errors, ...document.warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED")];
  if (problems.length > 0) {
    const faults = problems.map(({ message, code, pos }) => ({
      message: `This is not valid YAML: ${message.replace(/[.;].*|$/, ".")} ${HINTS[code] ?? ""}`.trim(),
      place: placeAt(pos[0]),
    }));
    throw new InputError(faults.filter(({ place }, k) => k === 0 || place.line !== faults[k - 1].place.line));
  }
  try {
    return { value: document.toJS(), locate: (path, within) => placeAt(offsetOf(document, text, path, within)) };
  } catch (error) {
    throw new InputError(`This is not valid YAML: ${(error as Error).message}.`, { file });
  }
}

/** A spec that was given as an object has no lines, so its places are paths. */
export function objectSource(value: unknown, describe: (path: Path) => string): Source {
  return { value, locate: (path) => ({ file: describe(path) }) };
}

/** The start of the value at `path` or, where the spec does not go that deep, of the nearest thing around it. */
function offsetOf(document: Document, text: string, path: Path, within?: Within): number {
  let node: unknown = document.contents;
  let key: unknown;
  for (const step of path) {
    const parent = isAlias(node) ? node.resolve(document) : node;
    const pair = isMap(parent)
      ? parent.items.find((item) => isScalar(item.key) && String(item.key.value) === String(step))
      : undefined;
    const child = isSeq(parent) ? parent.items[Number(step)] : (pair?.value ?? pair?.key);
    if (!isNode(child)) return startOf(node);
    [node, key] = [child, pair?.key];
  }
  if (typeof within === "number" && isScalar(node))
    return offsetInScalar(text, node, String(node.value).slice(0, within));
  return startOf(key && (within === "key" || isMap(node) || isSeq(node)) ? key : node);
}

function startOf(node: unknown): number {
  return (node as Node | null)?.range?.[0] ?? 0;
}

/** Folding and indentation change only white space, so the other characters of a value can be counted off in its source. */
function offsetInScalar(text: string, node: Node & { type?: string }, before: string): number {
  const [start, end] = node.range ?? [0, 0];
  let offset = node.type?.startsWith("BLOCK") ? text.indexOf("\n", start) : start + Number(node.type !== "PLAIN");
  let left = before.replace(/\s/g, "").length;
  for (; offset < end; offset++) {
    if (/\s/.test(text[offset])) continue;
    if (left-- === 0) break;
    const isEscape = node.type === "QUOTE_DOUBLE" ? text.startsWith('\\"', offset) : text.startsWith("''", offset);
    if (isEscape && node.type?.startsWith("QUOTE")) offset++;
  }
  return offset;
}
