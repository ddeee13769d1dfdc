import type { TableRow } from "../document/blocks.js";
import { type Heading, headingText, type Item, type NumberedTable, type Outline, type ParsedNote } from "./outline.js";
import {
  escapeInline,
  escapeLineStarts,
  fenced,
  inlineToMarkdown,
  listItem,
  pipeTable,
  proseToMarkdown,
  quoted,
} from "./prose/to-markdown.js";

/** The report in GitHub's Markdown, with its figures linked from figures/. */
export function renderMarkdown({ title, appearance, contents, items }: Outline): string {
  const entries = contents.map((heading) => {
    return `${"  ".repeat(heading.depth - 1)}- [${headingToMarkdown(heading, false)}](#${githubAnchor(heading)})`;
  });
  const blocks = [
    headingLine(1, oneLine(title)),
    ...(appearance?.authors ?? []).map(
      ({ name, affiliation }) => `**${oneLine(name)}**${affiliation ? `, ${oneLine(affiliation)}` : ""}`,
    ),
    appearance?.facts.map(({ label, value }) => `- ${label}: ${oneLine(value)}`).join("\n"),
    ...(contents.length > 1 ? ["## Contents", entries.join("\n")] : []),
    ...items.flatMap(itemToMarkdown),
  ];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

function oneLine(text: string): string {
  return escapeInline(text.replace(/\s+/g, " ").trim());
}

function paragraph(text: string): string {
  return escapeLineStarts(escapeInline(text));
}

function headingLine(level: number, markdown: string): string {
  return `${"#".repeat(Math.min(level, 6))} ${markdown.replace(/#$/, "\\#")}`;
}

function headingToMarkdown({ number, title }: Heading, links = true): string {
  const words =
    typeof title === "string"
      ? oneLine(title)
      : inlineToMarkdown(title.filter(({ type }) => links || !type.startsWith("link_"))).replaceAll("\n", " ");
  return `${number} ${words}`.trim();
}

/** The anchor that GitHub gives a heading. */
function githubAnchor(heading: Heading): string {
  const text = `${heading.number} ${headingText(heading)}`.replace(/\s+/g, " ").trim();
  return text
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{Nd}_ -]/gu, "")
    .replaceAll(" ", "-");
}

function itemToMarkdown(item: Item): string | string[] {
  switch (item.kind) {
    case "heading":
      return headingLine(item.depth + 1, headingToMarkdown(item));
    case "prose":
      return proseToMarkdown(item.tokens);
    case "paragraph":
      return paragraph(item.text);
    case "warning":
      return quoted(`[!WARNING]\n${paragraph(item.text)}`);
    case "table":
      return tableToMarkdown(item);
    case "figure":
      return [
        `![${oneLine(item.alt).replace(/<\/?span>/g, "")}](figures/${item.file})`,
        `**Figure ${item.number}.** ${escapeInline(item.caption)}`,
      ];
    case "note":
      return noteToMarkdown(item);
    case "code":
      return fenced(item.text, item.language);
    case "references":
      return item.entries.map((entry) => listItem("-", proseToMarkdown(entry))).join("\n");
  }
}

function tableToMarkdown({ number, caption, columns, rows, footnotes = [] }: NumberedTable): string[] {
  // A Markdown table has one row of headings, so each column repeats the heading that spans it.
  const head = columns.map(({ span, label }) => escapeInline([span, label].filter(Boolean).join("\n")));
  const alignments = columns.map(({ align }) => align);
  return [
    `**Table ${number}.** ${escapeInline(caption)}`,
    pipeTable(head, alignments, rows.map(rowToMarkdown)),
    ...footnotes.map(paragraph),
  ];
}

function rowToMarkdown({ cells, role }: TableRow): string[] {
  const [first = "", ...rest] = cells.map((cell) => escapeInline(cell.trim()));
  if (role === "heading" && first) return [`**${first}**`, ...rest];
  return [role === "item" ? `&emsp;${first}` : first, ...rest];
}

/** A quotation, in which each choice has its own line. */
function noteToMarkdown({ title, choices, general, see }: ParsedNote): string {
  const parts = [
    `**Methodological note: ${oneLine(title)}**`,
    proseToMarkdown(general),
    see && `The method is described in the note of [section ${see.number}](#${githubAnchor(see)}).`,
    choices.length > 0 && ["**In this analysis.**", ...choices.map(paragraph)].join("\n"),
  ];
  return quoted(parts.filter(Boolean).join("\n\n"));
}
