import { InputError } from "../../../faults/errors.js";
import { readNumeral } from "../../cells/numerals.js";
import type { ColumnBuilder } from "../builder.js";
import { type Dialect, filled, type Line } from "./dialect.js";
import { NumeralLines } from "./numeral-lines.js";
import type { Records } from "./records.js";

const MOST_NOTES = 50;
const TOTALS = /^((grand )?totals?|sum|mean|average):?$/i;
const NOTE = /^[#*†(]|:|^(notes?|source)\b/i;

/**
 * Hands the rows under the header to the columns' builders. A line that does not look like a row is held back: with rows
 * below it, it is a row after all, or ragged; at the end it may be a note.
 */
export class Body {
  rowCount = 0;
  emptyRows = 0;
  /** The lines below the table that were passed over. */
  notes: number[] = [];

  readonly #dialect: Dialect;
  readonly #file: string;
  /** By field; absent for a column that this pass does not read. */
  readonly #builders: (ColumnBuilder | undefined)[];
  readonly #lines: Int32Array;
  /** The fields up to the last named one. */
  readonly #named: number;
  readonly #firstByte: number;
  readonly #numerals: NumeralLines;
  #held: (Line & { afterGap: boolean })[] = [];
  #gap = 0;

  constructor(dialect: Dialect, file: string, builders: (ColumnBuilder | undefined)[], lines: Int32Array) {
    this.#dialect = dialect;
    this.#file = file;
    this.#builders = builders;
    this.#lines = lines;
    this.#named = dialect.header.cells.findLastIndex((name) => name !== "") + 1;
    this.#firstByte = Buffer.from(dialect.header.cells[0])[0];
    this.#numerals = new NumeralLines(dialect, builders);
  }

  accept(record: Records): void {
    if (record.line <= this.#dialect.header.line) return;
    if (this.#isPlainRow(record)) {
      this.#lines[this.rowCount] = record.line;
      const builders = this.#builders;
      for (let j = 0; j < builders.length; j++) builders[j]?.addField(this.rowCount, record, j);
      this.rowCount++;
      return;
    }
    const line = { line: record.line, cells: record.texts(), afterGap: this.#gap > 0 };
    if (filled(line.cells) === 0) {
      this.#gap++;
      return;
    }
    this.emptyRows += this.#gap;
    this.#gap = 0;
    this.#held.push(line);
    const mayBeNote =
      !this.#fits(line) || this.#isLone(line) || TOTALS.test(line.cells[0]) || /^#\s/.test(line.cells[0]);
    for (const held of this.#held.splice(0, mayBeNote ? this.#held.length - MOST_NOTES : Infinity)) this.#addRow(held);
  }

  /** Takes a line that is a plain row of numerals, and returns where the next starts; else 0. */
  acceptNumerals(bytes: Buffer, from: number, line: number): number {
    const isUsual = line > this.#dialect.header.line && this.#gap === 0 && this.#held.length === 0;
    const next = isUsual && bytes[from] !== this.#firstByte ? this.#numerals.read(bytes, from, this.rowCount) : 0;
    if (next > 0) this.#lines[this.rowCount++] = line;
    return next;
  }

  /** Settles the lines that are still held. */
  end(): void {
    const first = this.#held.findIndex((line) => this.#isNote(line));
    this.notes = first < 0 ? [] : this.#held.splice(first).map(({ line }) => line);
    for (const held of this.#held) this.#addRow(held);
  }

  /** The quick test that nearly every row passes, without making a string. */
  #isPlainRow(record: Records): boolean {
    const { count, starts, ends, bytes } = record;
    const width = this.#builders.length;
    if (this.#gap > 0 || this.#held.length > 0 || count !== this.#dialect.width || count < width || width < 2)
      return false;
    for (let j = width; j < count; j++) if (ends[j] > starts[j]) return false;
    let second = 1;
    while (second < width && (ends[second] === starts[second] || bytes[starts[second]] <= 0x20)) second++;
    if (second === width) return false;
    const byte = bytes[starts[0]];
    if (byte !== this.#firstByte && byte <= 0x39 && byte !== 0x23) return true;
    const first = record.text(0);
    return !TOTALS.test(first) && !first.startsWith("#") && (first !== this.#dialect.header.cells[0] || first === "");
  }

  #fits({ cells }: Line): boolean {
    const { header, width } = this.#dialect;
    const isUsual = [width, header.cells.length, this.#named].includes(cells.length);
    return isUsual && cells.length >= this.#named && filled(cells.slice(header.cells.length)) === 0;
  }

  #isLone({ cells }: Line): boolean {
    return this.#named > 1 && cells[0] !== "" && filled(cells) === 1;
  }

  #isNote(line: Line & { afterGap: boolean }): boolean {
    const [first, ...others] = line.cells;
    if (TOTALS.test(first) || /^#\s/.test(first)) return this.#named > 1;
    if (first === "" || readNumeral(first) || !/\p{L}/u.test(first)) return false;
    return (
      NOTE.test(first) ||
      ((line.afterGap || first.includes(" ")) && !others.some((cell) => readNumeral(cell))) ||
      (line.afterGap && first.includes(" "))
    );
  }

  #addRow(row: Line): void {
    const { line, cells } = row;
    const place = { file: this.#file, line, text: cells.join(this.#dialect.delimiter) };
    const { header } = this.#dialect;
    if (!this.#fits(row)) {
      const cure =
        cells.length > this.#named
          ? "Put quotes around a cell that holds the delimiter, or name every column."
          : "Give the row all its cells, empty ones too.";
      const counts = `This row has ${cells.length} ${cells.length === 1 ? "cell" : "cells"}, and the header on line ${header.line} has ${header.cells.length}`;
      throw new InputError(`${counts}. ${cure}`, place);
    }
    if (this.#named > 1 && cells.every((cell, j) => cell === (header.cells[j] ?? ""))) {
      throw new InputError(
        `The header of line ${header.line} is repeated here, as when two files are pasted together. Remove this line.`,
        place,
      );
    }
    this.#lines[this.rowCount] = line;
    for (const [j, builder] of this.#builders.entries()) builder?.addText(this.rowCount, cells[j] ?? "");
    this.rowCount++;
  }
}
