import { basename, extname } from "node:path";
import type { Table } from "../data/table.js";
import type { Appearance } from "../document/blocks.js";
import { type Fault, InputError } from "../faults/errors.js";
import { quote, suggest } from "../faults/suggest.js";
import { Faults } from "../spec/faults.js";
import { parseNotebook } from "../spec/notebook.js";
import { readSpec } from "../spec/read.js";
import { parseSource, type Source } from "../spec/source.js";
import type { Spec, TableSpec } from "../spec/spec.js";
import { readAppearance } from "./appearance.js";
import { isMarkdown, readSpecText } from "./files.js";
import { type Prepared, prepareAll } from "./prepare.js";
import type { RunOptions } from "./run/schedule.js";
import { type Selection, selectRows } from "./selection.js";
import { type DataFile, readTable, type TableRequest } from "./tables.js";

/** Files to use in place of the spec's own: one for its default table, or one for each name, `name.join` being a table's joined file. */
export type Replacements = string | Readonly<Record<string, string>>;

/** In `Replacements`, the name that stands for the default table. */
export const DEFAULT_TABLE = "";

export interface PlanOptions extends RunOptions {
  data?: Replacements;
  /** Told of each file that a spec names, before it is read. */
  onFile?: (file: string) => void;
}

/** A spec that has met its data without a fault. */
export interface Plan {
  file: string;
  /** The name of its report's folder. */
  name: string;
  text: string;
  spec: Spec;
  appearance: Appearance;
  data: DataFile[];
  prepared: Prepared[];
  /** For the faults that only the results can show. */
  faults: Faults;
}

/** Checks all the specs and their data, and tells every fault in one InputError. */
export async function planAll(files: readonly string[], options: PlanOptions): Promise<Plan[]> {
  const { data = {} } = options;
  const replacements = new Map(Object.entries(typeof data === "string" ? { [DEFAULT_TABLE]: data } : data));
  const plans: Plan[] = [];
  const faults: Fault[] = [];
  for (const [k, file] of files.entries()) {
    const twin = files.slice(0, k).find((other) => reportName(other).toLowerCase() === reportName(file).toLowerCase());
    if (twin)
      faults.push({ message: `Its report would overwrite that of ${twin}. Rename one of the two.`, place: { file } });
    try {
      plans.push(await plan(file, replacements, options));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      faults.push(...error.faults);
    }
  }
  if (faults.length > 0) throw new InputError(faults);
  return plans;
}

function reportName(file: string): string {
  return basename(file, extname(file));
}

async function plan(file: string, replacements: ReadonlyMap<string, string>, options: PlanOptions): Promise<Plan> {
  const text = await readSpecText(file);
  const source = isMarkdown(file) ? parseNotebook(text, file) : parseSource(text, file);
  const faults = new Faults(source);
  const spec = await readSpec(source.value, faults);
  const names = spec.tables.flatMap(({ name, source: read }) => (read?.join ? [name, `${name}.join`] : [name]));
  for (const name of [...replacements.keys()].filter((given) => given !== DEFAULT_TABLE && !names.includes(given))) {
    faults.at(["data"], `There is no table ${quote(name)} to take other data. ${suggest(name, names, "tables")}`);
  }
  const tables = new Map<string, Selection>();
  const data = new Map<string, DataFile>();
  for (const [k, table] of spec.tables.entries()) {
    const replacement = replacements.get(table.name) ?? (k === 0 ? replacements.get(DEFAULT_TABLE) : undefined);
    const joinReplacement = replacements.get(`${table.name}.join`);
    const read = await readTable(table, { ...options, specFile: file, replacement, joinReplacement }, faults);
    if (!read) continue;
    const isRerun = replacement !== undefined || joinReplacement !== undefined;
    const original = isRerun ? await originalTable(table, spec, { ...options, specFile: file }, source) : undefined;
    tables.set(table.name, { ...selectRows(read.table, table, spec.variables, faults), original });
    for (const record of read.files) data.set(JSON.stringify(record), record);
  }
  const prepared = prepareAll(spec, tables, faults);
  const appearance = readAppearance(spec, file, faults, options.onFile);
  faults.throwIfAny();
  return { file, name: reportName(file), text, spec, appearance, data: [...data.values()], prepared, faults };
}

/** The table that the spec was written for, if it can still be read. Its faults are not this build's. */
async function originalTable(
  table: TableSpec,
  { variables }: Spec,
  request: TableRequest,
  source: Source,
): Promise<Table | undefined> {
  const ignored = new Faults(source);
  const read = await readTable(table, request, ignored);
  return read && selectRows(read.table, table, variables, ignored).table;
}
