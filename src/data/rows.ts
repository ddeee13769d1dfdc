import type { Path } from "../faults/errors.js";
import { listOf, quote } from "../faults/suggest.js";
import { gather, indexes, indexesWhere } from "../math/arrays.js";
import { type Code, caseTwins, codeAmong } from "./codes.js";
import { asNumbers, type Column, hasMissing, isMissing } from "./column.js";
import { distinctCodes, type Factor, labelled, recode } from "./factor.js";
import { LIMITS } from "./limits.js";
import { strayWords } from "./strays.js";
import { caseTwinsMessage, describeCells, doubtAbout, type Table, unknownColumn } from "./table.js";

/** The key of an analysis at which a fault is told: "cause", or ["covariates", 2]. */
export type Key = string | Path;

export type { Code };

/** What a spec's `variables` says of a column. */
export interface VariableSettings {
  label?: string;
  unit?: string;
  levels?: Code[];
  labels?: Record<string, string>;
}

/** A column as a report names it. */
export interface Named {
  name: string;
  label: string;
  unit?: string;
}

/** An earlier analysis whose fit scores these rows. The fit itself comes from `context.model(id)`. */
export interface ModelUse {
  id: string;
  method: string;
  title: string;
  /** That analysis's keys. */
  options: Readonly<Record<string, unknown>>;
  /** What its method's `scoring` reads from these rows. */
  inputs: unknown;
  /** How these rows stand to those that it was fitted on. */
  rows: "same" | "overlapping" | "other";
  /** If it was asked for, and the rows are the same: the inputs that it was fitted on, to refit it with. */
  training?: unknown;
}

export interface RowsSetting {
  variables: ReadonlyMap<string, VariableSettings>;
  /** In a rerun on other data, the table that the spec was written for. */
  original?: Table;
  /** Columns whose fault has been told. An input that reads one is given up, and the others are still checked. */
  unusable: ReadonlySet<string>;
  /** The rows of the table that were dropped for a missing value. */
  dropped?: Int32Array;
  fault(key: Key, message: string): void;
  warn(message: string): void;
  model(id: string, rows: Rows): ModelUse;
  /** Another of the spec's tables, under its own conditions. `undefined`, with the fault told, if it cannot be had. */
  table(name: string, key: Key): { table: Table; rows: Int32Array; original?: Table; broken: Set<string> } | undefined;
}

/** Thrown to give up reading an input whose fault has been told. */
export class Unreadable extends Error {}

const STRAY_CURE =
  "Correct these cells, or list what they say under `missing` in `data`; if they are categories, give the column `levels`:";

/** The rows that one analysis uses. Its methods check what they read, and tell a fault with its place in the data. */
export class Rows {
  readonly count: number;
  readonly table: Table;
  /** Row i is row `selected[i]` of the table. */
  readonly selected: Int32Array;
  readonly #setting: RowsSetting;
  #faults = 0;

  constructor(table: Table, selected: Int32Array, setting: RowsSetting) {
    this.count = selected.length;
    this.table = table;
    this.selected = selected;
    this.#setting = setting;
  }

  /** How many faults have been told so far. */
  get faults(): number {
    return this.#faults;
  }

  /** Tells a fault and goes on, so that others are found too. Nothing will be computed. */
  fault(key: Key, message: string): void {
    this.#faults++;
    this.#setting.fault(key, message);
  }

  /** Tells a fault past which this input cannot be read. */
  fail(key: Key, message: string): never {
    this.fault(key, message);
    throw new Unreadable();
  }

  /** Tells a fault if any row is bad: the message, then the first such rows' lines and their cells in `columns`. True if it did. */
  refuse(key: Key, columns: readonly string[], isBad: (row: number) => boolean, message: string): boolean {
    const bad = indexesWhere(this.count, isBad);
    if (bad.length > 0) this.fault(key, message + describeCells(this.table, gather(this.selected, bad), columns));
    return bad.length > 0;
  }

  /** Those of these rows that have a value in each of the columns: their indexes, and the rows, whose faults count here too. */
  having(columns: readonly string[]): { present: Int32Array; rows: Rows } {
    const read = columns.map((name) => this.#column(name)).filter(hasMissing);
    if (read.length === 0) return { present: indexes(this.count), rows: this };
    const present = indexesWhere(this.count, (i) => read.every((column) => !isMissing(column, this.selected[i])));
    return { present, rows: this.among(present) };
  }

  /** The rows at these indexes, whose faults count here too. */
  among(kept: Int32Array): Rows {
    const setting = { ...this.#setting, fault: (key: Key, message: string) => this.fault(key, message) };
    return new Rows(this.table, gather(this.selected, kept), setting);
  }

  /** The rows of another of the spec's tables, which must have the columns. Its faults count here too. */
  elsewhere(name: string, key: Key, columns: readonly { name: string; key: Key }[]): Rows {
    const other = this.#setting.table(name, key);
    if (!other) throw new Unreadable();
    const absent = columns.filter((use) => !other.table.columns.has(use.name));
    for (const use of absent) this.fault(use.key, unknownColumn(other.table, use.name));
    if (absent.length > 0) throw new Unreadable();
    const fault = (at: Key, message: string) => this.fault(at, message);
    return new Rows(other.table, other.rows, {
      ...this.#setting,
      original: other.original,
      unusable: other.broken,
      dropped: undefined,
      fault,
    });
  }

  /** Whether the spec gives the column `levels`. */
  hasLevels(name: string): boolean {
    return this.#setting.variables.get(name)?.levels !== undefined;
  }

  warn(message: string): void {
    this.#setting.warn(message);
  }

  model(id: string, { training = false } = {}): ModelUse {
    const use = this.#setting.model(id, this);
    return training ? use : { ...use, training: undefined };
  }

  describe(name: string): Named {
    const { label = this.table.columns.get(name)?.label ?? name, unit } = this.#setting.variables.get(name) ?? {};
    return { name, label, unit };
  }

  /** Text or declared `levels`. */
  isCategorical(name: string): boolean {
    if (this.#setting.variables.get(name)?.levels) return true;
    const column = this.#column(name);
    return column.kind === "text" && !strayWords(column);
  }

  isDate(name: string): boolean {
    const column = this.#column(name);
    return column.kind === "number" && column.isDate === true;
  }

  /** Finite numbers, with NaN where an optional column is missing. Never write to the array: it may be the table's. */
  numbers(name: string, key: Key): Float64Array {
    const column = this.#certain(name, key);
    const all = asNumbers(column);
    const values = this.count === all.length ? all : gather(all, this.selected);
    if (allFinite(values)) return values;
    const isBad = (i: number) => !Number.isFinite(values[i]) && !isMissing(column, this.selected[i]);
    this.refuse(key, [name], isBad, `${quote(name)} must hold finite numbers. ${STRAY_CURE}`);
    return values;
  }

  /** The column as categories, in the order of its `levels`. Those that no row has are left out unless `keepEmpty`. */
  factor(name: string, key: Key, { keepEmpty = false, most }: { keepEmpty?: boolean; most?: number } = {}): Factor {
    const { levels: declared, labels } = this.#setting.variables.get(name) ?? {};
    const found = this.levels(name, key, undefined, most);
    if (!declared) return { levels: labelled(found.codes, labels), index: found.index };
    const allowed = declared.map((level) => codeAmong(found.codes, level));
    const codes = keepEmpty ? allowed : allowed.filter((code) => found.codes.includes(code));
    const index = recode(found.index, found.codes, codes);
    const message = `${quote(name)} has values outside its levels (${listOf(allowed)}). Add them to \`levels\` under \`variables\`, or leave these rows out with \`where\`:`;
    if (this.refuse(key, [name], (i) => index[i] < 0 && found.index[i] >= 0, message)) throw new Unreadable();
    return { levels: labelled(codes, labels), index };
  }

  /** As `codes`, for a column of categories: it refuses what only looks like them. A status has the codes that the spec has `named`. */
  levels(
    name: string,
    key: Key,
    named?: readonly string[],
    most: number = LIMITS.levels,
  ): { codes: string[]; index: Int32Array } {
    const column = this.#certain(name, key);
    const found = distinctCodes(column, this.selected);
    if (column.kind === "text" && !this.#setting.variables.get(name)?.levels) {
      const strays = strayWords(column, named);
      const isStray = (i: number) => strays?.has(column.codes[this.selected[i]]) ?? false;
      if (this.refuse(key, [name], isStray, `${quote(name)} holds numbers and a few words. ${STRAY_CURE}`))
        throw new Unreadable();
      const twins = caseTwins(found.codes);
      if (twins) this.fail(key, caseTwinsMessage(name, twins));
    }
    if (found.codes.length > most) {
      const count = `${quote(name)} has ${found.codes.length} different values, and the limit for categories is ${most}`;
      this.fail(key, `${count}. Name another column, or group its values with \`derive\`.`);
    }
    this.#refuseNewCodes(name, key, found, named);
    return found;
  }

  /** The codes that occur in these rows, in their natural order whatever `levels` says, and which each row has. */
  codes(name: string): { codes: string[]; index: Int32Array } {
    return distinctCodes(this.#column(name), this.selected);
  }

  /** The codes that occur only in rows that were dropped for a missing value. */
  codesDropped(name: string): string[] {
    const { dropped } = this.#setting;
    if (!dropped) return [];
    const kept = new Set(this.codes(name).codes);
    return distinctCodes(this.#column(name), dropped).codes.filter((code) => !kept.has(code));
  }

  /** The codes that occur anywhere in the table, to tell a misspelt code from one that these rows happen to lack. */
  codesInTable(name: string): string[] {
    return distinctCodes(this.#column(name), indexes(this.table.rowCount)).codes;
  }

  labelsOf(name: string): Readonly<Record<string, string>> | undefined {
    return this.#setting.variables.get(name)?.labels;
  }

  /** A status code that the spec's own data lack would count as an event unremarked, and a level could become the reference. */
  #refuseNewCodes(
    name: string,
    key: Key,
    { codes, index }: { codes: string[]; index: Int32Array },
    named?: readonly string[],
  ): void {
    const { original, variables } = this.#setting;
    const before = original?.columns.get(name);
    if (!original || !before || variables.get(name)?.levels) return;
    const known = [...distinctCodes(before, indexes(original.rowCount)).codes, ...(named ?? [])].map((code) =>
      codeAmong(codes, code),
    );
    const added = codes.filter((code) => !known.includes(code));
    const what = `${named ? "status code" : "level"}${added.length > 1 ? "s" : ""} ${listOf(added.map(quote))}`;
    const cure = named
      ? "If that is meant, list it under `events` or `censored` in `outcome`"
      : "If that is meant, give the column its `levels` under `variables`";
    this.refuse(
      key,
      [name],
      (i) => added.includes(codes[index[i]]),
      `${quote(name)} has the new ${what}, unlike ${original.origin?.file}. ${cure}:`,
    );
  }

  #certain(name: string, key: Key): Column {
    const column = this.#column(name);
    const doubt = doubtAbout(this.table, name);
    return doubt ? this.fail(key, doubt) : column;
  }

  #column(name: string): Column {
    if (this.#setting.unusable.has(name)) throw new Unreadable();
    const column = this.table.columns.get(name);
    if (!column) throw new Error(`An input read the column ${name} without listing it.`);
    return column;
  }
}

function allFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}
