import { InputError } from "../../../faults/errors.js";
import { readNumeral } from "../../cells/numerals.js";
import { LIMITS } from "../../limits.js";
import type { ReadSettings } from "../settings.js";
import { headOf, type Source } from "../source.js";
import { countLines } from "./encoding.js";
import { Records } from "./records.js";

/** How a text file lays out its table. */
export interface Dialect {
  delimiter: string;
  header: Line;
  /** The number of fields in most rows, which may count empty ones at the end. */
  width: number;
  /** The lines above the header that are not empty. */
  titles: number[];
}

export interface Line {
  line: number;
  cells: string[];
}

/** On a tie the first wins: commas may be decimal, and the others are seldom there by chance. */
export const DELIMITERS: Record<string, string> = {
  "\t": "tabs",
  ";": "semicolons",
  "|": "bars",
  ",": "commas",
  " ": "spaces",
};

const SAMPLE_BYTES = 2 ** 18;
const SAMPLE_LINES = 200;
const FEWEST_LINES = 8;

export async function detectDialect(text: Source, settings: ReadSettings): Promise<Dialect> {
  const place = { file: text.file };
  const first = settings.header ?? 1;
  let size = SAMPLE_BYTES;
  let head = await headOf(text, size);
  while (head.length === size && size <= LIMITS.rowBytes && countLines(head) < first + FEWEST_LINES) {
    size *= 4;
    head = await headOf(text, size);
  }
  if (head.includes(0))
    throw new InputError("This is not a text file. riskset reads CSV and its like, .xlsx and .xpt.", place);
  const sampleBy = (delimiter: string) => sample(head, head.length < size, delimiter, text.file, first);
  const declared = /^\ufeff?"?sep=(\\t|[\t -~])"?[,;]*[\r\n]/i
    .exec(head.toString("utf8", 0, 256))?.[1]
    .replace("\\t", "\t");
  const delimiter = settings.delimiter ?? declared ?? bestDelimiter(sampleBy);
  const { lines: all, error } = sampleBy(delimiter);
  const lines = declared ? all.filter(({ line }) => line > 1) : all;
  if (lines.length === 0)
    throw (
      error ??
      new InputError(
        settings.header
          ? "There is nothing at the `header` line or below it."
          : "The file is empty. Export the data again.",
        place,
      )
    );
  const width = commonest(
    lines
      .slice(Math.min(1, lines.length - 1))
      .filter(({ cells }) => filled(cells) > 1)
      .map(({ cells }) => cells.length),
  );
  const header = settings.header ? lines[0] : findHeader(lines, width, text.file);
  return {
    delimiter,
    header,
    width: width ?? header.cells.length,
    titles: lines.map(({ line }) => line).filter((line) => line < header.line),
  };
}

/** The first lines that are not empty, and what stopped the reading, if anything did. */
function sample(
  head: Buffer,
  isWhole: boolean,
  delimiter: string,
  file: string,
  first: number,
): { lines: Line[]; error?: InputError } {
  const lines: Line[] = [];
  const records = new Records(delimiter, file, (record) => {
    if (lines.length >= SAMPLE_LINES || record.line < first) return;
    const cells = record.texts();
    if (filled(cells) > 0) lines.push({ line: record.line, cells });
  });
  try {
    records.push(head, isWhole);
    return { lines };
  } catch (error) {
    // A quote left open may be the fault of a wrong delimiter, but a row past a limit is past it with any.
    if (error instanceof InputError && !error.message.includes("the limit")) return { lines, error };
    throw error;
  }
}

/**
 * The one that gives the most lines the same number of fields. Lines that follow each other weigh more, since a title or
 * a note may hold a comma by chance. Spaces count only where no other is seen, and if they fit every line.
 */
function bestDelimiter(sampleBy: (delimiter: string) => { lines: Line[] }): string {
  const agreement = (delimiter: string) => {
    const { lines } = sampleBy(delimiter);
    const usual = commonest(lines.map(({ cells }) => cells.length).filter((width) => width > 1));
    const alike = lines.filter(({ cells }) => cells.length === usual);
    const adjacent = alike.filter(({ line }, k) => alike[k - 1]?.line === line - 1).length;
    return {
      delimiter,
      score: alike.length + 2 * adjacent,
      fitsAll: alike.length === lines.length && alike.length > 1,
    };
  };
  const [best] = Object.keys(DELIMITERS)
    .slice(0, -1)
    .map(agreement)
    .sort((a, b) => b.score - a.score);
  if (best.score > 0) return best.delimiter;
  return agreement(" ").fitsAll ? " " : ",";
}

/** The first line that names nearly every column in use. A title names few, or stands apart from the table. */
function findHeader(lines: Line[], width: number | undefined, file: string): Line {
  const body = lines.filter(({ cells }) => cells.length === width);
  const inUse = Array.from({ length: width ?? 1 }, (_, j) => body.filter(({ cells }) => cells[j] !== "").length).filter(
    (count) => count > body.length / 10,
  ).length;
  const isFull = ({ cells }: Line) => filled(cells) + Number(cells[0] === "") >= 0.8 * inUse;
  const isWords = ({ cells }: Line) => !cells.some((cell) => readNumeral(cell));
  const isNumbers = ({ cells }: Line) => cells.every((cell) => cell === "" || readNumeral(cell));
  const full = lines.filter(isFull);
  const isTitle = (line: Line, k: number) => {
    const next = full[k + 1];
    const standsApart = () =>
      next.line > line.line + 1 ||
      line.cells[0].startsWith("#") ||
      (line.cells.length !== width && next.cells.length === width);
    return (
      next !== undefined &&
      k < FEWEST_LINES &&
      isWords(next) &&
      !(full[k + 2] && isWords(full[k + 2]) && line.cells.length === width) &&
      standsApart()
    );
  };
  const header = full.find((line, k) => !isTitle(line, k)) ?? lines[0];
  // A header with too few names is passed over above; it is the header still, and its rows are ragged.
  const above = lines[lines.indexOf(header) - 1];
  if (
    above &&
    !isWords(header) &&
    isWords(above) &&
    (filled(above.cells) > 1 || isNumbers(header)) &&
    above.line === header.line - 1
  )
    return above;
  if (isNumbers(header)) {
    throw new InputError(
      "This line holds numbers where the names of the columns should be. Add a line of names, or give its number as `header` under `data`.",
      { file, line: header.line },
    );
  }
  return header;
}

export function filled(cells: readonly string[]): number {
  return cells.reduce((count, cell) => count + Number(cell !== ""), 0);
}

function commonest(values: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0];
}
