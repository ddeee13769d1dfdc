import type { Appearance, Report } from "../../document/blocks.js";
import { type Markup, markup } from "../markup.js";
import { type Heading, hasTitlePage, headingText, type Item, outlineReport } from "../outline.js";
import { packageWord } from "./package.js";
import { pictureMaker } from "./pictures.js";
import { codeToWord, inlineToWord, proseToWord } from "./prose.js";
import { resultTable } from "./table.js";
import { field, fieldMark, fieldStart, Parts, paragraph, run } from "./xml.js";

type Pictures = Awaited<ReturnType<typeof pictureMaker>>;

const KEEP_NEXT = markup`<w:keepNext/>`;

/** The report as a Word file, whose headings, captions, references and equations are Word's own. `figures` has the SVGs. */
export async function renderWord(report: Report, figures: Record<string, string>): Promise<Uint8Array> {
  const { title, appearance, contents, items } = outlineReport(report);
  const parts = new Parts();
  const pictures = await pictureMaker(parts);
  const body = [
    ...(hasTitlePage(appearance) ? titlePage(title, appearance, pictures) : [paragraph("Title", run(title))]),
    ...(contents.length > 1 ? tableOfContents(contents, parts) : []),
    ...items.flatMap((item) => itemToWord(item, parts, pictures, figures)),
  ];
  return packageWord(body, parts, title, appearance?.paper ?? "a4");
}

function titlePage(title: string, { logo, authors, facts }: Appearance, pictures: Pictures): Markup[] {
  return [
    paragraph("BodyText", logo ? pictures.logo(logo) : [], markup`<w:spacing w:before="2400"/>`),
    paragraph("Title", run(title)),
    ...authors.map(({ name, affiliation }) =>
      paragraph("BodyText", [run(name, { bold: true }), run(affiliation ? `\n${affiliation}` : "")]),
    ),
    ...facts.map(({ label, value }) => paragraph("BodyText", run(`${label}: ${value}`))),
    paragraph("BodyText", markup`<w:r><w:br w:type="page"/></w:r>`),
  ];
}

/** Its page numbers appear once Word updates the field. */
function tableOfContents(contents: Heading[], parts: Parts): Markup[] {
  const entries = contents.map((heading, k) => {
    const link = markup`<w:hyperlink w:anchor="${parts.bookmarkName(heading.anchor)}">${run(`${heading.number} ${headingText(heading)}`.trim())}</w:hyperlink>`;
    return paragraph(
      `TOC${heading.depth}`,
      markup`${k === 0 && fieldStart('TOC \\o "1-3" \\h')}${link}${k === contents.length - 1 && fieldMark("end")}`,
    );
  });
  return [paragraph("TOCHeading", run("Contents")), ...entries];
}

function caption(
  kind: "Table" | "Figure",
  { number, caption: text }: { number: string; caption: string },
  parts: Parts,
): Markup {
  const bold = { bold: true };
  // The appendix counts its tables apart from Word's sequence.
  const counted = /^\d/.test(number) ? field(`SEQ ${kind} \\* ARABIC`, number, bold) : run(number, bold);
  const label = parts.bookmark(`${kind.toLowerCase()}-${number}`, [run(`${kind} `, bold), counted]);
  return paragraph("Caption", [label, run(".", bold), run(` ${text}`)], kind === "Table" ? KEEP_NEXT : undefined);
}

function itemToWord(item: Item, parts: Parts, pictures: Pictures, figures: Record<string, string>): Markup[] {
  switch (item.kind) {
    case "heading": {
      const words = typeof item.title === "string" ? run(item.title) : inlineToWord(item.title, parts);
      const unnumbered = item.number === "" ? markup`<w:numPr><w:numId w:val="0"/></w:numPr>` : undefined;
      return [paragraph(`Heading${Math.min(item.depth, 5)}`, parts.bookmark(item.anchor, words), unnumbered)];
    }
    case "prose":
      return proseToWord(item.tokens, parts);
    case "paragraph":
      return [paragraph("BodyText", run(item.text), KEEP_NEXT)];
    case "warning":
      return [paragraph("Warning", [run("Warning. ", { bold: true }), run(item.text)])];
    case "table":
      return [
        caption("Table", item, parts),
        resultTable(item),
        paragraph("TableNote", run(item.footnotes?.join("\n") ?? "")),
      ];
    case "figure":
      return [paragraph("Figure", pictures.figure(figures[item.file], item.alt)), caption("Figure", item, parts)];
    case "note": {
      const { title, general, see, choices } = item;
      const elsewhere = (heading: Heading) => [
        run("The method is described in the note of section "),
        field(`REF ${parts.bookmarkName(heading.anchor)} \\r \\h`, heading.number),
        run("."),
      ];
      return [
        paragraph("Note", run(`Methodological note: ${title}`, { bold: true }), KEEP_NEXT),
        ...proseToWord(general, parts, "Note"),
        ...(see ? [paragraph("Note", elsewhere(see))] : []),
        ...(choices.length > 0
          ? [paragraph("Note", [run("In this analysis. ", { bold: true }), run(choices.join(" "))])]
          : []),
      ];
    }
    case "code":
      return [codeToWord(item.text)];
    case "references":
      return item.entries.flatMap((entry) => proseToWord(entry, parts, "Bibliography"));
  }
}
