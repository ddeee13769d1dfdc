// Writers of the binary formats, from their own descriptions, to test the readers with.
import { strToU8, zipSync } from "fflate";

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const escaped = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/**
 * A workbook from { sheet name: rows }. A cell is a number, a text, null, or { xml } for the rest of its element, in which
 * style 1 is a built-in date, 2 a custom date and 3 the format 000.
 */
export function xlsx(sheets, { from1904 = false } = {}) {
  const strings = [];
  const cell = (value, j, i) => {
    if (value === null) return "";
    const rest =
      value.xml ?? (typeof value === "number" ? `><v>${value}</v>` : `t="s"><v>${strings.push(value) - 1}</v>`);
    return `<c r="${String.fromCharCode(65 + j)}${i + 1}" ${rest}</c>`;
  };
  const relations = (list) =>
    `<Relationships>${list.map(([type, target], k) => `<Relationship Id="r${k}" Type="${RELATION}/${type}" Target="${target}"/>`).join("")}</Relationships>`;
  const names = Object.keys(sheets);
  const rowsOf = (name) =>
    sheets[name].map((row, i) => `<row r="${i + 1}">${row.map((value, j) => cell(value, j, i)).join("")}</row>`);
  const parts = {
    "_rels/.rels": relations([["officeDocument", "xl/workbook.xml"]]),
    "xl/_rels/workbook.xml.rels": relations([
      ...names.map((_, k) => ["worksheet", `/xl/s${k}.xml`]),
      ["sharedStrings", "strings.xml"],
      ["styles", "styles.xml"],
    ]),
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATION}"><workbookPr date1904="${Number(from1904)}"/><sheets>${names.map((name, k) => `<sheet name="${escaped(name)}" sheetId="${k + 1}" r:id="r${k}"/>`).join("")}</sheets></workbook>`,
    ...Object.fromEntries(
      names.map((name, k) => [
        `xl/s${k}.xml`,
        `<worksheet xmlns="${MAIN}"><sheetData>${rowsOf(name).join("")}</sheetData></worksheet>`,
      ]),
    ),
    "xl/strings.xml": `<sst>${strings.map((text) => `<si><t xml:space="preserve">${escaped(text)}</t></si>`).join("")}</sst>`,
    "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]dd\\-mmm\\-yy;@"/><numFmt numFmtId="165" formatCode="000"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs>${[0, 14, 164, 165].map((id) => `<xf numFmtId="${id}"/>`).join("")}</cellXfs></styleSheet>`,
  };
  return Buffer.from(zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)]))));
}

/** A transport file of version 5 from a record of columns, each of numbers or of texts, with null for missing. */
export function xpt(columns) {
  const records = (...buffers) => {
    const bytes = Buffer.concat(buffers);
    return Buffer.concat([bytes, Buffer.alloc((80 - (bytes.length % 80)) % 80, " ")]);
  };
  const line = (text) => records(Buffer.from(text));
  const header = (name, digits = "0".repeat(30)) =>
    line(`HEADER RECORD*******${name.padEnd(8)}HEADER RECORD!!!!!!!${digits}`);
  let offset = 0;
  const variables = Object.entries(columns).map(([name, cells], j) => {
    const isText = cells.some((cell) => typeof cell === "string");
    const length = isText ? Math.max(...cells.map((cell) => Buffer.byteLength(cell ?? " "))) : 8;
    const description = Buffer.alloc(140);
    description.writeInt16BE(isText ? 2 : 1, 0);
    description.writeInt16BE(length, 4);
    description.writeInt16BE(j + 1, 6);
    description.write(name.padEnd(56), 8);
    description.writeInt32BE(offset, 84);
    offset += length;
    const bytesOf = (cell) =>
      isText ? Buffer.concat([Buffer.from(cell ?? ""), Buffer.alloc(length, " ")], length) : ibm(cell);
    return { description, cells: cells.map(bytesOf) };
  });
  return Buffer.concat([
    header("LIBRARY"),
    line("SAS     SAS     SASLIB"),
    line(" "),
    header("MEMBER", "000000000000000001600000000140"),
    header("DSCRPTR"),
    line("SAS     TEST    SASDATA"),
    line(" "),
    header("NAMESTR", `000000${String(variables.length).padStart(4, "0")}${"0".repeat(20)}`),
    records(...variables.map(({ description }) => description)),
    header("OBS"),
    records(...variables[0].cells.flatMap((_, i) => variables.map(({ cells }) => cells[i]))),
  ]);
}

function ibm(value) {
  const bytes = Buffer.alloc(8);
  if (value === null) return bytes.fill(".", 0, 1);
  if (value === 0) return bytes;
  let [fraction, power] = [Math.abs(value), 64];
  for (; fraction >= 1; power++) fraction /= 16;
  for (; fraction < 1 / 16; power--) fraction *= 16;
  bytes.writeBigUInt64BE(BigInt(fraction * 2 ** 56));
  bytes[0] = power + (value < 0 ? 128 : 0);
  return bytes;
}
