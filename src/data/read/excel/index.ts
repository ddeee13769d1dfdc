import { InputError } from "../../../faults/errors.js";
import { listOf, quote, suggest } from "../../../faults/suggest.js";
import { Names } from "../../names.js";
import type { OnProgress, Reading, ReadSettings } from "../settings.js";
import { bufferSource } from "../source.js";
import { readDelimited } from "../text/index.js";
import { Archive } from "./archive.js";
import { sheetAsCsv } from "./sheet.js";
import { readParts, type Workbook } from "./workbook.js";

/** A sheet is turned into CSV, a line a row, so that titles, notes and numbers typed as text are found as in any text file. */
export async function readWorkbook(file: string, settings: ReadSettings, progress: OnProgress): Promise<Reading> {
  const archive = await Archive.open(file);
  try {
    const workbook = await readParts(archive);
    const { name, csv } = await firstWithData(archive, workbook, settings.sheet, progress);
    const { table, notes, dialect } = await readDelimited(
      bufferSource(file, csv),
      { ...settings, delimiter: "," },
      () => {},
      false,
    );
    const others = workbook.sheets
      .filter((sheet) => sheet.name !== name && !sheet.hidden)
      .map((sheet) => quote(sheet.name));
    if (others.length > 0 && settings.sheet === undefined)
      notes.unshift(`Read the first sheet with data, not ${listOf(others, "or")}. To choose, set \`sheet\`.`);
    return {
      table: { ...table, origin: table.origin && { ...table.origin, sheet: name } },
      notes,
      format: `Excel workbook, sheet ${quote(name)}, header on row ${dialect.header.line}`,
    };
  } finally {
    archive.close();
  }
}

function sheetsMeant({ sheets }: Workbook, given: string | number | undefined, file: string): Workbook["sheets"] {
  if (given === undefined) return sheets.filter(({ hidden }) => !hidden);
  const byName = new Names(sheets.map((sheet) => [sheet.name, sheet]));
  const sheet = byName.get(String(given)) ?? (typeof given === "number" ? sheets[given - 1] : undefined);
  if (!sheet)
    throw new InputError(
      `There is no sheet ${quote(String(given))}. ${suggest(String(given), [...byName.keys()], "sheets")}`,
      { file },
    );
  return [sheet];
}

async function firstWithData(archive: Archive, workbook: Workbook, given: ReadSettings["sheet"], progress: OnProgress) {
  for (const { name, path } of sheetsMeant(workbook, given, archive.file)) {
    const csv = await sheetAsCsv(archive, workbook, path, progress);
    if (csv.length > 0) return { name, csv };
  }
  const empty =
    given === undefined
      ? "The workbook is empty. Export the data again."
      : "The sheet is empty. Name another as `sheet`.";
  throw new InputError(empty, { file: archive.file });
}
