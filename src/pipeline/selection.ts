import { type Column, numberColumn } from "../data/column.js";
import { evaluate, evaluateNumbers } from "../data/expression/evaluate.js";
import { columnsOf, type Expression, ExpressionError } from "../data/expression/parse.js";
import { Names } from "../data/names.js";
import type { Table } from "../data/table.js";
import { indexes } from "../math/arrays.js";
import type { Faults } from "../spec/faults.js";
import type { Formula, Spec, TableSpec } from "../spec/spec.js";

/** The rows of a table that its conditions keep. */
export interface Selection {
  table: Table;
  /** In a rerun on other data, the table that the spec names. */
  original?: Table;
  rows: Int32Array;
  conditions: string[];
  /** The rows left out because a condition had no value. */
  undecided: number;
  /** Columns whose derivation has a fault. What reads them is not checked further. */
  broken: Set<string>;
  /** False if a condition has a fault, so that these are not the rows that were meant. */
  sound: boolean;
}

/** Adds the table's derived columns, in order, then applies its conditions. */
export function selectRows(
  read: Table,
  { derive, where }: TableSpec,
  variables: Spec["variables"],
  faults: Faults,
): Selection {
  const table = { ...read, columns: new Names(read.columns) };
  const set = (name: string, column: Column) => {
    table.columns.set(
      name,
      column.kind === "text" && variables.get(name)?.levels ? { ...column, caseMatters: true } : column,
    );
  };
  for (const name of variables.keys())
    if (table.columns.has(name)) set(table.columns.candidates(name)[0], table.columns.get(name) as Column);
  const all = {
    table,
    rows: indexes(table.rowCount),
    conditions: [],
    undecided: 0,
    broken: new Set<string>(),
    sound: true,
  };
  for (const formula of derive) {
    const column = attempt(formula, all, faults, evaluate);
    if (!column) all.broken.add(formula.name);
    set(formula.name, column ?? numberColumn(new Float64Array(table.rowCount).fill(Number.NaN)));
  }
  return where.reduce<Selection>((selection, formula) => narrow(selection, formula, faults), all);
}

export function narrow(selection: Selection, condition: Formula, faults: Faults): Selection {
  const values = attempt(condition, selection, faults, evaluateNumbers);
  if (!values || !selection.sound) return { ...selection, sound: false };
  const rows = selection.rows.filter((row) => Boolean(values[row]));
  if (rows.length === 0) faults.at(condition.path, `None of the ${selection.rows.length} rows meets this condition.`);
  return {
    ...selection,
    rows,
    conditions: [...selection.conditions, condition.text],
    undecided: selection.undecided + selection.rows.filter((row) => Number.isNaN(values[row])).length,
    sound: rows.length > 0,
  };
}

function attempt<Value>(
  { parsed, path }: Formula,
  { table, broken }: Selection,
  faults: Faults,
  compute: (expression: Expression, table: Table) => Value,
): Value | undefined {
  if (!parsed) return undefined;
  try {
    const value = compute(parsed, table);
    return columnsOf(parsed).some((name) => broken.has(name)) ? undefined : value;
  } catch (error) {
    if (!(error instanceof ExpressionError)) throw error;
    faults.at(path, error.message, error.at);
    return undefined;
  }
}
