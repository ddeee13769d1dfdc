import { isUtf8 } from "node:buffer";
import { InputError } from "../../faults/errors.js";
import { quote } from "../../faults/suggest.js";
import { EPOCHS } from "../cells/dates.js";
import { interpret } from "../cells/interpret.js";
import { missingCodes } from "../cells/missing.js";
import { type Column, cleanText, numberColumn } from "../column.js";
import { checkSize } from "../limits.js";
import { Names } from "../names.js";
import { Assumptions } from "./assumptions.js";
import { blankCodes, ColumnBuilder, TextBudget } from "./builder.js";
import type { OnProgress, Reading, ReadSettings } from "./settings.js";
import { headOf, type Source } from "./source.js";
import { decoderOf, WESTERN } from "./text/encoding.js";

// SAS transport files, versions 5 and 8 (SAS Institute, technical paper TS-140). All is in records of 80 bytes.

const RECORD = 80;
const MEMBER = "HEADER RECORD*******MEMB";

interface Variable {
  name: string;
  label: string;
  isText: boolean;
  /** Its bytes within a row. */
  offset: number;
  length: number;
  format: string;
}

const DATETIME = /^(DATETIME|DATEAMPM|DTDATE|MDYAMPM|NLDATM|[EB]8601D[TNZX]|IS8601D[TNZ])/i;
const DATE =
  /^(DATE|DDMMYY|MMDDYY|YYMMDD|[EB]8601DA|IS8601DA|WEEKDAT|WORDDAT|MONYY|YYMON|YYMM|MMYY|NLDATE|JULIAN|EURDFDD|EURDFDE)/i;

export async function readXpt(source: Source, settings: ReadSettings, progress: OnProgress): Promise<Reading> {
  const { file } = source;
  const legacy = await decoderOf(settings.encoding ?? WESTERN, file);
  const assumed = new Assumptions();
  const decode = (bytes: Buffer) =>
    cleanText((!settings.encoding && isUtf8(bytes) ? bytes.toString() : legacy().write(bytes)).replace(/\0+$/, ""));
  const { name: member, variables, start } = await readHeader(source, decode);
  const width = variables.reduce((most, { offset, length }) => Math.max(most, offset + length), 0);
  const capacity = await countRows(source, start, width);
  checkSize(capacity, variables.length, { file });

  const missing = missingCodes(settings.missing);
  const budget = new TextBudget(file);
  const stores = variables.map(({ isText }) =>
    isText ? new ColumnBuilder({ capacity, missing, budget, asText: true }) : new Float64Array(capacity),
  );
  let row = 0;
  for await (const bytes of rowsOf(source, start, width)) {
    for (let at = 0; at < bytes.length && row < capacity; at += width, row++) {
      for (const [j, { offset, length }] of variables.entries()) {
        const store = stores[j];
        if (store instanceof Float64Array) store[row] = ibmFloat(bytes, at + offset, length);
        else store.addText(row, decode(bytes.subarray(at + offset, at + offset + length)));
      }
    }
    progress(row / capacity);
  }

  const columns = new Names<Column>();
  for (const [j, { name, label, format }] of variables.entries()) {
    const store = stores[j];
    const read = store instanceof Float64Array ? dated(blankCodes(store, missing), format) : store.finish(capacity);
    const column =
      read.kind === "text" ? interpret(read, settings.dateFormat, (what) => assumed.add(what, name)) : read;
    columns.set(name, { ...column, label: label || undefined });
  }
  return {
    table: { rowCount: capacity, columns, origin: { file } },
    format: `SAS transport file, data set ${quote(member)}`,
    notes: assumed.sentences(),
  };
}

function damaged(file: string): InputError {
  return new InputError("The transport file is cut short or damaged. Copy it again, in binary mode.", { file });
}

async function readHeader(
  source: Source,
  decode: (bytes: Buffer) => string,
): Promise<{ name: string; variables: Variable[]; start: number }> {
  const opening = await headOf(source, 8 * RECORD);
  const field = (record: number, from: number, to: number) =>
    opening.toString("latin1", record * RECORD + from, record * RECORD + to);
  const isVersion8 = field(0, 20, 25) === "LIBV8";
  const size = Number(field(3, 74, 78));
  const count = Number(field(7, 48, 58));
  if (field(3, 0, 24) !== MEMBER || !field(7, 20, 28).startsWith("NAM") || ![136, 140].includes(size) || !(count > 0))
    throw damaged(source.file);
  checkSize(0, count, { file: source.file });

  const described = 8 * RECORD + Math.ceil((count * size) / RECORD) * RECORD;
  // Version 8 may put a name, a label and two formats of each variable before the rows.
  const head = await headOf(source, described + 2 * RECORD + (isVersion8 ? 400 * count : 0));
  const rowsHeader = head.indexOf("HEADER RECORD*******OBS", described);
  if (rowsHeader < 0) throw damaged(source.file);
  const variables = Array.from({ length: count }, (_, j): Variable => {
    const bytes = head.subarray(8 * RECORD + j * size);
    const text = (from: number, to: number) => decode(bytes.subarray(from, to));
    const [isText, length, offset] = [bytes.readInt16BE(0) === 2, bytes.readInt16BE(4), bytes.readInt32BE(84)];
    if (length < 1 || (!isText && length > 8) || offset < 0 || offset > source.size) throw damaged(source.file);
    return {
      name: (isVersion8 && text(88, 120)) || text(8, 16),
      label: text(16, 56),
      isText,
      offset,
      length,
      format: text(56, 64),
    };
  });
  const last = new Map(variables.map(({ name }, j) => [name, j]));
  const twin = variables.find(({ name }, j) => last.get(name) !== j);
  if (twin) {
    const cure = "Version 5 cuts names to eight characters: rename one, or export as version 8.";
    throw new InputError(`Two variables have the name ${quote(twin.name)}. ${cure}`, { file: source.file });
  }
  if (rowsHeader > described) readLongLabels(head.subarray(described, rowsHeader), variables, decode);
  return { name: field(5, 8, isVersion8 ? 40 : 16).trim(), variables, start: rowsHeader + RECORD };
}

/** Each entry is the variable's number and the lengths of its texts, then those texts: name, label and, in version 9, formats. */
function readLongLabels(section: Buffer, variables: Variable[], decode: (bytes: Buffer) => string): void {
  const texts = section.toString("latin1", 20, 27) === "LABELV9" ? 4 : 2;
  for (let at = RECORD; at + 2 * (texts + 1) <= section.length; ) {
    const [number, ...lengths] = Array.from({ length: texts + 1 }, (_, k) => section.readUInt16BE(at + 2 * k));
    const variable = variables[number - 1];
    if (!variable) return;
    const label = at + 2 * (texts + 1) + lengths[0];
    variable.label = decode(section.subarray(label, label + lengths[1])) || variable.label;
    at += 2 * (texts + 1) + lengths.reduce((total, length) => total + length);
  }
}

/** The rows are packed end to end and the last record is filled with spaces, which must not be taken for rows. */
async function countRows(source: Source, start: number, width: number): Promise<number> {
  let size = 0;
  let tail: Buffer = Buffer.alloc(0);
  for await (const chunk of source.chunks()) {
    const seen = Buffer.concat([tail, chunk]);
    const member = seen.indexOf(MEMBER, Math.max(start - (size - tail.length), 0));
    if (member >= 0)
      throw new InputError("The transport file holds several data sets. Export each to a file of its own.", {
        file: source.file,
      });
    size += chunk.length;
    tail = seen.subarray(-RECORD);
  }
  const blank = RECORD - 1 - tail.findLastIndex((byte) => byte !== 0x20);
  const rows = Math.ceil((size - start - Math.min(blank, RECORD - 1)) / width);
  if (size % RECORD !== 0 || rows * width > size - start) throw damaged(source.file);
  if (rows <= 0) throw new InputError("The data set has no rows. Export the data again.", { file: source.file });
  return rows;
}

/** The bytes from `start`, cut at whole rows. */
async function* rowsOf(source: Source, start: number, width: number): AsyncGenerator<Buffer> {
  let skip = start;
  let rest = Buffer.alloc(0);
  for await (const chunk of source.chunks()) {
    const bytes = Buffer.concat([rest, chunk.subarray(skip)]);
    skip = Math.max(skip - chunk.length, 0);
    const whole = bytes.length - (bytes.length % width);
    rest = bytes.subarray(whole);
    yield bytes.subarray(0, whole);
  }
}

/**
 * An IBM float: a sign, a power of 16 in excess of 64, and a fraction of up to seven bytes. A fraction of 0 under the
 * character ".", "_" or "A" to "Z" is a missing value.
 */
export function ibmFloat(bytes: Uint8Array, at: number, length: number): number {
  let upper = 0;
  let lower = 0;
  for (let k = 1; k < 4; k++) upper = upper * 256 + (k < length ? bytes[at + k] : 0);
  for (let k = 4; k < 8; k++) lower = lower * 256 + (k < length ? bytes[at + k] : 0);
  const first = bytes[at];
  if (upper === 0 && lower === 0)
    return first === 0x2e || first === 0x5f || (first >= 0x41 && first <= 0x5a) ? Number.NaN : 0;
  return (first & 0x80 ? -1 : 1) * (upper * 2 ** 32 + lower) * 2 ** (4 * ((first & 0x7f) - 64) - 56);
}

/** SAS counts days, or seconds, from 1960; only a variable's format says that it is a date. */
function dated(values: Float64Array, format: string): Column {
  const perDay = DATETIME.test(format) ? 86_400 : DATE.test(format) ? 1 : undefined;
  return perDay
    ? { ...numberColumn(values.map((value) => value / perDay + EPOCHS.sas)), isDate: true }
    : numberColumn(values);
}
