import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ibmFloat } from "../../dist/data/read/xpt.js";
import { build, InputError } from "../../dist/index.js";
import { forAll, fuzzRuns } from "../support/checks.js";
import { project } from "../support/project.js";
import { fileReader } from "../support/reading.js";
import { xlsx, xpt } from "../support/writers.js";

const sample = (name) => readFileSync(new URL(`files/${name}`, import.meta.url));
const WRITTEN = [
  ["001", "002", "003"],
  ["Zürich", "Paris, Nord", null],
  [1.234, -0.1, null],
  [1e-30, 123456789012, 0],
  ["1959-12-31", "2020-02-29", null],
  ["2020-01-15T06:00:00", "2020-01-16T18:00:00", null],
];

test.each(["openxlsx.xlsx", "haven5.xpt", "haven8.xpt"])("%s reads as it was written", async (name) => {
  expect(Object.values((await fileReader()(sample(name), {}, name)).cells)).toEqual(WRITTEN);
});

test("in a workbook, a typed decimal comma makes a typed point group thousands, and leaves true numbers alone", async () => {
  const rows = [
    ["typed", "grouped", "stored"],
    ["0,5", 950, 1.234],
    ["1,25", "1.041", 2],
  ];
  expect((await fileReader()(xlsx({ a: rows }), {}, "a.xlsx")).cells).toEqual({
    typed: [0.5, 1.25],
    grouped: [950, 1041],
    stored: [1.234, 2],
  });
});

test("a model fitted on one sheet is validated on another as on new data", async () => {
  const sheet = (shift) => [["y", "x"], ...Array.from({ length: 20 }, (_, i) => [i % 2, (i * shift) % 7])];
  const folder = project({
    "a.xlsx": xlsx({ fit: sheet(2), check: sheet(3) }),
    "a.yaml": `data: { fit: { file: a.xlsx, sheet: fit }, check: { file: a.xlsx, sheet: check } }
sections:
  - { id: model, method: logistic, response: y, covariates: x }
  - { id: same, method: roc, response: y, markers: [{ model: model }] }
  - { id: other, method: roc, data: check, response: y, markers: [{ model: model }] }`,
  });
  const { reports } = await build(folder.path("a.yaml"), { out: folder.path("out"), formats: ["json"], cache: false });
  const { same, other } = reports[0].results.analyses;
  expect([same, other].map(({ warnings }) => /optimistic/.test(warnings.join()))).toEqual([true, false]);
});

test("a transport file's labels are kept, long ones too", async () => {
  const read = async (name) => (await fileReader()(sample(name), {}, name)).table.columns;
  expect((await read("haven5.xpt")).get("DOSE").label).toBe("Dose (mg)");
  expect((await read("haven8.xpt")).get("dose_on_day_one").label).toBe(
    "The dose that was given on the first day of treatment (mg)",
  );
});

test.each([
  ["4110000000000000", 1],
  ["c276a00000000000", -118.625],
  ["401999999999999a", 0.1],
  ["426400", 100],
  ["0000000000000000", 0],
  ["2e00000000000000", Number.NaN],
  ["4100000000000000", Number.NaN],
  ["5f0000", Number.NaN],
])("the IBM float %s is %d", (hex, value) => expect(ibmFloat(Buffer.from(hex, "hex"), 0, hex.length / 2)).toBe(value));

test("the spaces that fill the last record are no rows", async () => {
  expect((await fileReader()(xpt({ x: [1, null, 0] }), {}, "a.xpt")).cells).toEqual({ x: [1, null, 0] });
});

test("a workbook's kinds of cell", async () => {
  const rows = [
    ["day", "custom", "id", "flag", "formula", "rich"],
    [
      { xml: 's="1"><v>43845</v>' },
      { xml: 's="2"><v>59</v>' },
      { xml: 's="3"><v>7</v>' },
      { xml: 't="b"><v>1</v>' },
      { xml: "><f>1+1</f><v>2</v>" },
      { xml: 't="inlineStr"><is><r><t>a &amp; </t></r><r><t>b</t></r><rPh><t>guide</t></rPh></is>' },
    ],
    [{ xml: 't="e"><v>#N/A</v>' }, { xml: 's="2"><v>61</v>' }, "012", { xml: 't="b"><v>0</v>' }, "2,5", "c_x000D_"],
  ];
  const read = fileReader();
  expect((await read(xlsx({ Data: rows }), {}, "a.xlsx")).cells).toEqual({
    day: ["2020-01-15", null],
    custom: ["1900-02-28", "1900-03-01"],
    id: ["007", "012"],
    flag: [1, 0],
    formula: [2, 2.5],
    rich: ["a & b", "c"],
  });
  expect((await read(xlsx({ Data: rows }, { from1904: true }), {}, "a.xlsx")).cells.day[0]).toBe("2024-01-16");
});

test("`sheet` chooses by name or place; without it the first with data is read, and the others are named", async () => {
  const read = (settings) =>
    fileReader()(xlsx({ Cover: [], First: [["x"], [1]], Second: [["x"], [2]] }), settings, "a.xlsx");
  expect(await read()).toMatchObject({ cells: { x: [1] }, notes: [expect.stringContaining('"Second"')] });
  expect((await read({ sheet: "second" })).cells.x).toEqual([2]);
  expect((await read({ sheet: 3 })).cells.x).toEqual([2]);
  await expect(read({ sheet: "Secnd" })).rejects.toThrow('Did you mean "Second"?');
});

test.each([
  ["a.xlsx", sample("openxlsx.xlsx").subarray(0, 3000), /workbook is cut short/],
  ["a.xlsx", "a,b\n1,2\n", /name says an Excel workbook, but it is a text file/],
  ["a.xlsx", xlsx({ Data: [["x"], [{ xml: "><f>A1</f>" }]] }), /:2: A formula in this row has no stored value/],
  ["a.xpt", xpt({ x: [1], "x ": [2] }), /Two variables have the name "x"/],
  ["a.xpt", sample("haven5.xpt").subarray(0, -7), /transport file is cut short/],
  ["a.xpt", Buffer.concat([xpt({ x: [1] }), xpt({ y: [2] }).subarray(240)]), /several data sets/],
])("refusal %#", (name, content, message) => expect(fileReader()(content, {}, name)).rejects.toThrow(message));

test("a workbook that would unpack past the limit is refused unread", async () => {
  const bytes = xlsx({ Data: [["x"], [1]] });
  bytes.writeUInt32LE(2 ** 31, bytes.indexOf("PK\x01\x02") + 24);
  await expect(fileReader()(bytes, {}, "a.xlsx")).rejects.toThrow(/Unpacked, the file has over 1,024 MB/);
});

test.each(["openxlsx.xlsx", "haven5.xpt", "haven8.xpt"])(
  "%s with bytes changed gives a table or an InputError",
  (name) => {
    const read = fileReader();
    const whole = sample(name);
    return forAll(
      [fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1 })],
      (changes) => {
        const bytes = Buffer.from(whole);
        for (const [at, byte] of changes) bytes[at] = byte;
        return read(bytes, {}, name).then(
          ({ table }) => expect(table.rowCount).toBeGreaterThan(0),
          (error) => expect(error).toBeInstanceOf(InputError),
        );
      },
      fuzzRuns(60),
    );
  },
);
