import { CENSORED, COMPETING, EVENT, type Grouping, type Survival } from "../../engine/survival/outcome.js";
import { mergeNearTies } from "../../engine/survival/ties.js";
import { listOf, quote } from "../../faults/suggest.js";
import { caseTwins, codeAmong } from "../codes.js";
import { type Level, labelled } from "../factor.js";
import type { Code, Rows } from "../rows.js";
import type { Input } from "./input.js";

/** A spec's `outcome`. */
export interface OutcomeSettings {
  time?: string;
  status?: string;
  censored?: Code | Code[];
  entry?: string;
  id?: string;
  events?: Record<string, string>;
  unit?: string;
}

export interface Outcome extends Survival {
  /** With `outcome.id`, the subject of each row. */
  subjects?: Grouping & { ids: string[] };
  /** The uncensored status codes of these rows, and `cause` even if they lack it. */
  causes: Level[];
  cause?: Level;
  /** What counts as the event, in words. */
  eventLabel: string;
  timeLabel: string;
  unit?: string;
}

/** What a method can handle. Anything else is refused: ignoring it would give wrong numbers. */
export interface Allowed {
  /** Delayed entry. */
  entry?: boolean;
  /** Several rows for one `outcome.id`. */
  repeats?: boolean;
}

interface Options {
  outcome: OutcomeSettings;
  cause?: Code;
}

/** Status EVENT for `cause`, or without it for every cause; else CENSORED. */
export function singleEvent(options: Options, allowed: Allowed = {}): Input<Outcome> {
  return outcomeInput(options, allowed, (isCause) => (isCause ? EVENT : CENSORED));
}

/** Status EVENT for `cause`, or without it for every cause; COMPETING for the others. */
export function competingRisks(options: Options, allowed: Allowed = {}): Input<Outcome> {
  return outcomeInput(options, allowed, (isCause) => (isCause ? EVENT : COMPETING));
}

/** Status k + 1 for `causes[k]`. */
export function allCauses(options: Options, allowed: Allowed = {}): Input<Outcome> {
  return outcomeInput(options, allowed, (_, k) => k + 1);
}

const MOST_CAUSES = 100;

function outcomeInput(
  options: Options,
  allowed: Allowed,
  statusOf: (isCause: boolean, k: number) => number,
): Input<Outcome> {
  const { outcome } = options;
  return {
    columns: (["time", "status", "entry", "id"] as const).flatMap((part) => {
      const name = outcome[part];
      return name === undefined ? [] : [{ name, key: ["outcome", part] }];
    }),
    read(rows) {
      const { time, status, entry, id } = outcome;
      if (time === undefined || status === undefined) {
        return rows.fail("outcome", "This method needs an `outcome` that names its `time` and `status` columns.");
      }
      if (entry !== undefined && !allowed.entry) {
        const cure = "If all are followed from time 0, say `outcome: { entry: null }` in this analysis.";
        rows.fault(["outcome", "entry"], `This method does not allow delayed entry. ${cure}`);
      }
      const named = rows.describe(time);
      return {
        ...readTimes(rows, time, entry),
        subjects: id === undefined ? undefined : readSubjects(rows, id, allowed),
        ...readStatus(rows, status, options, statusOf),
        timeLabel: named.label === time ? "Time" : named.label,
        unit: outcome.unit ?? named.unit,
      };
    },
  };
}

function readTimes(rows: Rows, timeColumn: string, entryColumn?: string): Pick<Survival, "time" | "entry"> {
  const before = rows.faults;
  const [time, entry] = [timeColumn, entryColumn].map((name, k) => {
    if (name === undefined) return undefined;
    const key = ["outcome", k === 0 ? "time" : "entry"];
    const values = rows.numbers(name, key);
    if (rows.isDate(name)) {
      rows.fault(
        key,
        `${quote(name)} holds dates, not lengths of time. Derive the days from the start, as in \`days: ${name} - start\`.`,
      );
    }
    const cure = `Correct these rows, or leave them out with \`where: ${name} >= 0\`:`;
    rows.refuse(key, [name], (i) => values[i] < 0, `A time cannot be negative. ${cure}`);
    return values;
  }) as [Float64Array, Float64Array | undefined];
  if (rows.faults > before) return { time, entry };
  if (!entry || entryColumn === undefined) return { time: mergeNearTies(time) };
  const both = new Float64Array(2 * rows.count);
  both.set(time);
  both.set(entry, rows.count);
  const merged = mergeNearTies(both);
  const times = { time: merged.slice(0, rows.count), entry: merged.slice(rows.count) };
  const cure = `Correct these rows, or leave them out with \`where: ${entryColumn} < ${timeColumn}\`:`;
  const isEmpty = (i: number) => times.entry[i] >= times.time[i];
  rows.refuse(["outcome", "entry"], [entryColumn, timeColumn], isEmpty, `A row must enter before its time. ${cure}`);
  return times;
}

function readSubjects(rows: Rows, name: string, allowed: Allowed): Outcome["subjects"] {
  const { codes: ids, index } = rows.codes(name);
  const twins = rows.table.columns.get(name)?.kind === "text" && caseTwins(ids);
  if (twins) rows.warn(`The ids ${listOf(twins.map(quote))} differ in letter case alone, and count as two subjects.`);
  if (!allowed.repeats && ids.length < rows.count) {
    const counts = new Int32Array(ids.length);
    for (const subject of index) counts[subject]++;
    const message = "This method needs one row for each subject. Choose that row with `where`. These share an id:";
    rows.refuse(["outcome", "id"], [name], (i) => counts[index[i]] > 1, message);
  }
  return { index, count: ids.length, ids };
}

function readStatus(
  rows: Rows,
  name: string,
  { outcome, cause: chosen }: Options,
  statusOf: (isCause: boolean, k: number) => number,
): Pick<Outcome, "status" | "causes" | "cause" | "eventLabel"> {
  const given = [outcome.censored ?? 0].flat();
  const named = [...given, chosen ?? "", ...Object.keys(outcome.events ?? {})].map(String);
  const { codes, index } = rows.levels(name, ["outcome", "status"], named);
  if (codes.length > MOST_CAUSES) {
    rows.fail(
      ["outcome", "status"],
      `${quote(name)} has ${codes.length} different values. Name a column of status codes.`,
    );
  }
  const isComplete = [...given, chosen ?? []].flat().every((code) => codes.includes(codeAmong(codes, code)));
  const known = isComplete ? codes : rows.codesInTable(name);
  const censored = given.map((code) => codeAmong(known, code));
  const wanted = chosen === undefined ? undefined : codeAmong(known, chosen);
  checkCodes(rows, name, known, censored, wanted);

  const labels = { ...rows.labelsOf(name), ...outcome.events };
  const present = known.filter((code) => !censored.includes(code) && (codes.includes(code) || code === wanted));
  const causes = labelled(present, labels).map(({ code, label }) => {
    if (label !== code || Number.isNaN(Number(code))) return { code, label };
    return { code, label: present.length === 1 ? "Event" : `Cause ${code}` };
  });
  const cause = causes.find(({ code }) => code === wanted);
  const statuses = codes.map((code) =>
    censored.includes(code) ? CENSORED : statusOf(!cause || code === cause.code, present.indexOf(code)),
  );
  const status = new Uint8Array(rows.count);
  for (let i = 0; i < rows.count; i++) status[i] = statuses[index[i]];
  const eventLabel = cause?.label ?? (causes.length > 1 ? "Any event" : (causes[0]?.label ?? "Event"));
  return { status, causes, cause, eventLabel };
}

function checkCodes(rows: Rows, name: string, known: string[], censored: string[], cause?: string): void {
  for (const code of censored.filter((code) => !known.includes(code))) {
    const meant = known.find((found) => found.toLowerCase() === code.toLowerCase());
    if (meant !== undefined) {
      rows.fault(["outcome", "censored"], `No row has the status ${quote(code)}. Did you mean ${quote(meant)}?`);
    }
  }
  if (known.length > 1 && censored.length > 0 && !censored.some((code) => known.includes(code))) {
    rows.warn(
      `No row is censored: ${name} has the codes ${listOf(known)}, and ${listOf(censored, "or")} would mean censored. If one of them does, name it in outcome.censored; if none, say \`censored: []\`.`,
    );
  }
  if (cause === undefined) return;
  const causes = known.filter((code) => !censored.includes(code));
  const choices = causes.length > 0 ? `The causes in the data are ${listOf(causes)}.` : "The data have no events.";
  if (censored.includes(cause)) rows.fail("cause", `${quote(cause)} is a code for censoring, not a cause. ${choices}`);
  if (!causes.includes(cause)) rows.fail("cause", `No row has the cause ${quote(cause)} in ${quote(name)}. ${choices}`);
}
