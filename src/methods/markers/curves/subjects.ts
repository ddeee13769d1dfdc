import type { Column } from "../../../data/column.js";
import { cellText, isMissing } from "../../../data/column.js";
import { type ColumnUse, combine, type Input, type Inputs, type ValuesOf } from "../../../data/inputs/input.js";
import { type Rows, Unreadable } from "../../../data/rows.js";
import { formatCount } from "../../../document/numbers.js";
import { AnalysisError } from "../../../faults/errors.js";
import { listOf, quote } from "../../../faults/suggest.js";
import { gather, indexes } from "../../../math/arrays.js";
import type { Context } from "../../define.js";
import { column } from "../../shared/options.js";
import { someOf } from "../common.js";
import { type Curve, type CurveOptions, curveColumns, readCurve } from "./readings.js";

export const subject = column
  .optional()
  .describe("The column that names the subject, in every table. Curves need it; without it a subject is a row.");

export interface Subjects {
  /** Codes, or row numbers from 1. */
  ids: string[] | Int32Array;
  curves: Curve[];
  /** Those that lack a column. */
  incomplete: number;
  /** Whether the analysis's own table has several rows for a subject. */
  isLong: boolean;
}

/** Reads `inputs` from one row of each subject, in order of first appearance, and each subject's curves. */
export function subjectsInput<I extends Inputs>(
  { subject: name, curves }: { subject?: string; curves: CurveOptions },
  inputs: I,
): Input<Subjects & ValuesOf<I>> {
  const inner = combine(inputs);
  const named = Object.entries(curves);
  if (name === undefined) {
    const read = (rows: Rows) => {
      if (named.length > 0)
        rows.fail("curves", "With `curves`, name the column that identifies a subject as `subject`.");
      return {
        ...inner.read(rows),
        ids: rows.selected.map((row) => row + 1),
        curves: [],
        incomplete: 0,
        isLong: false,
      };
    };
    return { columns: inner.columns, read };
  }
  const ofCurves = named.flatMap(([curve, option]) => (option.data === undefined ? curveColumns(curve, option) : []));
  return {
    columns: [{ name, key: "subject" }, ...[...inner.columns, ...ofCurves].map((use) => ({ ...use, optional: true }))],
    read(rows) {
      const { codes, index } = rows.codes(name);
      const firstRow = firstRows(index, codes.length);
      const first = firstRow.toSorted();
      const needed = [...new Set(inner.columns.filter(({ optional }) => !optional).map((use) => use.name))];
      const complete = gather(first, rows.among(first).having(needed).present);
      if (first.length < rows.count)
        for (const use of inner.columns) checkConstant(rows, name, use, (i) => firstRow[index[i]]);
      if (complete.length === 0) rows.fail([], `No subject has all of ${listOf(needed)}.`);
      if (complete.length < first.length) {
        const kept = new Set(complete);
        const lost = Array.from(
          first.filter((i) => !kept.has(i)),
          (i) => codes[index[i]],
        );
        rows.warn(`Dropped ${formatCount(lost.length, "subject")} without ${listOf(needed, "or")}: ${someOf(lost)}.`);
      }
      const ids = Array.from(complete, (i) => codes[index[i]]);
      return {
        ...inner.read(rows.among(complete)),
        ids,
        curves: named.map(([curve, option]) => readCurve(rows, { name, ids, codes, index }, curve, option)),
        incomplete: first.length - complete.length,
        isLong: first.length < rows.count,
      };
    },
  };
}

function firstRows(subjectOf: Int32Array, count: number): Int32Array {
  const first = new Int32Array(count);
  for (let i = subjectOf.length - 1; i >= 0; i--) first[subjectOf[i]] = i;
  return first;
}

function checkConstant(
  rows: Rows,
  subjectName: string,
  { name, key }: ColumnUse,
  firstOf: (row: number) => number,
): void {
  const cells: Column | undefined = rows.table.columns.get(name);
  if (!cells) throw new Unreadable();
  const stored = cells.kind === "number" ? cells.values : cells.codes;
  const differs = (i: number) => {
    const [row, first] = [rows.selected[i], rows.selected[firstOf(i)]];
    if (stored[row] === stored[first] || (isMissing(cells, row) && isMissing(cells, first))) return false;
    return cells.kind === "number" || cellText(cells, row) !== cellText(cells, first);
  };
  const message = `${quote(name)} must be the same on all rows of a subject. These differ from the subject's first row:`;
  if (rows.refuse(key, [subjectName, name], differs, message)) throw new Unreadable();
}

/** The subjects that remain, with their counts for `fit`. */
interface Remaining {
  kept: Int32Array;
  fit: { n: number; dropped: number };
}

/** Drops the subjects that have a reason, and names them. */
export function dropSubjects(
  subjects: Subjects,
  reasonOf: (subject: number) => string | undefined,
  context: Context,
): Remaining {
  const lost = new Map<string, string[]>();
  const kept = indexes(subjects.ids.length).filter((i) => {
    const reason = reasonOf(i);
    if (reason === undefined) return true;
    if (!lost.has(reason)) lost.set(reason, []);
    lost.get(reason)?.push(String(subjects.ids[i]));
    return false;
  });
  const told = [...lost].map(
    ([reason, ids]) => `Dropped ${formatCount(ids.length, "subject")} ${reason}: ${someOf(ids)}.`,
  );
  if (kept.length === 0) throw new AnalysisError(`No subject is left. ${told.join(" ")}`);
  for (const message of told) context.warn(message);
  const dropped = subjects.ids.length - kept.length + subjects.incomplete + (subjects.isLong ? 0 : context.dropped);
  return { kept, fit: { n: kept.length, dropped } };
}
