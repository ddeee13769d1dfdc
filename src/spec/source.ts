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
  type YAMLMap,
} from "yaml";
import { InputError, type Path, type Place } from "../faults/errors.js";
import { nearest } from "../faults/suggest.js";
import { boundedValue, checkText } from "./limits.js";

/** Where in a value a fault lies: at its key, or at an offset into its text. */
export type Within = "key" | number;

/** A spec as written, which can say where each of its values stands. */
export interface Source {
  value: unknown;
  locate(path: Path, within?: Within): Place;
}

export const CURLY_QUOTES = "A word processor has put in a curly quote: type a straight one, ' or \", in its place.";
const MOST_PROBLEMS = 10;
const QUOTE_IT = "If this is an expression or a text, put the whole value in quotes.";
const HINTS: Partial<Record<YAMLError["code"], string>> = {
  TAG_RESOLVE_FAILED: 'YAML takes a leading ! for a tag: put the whole value in quotes, as in "!missing(age)".',
  BLOCK_AS_IMPLICIT_KEY: `Check the indentation. ${QUOTE_IT}`,
  BLOCK_IN_FLOW: QUOTE_IT,
  BAD_SCALAR_START: QUOTE_IT,
  UNEXPECTED_TOKEN: `Check the brackets and the indentation. ${QUOTE_IT}`,
  BAD_DQ_ESCAPE: "Within double quotes a backslash starts an escape: use single quotes.",
  DUPLICATE_KEY: "Remove one of the two.",
  MULTIPLE_DOCS: "A spec is one document: remove the --- line.",
};

export function parseSource(text: string, file: string): Source {
  checkText(text, file);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, merge: true, logLevel: "error" });
  const lines = text.split("\n");
  const placeAt = (offset: number): Place => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line, column: col, text: lines[line - 1] };
  };
  const paths = keepBackslashes(document, text);
  keepAsWritten(document);
  const problems = [
    ...document.errors,
    ...document.warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED"),
  ].filter(({ code, pos: [at] }) => code !== "BAD_DQ_ESCAPE" || !paths.some(([start, end]) => start <= at && at < end));
  if (problems.length > 0) {
    const faults = problems.map((problem) => describeProblem(problem, placeAt(problem.pos[0])));
    throw new InputError(
      faults.filter(({ place }, k) => k === 0 || place.line !== faults[k - 1].place.line).slice(0, MOST_PROBLEMS),
    );
  }
  return {
    value: boundedValue(document, file),
    locate: (path, within) => placeAt(offsetOf(document, text, path, within)),
  };
}

function describeProblem({ message, code }: YAMLError, place: Place): { message: string; place: Place } {
  const line = place.text ?? "";
  let hint = HINTS[code] ?? "";
  if (/^ *\t/.test(line) || code === "TAB_AS_INDENT") hint = "The line is indented with a tab: use spaces.";
  else if (/[‘’“”]/.test(line)) hint = CURLY_QUOTES;
  else if (line.includes("\u00a0")) hint = "The line has a no-break space: type an ordinary one in its place.";
  return { message: `This is not valid YAML: ${message.replace(/[.;].*|$/, ".")} ${hint}`.trim(), place };
}

/** A version 1.10 or a protocol 007 is no number. */
function keepAsWritten(document: Document): void {
  for (const key of isMap(document.contents) ? ["title", "version", "protocol", "date"] : []) {
    const node = document.get(key, true);
    if (isScalar(node) && typeof node.value === "number") node.value = node.source;
  }
}

/** In "data\trial.csv" YAML would read a tab. Gives the data's paths their backslashes back, and returns where they stand. */
function keepBackslashes(document: Document, text: string): number[][] {
  const ranges: number[][] = [];
  const restore = (node: unknown, depth: number): void => {
    if (isScalar(node) && node.type === "QUOTE_DOUBLE" && node.range) {
      const raw = text.slice(node.range[0] + 1, node.range[1] - 1);
      if (!/\\(?![\\/]|u[0-9a-f]{4})/i.test(raw.replaceAll("\\\\", ""))) return;
      node.value = raw;
      ranges.push(node.range);
    }
    for (const { key, value } of isMap(node) ? node.items : []) {
      const isTableName = depth === 0 && !(node as YAMLMap).has("file");
      if (isTableName || ["file", "join"].includes(String(key))) restore(value, depth + 1);
    }
  };
  if (isMap(document.contents)) for (const key of ["data", "logo", "stylesheet"]) restore(document.get(key, true), 0);
  return ranges;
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
    const pairs = isMap(parent) ? parent.items : [];
    const keys = pairs.map((item) => String(item.key));
    // A misspelt key is read as it was meant, so a path may name it that way.
    const pair =
      pairs[keys.indexOf(keys.includes(String(step)) ? String(step) : (nearest(String(step), keys) ?? "\0"))];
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
