import type { Path } from "../../faults/errors.js";
import { type Key, type Rows, Unreadable } from "../rows.js";
import type { Table } from "../table.js";

/**
 * Something that a method needs from the data. The pipeline checks that its columns exist, drops the rows that lack
 * one, and reads it, for every analysis before any is computed. What `read` returns is plain data.
 */
export interface Input<Value> {
  columns: ColumnUse[];
  /** Those that are known only once the table is, such as all with a prefix. */
  moreColumns?(table: Table): ColumnUse[];
  /** Earlier analyses whose fits it reads through `rows.model`. */
  models?: { id: string; key: Key }[];
  read(rows: Rows): Value;
}

export interface ColumnUse {
  name: string;
  key: Key;
  /** A row that lacks it stays in. */
  optional?: boolean;
}

/** An input that was not asked for is `undefined`, and so is its value. */
export type Inputs = Record<string, Input<unknown> | undefined>;

type ValueOf<I> = I extends Input<infer Value> ? Value : undefined;
export type ValuesOf<I extends Inputs> = { [Name in keyof I]: ValueOf<I[Name]> };

export function subkey(key: Key, ...more: Path): Path {
  return typeof key === "string" ? [key, ...more] : [...key, ...more];
}

/** Several inputs as one. All are read, so that all their faults are told. */
export function all<Value>(inputs: readonly Input<Value>[]): Input<Value[]> {
  return {
    columns: inputs.flatMap((input) => input.columns),
    moreColumns: (table) => inputs.flatMap((input) => input.moreColumns?.(table) ?? []),
    models: inputs.flatMap((input) => input.models ?? []),
    read(rows) {
      const before = rows.faults;
      let unreadable = false;
      const values = inputs.flatMap((input) => {
        try {
          return [input.read(rows)];
        } catch (error) {
          if (!(error instanceof Unreadable)) throw error;
          unreadable = true;
          return [];
        }
      });
      if (unreadable || rows.faults > before) throw new Unreadable();
      return values;
    },
  };
}

/** As `all`, by name. */
export function combine<I extends Inputs>(inputs: I): Input<ValuesOf<I>> {
  const named = Object.entries(inputs).filter((entry): entry is [string, Input<unknown>] => entry[1] !== undefined);
  return mapInput(
    all(named.map(([, input]) => input)),
    (values) => Object.fromEntries(values.map((value, k) => [named[k][0], value])) as ValuesOf<I>,
  );
}

/** Makes something of an input's value, or checks it further. */
export function mapInput<From, To>(input: Input<From>, make: (value: From, rows: Rows) => To): Input<To> {
  return { ...input, read: (rows) => make(input.read(rows), rows) };
}

/**
 * For a method whose subject is what is missing: rows that lack one of `columns` stay in the analysis, and the input is read
 * from the others, which are `present`.
 */
export function whereKnown<Value>(
  input: Input<Value>,
  columns: readonly string[],
  key: Key,
): Input<{ present: Int32Array; value: Value }> {
  return {
    ...input,
    columns: input.columns.map((use) => (columns.includes(use.name) ? { ...use, optional: true } : use)),
    read(all) {
      const { present, rows } = all.having(columns);
      if (present.length === 0)
        all.fail(key, `No analysed row has a value of ${columns.join(" and ")}, so there is nothing to learn it from.`);
      return { present, value: input.read(rows) };
    },
  };
}
