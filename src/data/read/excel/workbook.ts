import { posix } from "node:path";
import { InputError } from "../../../faults/errors.js";
import { TextBudget } from "../builder.js";
import type { Archive } from "./archive.js";

/** What a workbook says beside its sheets' cells (ECMA-376, part 1, section 18). */
export interface Workbook {
  sheets: { name: string; path: string; hidden: boolean }[];
  strings: string[];
  /** For each cell style, how it shows a number. */
  styles: Style[];
  /** Days are counted from 1904, as on old Macs. */
  from1904: boolean;
}

/** A number is the least count of digits, as the format `000` keeps an identifier's zeros. */
export type Style = "date" | number;

export async function readParts(archive: Archive): Promise<Workbook> {
  const main = (await relations(archive, "")).find(({ type }) => type === "officeDocument")?.path;
  if (!main || !/workbook[^/]*\.xml$/i.test(main)) {
    throw new InputError("This zip archive is not an .xlsx workbook. Unpack it, or save the table as .xlsx or CSV.", {
      file: archive.file,
    });
  }
  const parts = await relations(archive, main);
  const workbook: Workbook = { sheets: [], strings: [], styles: [], from1904: false };
  await archive.read(main, {
    open(name, attribute) {
      if (name === "workbookPr") workbook.from1904 ||= ["1", "true"].includes(attribute("date1904") ?? "");
      const part = name === "sheet" ? parts.find(({ id }) => id === attribute("id")) : undefined;
      if (part?.type !== "worksheet") return;
      workbook.sheets.push({
        name: attribute("name") ?? "",
        path: part.path,
        hidden: /hidden/i.test(attribute("state") ?? ""),
      });
    },
  });
  for (const { type, path } of parts.filter((part) => archive.has(part.path))) {
    if (type === "sharedStrings") workbook.strings = await sharedStrings(archive, path);
    if (type === "styles") workbook.styles = await styles(archive, path);
  }
  return workbook;
}

async function relations(archive: Archive, owner: string): Promise<{ id?: string; type: string; path: string }[]> {
  const folder = posix.dirname(owner);
  const path = posix.join(folder, "_rels", `${posix.basename(owner)}.rels`);
  const found: Awaited<ReturnType<typeof relations>> = [];
  if (!archive.has(path)) return found;
  await archive.read(path, {
    open(name, attribute) {
      if (name !== "Relationship") return;
      const target = posix.resolve("/", folder, attribute("Target") ?? "").slice(1);
      found.push({ id: attribute("Id"), type: posix.basename(attribute("Type") ?? ""), path: target });
    },
  });
  return found;
}

/** Gathers the text of a string's runs, without the phonetic guides of Japanese. */
export class RichText {
  #text = "";
  #inText = false;
  #inGuide = false;

  open(name: string): void {
    if (name === "rPh") this.#inGuide = true;
    this.#inText = (name === "t" || name === "v") && !this.#inGuide;
  }

  close(name: string): void {
    if (name === "rPh") this.#inGuide = false;
    this.#inText = false;
  }

  add(text: string): void {
    if (this.#inText) this.#text += text;
  }

  take(): string {
    const text = this.#text;
    this.#text = "";
    return text.includes("_x")
      ? text.replace(/_x([0-9a-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
      : text;
  }
}

async function sharedStrings(archive: Archive, path: string): Promise<string[]> {
  const strings: string[] = [];
  const budget = new TextBudget(archive.file);
  const rich = new RichText();
  await archive.read(path, {
    open: (name) => rich.open(name),
    text: (text) => rich.add(text),
    close(name) {
      rich.close(name);
      if (name !== "si") return;
      strings.push(rich.take());
      budget.spend(strings[strings.length - 1]);
    },
  });
  return strings;
}

async function styles(archive: Archive, path: string): Promise<Style[]> {
  const formats = new Map<number, string>();
  const found: Style[] = [];
  let section = "";
  await archive.read(path, {
    open(name, attribute) {
      if (["numFmts", "cellStyleXfs", "cellXfs", "dxfs"].includes(name)) section = name;
      const id = Number(attribute("numFmtId"));
      if (name === "numFmt" && section === "numFmts") formats.set(id, attribute("formatCode") ?? "");
      if (name === "xf" && section === "cellXfs") found.push(styleOf(id, formats.get(id)));
    },
  });
  return found;
}

/** The built-in formats that show a day, those of East Asia too. Times of day alone stay fractions of a day. */
const DATE_FORMATS = new Set([14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58]);

function styleOf(id: number, format?: string): Style {
  if (format === undefined) return DATE_FORMATS.has(id) ? "date" : 0;
  if (/^00+$/.test(format)) return format.length;
  return /[dy]|mmm/i.test(format.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, "")) ? "date" : 0;
}
