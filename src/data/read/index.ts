import { createHash } from "node:crypto";
import { InputError } from "../../faults/errors.js";
import type { OnProgress, Reading, ReadSettings } from "./settings.js";
import { fileSource, gunzipped, headOf, type Source } from "./source.js";
import { readText } from "./text/index.js";

type Kind = "text" | "xlsx" | "xpt" | "gz";

const KINDS: Record<Kind, { words: string; ending: string; endings: RegExp }> = {
  text: { words: "a text file", ending: ".csv", endings: /\.(csv|tsv|txt|tab)$/i },
  xlsx: { words: "an Excel workbook", ending: ".xlsx", endings: /\.xls[xm]$/i },
  xpt: { words: "a SAS transport file", ending: ".xpt", endings: /\.(xpt|xport)$/i },
  gz: { words: "a gzip file", ending: ".gz", endings: /\.gz$/i },
};

const AS_CSV = "Export the table as CSV.";

/** Files that are not read, by their first bytes. */
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: these are the signatures of binary files
const FOREIGN: [RegExp, string][] = [
  [/^\xd0\xcf\x11\xe0/, "an old Excel workbook (.xls), or one with a password. Save it as .xlsx, without a password."],
  [/^\0{12}\xc2\xea\x81\x60/, "a SAS data set (.sas7bdat). Export it with the XPORT engine, or as CSV."],
  [/^\*\*COMPRESSED\*\*/, "a SAS CPORT file, which only SAS reads. Export it with the XPORT engine."],
  [/^%PDF-/, `a PDF document. ${AS_CSV}`],
  [/^\$FL[23]/, `an SPSS file. ${AS_CSV}`],
  [/^<stata_dta>/, `a Stata file. ${AS_CSV}`],
  [/^(RD[ABX]\d\n|X\n\0\0\0)/, "an R data file. Export the table with write.csv()."],
  [/^PAR1[^ -~]/, `a Parquet file. ${AS_CSV}`],
  [/^(BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd)/, "an archive other than gzip. Unpack it first."],
  [/^(\x89PNG|\xff\xd8\xff)/, "a picture. Name the file that holds the data."],
  [
    /^(\xef\xbb\xbf)?\s*<(!doctype|html|table|\?xml)/i,
    `an HTML or XML page, perhaps from a failed download. ${AS_CSV}`,
  ],
  [/^(\xef\xbb\xbf)?\s*(\[\s*\{|\{\s*")/, `JSON. ${AS_CSV}`],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer, not the data. Run: git lfs pull"],
];
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: as above

/** Reads a file of any kind that riskset knows. Whatever is wrong with it is an InputError. */
export async function readDataFile(
  file: string,
  settings: ReadSettings = {},
  progress: OnProgress = () => {},
): Promise<Reading & { sha256: string }> {
  const source = await fileSource(file);
  const reading = await read(source, settings, progress);
  const hash = createHash("sha256");
  for await (const chunk of source.chunks()) hash.update(chunk);
  return { ...reading, sha256: hash.digest("hex") };
}

async function read(source: Source, settings: ReadSettings, progress: OnProgress, unpacked = false): Promise<Reading> {
  const kind = await kindOf(source, unpacked ? source.file.replace(/\.gz$/i, "") : source.file);
  if (kind === "text") return readText(source, settings, progress);
  if (kind === "xpt") return (await import("./xpt.js")).readXpt(source, settings, progress);
  if (unpacked) throw new InputError(`It holds ${KINDS[kind].words}. Unpack it first.`, { file: source.file });
  if (kind === "xlsx") return (await import("./excel/index.js")).readWorkbook(source.file, settings, progress);
  const inner = await read(await gunzipped(source), settings, progress, true);
  return { ...inner, format: `${inner.format}; gzip` };
}

async function kindOf(source: Source, name: string): Promise<Kind> {
  const place = { file: source.file };
  const head = (await headOf(source, 256)).toString("latin1");
  if (head === "") throw new InputError("The file is empty. Export the data again.", place);
  const foreign = FOREIGN.find(([start]) => start.test(head));
  if (foreign) throw new InputError(`This is ${foreign[1]}`, place);
  const starts: [string, Kind][] = [
    ["PK\x03\x04", "xlsx"],
    ["\x1f\x8b", "gz"],
    ["HEADER RECORD*******LIB", "xpt"],
  ];
  const kind = starts.find(([start]) => head.startsWith(start))?.[1] ?? "text";
  const named = Object.values(KINDS).find(({ endings }) => endings.test(name));
  if (named && named !== KINDS[kind]) {
    const is = kind === "xlsx" ? "an Excel workbook or another zip archive" : KINDS[kind].words;
    throw new InputError(
      `Its name says ${named.words}, but it is ${is}. Rename it to end in ${KINDS[kind].ending}.`,
      place,
    );
  }
  return kind;
}
