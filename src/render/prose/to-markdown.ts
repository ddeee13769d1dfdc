import type { Token } from "markdown-it";
import { withoutControls } from "../markup.js";
import { type Branch, branchesOf } from "./tree.js";

// Prose is written anew from its tokens, so that GitHub reads it as the page does: GitHub allows raw HTML and images,
// and has other rules for dollar signs.

/** Text that stays text within a line. It escapes no more than it must, as people read the file in diffs. */
export function escapeInline(text: string): string {
  return (
    withoutControls(text)
      .replace(/[\\`*[\]|~]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|&(?=#?\w+;)/gu, "\\$&")
      .replace(/<(?![\d.=\s][^@]*$)/g, "&lt;")
      // GitHub looks for maths after it has removed backslashes. Only a span stops it, but an amount needs none.
      .replace(/\$(\d?)/g, (_, digit) => (digit ? `\\$${digit}` : "<span>\\$</span>"))
      .replaceAll("\n", "<br>")
  );
}

/** Keeps the start of each line from opening a heading, quotation, list or code block. */
export function escapeLineStarts(markdown: string): string {
  return markdown
    .replace(/^[ \t]+/gm, "")
    .replace(/^[#>+=:-]/gm, "\\$&")
    .replace(/^(\d+)([.)])(?=\s|$)/gm, "$1\\$2");
}

function backticks(text: string, least: number): string {
  return "`".repeat(Math.max(least, ...(text.match(/`+/g) ?? []).map((run) => run.length + 1)));
}

export function fenced(text: string, language: string): string {
  const fence = backticks(text, 3);
  return `${fence}${language.match(/^[\w+-]*/)?.[0]}\n${withoutControls(text).trimEnd()}\n${fence}`;
}

function codeSpan(text: string): string {
  const padding = /^`|`$/.test(text) ? " " : "";
  return backticks(text, 1) + padding + text + padding + backticks(text, 1);
}

/** A table of cells that are Markdown already. No cell is padded, so a longer number changes one line. */
export function pipeTable(head: string[], alignments: string[], rows: string[][]): string {
  const rules: Record<string, string> = { left: ":--", right: "--:", center: ":-:" };
  const line = (cells: string[]) => `| ${head.map((_, k) => cells[k] ?? "").join(" | ")} |`;
  return [head, alignments.map((alignment) => rules[alignment] ?? "---"), ...rows].map(line).join("\n");
}

export function quoted(markdown: string): string {
  return markdown.replace(/^/gm, "> ").replace(/^> $/gm, ">");
}

export function listItem(marker: string, markdown: string): string {
  return `${marker} ${markdown.replace(/\n(?=.)/g, `\n${" ".repeat(marker.length + 1)}`)}`;
}

/** Tables and figures have no anchors in Markdown, so a link to one is its words alone. */
const NUMBERED = /^#(table|figure)-\d+$/;

export function inlineToMarkdown(tokens: Token[], inTable = false): string {
  const verbatim = (text: string) => codeSpan(inTable ? text.replaceAll("|", "\\|") : text);
  let target = "";
  const pieces = tokens.map((token, k) => {
    switch (token.type) {
      case "text": {
        const text = escapeInline(token.content);
        return tokens[k + 1]?.type === "link_open" ? text.replace(/!$/, "\\!") : text;
      }
      case "softbreak":
        return "\n";
      case "hardbreak":
        return "\\\n";
      case "code_inline":
        return verbatim(token.content);
      case "math_inline":
        return `$${verbatim((token.markup === "$$" ? "\\displaystyle " : "") + token.content.replaceAll("\n", " "))}$`;
      case "link_open":
        target = String(token.attrGet("href")).replace(/[()]/g, "\\$&");
        return NUMBERED.test(target) ? "" : "[";
      case "link_close":
        return NUMBERED.test(target) ? "" : `](${target})`;
      default:
        return token.markup;
    }
  });
  return pieces.join("");
}

export function proseToMarkdown(tokens: Token[]): string {
  return branchesOf(tokens).map(block).join("\n\n");
}

function block({ token, children }: Branch): string {
  const inline = () => inlineToMarkdown(children[0]?.token.children ?? []);
  switch (token.type) {
    case "paragraph_open":
      return escapeLineStarts(inline());
    case "heading_open":
      return `**${inline()}**`;
    case "blockquote_open":
      return quoted(children.map(block).join("\n\n"));
    case "bullet_list_open":
    case "ordered_list_open":
      return list(token, children);
    case "table_open":
      return table(children.flatMap((part) => part.children));
    case "math_block":
      return fenced(token.content, "math");
    case "hr":
      return "***";
    default:
      return fenced(token.content, token.info.trim());
  }
}

function list(token: Token, items: Branch[]): string {
  const tight = items.every((item) => item.children.every(({ token }) => token.hidden || token.tag !== "p"));
  const gap = tight ? "\n" : "\n\n";
  const start = Number(token.attrGet("start") ?? 1);
  const marker = (k: number) => (token.tag === "ol" ? `${start + k}${token.markup}` : token.markup);
  return items.map((item, k) => listItem(marker(k), item.children.map(block).join(gap))).join(gap);
}

function table(rows: Branch[]): string {
  const [head, ...body] = rows.map((row) =>
    row.children.map((cell) => inlineToMarkdown(cell.children[0]?.token.children ?? [], true)),
  );
  const alignments = rows[0].children.map(({ token }) => String(token.attrGet("style")).replace("text-align:", ""));
  return pipeTable(head, alignments, body);
}
