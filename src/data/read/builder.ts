import { getHeapStatistics } from "node:v8";
import { InputError } from "../../faults/errors.js";
import type { Missing } from "../cells/missing.js";
import { type DecimalMark, FORMS, lengthScanned, readNumeral, scanNumeral } from "../cells/numerals.js";
import { type Column, numberColumn } from "../column.js";
import type { Records } from "./text/records.js";

/** Distinct texts live on the JavaScript heap, whose exhaustion cannot be caught; so a file's share of it is counted. */
export class TextBudget {
  readonly #file: string;
  #left = getHeapStatistics().heap_size_limit / 3;

  constructor(file: string) {
    this.#file = file;
  }

  spend(text: string): void {
    this.#left -= 2 * text.length + 72;
    if (this.#left >= 0) return;
    const cure = "Leave out columns of free text, or give Node more with NODE_OPTIONS=--max-old-space-size=8192.";
    throw new InputError(`The file's distinct texts pass the limit of a third of Node's memory. ${cure}`, {
      file: this.#file,
    });
  }
}

export interface BuilderSettings {
  capacity: number;
  missing: Missing;
  budget: TextBudget;
  /** Settles `1.234` and `1,234`. */
  decimal?: DecimalMark;
  /** Keeps the cells as text, whatever they spell. */
  asText?: boolean;
}

/** Gathers one column's cells, in order, into a typed array: numbers until a word shows that it is text. */
export class ColumnBuilder {
  /** The forms of its numerals (see numerals.ts). */
  forms = 0;
  /** A word came after numbers, whose spelling is lost: the column must be read again as text. */
  mustReread = false;

  readonly #settings: BuilderSettings;
  #values?: Float64Array;
  #codes?: Int32Array;
  #known?: Map<string, number>;

  constructor(settings: BuilderSettings) {
    this.#settings = settings;
    if (settings.asText) this.#startText();
    else this.#values = new Float64Array(settings.capacity);
  }

  /** Where numerals may be scanned to, while the column has held no word and its decimal mark is not dictated. */
  get numbers(): Float64Array | undefined {
    return this.#settings.decimal ? undefined : this.#values;
  }

  addField(row: number, record: Records, field: number): void {
    if (this.mustReread) return;
    const start = record.starts[field];
    const end = record.ends[field];
    const { numbers } = this;
    const scanned = numbers ? scanNumeral(record.bytes, start, end, numbers, row) : 0;
    if (scanned > 0 && lengthScanned(scanned) === end - start) this.forms |= scanned & FORMS;
    else this.addText(row, end > start ? record.text(field) : "");
  }

  /** `text` is clean. */
  addText(row: number, text: string): void {
    if (this.mustReread) return;
    const { missing, decimal, budget } = this.#settings;
    if (this.#values) {
      const numeral = missing.isText(text) ? { value: Number.NaN, form: 0 } : readNumeral(text, decimal);
      if (numeral) {
        this.#values[row] = numeral.value;
        this.forms |= numeral.form;
        return;
      }
      this.#values = undefined;
      this.mustReread = this.forms > 0;
      if (this.mustReread) return;
      this.#startText();
    }
    const [codes, known] = [this.#codes as Int32Array, this.#known as Map<string, number>];
    const code = known.get(text);
    if (code !== undefined) codes[row] = code;
    else if (!missing.isText(text)) {
      budget.spend(text);
      codes[row] = known.size;
      known.set(text, known.size);
    }
  }

  finish(rowCount: number): Column {
    if (!this.#values)
      return {
        kind: "text",
        codes: (this.#codes as Int32Array).subarray(0, rowCount),
        texts: [...(this.#known?.keys() ?? [])],
      };
    return numberColumn(blankCodes(this.#values.subarray(0, rowCount), this.#settings.missing));
  }

  #startText(): void {
    this.#codes = new Int32Array(this.#settings.capacity).fill(-1);
    this.#known = new Map();
  }
}

/** Makes missing, in place, the values that are codes for it. */
export function blankCodes(values: Float64Array, { numbers }: Missing): Float64Array {
  for (const code of numbers) for (let i = 0; i < values.length; i++) if (values[i] === code) values[i] = Number.NaN;
  return values;
}
