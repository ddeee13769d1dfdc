import { InputError } from "../../../faults/errors.js";
import { EPOCHS, formatDate } from "../../cells/dates.js";
import { POINT_OR_GROUP, readNumeral } from "../../cells/numerals.js";
import { checkSize } from "../../limits.js";
import type { OnProgress } from "../settings.js";
import { type Archive, damaged } from "./archive.js";
import { RichText, type Workbook } from "./workbook.js";

const ROWS_A_CHUNK = 100;

/** Empty if the sheet is. */
export async function sheetAsCsv(
  archive: Archive,
  workbook: Workbook,
  path: string,
  progress: OnProgress,
): Promise<Buffer[]> {
  const { file } = archive;
  const csv = new Csv();
  const at = { row: 0, column: 0, type: "", style: 0, hasFormula: false, hasValue: false };
  const rich = new RichText();
  await archive.read(
    path,
    {
      text: (text) => rich.add(text),
      open(name, attribute) {
        rich.open(name);
        if (name === "row") Object.assign(at, { row: Number(attribute("r") ?? at.row + 1), column: 0 });
        else if (name === "f") at.hasFormula = true;
        else if (name === "v" || name === "is") at.hasValue = true;
        else if (name === "c") {
          at.column = columnOf(attribute("r")) ?? at.column + 1;
          at.type = attribute("t") ?? "n";
          at.style = Number(attribute("s") ?? 0);
          at.hasFormula = at.hasValue = false;
        }
      },
      close(name) {
        rich.close(name);
        if (name === "c") {
          const text = cellText(rich.take(), at.type, at.style, workbook);
          if (text === undefined) throw damaged(file);
          if (at.hasFormula && (!at.hasValue || (text === "" && at.type === "n"))) {
            throw new InputError("A formula in this row has no stored value. Open the workbook in Excel and save it.", {
              file,
              line: at.row,
            });
          }
          if (text === "") return;
          checkSize(at.row, Math.max(at.column, csv.width), { file });
          csv.set(at.column, text);
        } else if (name === "row") csv.endRow(at.row);
      },
    },
    progress,
  );
  return csv.finish();
}

/** A sheet stores no empty cells, and its width is known only at its end: till then the lines wait as bytes, unpadded. */
class Csv {
  width = 0;
  readonly #chunks: { bytes: Buffer; widths: number[] }[] = [];
  #rows: string[][] = [];
  #cells: string[] = [];
  #written = 0;

  set(column: number, text: string): void {
    this.width = Math.max(this.width, column);
    this.#cells[column - 1] = /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""').replace(/[\r\n]+/g, " ")}"` : text;
  }

  endRow(row: number): void {
    if (this.#cells.length === 0) return;
    while (this.#written < row - 1) this.#add([""]);
    this.#add(this.#cells);
    this.#cells = [];
  }

  finish(): Buffer[] {
    if (this.#rows.length > 0) this.#flush();
    return this.#chunks.map(({ bytes, widths }) => {
      const lines = bytes.toString().split("\n");
      return Buffer.from(lines.map((line, k) => `${line}${",".repeat(this.width - widths[k])}\n`).join(""));
    });
  }

  #add(cells: string[]): void {
    this.#written++;
    if (this.#rows.push(cells) === ROWS_A_CHUNK) this.#flush();
  }

  #flush(): void {
    this.#chunks.push({ bytes: Buffer.from(this.#rows.join("\n")), widths: this.#rows.map(({ length }) => length) });
    this.#rows = [];
  }
}

/** 28 for AB7. */
function columnOf(reference: string | undefined): number | undefined {
  const letters = /^[A-Z]{1,3}/.exec(reference ?? "")?.[0];
  return letters ? [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0) : undefined;
}

function cellText(
  stored: string,
  type: string,
  styleIndex: number,
  { strings, styles, from1904 }: Workbook,
): string | undefined {
  if (stored === "") return "";
  if (type === "s") return strings[Number(stored)];
  if (type === "b") return stored === "0" ? "FALSE" : "TRUE";
  if (type !== "n") return stored;
  const value = Number(stored);
  const style = styles[styleIndex] ?? 0;
  // The 1900 system counts a 29 February 1900 that never was, so days before it lie one later.
  if (style === "date") return formatDate(value + (from1904 ? EPOCHS.excel1904 : EPOCHS.excel + Number(value < 60)));
  if (style > 0 && Number.isInteger(value) && value >= 0) return String(value).padStart(style, "0");
  // A fourth decimal shows that the point of 1.234 groups no thousands.
  const text = String(value);
  return readNumeral(text)?.form === POINT_OR_GROUP ? `${text}0` : text;
}
