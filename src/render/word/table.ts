import { sum } from "../../math/arrays.js";
import { type Markup, markup } from "../markup.js";
import type { NumberedTable } from "../outline.js";
import { SHORT_TABLE, spansOf } from "../outline.js";
import { paragraph, run } from "./xml.js";

/** The width of the text, in twentieths of a point. */
export const TEXT_WIDTH = 9638;

export interface Cell {
  content: Markup | Markup[];
  /** Its text, by which its column's width is judged. */
  text: string;
  align: "left" | "right" | "center";
  span?: number;
  indented?: boolean;
}

const LONGEST = 36;

export function resultTable({ columns, rows }: NumberedTable): Markup {
  const cell = (text: string, { align }: Pick<Cell, "align">, bold = false): Cell => ({
    text,
    align,
    content: run(text, { bold }),
  });
  const spans = spansOf(columns).map(({ text = "", count }) => ({
    ...cell(text, { align: "center" }, true),
    span: count,
  }));
  const head = [...(spans.length > 0 ? [spans] : []), columns.map((column) => cell(column.label, column, true))];
  const body = rows.map(({ cells, role }) =>
    role === "heading" && cells.length <= 1
      ? [{ ...cell(cells[0] ?? "", { align: "left" }, true), span: columns.length }]
      : columns.map((column, j) => ({
          ...cell(cells[j] ?? "", column, role === "heading" && j === 0),
          indented: role === "item" && j === 0,
        })),
  );
  return table(head, body);
}

/** Horizontal rules only; the head is repeated on each page, and no row is split. */
export function table(head: Cell[][], body: Cell[][]): Markup {
  const labels = head[head.length - 1];
  const full = body.filter((cells) => cells.length === labels.length);
  const longestWord = ({ text }: Cell) => Math.max(...text.split(/\s/).map(({ length }) => length), text.length / 3);
  const needs = labels.map(
    (label, j) =>
      3 +
      Math.min(
        LONGEST,
        full.reduce(
          (most, cells) => Math.max(most, cells[j].text.length + 2 * Number(cells[j].indented ?? 0)),
          longestWord(label),
        ),
      ),
  );
  const total = sum(needs);
  const widths = needs.map((need) => Math.floor((TEXT_WIDTH * need) / total));
  const row = (cells: Cell[], k: number) => {
    const isHead = k < head.length;
    const isLast = k === head.length + body.length - 1;
    const keepsNext = !isLast && (isHead || cells.length < labels.length || body.length <= SHORT_TABLE);
    let column = 0;
    const written = cells.map(({ content, align, span = 1, indented }) => {
      const width = sum(widths.slice(column, column + span));
      column += span;
      const rule = k === head.length - 1 && markup`<w:tcBorders><w:bottom w:val="single" w:sz="4"/></w:tcBorders>`;
      const properties = markup`${keepsNext && markup`<w:keepNext/>`}${indented && markup`<w:ind w:left="200"/>`}<w:jc w:val="${align}"/>`;
      const layout = markup`<w:tcW w:w="${width}" w:type="dxa"/>${span > 1 && markup`<w:gridSpan w:val="${span}"/>`}${rule}${isHead && markup`<w:vAlign w:val="bottom"/>`}`;
      return markup`<w:tc><w:tcPr>${layout}</w:tcPr>${paragraph(total > 105 ? "TableSmall" : "TableText", content, properties)}</w:tc>`;
    });
    return markup`<w:tr><w:trPr><w:cantSplit/>${isHead && markup`<w:tblHeader/>`}</w:trPr>${written}</w:tr>`;
  };
  const rules = markup`<w:tblBorders><w:top w:val="single" w:sz="8"/><w:bottom w:val="single" w:sz="8"/></w:tblBorders>`;
  const properties = markup`<w:tblPr><w:tblStyle w:val="Results"/><w:tblW w:w="${TEXT_WIDTH}" w:type="dxa"/>${rules}<w:tblLayout w:type="fixed"/></w:tblPr>`;
  const grid = markup`<w:tblGrid>${widths.map((width) => markup`<w:gridCol w:w="${width}"/>`)}</w:tblGrid>`;
  return markup`<w:tbl>${properties}${grid}${[...head, ...body].map(row)}</w:tbl>`;
}
