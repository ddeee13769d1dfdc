import { type Column, hasMissing, isMissing } from "../data/column.js";
import { type ColumnUse, combine, type Input, mapInput, subkey } from "../data/inputs/input.js";
import { type Key, type ModelUse, Rows, Unreadable } from "../data/rows.js";
import { unknownColumn } from "../data/table.js";
import type { Path } from "../faults/errors.js";
import { listOf, quote, suggest } from "../faults/suggest.js";
import type { Faults } from "../spec/faults.js";
import { type Analysis, analysesOf, type Spec } from "../spec/spec.js";
import { narrow, type Selection } from "./selection.js";

/** An analysis that has met its data without a fault, and is ready to compute. */
export interface Prepared {
  analysis: Analysis;
  inputs: Record<string, unknown>;
  /** The rows that its conditions keep, and those of them that it analyses. */
  selection: Selection;
  analysed: Int32Array;
  /** Why the others were dropped. */
  missing: { column: string; rows: number }[];
  warnings: string[];
  /** The ids of the analyses whose fits it uses. */
  needs: string[];
}

/** Reads every analysis's inputs, telling every fault. An analysis comes after those that it needs. */
export function prepareAll(spec: Spec, tables: ReadonlyMap<string, Selection>, faults: Faults): Prepared[] {
  checkVariables(spec, tables, faults);
  const preparer = new Preparer(spec, tables, faults);
  for (const analysis of analysesOf(spec)) preparer.prepare(analysis);
  return preparer.ready;
}

function checkVariables(
  { variables, tables: named }: Spec,
  tables: ReadonlyMap<string, Selection>,
  faults: Faults,
): void {
  if (tables.size < named.length) return;
  const all = [...tables.values()].map(({ table }) => table.columns);
  for (const name of [...variables.keys()].filter((variable) => !all.some((table) => table.has(variable)))) {
    const columns = new Set(all.flatMap((table) => [...table.keys()]));
    faults.at(
      ["variables", name],
      `There is no column ${quote(name)} in the data. ${suggest(name, [...columns], "columns")}`,
      "key",
    );
  }
}

class Preparer {
  readonly ready: Prepared[] = [];
  readonly #spec: Spec;
  readonly #tables: ReadonlyMap<string, Selection>;
  readonly #faults: Faults;
  /** `undefined` for one with a fault. */
  readonly #seen = new Map<string, Prepared | undefined>();

  constructor(spec: Spec, tables: ReadonlyMap<string, Selection>, faults: Faults) {
    this.#spec = spec;
    this.#tables = tables;
    this.#faults = faults;
  }

  prepare(analysis: Analysis): Prepared | undefined {
    if (this.#seen.has(analysis.id)) return this.#seen.get(analysis.id);
    this.#seen.set(analysis.id, undefined);
    const prepared = this.#read(analysis);
    this.#seen.set(analysis.id, prepared);
    if (prepared) this.ready.push(prepared);
    return prepared;
  }

  #read(analysis: Analysis): Prepared | undefined {
    const { method, options } = analysis;
    const fault = (key: Key, message: string) => this.#faults.at(pathOf(analysis, key), message);
    const whole = this.#tables.get(analysis.table);
    if (!whole) return undefined;
    const selection = analysis.where ? narrow(whole, analysis.where, this.#faults) : whole;
    const input = mapInput(combine(method.inputs(options)), (values, rows) => {
      method.check?.(values, options, rows);
      return values;
    });
    const models = new Map((input.models ?? []).map(({ id, key }) => [id, this.#model(analysis, id, key)]));
    const columns = [
      ...input.columns,
      ...(input.moreColumns?.(selection.table) ?? []),
      ...[...models.values()].flatMap((model) => model?.scoring.columns ?? []),
    ];
    const isUnusable = ({ name }: ColumnUse) => !selection.table.columns.has(name) || selection.broken.has(name);
    for (const { name, key } of columns.filter(({ name }) => !selection.table.columns.has(name))) {
      fault(key, unknownColumn(selection.table, name));
    }
    if (!selection.sound || [...models.values()].includes(undefined)) return undefined;

    const { analysed, dropped, missing } = completeRows(
      selection,
      columns.filter((use) => !isUnusable(use)),
    );
    if (analysed.length === 0) {
      const counts = missing.map(({ column, rows }) => `${column} is missing in ${rows}`);
      fault([], `No row has all that this analysis needs: of ${selection.rows.length} rows, ${listOf(counts)}.`);
      return undefined;
    }
    const warnings = new Set<string>();
    const rows = new Rows(selection.table, analysed, {
      variables: this.#spec.variables,
      original: selection.original,
      unusable: new Set(columns.filter(isUnusable).map(({ name }) => name)),
      dropped,
      fault,
      warn: (message) => warnings.add(message),
      model: (id, scored) => useModel(models.get(id) as Model, scored),
      table: (name, key) => this.#table(name, (message) => fault(key, message)),
    });
    try {
      const inputs = input.read(rows);
      if (rows.faults > 0 || columns.some(isUnusable)) return undefined;
      return { analysis, inputs, selection, analysed, missing, warnings: [...warnings], needs: [...models.keys()] };
    } catch (error) {
      if (error instanceof Unreadable) return undefined;
      throw error;
    }
  }

  #table(name: string, tell: (message: string) => void): Selection | undefined {
    const names = this.#spec.tables.map((table) => table.name);
    if (!names.includes(name))
      tell(`The spec's \`data\` names no table ${quote(name)}. ${suggest(name, names, "tables")}`);
    const selection = this.#tables.get(name);
    return selection?.sound ? selection : undefined;
  }

  #model(user: Analysis, id: string, key: Key): Model | undefined {
    const tell = (message: string) => this.#faults.at(pathOf(user, key), message);
    if (!this.#spec.ids.includes(id))
      tell(`No analysis has the id ${quote(id)}. ${suggest(id, this.#spec.ids, "ids")}`);
    const analysis = analysesOf(this.#spec).find((candidate) => candidate.id === id);
    if (!analysis) return undefined;
    if (!analysis.method.scoring) {
      tell(
        `${quote(id)} is a ${analysis.methodName} analysis, which fits no model that could score rows. Name a regression.`,
      );
      return undefined;
    }
    const fitted = this.prepare(analysis);
    return fitted && { fitted, scoring: analysis.method.scoring(fitted.inputs as never, analysis.options, key) };
  }
}

interface Model {
  fitted: Prepared;
  scoring: Input<unknown>;
}

/** A fault in the outcome lies in the analysis if that sets the part, and otherwise at the top level. */
function pathOf({ path, ownOutcome, options }: Analysis, key: Key): Path {
  const steps = subkey(key);
  const part = String(steps[1]);
  const isShared = steps[0] === "outcome" && !ownOutcome.includes(part) && part in options.outcome;
  return isShared ? steps : [...path, ...steps];
}

function completeRows({ table, rows }: Selection, columns: ColumnUse[]) {
  const lacking = new Uint8Array(table.rowCount);
  const names = new Set(columns.filter(({ optional }) => !optional).map(({ name }) => name));
  const missing = [...names]
    .map((name) => ({ column: name, rows: markMissing(table.columns.get(name) as Column, rows, lacking) }))
    .filter((count) => count.rows > 0);
  if (missing.length === 0) return { analysed: rows, missing };
  return { analysed: rows.filter((row) => !lacking[row]), dropped: rows.filter((row) => lacking[row]), missing };
}

function markMissing(column: Column, rows: Int32Array, lacking: Uint8Array): number {
  if (!hasMissing(column)) return 0;
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    if (!isMissing(column, rows[i])) continue;
    lacking[rows[i]] = 1;
    count++;
  }
  return count;
}

function useModel({ fitted, scoring }: Model, rows: Rows): ModelUse {
  const { id, methodName, title, options } = fitted.analysis;
  const { table } = fitted.selection;
  // Two named tables may be one file under different conditions.
  const [here, there] = [rows.table.origin, table.origin];
  const sameData =
    table === rows.table || (here !== undefined && here.file === there?.file && here.sheet === there.sheet);
  const wasFitted = new Uint8Array(table.rowCount);
  for (const row of fitted.analysed) wasFitted[row] = 1;
  const shared = sameData ? rows.selected.filter((row) => wasFitted[row]).length : 0;
  const same = shared === rows.count && shared === fitted.analysed.length;
  return {
    id,
    method: methodName,
    title,
    options,
    inputs: scoring.read(rows),
    training: same ? fitted.inputs : undefined,
    rows: same ? "same" : shared > 0 ? "overlapping" : "other",
  };
}
