import { isMethodName, loadMethod } from "../../methods/registry.js";
import { completeShapes } from "../../methods/tables.js";
import { type AnalysisResult, isP, type Results, type Row } from "../results.js";

/** A row of one table in both results, or in one alone. */
export interface RowChange {
  old?: Row;
  now?: Row;
  /** The columns that moved. */
  columns: string[];
}

export interface TableChange {
  name: string;
  keys: string[];
  /** A function of its last key, such as time: to be summed up, not listed. */
  isCurve: boolean;
  old: Row[];
  now: Row[];
  rows: RowChange[];
}

export interface AnalysisChange {
  id: string;
  old?: AnalysisResult;
  now?: AnalysisResult;
  tables: TableChange[];
  warnings: { added: string[]; gone: string[] };
}

export interface Comparison {
  old: Results;
  now: Results;
  /** Only those that differ. */
  analyses: AnalysisChange[];
  differs: boolean;
}

/** Another processor's last digits are no difference; nor is rounding error around zero, except in a p-value. */
const RELATIVE = 1e-7;
const NEAR_ZERO = 1e-13;

function isSame(a: Row[string] | undefined, b: Row[string] | undefined, column: string): boolean {
  if (typeof a !== "number" || typeof b !== "number") return a === b;
  const size = Math.max(Math.abs(a), Math.abs(b));
  if (Number.isInteger(a) && Number.isInteger(b) && size < 1e9) return a === b;
  return Math.abs(a - b) <= RELATIVE * size || (size < NEAR_ZERO && !isP(column));
}

export async function compareResults(old: Results, now: Results): Promise<Comparison> {
  const [before, after] = [old, now].map(({ analyses }) => new Map(Object.entries(analyses)));
  const all = await Promise.all(
    [...new Set([...after.keys(), ...before.keys()])].map((id) => compareAnalyses(id, before.get(id), after.get(id))),
  );
  const analyses = all.filter(
    ({ old: a, now: b, tables, warnings }) =>
      a?.method !== b?.method ||
      a?.level !== b?.level ||
      tables.length + warnings.added.length + warnings.gone.length > 0,
  );
  return { old, now, analyses, differs: analyses.length + provenanceChanges(old, now).length > 0 };
}

/** What changed in the data and the settings, a sentence each. */
export function provenanceChanges(
  { title, provenance: old }: Results,
  { title: newTitle, provenance: now }: Results,
): string[] {
  const gone = old.data.filter(({ file }) => !now.data.some((other) => other.file === file));
  const files = now.data.flatMap((file) => {
    const sameName = old.data.filter((other) => other.file === file.file);
    const before = sameName.find(({ rows }) => rows === file.rows) ?? sameName[0] ?? gone.shift();
    if (!before) return [`${file.file} is new, with ${file.rows} rows.`];
    const rows = before.rows === file.rows ? `still ${file.rows} rows` : `${before.rows} → ${file.rows} rows`;
    if (before.file !== file.file)
      return [
        `${file.file} takes the place of ${before.file}: ${before.sha256 === file.sha256 ? "the same content" : rows}.`,
      ];
    return before.sha256 === file.sha256 && before.rows === file.rows ? [] : [`${file.file} has changed: ${rows}.`];
  });
  const settings = [
    ["The title", title, newTitle],
    ["The seed", old.seed, now.seed],
    ["The version of riskset", old.version, now.version],
  ];
  return [
    ...files,
    ...gone.map(({ file }) => `${file} is no longer used.`),
    ...settings.filter(([, a, b]) => a !== b).map(([what, a, b]) => `${what}: ${a} → ${b}.`),
  ];
}

async function compareAnalyses(id: string, old?: AnalysisResult, now?: AnalysisResult): Promise<AnalysisChange> {
  const onlyIn = (one?: AnalysisResult, other?: AnalysisResult) =>
    one?.warnings.filter((warning) => !other?.warnings.includes(warning)) ?? [];
  const warnings = { added: onlyIn(now, old), gone: now ? onlyIn(old, now) : [] };
  if (!old || !now || old.method !== now.method) return { id, old, now, tables: [], warnings };
  const shapes = new Map(
    Object.entries(isMethodName(now.method) ? completeShapes((await loadMethod(now.method)).tables) : {}),
  );
  const [before, after] = [old, now].map(({ tables }) => new Map(Object.entries(tables)));
  const tables = [...new Set([...after.keys(), ...before.keys()])].map((name) => {
    const [a, b] = [before.get(name) ?? [], after.get(name) ?? []];
    const declared = shapes.get(name)?.keys;
    const keys = declared ? Object.keys(declared) : leadingTexts(b[0] ?? a[0] ?? {});
    const isCurve = [a, b].some((rows) => looksLikeCurve(name, rows, keys));
    return { name, keys, isCurve, old: a, now: b, rows: compareRows(a, b, keys) };
  });
  return { id, old, now, tables: tables.filter(({ rows }) => rows.length > 0), warnings };
}

/** The keys of a table that this version does not know. */
function leadingTexts(row: Row): string[] {
  const columns = Object.keys(row);
  return columns.slice(
    0,
    Math.max(
      0,
      columns.findIndex((column) => typeof row[column] === "number" && column !== "time"),
    ),
  );
}

/** The rows by their keys but the last. */
export function seriesOf(rows: readonly Row[], keys: readonly string[]): Map<string, Row[]> {
  const series = new Map<string, Row[]>();
  for (const row of rows) {
    const name = keys
      .slice(0, -1)
      .map((key) => row[key])
      .join(", ");
    if (!series.has(name)) series.set(name, []);
    series.get(name)?.push(row);
  }
  return series;
}

const LISTED_POINTS = 15;

function looksLikeCurve(name: string, rows: Row[], keys: string[]): boolean {
  if (!rows.some((row) => typeof row[keys[keys.length - 1]] === "number")) return false;
  return (
    /curve|baseline|residual|numbersAtRisk/i.test(name) ||
    [...seriesOf(rows, keys).values()].some(({ length }) => length > LISTED_POINTS)
  );
}

function compareRows(old: Row[], now: Row[], keys: string[]): RowChange[] {
  const moved = (a: Row, b: Row) =>
    Object.keys({ ...a, ...b }).filter((column) => !isSame(a[column], b[column], column));
  // A key that is itself computed may differ in its last digits, so rows in the same places are tried first.
  const aligned =
    old.length === now.length && now.every((row, k) => keys.every((key) => isSame(old[k][key], row[key], key)));
  const keyOf = (row: Row) => JSON.stringify(keys.map((key) => row[key]));
  const unmatched = new Map(aligned ? [] : old.map((row) => [keyOf(row), row]));
  const changes = now.flatMap((row, k): RowChange[] => {
    const before = aligned ? old[k] : unmatched.get(keyOf(row));
    unmatched.delete(keyOf(row));
    const columns = before ? moved(before, row) : [];
    return before && columns.length === 0 ? [] : [{ old: before, now: row, columns }];
  });
  return [...changes, ...[...unmatched.values()].map((row) => ({ old: row, columns: [] }))];
}
