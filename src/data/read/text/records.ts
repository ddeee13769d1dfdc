import { InputError } from "../../../faults/errors.js";
import { cleanText } from "../../column.js";
import { checkSize, LIMITS, megabytes } from "../../limits.js";
import { countLines } from "./encoding.js";

const QUOTE = 0x22;
const SPACE = 0x20;
const LF = 0x0a;
const CR = 0x0d;

/** May take the line that starts at `from` in place of the visitor, and then returns where the next starts; else 0. */
type Shortcut = (bytes: Buffer, from: number, line: number) => number;

/**
 * Cuts UTF-8 bytes into records of fields, as RFC 4180 has it, with any line end. It is itself the current record: a field
 * is a range of `bytes`, and becomes a string only if asked, which is what makes a million rows quick.
 * Spaces may stand around a quoted field, and a quote inside an unquoted one is text.
 */
export class Records {
  bytes: Buffer = Buffer.alloc(0);
  count = 0;
  starts: Int32Array = new Int32Array(64);
  ends: Int32Array = new Int32Array(64);
  /** The line on which the record starts. */
  line = 1;

  #quoted = new Uint8Array(64);
  #innerLines = 0;
  #store: Buffer = Buffer.alloc(0);
  #kept = 0;
  #begun = false;
  readonly #delimiter: number;
  readonly #file: string;
  readonly #visit: (record: Records) => void;
  readonly #shortcut?: Shortcut;

  /** A delimiter that is a space stands for any run of them. */
  constructor(delimiter: string, file: string, visit: (record: Records) => void, shortcut?: Shortcut) {
    this.#delimiter = delimiter.charCodeAt(0);
    this.#file = file;
    this.#visit = visit;
    this.#shortcut = shortcut;
  }

  /** Visits the records that this chunk completes; with `last`, all that is left. */
  push(chunk: Buffer, last = false): void {
    const length = this.#kept + chunk.length;
    if (length > this.#store.length)
      this.#store = Buffer.concat([this.#store.subarray(0, this.#kept)], length + (length >> 2));
    chunk.copy(this.#store, this.#kept);
    // DOS programs end a file with Ctrl-Z.
    this.bytes = this.#store.subarray(0, last && this.#store[length - 1] === 0x1a ? length - 1 : length);
    let at = 0;
    if (!this.#begun && (length >= 3 || last)) {
      this.#begun = true;
      if (this.bytes.toString("latin1", 0, 3) === "\xef\xbb\xbf") at = 3;
    }
    while (this.#begun && at < this.bytes.length) {
      const taken = this.#shortcut?.(this.bytes, at, this.line);
      if (taken) {
        this.line++;
        at = taken;
        continue;
      }
      const next = this.#scan(at, last);
      if (next < 0) break;
      this.#visit(this);
      this.line += this.#innerLines + 1;
      at = next;
    }
    this.#kept = at < length ? this.#store.copy(this.#store, 0, at, length) : 0;
    if (this.#kept > LIMITS.rowBytes)
      this.#fail(
        `This row is over ${megabytes(LIMITS.rowBytes)} long, which is the limit. Look for a quote that is never closed.`,
      );
  }

  end(): void {
    this.push(Buffer.alloc(0), true);
  }

  text(field: number): string {
    if (this.ends[field] - this.starts[field] > LIMITS.cellBytes) {
      this.#fail(
        `A cell is over ${megabytes(LIMITS.cellBytes)} long, which is the limit. Look for a quote that is never closed.`,
      );
    }
    const raw = this.bytes.toString("utf8", this.starts[field], this.ends[field]);
    const text = cleanText(this.#quoted[field] ? raw.replaceAll('""', '"') : raw);
    // ="007" is how a program asks Excel to keep leading zeros.
    return text.startsWith('="') && text.endsWith('"') && text.length > 2 ? text.slice(2, -1) : text;
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, field) => this.text(field));
  }

  /** Reads the record at `from`. Returns where the next starts, or -1 if more bytes are needed. */
  #scan(from: number, last: boolean): number {
    const { bytes } = this;
    const { length } = bytes;
    const delimiter = this.#delimiter;
    this.#innerLines = 0;
    for (let count = 0, i = from; ; i++) {
      if (count === this.starts.length) this.#grow();
      while (i < length && bytes[i] === SPACE) i++;
      const start = i;
      const after = i < length && bytes[i] === QUOTE ? this.#scanQuoted(i, count, last) : 0;
      if (after < 0) return -1;
      if (after > 0) i = after;
      else {
        for (; i < length; i++) {
          const byte = bytes[i];
          if (byte === delimiter || (byte <= CR && (byte === LF || byte === CR))) break;
        }
        this.starts[count] = start;
        this.ends[count] = i;
        this.#quoted[count] = 0;
      }
      count++;
      if (i < length && bytes[i] === delimiter) continue;
      this.count = count;
      if (!last && (i === length || (i === length - 1 && bytes[i] === CR))) return -1;
      return bytes[i] === CR && bytes[i + 1] === LF ? i + 2 : i + 1;
    }
  }

  /** Where the quoted field at `open` ends; -1 if more bytes are needed; 0 if it is plain text, as in `"A" grade`. */
  #scanQuoted(open: number, field: number, last: boolean): number {
    const { bytes } = this;
    const { length } = bytes;
    // `close` ends up just past the closing quote; a doubled quote does not close.
    let close = open + 1;
    let isClosed = false;
    let spansLines = false;
    while (close < length && !isClosed) {
      const byte = bytes[close++];
      if (byte !== QUOTE) spansLines ||= byte === LF || byte === CR;
      else if (close < length && bytes[close] === QUOTE) close++;
      else isClosed = true;
    }
    let after = close;
    while (this.#delimiter !== SPACE && after < length && bytes[after] === SPACE) after++;
    if (after >= length && !last) return -1;
    const ends = after >= length || bytes[after] === this.#delimiter || bytes[after] === LF || bytes[after] === CR;
    if (!isClosed || (!ends && spansLines)) {
      this.#fail('A quote opens here and is never closed. Close it, or write a quote inside a quoted cell as "".');
    }
    if (!ends) return 0;
    if (spansLines) this.#innerLines += countLines(bytes.subarray(open, close));
    this.starts[field] = open + 1;
    this.ends[field] = close - 1;
    this.#quoted[field] = 1;
    return after;
  }

  #grow(): void {
    checkSize(0, this.starts.length, { file: this.#file, line: this.line });
    const size = Math.min(2 * this.starts.length, LIMITS.columns + 1);
    const [starts, ends, quoted] = [new Int32Array(size), new Int32Array(size), new Uint8Array(size)];
    starts.set(this.starts);
    ends.set(this.ends);
    quoted.set(this.#quoted);
    [this.starts, this.ends, this.#quoted] = [starts, ends, quoted];
  }

  #fail(message: string): never {
    throw new InputError(message, { file: this.#file, line: this.line + this.#innerLines });
  }
}
