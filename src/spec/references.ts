import type { Path } from "../faults/errors.js";
import { listOf, quote, suggest } from "../faults/suggest.js";
import { completeShapes, type TableShape } from "../methods/tables.js";
import type { Faults } from "./faults.js";
import { analysesOf, type Spec } from "./spec.js";

/** Prose, cut at its `{{ }}` references. */
export type Template = (string | Reference)[];

export const FORMATS = ["percent", "digits", "limits", "p"] as const;

/** `{{ id.table[keys].column | format(digits) }}` */
export interface Reference {
  path: Path;
  /** Its offset in the prose. */
  at: number;
  id: string;
  table: string;
  keys: string[];
  /** Without one, the row's estimate with its interval. */
  column?: string;
  formats: { name: string; digits?: number }[];
}

// Code is passed over, and so is TeX such as x^{{2}}: a reference opens with a space, or with a name and a dot.
const CANDIDATE =
  /(`+)[^`][\s\S]*?\1|\\\{\{|\{\{(?=\s|[\p{L}_][\p{L}\p{N}_-]*\.)((?:"[^"\n]*"|'[^'\n]*'|[^{}])*)(\}\})?/gu;
const NAME = String.raw`[\p{L}_][\p{L}\p{N}_-]*`;
const KEY = String.raw`"[^"]*"|'[^']*'|[^\s,\[\]"']+`;
const KEYS = String.raw`(?:\[\s*(?:${KEY})(?:\s*,\s*(?:${KEY}))*\s*\])*`;
const FORMAT = String.raw`\s*\|\s*(\w+)(?:\((\d{1,2})\))?`;
const REFERENCE = new RegExp(String.raw`^(${NAME})\.(${NAME})(${KEYS})(?:\.(${NAME}))?((?:${FORMAT})*)$`, "u");

export function parseTemplate(text: string, path: Path, faults: Faults): Template {
  const template: Template = [];
  let done = 0;
  for (const { 0: whole, 2: inside, 3: closing, index: at } of text.matchAll(CANDIDATE)) {
    if (inside === undefined) continue;
    const parts = closing && REFERENCE.exec(inside.trim());
    if (!parts) {
      const example = '{{ fg.coefficients["ulcer"].ratio }}';
      faults.at(
        path,
        `A reference names an analysis, a table, a row and a column, as in ${example}. For plain braces write \\{{.`,
        at,
      );
      continue;
    }
    const [, id, table, keyList, column, formatList] = parts;
    const keys = [...keyList.matchAll(new RegExp(KEY, "g"))].map(([key]) =>
      /^["']/.test(key) ? key.slice(1, -1) : key,
    );
    const formats = [...formatList.matchAll(new RegExp(FORMAT, "g"))].map(([, name, digits]) => ({
      name,
      digits: digits === undefined ? undefined : Number(digits),
    }));
    template.push(text.slice(done, at), { path, at, id, table, keys, column, formats });
    done = at + whole.length;
  }
  return [...template, text.slice(done)];
}

/** `{{ km.figure }}` and `{{ km.table[2] }}` name a numbered figure or table of the report, not a result. */
export function isCrossReference({ table }: Reference): boolean {
  return table === "table" || table === "figure";
}

export function referencesOf({ sections }: Spec): Reference[] {
  return sections.flatMap(({ text = [] }) => text.filter((part) => typeof part !== "string"));
}

/** Checks each reference against the tables that its method declares. Which rows they have shows only once computed. */
export function checkReferences(spec: Spec, faults: Faults): void {
  const analyses = new Map(analysesOf(spec).map((analysis) => [analysis.id, analysis]));
  for (const reference of referencesOf(spec)) {
    const { id, table, formats } = reference;
    const tell = (message: string) => faults.at(reference.path, message, reference.at);
    for (const { name, digits } of formats) {
      if (!FORMATS.some((format) => format === name))
        tell(`There is no format ${quote(name)}. ${suggest(name, FORMATS, "formats")}`);
      if (name === "digits" && digits === undefined) tell("Say how many decimals, as in digits(2).");
    }
    if (!spec.ids.includes(id)) tell(`No analysis has the id ${quote(id)}. ${suggest(id, spec.ids, "ids")}`);
    const method = analyses.get(id)?.method;
    if (!method) continue;
    if (isCrossReference(reference)) {
      if (reference.keys.length > 1 || reference.column || formats.length > 0)
        tell(`Write {{ ${id}.${table} }} for its first, or {{ ${id}.${table}[2] }} for its second.`);
      continue;
    }
    const shapes = completeShapes(method.tables);
    const problem = Object.hasOwn(shapes, table)
      ? problemIn(shapes[table], reference)
      : `${id} has no table ${quote(table)}. ${suggest(table, [...Object.keys(shapes), "table", "figure"], "tables")}`;
    if (problem) tell(problem);
  }
}

function problemIn(shape: TableShape, { id, table, keys, column }: Reference): string | undefined {
  const keyNames = Object.keys(shape.keys);
  const values = Object.keys(shape.values);
  if (keys.length > keyNames.length) {
    const wanted = keyNames.length > 0 ? `is keyed by ${listOf(keyNames)}` : "has one row and no keys";
    return `${id}.${table} ${wanted}, but the reference gives ${keys.length}.`;
  }
  if (column === undefined) {
    const hasInterval = ["estimate", "lower", "upper"].every((name) => values.includes(name));
    return hasInterval ? undefined : `Name a column of ${id}.${table}: ${listOf(values, "or")}.`;
  }
  const columns = [...keyNames, ...values];
  return columns.includes(column)
    ? undefined
    : `${id}.${table} has no column ${quote(column)}. ${suggest(column, columns, "columns")}`;
}
