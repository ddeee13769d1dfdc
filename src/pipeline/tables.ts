import { basename } from "node:path";
import { joinTables } from "../data/join.js";
import { readDataFile } from "../data/read/index.js";
import type { ReadSettings } from "../data/read/settings.js";
import type { Table } from "../data/table.js";
import { formatCount } from "../document/numbers.js";
import { InputError, type Path } from "../faults/errors.js";
import type { Faults } from "../spec/faults.js";
import type { TableSpec } from "../spec/spec.js";
import { besideSpec, requireFile } from "./files.js";
import type { RunOptions } from "./run/schedule.js";

/** A data file, as results.json records it. */
export interface DataFile {
  file: string;
  sha256: string;
  rows: number;
  /** How it was read. */
  format: string;
  /** What was assumed or skipped. Absent if nothing was. */
  notes?: string[];
}

export interface TableRequest extends RunOptions {
  specFile: string;
  /** Told of each file before it is read. */
  onFile?: (file: string) => void;
  /** Files in place of the table's own, and of the one that it joins. */
  replacement?: string;
  joinReplacement?: string;
}

/** Reads a table's file, and the one that it joins. `undefined`, with the faults told, if that cannot be done. */
export async function readTable(
  { source, path }: TableSpec,
  request: TableRequest,
  faults: Faults,
): Promise<{ table: Table; files: DataFile[] } | undefined> {
  if (!source) return undefined;
  const { specFile, replacement, joinReplacement } = request;
  const resolve = (file: string) => besideSpec(specFile, file);
  const read = (file: string, settings: ReadSettings, at: Path) =>
    tellingFaults(faults, at, () => readRecorded(file, settings, request));
  const main = await read(replacement ?? resolve(source.file), source, [...path, "file"]);
  if (!source.join) return main && { table: main.table, files: [main.record] };

  const { by } = source.join;
  const other = await read(joinReplacement ?? resolve(source.join.file), source.join, [...path, "join", "file"]);
  if (!main || !other) return undefined;
  return tellingFaults(faults, [...path, "join", "by"], () => {
    const { table, unmatched } = joinTables(main.table, other.table, by);
    const note = `${formatCount(unmatched, "row")} without a match in ${other.record.file}, whose columns are missing there.`;
    const notes = unmatched > 0 ? [...(main.record.notes ?? []), note] : main.record.notes;
    return { table, files: [{ ...main.record, ...(notes && { notes }) }, other.record] };
  });
}

async function readRecorded(file: string, settings: ReadSettings, { signal, onProgress, onFile }: TableRequest) {
  onFile?.(file);
  requireFile(file, "data file");
  const { table, sha256, format, notes } = await readDataFile(file, settings, (share) => {
    signal?.throwIfAborted();
    onProgress?.({ label: `reading ${basename(file)}`, share });
  });
  const record: DataFile = {
    file: basename(file),
    sha256,
    rows: table.rowCount,
    format,
    ...(notes.length > 0 && { notes }),
  };
  return { table, record };
}

/** A fault that has no place of its own in a data file is told at `path` in the spec. */
async function tellingFaults<Value>(
  faults: Faults,
  path: Path,
  work: () => Value | Promise<Value>,
): Promise<Value | undefined> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    for (const fault of error.faults) {
      if (fault.place) faults.add(fault);
      else faults.at(path, fault.message);
    }
    return undefined;
  }
}
