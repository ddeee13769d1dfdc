import { codeOf } from "../../data/codes.js";
import type { Block } from "../../document/blocks.js";
import {
  type Estimate,
  formatFixed,
  formatGiven,
  formatInterval,
  formatLimits,
  formatNumber,
  formatP,
  formatPercent,
  formatPStatement,
  NOT_ESTIMABLE,
  ratioFormat,
} from "../../document/numbers.js";
import { listOf, quote, suggest } from "../../faults/suggest.js";
import { capitalized } from "../../methods/shared/blocks.js";
import { completeShapes } from "../../methods/tables.js";
import { isCrossReference, type Reference, referencesOf } from "../../spec/references.js";
import { analysesOf } from "../../spec/spec.js";
import type { Plan } from "../plan.js";
import { isP, type Results, type Row } from "../results.js";

/** The text of each reference to a result. Throws if one names no row. */
export function fillValues({ spec, faults }: Plan, results: Results): Map<Reference, string> {
  const shapes = new Map(analysesOf(spec).map(({ id, method }) => [id, completeShapes(method.tables)]));
  const values = new Map<Reference, string>();
  for (const reference of referencesOf(spec).filter((one) => !isCrossReference(one))) {
    const { id, table, path, at } = reference;
    const keys = Object.keys(shapes.get(id)?.[table].keys ?? {});
    const found = findRow(results.analyses[id].tables[table] ?? [], keys, reference);
    if (typeof found === "string") faults.at(path, found, at);
    else values.set(reference, formatReference(found, keys, reference));
  }
  faults.throwIfAny();
  return values;
}

/** The link that each reference to a table or figure stands for. Both are numbered through the report, in order. */
export function fillCrossReferences(
  { spec, faults }: Plan,
  blocks: ReadonlyMap<string, Block[]>,
): Map<Reference, string> {
  const all = [...blocks.values()].flat();
  const links = new Map<Reference, string>();
  for (const reference of referencesOf(spec).filter(isCrossReference)) {
    const {
      id,
      table: kind,
      keys: [wanted = "1"],
      path,
      at,
    } = reference;
    const own = (blocks.get(id) ?? []).filter((block) => block.kind === kind);
    const names = own.map((block, k) => (block.kind === "figure" ? block.name : String(k + 1)));
    const found = own[names.indexOf(wanted)] ?? own[Number(wanted) - 1];
    const number = all.filter((block) => block.kind === kind).indexOf(found) + 1;
    if (found) links.set(reference, `[${capitalized(kind)} ${number}](#${kind}-${number})`);
    else faults.at(path, `${id} has no ${kind} ${quote(wanted)}. ${suggest(wanted, names, `${kind}s`)}`, at);
  }
  faults.throwIfAny();
  return links;
}

/**
 * The one row with these keys, or what is wrong. Keys at the end may be left out where the others settle it, and so may
 * a text key that has one value in all rows, such as the group `all`.
 */
function findRow(table: Row[], keyNames: string[], { id, table: name, keys }: Reference): Row | string {
  if (table.length === 0) return `${id}.${name} has no rows in this analysis. Check that its keys ask for that table.`;
  let rows = table;
  const valuesOf = (key: string) => [...new Set(rows.map((row) => String(row[key])))];
  const open = [...keyNames];
  const isSettled = (key: string, given: string) =>
    typeof table[0][key] === "string" && table.every((row) => row[key] === table[0][key] && !sameKey(row[key], given));
  for (const [k, given] of keys.entries()) {
    while (open.length > keys.length - k && isSettled(open[0], given)) open.shift();
    const key = open.shift() as string;
    const matching = rows.filter((row) => sameKey(row[key], given));
    if (matching.length === 0) {
      const cure =
        typeof rows[0][key] === "number" ? `It has ${listOf(valuesOf(key))}.` : suggest(given, valuesOf(key), "values");
      return `${id}.${name} has no row whose ${key} is ${quote(given)}. ${cure}`;
    }
    rows = matching;
  }
  if (rows.length === 1) return rows[0];
  return `${rows.length} rows of ${id}.${name} match. Choose one by its ${listOf(keyNames)}, as in [${keyNames.map((key) => JSON.stringify(rows[0][key])).join(", ")}].`;
}

function sameKey(value: Row[string], given: string): boolean {
  if (typeof value === "number") return Math.abs(value - Number(given)) <= 1e-9 * Math.abs(value);
  return String(value) === given || value === codeOf(given);
}

function formatReference(row: Row, keyNames: string[], { column, formats }: Reference): string {
  const has = (name: string) => formats.some((format) => format.name === name);
  const digits = formats.findLast((format) => format.digits !== undefined)?.digits;
  const bounds = row as unknown as Estimate;
  const isRatio = "ratio" in row && ["ratio", "lower", "upper", undefined].includes(column);
  let format: ((value: number | null | undefined) => string) | undefined;
  if (has("percent")) format = (value) => (value === null ? NOT_ESTIMABLE : `${formatPercent(value, digits)}%`);
  else if (digits !== undefined) format = (value) => formatFixed(value, digits);
  else if (isRatio) format = ratioFormat(bounds);

  if (column === undefined) {
    const interval = isRatio ? { ...bounds, estimate: row.ratio as number | null } : bounds;
    return has("limits") ? formatLimits(interval, format) : formatInterval(interval, format);
  }
  const value = row[column] ?? null;
  if (typeof value === "string") return value.replace(/\s+/g, " ").replace(/[!-/:-@[-`{-~]/g, "\\$&");
  if (has("p")) return formatPStatement(value);
  const byColumn = isP(column) ? formatP : keyNames.includes(column) ? formatGiven : formatNumber;
  return (format ?? byColumn)(value);
}
