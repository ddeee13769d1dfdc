import { z } from "zod";
import type { Column } from "../../../data/column.js";
import { cellText, isMissing } from "../../../data/column.js";
import { condition } from "../../../data/inputs/condition.js";
import { type ColumnUse, combine, type Input, type Inputs, type ValuesOf } from "../../../data/inputs/input.js";
import { labelWithUnit } from "../../../data/layout.js";
import { type Rows, Unreadable } from "../../../data/rows.js";
import { formatCount } from "../../../document/numbers.js";
import type { CurveSet } from "../../../engine/markers/curves/features.js";
import { AnalysisError } from "../../../faults/errors.js";
import { listOf, quote } from "../../../faults/suggest.js";
import { gather, indexes, indexesWhere } from "../../../math/arrays.js";
import { order, orderByGroup } from "../../../math/sort.js";
import type { Context } from "../../define.js";
import { column } from "../../shared/options.js";
import { someOf } from "../common.js";

const MOST_CURVES = 10;

export const subject = column
  .optional()
  .describe("The column that names the subject, in every table. Curves need it; without it a subject is a row.");

export function curvesOption(smoother: "kernel" | "none", mostPoints: number) {
  const curve = z.strictObject({
    data: z
      .string()
      .optional()
      .describe("The table with a row for each subject and time; by default the analysis's own."),
    where: z.string().optional().describe("An expression that keeps the rows of this curve."),
    time: column.describe("The column of times, which may differ between subjects."),
    value: column.describe("The column of readings."),
    smoother: z
      .enum(["kernel", "none"])
      .default(smoother)
      .describe("The Gasser–Müller smoother, which needs 5 readings; or straight lines, which have no derivative."),
    bandwidth: z
      .union([z.number().positive(), z.literal("auto")])
      .default("auto")
      .describe("The kernel's half-width in units of time; `auto` chooses one for each subject and derivative."),
    grid: z.int().min(2).max(mostPoints).default(300).describe("At how many equally spaced times the smooth is taken."),
  });
  return z
    .record(z.string(), curve)
    .refine((given) => Object.keys(given).length <= MOST_CURVES, `Give at most ${MOST_CURVES} curves.`)
    .default({})
    .describe("A name for each curve, and where its readings are. Readings at the same time are averaged.");
}

type CurveOptions = z.output<ReturnType<typeof curvesOption>>;

export interface Curve extends CurveSet {
  name: string;
  timeLabel: string;
  valueLabel: string;
}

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
      const firstRow = new Int32Array(codes.length);
      for (let i = rows.count - 1; i >= 0; i--) firstRow[index[i]] = i;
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
        curves: named.map(([curve, option]) => readCurve(rows, name, ids, curve, option)),
        incomplete: first.length - complete.length,
        isLong: first.length < rows.count,
      };
    },
  };
}

function curveColumns(curve: string, { time, value, where }: CurveOptions[string]): ColumnUse[] {
  return [
    { name: time, key: ["curves", curve, "time"] },
    { name: value, key: ["curves", curve, "value"] },
    ...(where === undefined ? [] : condition(where, ["curves", curve, "where"]).columns),
  ];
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

function readCurve(own: Rows, subjectName: string, ids: string[], name: string, option: CurveOptions[string]): Curve {
  const { data, where, smoother, bandwidth, grid } = option;
  const key = (part: string) => ["curves", name, part];
  const uses = [{ name: subjectName, key: "subject" }, ...curveColumns(name, option)];
  const table = data === undefined ? own : own.elsewhere(data, key("data"), uses);
  const meets = where === undefined ? undefined : condition(where, key("where")).read(table);
  const chosen = meets ? table.among(indexesWhere(table.count, (i) => meets[i] === 1)) : table;
  const { rows } = chosen.having([subjectName, option.time, option.value]);
  if (rows.count === 0) own.fail(["curves", name], `No row has a reading of the curve ${quote(name)}. Check its keys.`);
  if (rows.count < chosen.count)
    own.warn(
      `Skipped ${formatCount(chosen.count - rows.count, "row")} of the curve ${name} without a subject, time or value.`,
    );
  const [times, values] = [rows.numbers(option.time, key("time")), rows.numbers(option.value, key("value"))];
  const { codes, index } = rows.codes(subjectName);
  if (data !== undefined) {
    const listed = new Set(own.codesInTable(subjectName));
    const strangers = codes.filter((code) => !listed.has(code));
    if (strangers.length > 0) {
      const whose = `${formatCount(strangers.length, "subject")} that the analysis's table lacks`;
      own.warn(`Ignored the curve ${name} of ${whose}: ${someOf(strangers)}.`);
    }
  }
  const places = new Map(ids.map((id, i) => [id, i]));
  const placeOf = codes.map((code) => places.get(code) ?? ids.length);
  const sorted = orderByGroup(
    order(times),
    index.map((k) => placeOf[k]),
    ids.length + 1,
  );
  const { repeated, ...readings } = averageRepeats(sorted, ids.length, times, values);
  if (repeated.length > 0)
    own.warn(
      `Averaged readings of the curve ${name} at the same time, for ${formatCount(repeated.length, "subject")}: ${someOf(repeated.map((i) => ids[i]))}.`,
    );
  const [timeLabel, valueLabel] = [option.time, option.value].map((one) => labelWithUnit(rows.describe(one)));
  return { name, timeLabel, valueLabel, smoother, bandwidth, grid, ...readings };
}

function averageRepeats(
  sorted: { rows: Int32Array; starts: Int32Array },
  count: number,
  times: Float64Array,
  values: Float64Array,
) {
  const [time, value] = [new Float64Array(sorted.starts[count]), new Float64Array(sorted.starts[count])];
  const starts = new Int32Array(count + 1);
  const repeated: number[] = [];
  let size = 0;
  for (let i = 0; i < count; i++) {
    for (let at = sorted.starts[i], run = 0; at < sorted.starts[i + 1]; at++) {
      const row = sorted.rows[at];
      run = run > 0 && times[row] === time[size - 1] ? run + 1 : 1;
      if (run === 1) time[size++] = times[row];
      value[size - 1] += (values[row] - value[size - 1]) / run;
    }
    starts[i + 1] = size;
    if (size - starts[i] < sorted.starts[i + 1] - sorted.starts[i]) repeated.push(i);
  }
  return { time: time.subarray(0, size), value: value.subarray(0, size), starts, repeated };
}

/** The subjects that remain, with their counts for `fit`. */
export interface Remaining {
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
