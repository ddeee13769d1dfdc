import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../../faults/errors.js";
import { quote } from "../../faults/suggest.js";
import { type Column, columnFromTexts } from "../column.js";
import type { Table } from "../table.js";

export interface CsvOptions {
  delimiter?: string;
}

/** Reads UTF-8 text whose first line names the columns. */
export function readCsv(bytes: Uint8Array, file: string, { delimiter = "," }: CsvOptions = {}): Table {
  const lines: number[] = [];
  let records: string[][];
  try {
    records = parse(Buffer.from(bytes), {
      bom: true,
      delimiter,
      skip_empty_lines: true,
      on_record: (record, context) => {
        lines.push(context.lines);
        return record;
      },
    });
  } catch (error) {
    if (error instanceof CsvError) throw new InputError(error.message, { file, line: Number(error.lines) });
    throw error;
  }
  if (records.length < 2) throw new InputError("The file has no rows of data.", { file });
  const rowCount = records.length - 1;
  const columns = new Map<string, Column>();
  for (const [j, name] of records[0].entries()) {
    if (columns.has(name))
      throw new InputError(`Two columns are called ${quote(name)}. Rename one.`, { file, line: 1 });
    columns.set(
      name,
      columnFromTexts(rowCount, (i) => records[i + 1][j]),
    );
  }
  return { rowCount, columns, origin: { file, lines: Int32Array.from(lines.slice(1)) } };
}
