import type { Token } from "markdown-it";
import { type Markup, markup } from "../markup.js";
import { plainText } from "../prose/parse.js";
import { type Branch, branchesOf } from "../prose/tree.js";
import { equation } from "./math.js";
import { type Cell, table } from "./table.js";
import { type Font, field, type Parts, paragraph, run } from "./xml.js";

export function inlineToWord(tokens: Token[], parts: Parts, font: Font = {}): Markup[] {
  const write = ({ token, children }: Branch, within: Font): Markup[] => {
    const inner = (more: Font) => children.flatMap((child) => write(child, { ...within, ...more }));
    switch (token.type) {
      case "strong_open":
        return inner({ bold: true });
      case "em_open":
        return inner({ italic: true });
      case "s_open":
        return inner({ strike: true });
      case "code_inline":
        return [run(token.content, { ...within, style: "Code" })];
      case "math_inline":
        return [equation(token.content, false)];
      case "softbreak":
        return [run(" ", within)];
      case "hardbreak":
        return [run("\n")];
      case "link_open": {
        const target = String(token.attrGet("href"));
        const words = plainText(children.map((child) => child.token));
        if (/^#(table|figure)-/.test(target))
          return [field(`REF ${parts.bookmarkName(target.slice(1))} \\h`, words, within)];
        if (!/^(https?|mailto):/i.test(target)) return inner({});
        return [
          markup`<w:hyperlink r:id="${parts.relation("hyperlink", target)}">${inner({ style: "Hyperlink" })}</w:hyperlink>`,
        ];
      }
      default:
        return token.content ? [run(token.content, within)] : [];
    }
  };
  return branchesOf(tokens).flatMap((branch) => write(branch, font));
}

export function codeToWord(text: string): Markup {
  return paragraph("SourceCode", run(text.trimEnd()));
}

/** `style` is that of plain paragraphs. */
export function proseToWord(tokens: Token[], parts: Parts, style = "BodyText"): Markup[] {
  const write = ({ token, children }: Branch, own: string, depth: number, numbering?: Markup): Markup[] => {
    const inline = (font?: Font) => inlineToWord(children[0]?.token.children ?? [], parts, font);
    switch (token.type) {
      case "paragraph_open":
        return [paragraph(own, inline(), numbering)];
      case "heading_open":
        return [paragraph(own, inline({ bold: true }), markup`<w:keepNext/>`)];
      case "blockquote_open":
        return children.flatMap((child) => write(child, "Quote", depth));
      case "bullet_list_open":
      case "ordered_list_open": {
        // Numbering 1 is the headings'.
        const id = 1 + parts.lists.push(token.tag === "ol" ? Number(token.attrGet("start") ?? 1) || 1 : 0);
        const marker = markup`<w:numPr><w:ilvl w:val="0"/><w:numId w:val="${id}"/></w:numPr>`;
        const indent = (first: boolean) =>
          markup`${first && marker}<w:ind w:left="${480 * (depth + 1)}" w:hanging="${first ? 300 : 0}"/>`;
        return children.flatMap((item) =>
          item.children.flatMap((child, k) => write(child, own, depth + 1, indent(k === 0))),
        );
      }
      case "table_open": {
        const [head, ...body] = children
          .flatMap((section) => section.children)
          .map((row, k) => row.children.map((cell) => cellOf(cell, parts, k === 0)));
        return [table([head], body), paragraph("TableNote", [])];
      }
      case "math_block":
        return [paragraph(own, equation(token.content, true))];
      case "hr":
        return [paragraph(own, [], markup`<w:pBdr><w:bottom w:val="single" w:sz="4"/></w:pBdr>`)];
      default:
        return [codeToWord(token.content)];
    }
  };
  return branchesOf(tokens).flatMap((branch) => write(branch, style, 0));
}

function cellOf({ token, children }: Branch, parts: Parts, bold: boolean): Cell {
  const tokens = children[0]?.token.children ?? [];
  const align = /right|center/.exec(String(token.attrGet("style")))?.[0] ?? "left";
  return { content: inlineToWord(tokens, parts, { bold }), text: plainText(tokens), align: align as Cell["align"] };
}
