import { strToU8, zipSync } from "fflate";
import { Markup, markup } from "../markup.js";
import { template } from "../template.js";
import { TEXT_WIDTH } from "./table.js";
import { field, type Parts, paragraph, run } from "./xml.js";

// The parts of a .docx file around its body (ECMA-376).

const OFFICE = "http://schemas.openxmlformats.org";
const NAMESPACES = markup`xmlns:w="${OFFICE}/wordprocessingml/2006/main" xmlns:r="${OFFICE}/officeDocument/2006/relationships" xmlns:m="${OFFICE}/officeDocument/2006/math" xmlns:wp="${OFFICE}/drawingml/2006/wordprocessingDrawing" xmlns:a="${OFFICE}/drawingml/2006/main" xmlns:pic="${OFFICE}/drawingml/2006/picture"`;
const PAPER = { a4: [11_906, 16_838], letter: [12_240, 15_840] };

export function packageWord(body: Markup[], parts: Parts, title: string, paper: keyof typeof PAPER): Uint8Array {
  const root = (name: string, content: Markup | Markup[]) => markup`<w:${name} ${NAMESPACES}>${content}</w:${name}>`;
  const pageOf = [run("Page "), field("PAGE", "1"), run(" of "), field("NUMPAGES", "1")];
  const own = {
    styles: new Markup(template("word/styles.xml")),
    numbering: root("numbering", numbering(parts.lists)),
    settings: root(
      "settings",
      markup`<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>`,
    ),
    header: root("hdr", paragraph("Header", run(title))),
    footer: root("ftr", paragraph("Footer", pageOf)),
  };
  const ids = Object.fromEntries(Object.keys(own).map((name) => [name, parts.relation(name, `${name}.xml`)]));
  const [width, height] = PAPER[paper];
  const side = (width - TEXT_WIDTH) / 2;
  const section = markup`<w:sectPr><w:headerReference w:type="default" r:id="${ids.header}"/><w:footerReference w:type="default" r:id="${ids.footer}"/><w:pgSz w:w="${width}" w:h="${height}"/><w:pgMar w:top="1360" w:right="${side}" w:bottom="1250" w:left="${side}" w:header="700" w:footer="600" w:gutter="0"/><w:titlePg/></w:sectPr>`;
  const xml: Record<string, Markup> = {
    "[Content_Types].xml": contentTypes(Object.keys(own)),
    "_rels/.rels": relations([{ type: "officeDocument", target: "word/document.xml" }]),
    "word/document.xml": root("document", markup`<w:body>${body}${section}</w:body>`),
    "word/_rels/document.xml.rels": relations(parts.relations),
    ...Object.fromEntries(Object.entries(own).map(([name, content]) => [`word/${name}.xml`, content])),
  };
  const files = [
    ...Object.entries(xml).map(([path, { source }]) => [
      path,
      strToU8(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n${source}`),
    ]),
    ...[...parts.media].map(([path, bytes]) => [`word/${path}`, [bytes, { level: 0 }]]),
  ];
  // A zip file holds local time, so a local date gives the same bytes in every time zone.
  return zipSync(Object.fromEntries(files), { mtime: new Date(2000, 0, 1, 12) });
}

function contentTypes(names: string[]): Markup {
  const word = "application/vnd.openxmlformats-officedocument.wordprocessingml";
  const endings = {
    rels: "application/vnd.openxmlformats-package.relationships+xml",
    xml: "application/xml",
    png: "image/png",
    jpeg: "image/jpeg",
  };
  return markup`<Types xmlns="${OFFICE}/package/2006/content-types">${[
    Object.entries(endings).map(([ending, type]) => markup`<Default Extension="${ending}" ContentType="${type}"/>`),
    markup`<Override PartName="/word/document.xml" ContentType="${word}.document.main+xml"/>`,
    names.map((name) => markup`<Override PartName="/word/${name}.xml" ContentType="${word}.${name}+xml"/>`),
  ]}</Types>`;
}

function relations(list: Parts["relations"]): Markup {
  const each = list.map(
    ({ type, target }, k) =>
      markup`<Relationship Id="rId${k + 1}" Type="${OFFICE}/officeDocument/2006/relationships/${type}" Target="${target}"${type === "hyperlink" && markup` TargetMode="External"`}/>`,
  );
  return markup`<Relationships xmlns="${OFFICE}/package/2006/relationships">${each}</Relationships>`;
}

/** Word numbers the headings itself, so that they follow when the writer moves a section. */
function numbering(lists: number[]): Markup[] {
  const level = (k: number, start: number, format: string, text: string, more?: Markup) =>
    markup`<w:lvl w:ilvl="${k}"><w:start w:val="${start}"/><w:numFmt w:val="${format}"/>${more}<w:lvlText w:val="${text}"/></w:lvl>`;
  const headings = [1, 2, 3, 4, 5].map((depth) =>
    level(
      depth - 1,
      1,
      "decimal",
      "%1.%2.%3.%4.%5".slice(0, 3 * depth - 1),
      markup`<w:pStyle w:val="Heading${depth}"/><w:suff w:val="space"/>`,
    ),
  );
  const all = [
    headings,
    ...lists.map((start) => (start === 0 ? level(0, 1, "bullet", "•") : level(0, start, "decimal", "%1."))),
  ];
  return [
    ...all.map((levels, k) => markup`<w:abstractNum w:abstractNumId="${k}">${levels}</w:abstractNum>`),
    ...all.map((_, k) => markup`<w:num w:numId="${k + 1}"><w:abstractNumId w:val="${k}"/></w:num>`),
  ];
}
