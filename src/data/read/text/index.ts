import { InputError } from "../../../faults/errors.js";
import { listOf, quote } from "../../../faults/suggest.js";
import { interpret } from "../../cells/interpret.js";
import { missingCodes } from "../../cells/missing.js";
import { COMMA } from "../../cells/numerals.js";
import type { Column } from "../../column.js";
import { checkSize } from "../../limits.js";
import { Names } from "../../names.js";
import { Assumptions } from "../assumptions.js";
import { type BuilderSettings, ColumnBuilder, TextBudget } from "../builder.js";
import type { OnProgress, Reading, ReadSettings } from "../settings.js";
import type { Source } from "../source.js";
import { Body } from "./body.js";
import { decimalMark, type Evidence, hasGroups, isAmbiguous, respell } from "./decimals.js";
import { DELIMITERS, type Dialect, detectDialect } from "./dialect.js";
import { countLines, decoded, WESTERN } from "./encoding.js";
import { Records } from "./records.js";

/** Reads delimited text, as a stream, into typed columns. */
export async function readText(source: Source, settings: ReadSettings, progress: OnProgress): Promise<Reading> {
  const { text, encoding } = await decoded(source, settings.encoding);
  const { table, notes, dialect } = await readDelimited(text, settings, progress);
  if (encoding === WESTERN && !settings.encoding)
    notes.unshift("Not UTF-8, so read as Windows-1252. If letters look wrong, set `encoding`.");
  const delimiter = DELIMITERS[dialect.delimiter] ?? quote(dialect.delimiter);
  return { table, notes, format: `${encoding} text, separated by ${delimiter}, header on line ${dialect.header.line}` };
}

/**
 * One pass counts the lines, so that each column is allocated once, and a second fills the columns. Only the columns whose
 * first cells misled (a word after numbers, grouped thousands) are read a third time. `pooled` lets the decimal mark of
 * one column speak for the others. Without it only a comma does: a workbook's points may be ours, not the typist's.
 */
export async function readDelimited(
  text: Source,
  settings: ReadSettings,
  progress: OnProgress,
  pooled = true,
): Promise<Omit<Reading, "format"> & { dialect: Dialect }> {
  const { file } = text;
  const dialect = await detectDialect(text, settings);
  const names = columnNames(dialect, file);
  const { capacity, size } = await measure(text, names.length);
  const lines = new Int32Array(capacity);
  const common: BuilderSettings = { capacity, missing: missingCodes(settings.missing), budget: new TextBudget(file) };
  const fill = async (builders: (ColumnBuilder | undefined)[]) => {
    const body = new Body(dialect, file, builders, lines);
    const records = new Records(
      dialect.delimiter,
      file,
      (record) => body.accept(record),
      body.acceptNumerals.bind(body),
    );
    let done = 0;
    for await (const chunk of text.chunks()) {
      records.push(chunk);
      done += chunk.length;
      progress(done / size);
    }
    records.end();
    body.end();
    return body;
  };

  const first = names.map(() => new ColumnBuilder(common));
  const body = await fill(first);
  if (body.rowCount === 0)
    throw new InputError("The file has a header but no rows. Export the data again.", {
      file,
      line: dialect.header.line,
    });
  const forms = first.reduce((all, builder) => all | (builder.mustReread ? 0 : builder.forms), 0);
  const evidence: Evidence = {
    given: settings.decimal,
    forms: pooled ? forms : forms & COMMA,
    delimiter: dialect.delimiter,
  };
  const marks = first.map((builder) =>
    isAmbiguous(builder.forms) && !builder.mustReread ? decimalMark(builder.forms, evidence) : undefined,
  );
  const again = first.map((builder, j) => {
    const mark = marks[j];
    if (builder.mustReread || mark === "unknown") return new ColumnBuilder({ ...common, asText: true });
    return mark && hasGroups(builder.forms, mark) ? new ColumnBuilder({ ...common, decimal: mark }) : undefined;
  });
  if (again.some(Boolean)) await fill(again);

  const assumed = new Assumptions();
  const columns = new Names<Column>();
  for (const [j, name] of names.entries()) {
    const built = (again[j] ?? first[j]).finish(body.rowCount);
    if (dialect.header.cells[j] === "" && built.kind === "number" && first[j].forms === 0) continue;
    if (built.kind === "number" && (first[j].forms & COMMA || marks[j] === ",")) assumed.add("Decimal commas", name);
    if (built.kind === "number" && again[j]) assumed.add("Grouped thousands", name);
    const column = built.kind === "text" ? respell(built, evidence) : built;
    columns.set(
      name,
      column.kind === "text" && !column.doubt
        ? interpret(column, settings.dateFormat, (what) => assumed.add(what, name))
        : column,
    );
  }
  const table = { rowCount: body.rowCount, columns, origin: { file, lines: lines.subarray(0, body.rowCount) } };
  return { table, dialect, notes: [...skipped(dialect, body), ...assumed.sentences()] };
}

function columnNames({ header }: Dialect, file: string): string[] {
  const names = header.cells.map((name, j) => name.replaceAll("\n", " ") || `column ${j + 1}`);
  const places = new Map<string, number>();
  for (const [j, name] of names.entries()) {
    const twin = places.get(name);
    if (twin !== undefined) {
      throw new InputError(
        `The header repeats the name ${quote(name)}, in columns ${twin + 1} and ${j + 1}. Rename one.`,
        { file, line: header.line },
      );
    }
    places.set(name, j);
  }
  return names;
}

async function measure(text: Source, width: number): Promise<{ capacity: number; size: number }> {
  let capacity = 1;
  let size = 0;
  for await (const chunk of text.chunks()) {
    capacity += countLines(chunk);
    size += chunk.length;
    // The header's line and the last line's end are no rows.
    checkSize(capacity - 2, width, { file: text.file });
  }
  return { capacity, size };
}

function skipped({ titles }: Dialect, { notes, emptyRows }: Body): string[] {
  const lines = (numbers: number[]) => `${numbers.length > 1 ? "lines" : "line"} ${listOf(numbers.map(String))}`;
  return [
    ...(titles.length > 0 ? [`Skipped above the header: ${lines(titles)}.`] : []),
    ...(emptyRows > 0 ? [`Skipped ${emptyRows} empty ${emptyRows > 1 ? "rows" : "row"}.`] : []),
    ...(notes.length > 0 ? [`Skipped below the table: ${lines(notes)}.`] : []),
  ];
}
