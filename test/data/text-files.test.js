import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { readDate } from "../../dist/data/cells/dates.js";
import { FORMS, lengthScanned, readNumeral, scanNumeral } from "../../dist/data/cells/numerals.js";
import { bufferSource } from "../../dist/data/read/source.js";
import { readDelimited } from "../../dist/data/read/text/index.js";
import { Records } from "../../dist/data/read/text/records.js";
import { doubtAbout } from "../../dist/data/table.js";
import { InputError } from "../../dist/index.js";
import { forAll, fuzzRuns } from "../support/checks.js";
import { fileReader } from "../support/reading.js";
import { xlsx, xpt } from "../support/writers.js";

const stringOf = (...units) => fc.array(fc.constantFrom(...units), { maxLength: 12 }).map((parts) => parts.join(""));

describe("any table, in any form, reads back the same", () => {
  const word = fc.constantFrom("None", "Zürich", "a, b", 'say "hi"', "x;y", "p|q", "€ cost", "O’Neil", "two words");
  const table = fc
    .array(
      fc.record({
        arm: word,
        count: fc.option(fc.integer({ min: -3e6, max: 3e6 })),
        dose: fc.option(fc.integer({ min: -1e7, max: 1e7 }).map((value) => value / 1000)),
        site: fc.option(word),
      }),
      { maxLength: 12 },
    )
    // The first row settles the decimal mark, which a file of numbers such as 1.234 alone would leave open.
    .map((rows) =>
      [{ arm: "A", count: 1, dose: 0.5, site: "north" }, ...rows].map((row, i) => ({ id: `00${i}`, ...row })),
    )
    .map((rows) => Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])])));
  const rowsOf = (columns) => [
    Object.keys(columns),
    ...columns.id.map((_, i) => Object.values(columns).map((cells) => cells[i])),
  ];
  const form = fc.record({
    delimiter: fc.constantFrom(",", ";", "\t", "|"),
    locale: fc.constantFrom("en-US", "de-DE", "de-CH"),
    useGrouping: fc.boolean(),
    end: fc.constantFrom("\n", "\r\n", "\r"),
    encoding: fc.constantFrom("utf8", "utf16le", "utf16be", "windows-1252"),
    addBOM: fc.boolean(),
    missing: fc.constantFrom("", "NA", "N/A", "#N/A", "NULL", ".", ".A"),
    above: fc.constantFrom([], ["Trial export"], ["Trial 7, visit 2", ""], ["# made by hand"]),
    below: fc.constantFrom([], [""], ["", "Source: the registry, 2020"]),
    trailing: fc.nat(2),
    space: fc.constantFrom("", " "),
    quoteAll: fc.boolean(),
    declared: fc.boolean(),
    packed: fc.boolean(),
  });

  test("as text", () => {
    const read = fileReader();
    return forAll(
      [table, form],
      async (
        columns,
        {
          delimiter,
          locale,
          useGrouping,
          end,
          encoding,
          addBOM,
          missing,
          above,
          below,
          trailing,
          space,
          quoteAll,
          declared,
          packed,
        },
      ) => {
        const cell = (value) => {
          const text = typeof value === "number" ? value.toLocaleString(locale, { useGrouping }) : (value ?? missing);
          return (
            space +
            (quoteAll || text.includes(delimiter) || text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text) +
            space
          );
        };
        const lines = rowsOf(columns).map((row) => row.map(cell).join(delimiter) + delimiter.repeat(trailing));
        const bytes = iconv.encode(
          [...(declared ? [`sep=${delimiter}`] : []), ...above, ...lines, ...below].join(end),
          encoding,
          { addBOM },
        );
        expect((await (packed ? read(gzipSync(bytes), {}, "data.csv.gz") : read(bytes))).cells).toEqual(columns);
      },
      fuzzRuns(300),
    );
  });

  test("as a workbook and as a transport file", () => {
    const read = fileReader();
    return forAll(
      [table],
      async (columns) => {
        expect((await read(xlsx({ Data: [["Trial export"], [], ...rowsOf(columns)] }), {}, "data.xlsx")).cells).toEqual(
          columns,
        );
        expect((await read(xpt(columns), {}, "data.xpt")).cells).toEqual(columns);
      },
      fuzzRuns(40),
    );
  });
});

test("records are those of csv-parse, wherever the chunks are cut", () =>
  forAll(
    [
      fc.array(fc.array(stringOf("a", "é", ",", '"', "\n", "1", " "), { minLength: 2, maxLength: 4 }), {
        minLength: 1,
      }),
      fc.constantFrom("\n", "\r\n"),
      fc.integer({ min: 1, max: 9 }),
    ],
    (rows, end, size) => {
      const cell = (text) => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
      const bytes = Buffer.from(rows.map((row) => row.map(cell).join(",")).join(end));
      const ours = [];
      const records = new Records(",", "file", (record) => ours.push(record.texts()));
      for (let at = 0; at < bytes.length; at += size) records.push(bytes.subarray(at, at + size));
      records.end();
      expect(ours).toEqual(parse(bytes, { relax_column_count: true }).map((row) => row.map((text) => text.trim())));
    },
    fuzzRuns(300),
  ));

test("the byte scanner agrees with the full reading of a numeral wherever it answers", () =>
  forAll(
    [
      fc.oneof(
        stringOf(..."0123456789.,-"),
        fc.double({ noNaN: true, min: -1e9, max: 1e9 }).map((value) => value.toFixed(6)),
      ),
    ],
    (text) => {
      const values = new Float64Array(1);
      const scanned = scanNumeral(Buffer.from(text), 0, text.length, values, 0);
      const read = readNumeral(text.slice(0, lengthScanned(scanned)));
      if (scanned > 0) expect({ value: values[0], form: scanned & FORMS }).toEqual(read);
    },
    fuzzRuns(5000),
  ));

test("lines of numerals, read in one pass, give what they do when cut into fields", () => {
  const usual = fc.integer({ min: -3e5, max: 3e5 }).chain((n) => fc.constantFrom(`${n}`, `${n / 100}`, `${n / 1000}`));
  const odd = fc.oneof(stringOf(..."0123456789.,-"), fc.constantFrom("NA", "x", "1e3", "Total"));
  const cell = fc.oneof({ arbitrary: usual, weight: 12 }, odd);
  const line = fc.oneof({ arbitrary: fc.tuple(cell, cell, cell), weight: 20 }, fc.array(cell, { maxLength: 4 }));
  const outcomeOf = (text, delimiter) =>
    readDelimited(bufferSource("file", [Buffer.from(text)]), { delimiter, header: 1 }, () => {}).then(
      ({ table, notes }) => ({ ...table, columns: [...table.columns], notes }),
      (error) => error.message,
    );
  return forAll(
    [fc.array(line, { minLength: 2, maxLength: 8 }), fc.constantFrom(",", ";", "\t"), fc.constantFrom("\n", "\r\n")],
    async (lines, delimiter, end) => {
      // A space at the start of a line means nothing, but keeps it off the direct path.
      const [direct, cut] = ["", " "].map((start) =>
        [["a", "b", "c"], ...lines].map((cells) => start + cells.join(delimiter) + end).join(""),
      );
      expect(await outcomeOf(direct, delimiter)).toEqual(await outcomeOf(cut, delimiter));
    },
    fuzzRuns(500),
  );
});

test.each([
  [
    "a word far down keeps the spelling of the cells above it",
    "a,b\n1.50,1\n007,2\n",
    { a: ["1.5", "007"], b: [1, 2] },
  ],
  ["one status code, three spellings", "s;t\n1;1\n1.0;2\n1,0;3\n", { s: [1, 1, 1], t: [1, 2, 3] }],
  [
    "long identifiers",
    "id,x\n12345678901234567891,1\n12345678901234567892,2\n",
    { id: ["12345678901234567891", "12345678901234567892"], x: [1, 2] },
  ],
  ["R's row names", '"","x"\n"1",5\n', { "column 1": [1], x: [5] }],
  ["one column", "time\n3\n\n4\n", { time: [3, 4] }],
  ["columns between spaces", "time  status\n 3    1\n14    0\n", { time: [3, 14], status: [1, 0] }],
  ["true and false", "x,y\nTRUE,1\nfalse,2\n", { x: [1, 0], y: [1, 2] }],
  ["a row with its id alone", "id,x\nP1,1\nP2,\nP3,3\nP4,\n", { id: ["P1", "P2", "P3", "P4"], x: [1, null, 3, null] }],
  ["a row of totals", "id,x\nP1,1\nP2,2\nTotal,3\n", { id: ["P1", "P2"], x: [1, 2] }],
  ["a quoted line break", 'x,y\n"a\r\nb",1\n', { x: ["a\nb"], y: [1] }],
  ["inches", 'x,y\n5" tall,1\n', { x: ['5" tall'], y: [1] }],
  [
    "dates",
    "a,b,c,d\n15JAN2020,13/01/2020,1/13/2020 6:00 PM,2020-01-15T01:00+01:00\n3-Feb-98,01/02/2020,1/2/2020,2020-2-3\n",
    {
      a: ["2020-01-15", "1998-02-03"],
      b: ["2020-01-13", "2020-02-01"],
      c: ["2020-01-13T18:00:00", "2020-01-02"],
      d: ["2020-01-15", "2020-02-03"],
    },
  ],
])("%s", async (_, text, cells) => expect((await fileReader()(text)).cells).toEqual(cells));

test.each([
  ["x;y\n1.234;1\n950;2\n", /`decimal/, { decimal: "," }, [1234, 950]],
  ['x,y\n"1,234",1\n"2,500",2\n', /`decimal/, { decimal: "," }, [1.234, 2.5]],
  [
    "x,y\n01/02/2020,1\n03/04/2020,2\n",
    /day first or month first.*dateFormat: dmy/,
    { dateFormat: "mdy" },
    ["2020-01-02", "2020-03-04"],
  ],
  [
    "x,y\n2020-01-02,1\n2020-02-30,2\n2020-03-01,3\n",
    /data.csv:3: x is "2020-02-30"/,
    { missing: ["2020-02-30"] },
    ["2020-01-02", null, "2020-03-01"],
  ],
])("what is ambiguous in %j is asked about, and a key settles it", async (text, message, settings, values) => {
  const read = fileReader();
  expect(doubtAbout((await read(text)).table, "x")).toMatch(message);
  expect((await read(text, settings)).cells.x).toEqual(values);
});

test("codes for missing add to the usual ones, unless they name one of those", async () => {
  const read = fileReader();
  expect((await read("x,y\n-99.0,NA\nNA,EU\n", { missing: [-99] })).cells).toEqual({
    x: [null, null],
    y: [null, "EU"],
  });
  expect((await read("x,y\n1,NA\n,EU\n", { missing: [""] })).cells).toEqual({ x: [1, null], y: ["NA", "EU"] });
});

test("another legacy encoding is asked about, and `encoding` settles it", async () => {
  const read = fileReader();
  const bytes = iconv.encode("site,x\nМосква,1\n", "windows-1251");
  await expect(read(bytes)).rejects.toThrow(/data.csv:2: .*`encoding`/);
  expect((await read(bytes, { encoding: "cp1251" })).cells.site).toEqual(["Москва"]);
});

test("what was skipped is noted, and rows keep their lines", async () => {
  const { notes, table } = await fileReader()('Title\n\nx;y\n1,5;"a\nb"\n;\n2;c\n\nSource: us\n');
  expect([...table.origin.lines]).toEqual([4, 7]);
  expect(notes.join(" ")).toMatch(
    /above the header: line 1\..*empty row.*below the table: line 9\. Decimal commas in x\./,
  );
});

test.each([
  ["a,b,c\n1,2,3\n4,5\n6,7,8\n", /:3: This row has 2 cells, and the header on line 1 has 3/],
  ["a,b,c\n1,2,3\n1,2,3\nP4,5", /:4: This row has 2 cells/],
  ["a,b,c\n1,2,3\n1,2,3\n4,5,6,\n", /:4: This row has 4 cells/],
  ["a,b\n1,2,3\n4,5,6\n", /:2: This row has 3 cells/],
  ['a,b\n1,2\n3,"x\n4,y\n', /:3: A quote opens here and is never closed/],
  ['a,b\n1,"x\n2,"y"\n', /:2: A quote opens here/],
  ["a,b,a\n1,2,3\n", /:1: The header repeats the name "a"/],
  ["a,b\n1,2\na,b\n3,4\n", /:3: The header of line 1 is repeated/],
  ["1,2\n3,4\n", /:1: This line holds numbers/],
  ["", /is empty/],
  ["\n \n", /is empty/],
  ["a,b\n", /no rows/],
  ["%PDF-1.7", /is a PDF/],
  ["<!DOCTYPE html><p>Sign in", /HTML/],
  [xlsx({ Data: [["a"]] }), /name says a text file, but it is an Excel workbook/],
  [`a,b\n1,${"x".repeat(2 ** 20 + 1)}\n`, /cell is over 1 MB/],
  [`${"a,".repeat(200_001)}\n`, /over 200,000 columns/],
])("refusal %#", (content, message) => expect(fileReader()(content)).rejects.toThrow(message));

test("a gzip file that is cut short says so", () =>
  expect(fileReader()(gzipSync("a,b\n1,2\n".repeat(99)).subarray(0, 25), {}, "data.csv.gz")).rejects.toThrow(
    /cut short/,
  ));

test("any text gives a table or an InputError", () => {
  const read = fileReader();
  const piece = fc.constantFrom(
    ...'a b 1 0 , ; | " . - / : # é NA Total sep= 2020-01-02 1,234 TRUE'.split(" "),
    " ",
    "\t",
    "\n",
    "\n",
    "\r",
    "\ufeff",
    "\0",
  );
  return forAll(
    [fc.array(piece, { maxLength: 40, size: "max" }), fc.constantFrom("utf8", "latin1", "utf16le")],
    (pieces, encoding) =>
      read(Buffer.from(pieces.join(""), encoding)).then(
        ({ table }) => expect(table.rowCount).toBeGreaterThan(0),
        (error) => expect(error).toBeInstanceOf(InputError),
      ),
    fuzzRuns(600),
  );
});

test("any text is no date, or one within the calendar", () =>
  forAll(
    [stringOf(..."1 12 31 00 2020 - / . : T Z + jan PM".split(" "), " ")],
    (text) => {
      const { dmy, mdy, ymd } = readDate(text) ?? {};
      for (const days of [dmy, mdy, ymd].filter(Number.isFinite)) expect(Math.abs(days)).toBeLessThan(8000 * 366);
    },
    fuzzRuns(3000),
  ));
