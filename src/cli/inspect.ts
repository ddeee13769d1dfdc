import { basename } from "node:path";
import { type Column, isMissing, numberText } from "../data/column.js";
import { distinctCodes } from "../data/factor.js";
import { readDataFile } from "../data/read/index.js";
import { strayWords } from "../data/strays.js";
import { doubtAbout } from "../data/table.js";
import { formatCount } from "../document/numbers.js";
import { printable } from "../faults/errors.js";
import { listOf, quote } from "../faults/suggest.js";
import { indexes, indexesWhere, maximum, minimum } from "../math/arrays.js";
import { requireFile } from "../pipeline/files.js";
import { Faults } from "../spec/faults.js";
import { readSettings } from "../spec/schema.js";
import { objectSource } from "../spec/source.js";
import { validate } from "../spec/validate.js";
import { ProgressDisplay } from "./progress.js";

const FEW_VALUES = 6;

export async function inspectCommand(file: string, flags: Record<string, unknown>): Promise<void> {
  const numeric = Object.entries(flags).map(([key, value]) => [
    key,
    /^(header|sheet)$/.test(key) && /^\d+$/.test(String(value)) ? Number(value) : value,
  ]);
  const faults = new Faults(objectSource(undefined, () => "riskset inspect"));
  const settings = validate(readSettings, Object.fromEntries(numeric), [], faults);
  faults.throwIfAny();
  requireFile(file, "data file");
  const display = new ProgressDisplay(process.stderr);
  const reading = readDataFile(file, settings, (share) => display.show({ label: `reading ${basename(file)}`, share }));
  const { table, format, notes } = await reading.finally(() => display.clear());

  const rows = indexes(table.rowCount);
  const described = [...table.columns].map(([name, column]) => {
    const [type, values] = describe(column, rows);
    const missing = indexesWhere(table.rowCount, (i) => isMissing(column, i)).length;
    return [name, type, String(missing), column.label ? `${values}  (${column.label})` : values];
  });
  const doubts = [...table.columns.keys()].flatMap((name) => doubtAbout(table, name) ?? []);
  const size = `${formatCount(table.rowCount, "row")}, ${formatCount(table.columns.size, "column")}`;
  const lines = [
    `${file}: ${format}`,
    ...notes,
    size,
    "",
    ...aligned([["column", "type", "missing", "values"], ...described]),
  ];
  console.log(printable([...lines, ...doubts.map((doubt) => `\n${doubt}`)].join("\n")));
}

function describe(column: Column, rows: Int32Array): [type: string, values: string] {
  if (column.kind === "number") {
    const [least, most] = [minimum(column.values), maximum(column.values)];
    if (least > most) return ["empty", ""];
    const seen = new Set<number>();
    for (let i = 0; i < rows.length && seen.size <= FEW_VALUES; i++)
      if (!isMissing(column, i)) seen.add(column.values[i]);
    const values =
      seen.size <= FEW_VALUES
        ? distinctCodes(column, rows).codes.join(", ")
        : `${numberText(column, least)} to ${numberText(column, most)}`;
    return [column.isDate ? "date" : "number", values];
  }
  if (column.doubt) return ["unclear", "see below"];
  const strays = strayWords(column);
  if (strays?.size)
    return ["mixed", `numbers, and the words ${listOf([...strays].map((code) => quote(column.texts[code])))}`];
  const { codes } = distinctCodes(column, rows);
  return ["text", `${formatCount(codes.length, "level")}: ${listOf(codes.map(quote))}`.replaceAll("\n", " ")];
}

function aligned(rows: string[][]): string[] {
  const widths = rows[0].map((_, j) => Math.min(maximum(rows.map((cells) => cells[j].length)), 40));
  return rows.map((cells) =>
    cells
      .map((cell, j) => (j === 2 ? cell.padStart(widths[j]) : cell.padEnd(widths[j])))
      .join("  ")
      .trimEnd(),
  );
}
