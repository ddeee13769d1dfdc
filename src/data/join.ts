import { InputError } from "../faults/errors.js";
import { listOf } from "../faults/suggest.js";
import { countOf, indexes, indexesWhere } from "../math/arrays.js";
import { parseNumber } from "./cells/numerals.js";
import type { Column } from "./column.js";
import { distinctCodes } from "./factor.js";
import { Names } from "./names.js";
import { describeCells, type Table, unknownColumn } from "./table.js";

/**
 * Adds the columns that `table` lacks from `other`, which has one row for each value of the `by` columns. A row without
 * a match gets missing values, and is counted in `unmatched`.
 */
export function joinTables(table: Table, other: Table, by: readonly string[]): { table: Table; unmatched: number } {
  const absent = [table, other].flatMap((side) =>
    by.filter((name) => !side.columns.has(name)).map((name) => unknownColumn(side, name)),
  );
  if (absent.length > 0) throw new InputError(absent.map((message) => ({ message })));
  // Where one file has lost an identifier's leading zeros, the two can be matched as numbers only.
  const asNumber = by.map((name) => [table, other].some((side) => side.columns.get(name)?.kind === "number"));
  const [keys, otherKeys] = [table, other].map((side) => keysOf(side, by, asNumber));
  const rowOf = new Map<string | undefined, number>();
  for (const [row, key] of otherKeys.entries()) {
    if (key === undefined) continue;
    if (rowOf.has(key)) {
      const cells = describeCells(
        other,
        indexesWhere(other.rowCount, (i) => otherKeys[i] === key),
        by,
      );
      throw new InputError(
        `The joined file must have one row for each ${listOf(by)}. Add a column to \`by\`, or remove a row:${cells}`,
      );
    }
    rowOf.set(key, row);
  }
  const match = Int32Array.from(keys, (key) => rowOf.get(key) ?? -1);
  const unmatched = countOf(match, -1);
  if (unmatched === table.rowCount) {
    const cells = describeCells(table, [0], by) + describeCells(other, [0], by);
    throw new InputError(`No row has a match in the joined file. Check that both write ${listOf(by)} alike:${cells}`);
  }
  const origin = other.origin && {
    file: other.origin.file,
    lines: match.map((row) => other.origin?.lines?.[row] ?? row + 1),
  };
  const added = [...other.columns].filter(([name]) => table.columns.candidates(name).length === 0);
  const columns = new Names([
    ...table.columns,
    ...added.map(([name, column]) => [name, { ...pick(column, match), origin }] as const),
  ]);
  return { table: { ...table, columns }, unmatched };
}

function keysOf({ columns, rowCount }: Table, by: readonly string[], asNumber: boolean[]): (string | undefined)[] {
  const parts = by.map((name, k) => {
    const { codes, index } = distinctCodes(columns.get(name) as Column, indexes(rowCount));
    return {
      index,
      codes: codes.map((code) => (asNumber[k] && !Number.isNaN(parseNumber(code)) ? String(Number(code)) : code)),
    };
  });
  return Array.from({ length: rowCount }, (_, i) =>
    parts.some(({ index }) => index[i] < 0) ? undefined : parts.map(({ codes, index }) => codes[index[i]]).join("\0"),
  );
}

function pick(column: Column, rows: Int32Array): Column {
  if (column.kind === "text") return { ...column, codes: rows.map((row) => column.codes[row] ?? -1) };
  return { ...column, values: Float64Array.from(rows, (row) => column.values[row] ?? Number.NaN) };
}
