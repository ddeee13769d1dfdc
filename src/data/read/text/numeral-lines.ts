import { FORMS, lengthScanned, scanNumeral } from "../../cells/numerals.js";
import type { ColumnBuilder } from "../builder.js";
import type { Dialect } from "./dialect.js";

const LF = 0x0a;
const CR = 0x0d;
const PATIENCE = 100;

/** Reads a line of nothing but numerals in one pass over its bytes, where cutting it into fields first takes two. */
export class NumeralLines {
  readonly #builders: ColumnBuilder[];
  readonly #delimiter: number;
  readonly #forms: Uint8Array;
  /** A line that proves to hold anything else is read twice, so the attempts end once those are the most. */
  #credit: number;

  constructor({ delimiter, width }: Dialect, builders: (ColumnBuilder | undefined)[]) {
    this.#builders = builders.filter((builder) => builder !== undefined);
    this.#delimiter = delimiter.charCodeAt(0);
    this.#forms = new Uint8Array(width);
    const isWhole = width > 1 && builders.length === width && this.#builders.length === width;
    this.#credit = isWhole && ",;\t|".includes(delimiter) ? PATIENCE : 0;
  }

  /** Where the next line starts; or 0, and what was written to the columns' `row` means nothing. */
  read(bytes: Buffer, from: number, row: number): number {
    if (this.#credit <= 0) return 0;
    const next = this.#scan(bytes, from, row);
    this.#credit += next > 0 ? 1 : -1;
    const [builders, forms] = [this.#builders, this.#forms];
    for (let j = 0; next > 0 && j < builders.length; j++) builders[j].forms |= forms[j];
    return next;
  }

  #scan(bytes: Buffer, from: number, row: number): number {
    const builders = this.#builders;
    const forms = this.#forms;
    const delimiter = this.#delimiter;
    const commaIsMark = delimiter !== 0x2c;
    // Two bytes to spare, for the end of the line.
    const limit = bytes.length - 2;
    let at = from;
    for (let j = 0; j < builders.length; j++) {
      if (j > 0 && bytes[at++] !== delimiter) return 0;
      const { numbers } = builders[j];
      const scanned = numbers ? scanNumeral(bytes, at, limit, numbers, row, commaIsMark) : 0;
      if (scanned === 0) return 0;
      forms[j] = scanned & FORMS;
      at += lengthScanned(scanned);
    }
    if (bytes[at] === CR) at++;
    return bytes[at] === LF ? at + 1 : 0;
  }
}
