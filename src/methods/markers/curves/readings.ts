import { z } from "zod";
import { condition } from "../../../data/inputs/condition.js";
import type { ColumnUse } from "../../../data/inputs/input.js";
import { labelWithUnit } from "../../../data/layout.js";
import type { Rows } from "../../../data/rows.js";
import { formatCount } from "../../../document/numbers.js";
import type { CurveSet } from "../../../engine/markers/curves/features.js";
import { quote } from "../../../faults/suggest.js";
import { countBelow, gather, indexes, indexesWhere } from "../../../math/arrays.js";
import { order, orderByGroup } from "../../../math/sort.js";
import { column } from "../../shared/options.js";
import { someOf } from "../common.js";

const MOST_CURVES = 10;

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

export type CurveOptions = z.output<ReturnType<typeof curvesOption>>;

export interface Curve extends CurveSet {
  name: string;
  timeLabel: string;
  valueLabel: string;
}

export function curveColumns(curve: string, { time, value, where }: CurveOptions[string]): ColumnUse[] {
  return [
    { name: time, key: ["curves", curve, "time"] },
    { name: value, key: ["curves", curve, "value"] },
    ...(where === undefined ? [] : condition(where, ["curves", curve, "where"]).columns),
  ];
}

/** The subject's column, the codes of those analysed, and the codes of the analysis's own rows. */
interface Named extends ReturnType<Rows["codes"]> {
  name: string;
  ids: string[];
}

export function readCurve(own: Rows, subjects: Named, name: string, option: CurveOptions[string]): Curve {
  const { name: subjectName, ids } = subjects;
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
  const { codes, index } = table === own && rows.count === own.count ? subjects : rows.codes(subjectName);
  if (data !== undefined) {
    const listed = new Set(own.codesInTable(subjectName));
    const strangers = codes.filter((code) => !listed.has(code));
    if (strangers.length > 0) {
      const whose = `${formatCount(strangers.length, "subject")} that the analysis's table lacks`;
      own.warn(`Ignored the curve ${name} of ${whose}: ${someOf(strangers)}.`);
    }
  }
  const places = new Map(ids.map((id, i) => [id, i]));
  const placeOf = Int32Array.from(codes, (code) => places.get(code) ?? ids.length);
  const all = { subject: gather(placeOf, index), time: times, value: values };
  const { repeated, ...readings } = asTheyStand(all, ids.length) ?? averageRepeats(all, ids.length);
  if (repeated.length > 0)
    own.warn(
      `Averaged readings of the curve ${name} at the same time, for ${formatCount(repeated.length, "subject")}: ${someOf(repeated.map((i) => ids[i]))}.`,
    );
  const [timeLabel, valueLabel] = [option.time, option.value].map((one) => labelWithUnit(rows.describe(one)));
  return { name, timeLabel, valueLabel, smoother, bandwidth, grid, ...readings };
}

/** A row a reading. A subject that is not analysed has the number after the last. */
interface Listed {
  subject: Int32Array;
  time: Float64Array;
  value: Float64Array;
}

/** Most files list the readings by subject and time already, and then nothing needs sorting or copying. */
function asTheyStand({ subject, time, value }: Listed, count: number) {
  if (subject[subject.length - 1] === count || !areInOrder(subject, time)) return undefined;
  return { time, value, starts: indexes(count + 1).map((i) => countBelow(subject, i)), repeated: [] };
}

function areInOrder(subject: Int32Array, time: Float64Array): boolean {
  for (let row = 1; row < subject.length; row++) {
    if (subject[row] === subject[row - 1] ? time[row] <= time[row - 1] : subject[row] < subject[row - 1]) return false;
  }
  return true;
}

function averageRepeats({ subject, time: times, value: values }: Listed, count: number) {
  const sorted = orderByGroup(order(times), subject, count + 1);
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
